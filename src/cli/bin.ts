#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import type * as command from './main';

// Node would exit with 1, which means that access is gained. The error's message could quote a credential.
process.on('uncaughtException', (error: NodeJS.ErrnoException) => {
  process.stderr.write(`datahub-access: crashed (${error?.code ?? error?.name}), and has no answer.\n`);
  process.exit(2);
});

// The command ends within seconds, and V8's inlining takes more CPU in that time than it saves.
setFlagsFromString('--no-turbo-inlining');

// A reader that stops early, as `head` does, changes no verdict.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  process.stderr.write(`datahub-access: cannot write the output (${error.code}).\n`);
  process.exit(2);
});

// Loaded here, so that a broken install is a crash like any other.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { main }: typeof command = require('./main');

void main(process.argv.slice(2), {
  stdin: () => process.stdin,
  out: (text) => process.stdout.write(text),
  err: (text) => process.stderr.write(text),
  colour: process.stdout.isTTY === true && process.stdout.hasColors(),
  status: process.stderr.isTTY ? (line): void => void process.stderr.write(`\r${line}\x1b[K`) : undefined,
}).then((code) => {
  process.exitCode = code;
});
