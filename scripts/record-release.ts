// Records the API and the command of a built release, for the tests in test/promises to compare with.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CASES } from '../test/promises/cases';
import {
  answerIn,
  CommandRecord,
  commandsOf,
  exportsOf,
  flagsIn,
  readJson,
  RELEASES,
  runCommand,
} from '../test/promises/observe';

/** The assembly without its prose and source positions, which jsii-diff does not compare. One type is one line. */
function assemblyText(root: string): string {
  const { schema, name, version, jsiiVersion, usedFeatures, dependencies, types } = readJson(root, '.jsii');
  const unused = ['summary', 'remarks', 'example', 'default', 'locationInModule', 'symbolId'];
  const lines = Object.entries(types).map(
    ([fqn, type]) =>
      `"${fqn}":${JSON.stringify(type, (key, value) => (unused.includes(key) ? undefined : value))}`,
  );
  const head = JSON.stringify({ schema, name, version, jsiiVersion, usedFeatures, dependencies });
  return `${head.slice(0, -1)},"types":{\n${lines.join(',\n')}\n}}`;
}

function commandRecord(root: string): CommandRecord {
  return {
    flags: Object.fromEntries(
      commandsOf(root).map((command) => [command, flagsIn(runCommand(root, `${command} --help`))]),
    ),
    cases: Object.entries(CASES).map(([name, line]) => ({
      name,
      line,
      ...answerIn(runCommand(root, `${line} --format json`)),
    })),
  };
}

function record(root: string, folder: string): void {
  if (existsSync(folder)) throw new Error(`${folder} exists, and a record never changes. Use a new name.`);
  const files = {
    'assembly.json': assemblyText(root),
    'exports.json': JSON.stringify(exportsOf(root), null, 2),
    'command.json': JSON.stringify(commandRecord(root), null, 2),
  };
  mkdirSync(folder, { recursive: true });
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), `${text}\n`);
}

const [checkout, release] = process.argv.slice(2);
if (!release) throw new Error('Usage: ts-node -T scripts/record-release.ts BUILT_CHECKOUT NAME');
record(resolve(checkout), join(RELEASES, release));
