// What a built package shows to its users. The recording script and the tests look through the same functions.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const RELEASES = join(__dirname, 'releases');
export const INPUTS = join(__dirname, 'inputs');

export interface CommandRecord {
  /** By command. */
  readonly flags: Record<string, string[]>;
  readonly cases: { name: string; line: string; exitCode: number; keys: string[] }[];
}

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** Each export and each of its static members, such as `Operation` and `Operation.GET_RECORDS`. */
export function exportsOf(root: string): string[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const exported: Record<string, object> = require(join(root, readJson(root, 'package.json').main));
  return Object.entries(exported)
    .flatMap(([name, value]) => [
      name,
      ...Object.getOwnPropertyNames(value)
        .filter((member) => !/^(_.*|length|name|prototype)$/.test(member))
        .map((member) => `${name}.${member}`),
    ])
    .sort();
}

export interface Output {
  readonly exitCode: number;
  readonly out: string;
}

/** Runs the executable of a built package, in a process of its own. */
export function runCommand(root: string, line: string): Output {
  const bin = join(root, readJson(root, 'package.json').bin['datahub-access']);
  const { status, stdout, stderr } = spawnSync(process.execPath, [bin, ...line.split(' ')], {
    cwd: INPUTS,
    encoding: 'utf8',
  });
  // A crash exits 1 too, but prints no answer.
  if (status === null || (status !== 2 && stdout === '')) {
    throw new Error(`${line} gave no answer:\n${stderr}`);
  }
  return { exitCode: status, out: stdout };
}

export function commandsOf(root: string): string[] {
  const [, list] = /^Commands:\n((?: .*\n)+)/m.exec(runCommand(root, '--help').out)!;
  return list.match(/(?<=^ {2})[\w-]+/gm)!.filter((command) => command !== 'help');
}

/** The flags that a command's help lists, short ones included. */
export function flagsIn({ out }: Output): string[] {
  return out.match(/(?<=^ {2}(?:-\w, )?)--?[\w-]+/gm)?.sort() ?? [];
}

function keysIn(value: unknown, path: string): string[] {
  if (Array.isArray(value)) return value.flatMap((element) => keysIn(element, `${path}[]`));
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    const type = Array.isArray(inner) ? 'array' : inner === null ? 'null' : typeof inner;
    return [`${path}.${key}: ${type}`, ...keysIn(inner, `${path}.${key}`)];
  });
}

/** The exit code, and every JSON key with its type, such as `.principals[].gained: array`. */
export function answerIn({ exitCode, out }: Output): { exitCode: number; keys: string[] } {
  return { exitCode, keys: out === '' ? [] : [...new Set(keysIn(JSON.parse(out), ''))].sort() };
}
