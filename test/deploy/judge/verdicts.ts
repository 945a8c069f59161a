// What the command says of a team. It gets the synthesized code, and nothing about the deploy.
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { cli } from '../../support/cli';

const { JUDGED_LIBRARY } = process.env;

export const QUESTIONS = [
  { operation: 'PutRecords', topic: 'orders' },
  { operation: 'GetRecords', topic: 'payments' },
  { operation: 'GetRecords', topic: 'cards_raw' },
];

type Answer = Awaited<ReturnType<typeof cli>>;

export const ONLY_DATAHUB = '--only-datahub';

export interface Gate {
  /** Of the change that led to this version. The first version has neither. */
  diff?: Answer;
  check?: Answer;
  snapshot: Answer;
}

export interface Verdicts {
  whole: Gate;
  /** With `--only-datahub`, if the judged build has it for snapshots. */
  scoped: Gate;
  /** For each of `QUESTIONS`. */
  whoCan: Answer[];
}

// eslint-disable-next-line @typescript-eslint/no-require-imports
const judged = (path: string) => require(resolve(JUDGED_LIBRARY ?? join(__dirname, '../../../src'), path));

/** Whether the judged build reads `DataHubReview`. The releases before it do not. */
export const readsDeclarations = () => 'DataHubReview' in judged('index');

async function command(...args: string[]): Promise<Answer> {
  if (!JUDGED_LIBRARY) return cli(args);
  let [out, err] = ['', ''];
  const io = { stdin: () => Readable.from([]), out: (text) => (out += text), err: (text) => (err += text) };
  const code = await judged('cli/main').main(args, { ...io, colour: false });
  return { code, out, err };
}

async function gateOf(folder: string, old: string | undefined, flags: string[]): Promise<Gate> {
  const stored = (of: string) => `${of}${flags.join('')}.txt`;
  const snapshot = await command('snapshot', folder, ...flags);
  writeFileSync(stored(folder), snapshot.out);
  if (!old) return { snapshot };
  return {
    snapshot,
    diff: await command('diff', old, folder, ...flags),
    check: await command('snapshot', folder, ...flags, '--check', stored(old)),
  };
}

/** `folders` has the `cdktf.out` of each version. */
export async function takeVerdicts(folders: string[]) {
  const hasScope = (await command('snapshot', '--help')).out.includes(ONLY_DATAHUB);
  const all: Verdicts[] = [];
  for (const [version, folder] of folders.entries()) {
    const whole = await gateOf(folder, folders[version - 1], []);
    const scoped = hasScope ? await gateOf(folder, folders[version - 1], [ONLY_DATAHUB]) : whole;
    const verdicts: Verdicts = { whole, scoped, whoCan: [] };
    for (const { operation, topic } of QUESTIONS) {
      const flags = ['--operation', operation, '--project', 'shop', '--topic', topic, '--format', 'json'];
      verdicts.whoCan.push(await command('who-can', folder, ...flags));
    }
    all.push(verdicts);
  }
  return all;
}
