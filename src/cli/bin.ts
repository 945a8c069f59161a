#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { main } from './main';

// The command ends within seconds, and V8's inlining takes more CPU in that time than it saves.
setFlagsFromString('--no-turbo-inlining');

// A reader that stops early, as `head` does, changes no verdict.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  process.stderr.write(`datahub-access: cannot write the output (${error.code}).\n`);
  process.exit(2);
});

void main(process.argv.slice(2), {
  stdin: () => process.stdin,
  out: (text) => process.stdout.write(text),
  err: (text) => process.stderr.write(text),
  colour: process.stdout.isTTY === true && process.stdout.hasColors(),
  status: process.stderr.isTTY ? (line): void => void process.stderr.write(`\r${line}\x1b[K`) : undefined,
}).then((code) => {
  process.exitCode = code;
});
