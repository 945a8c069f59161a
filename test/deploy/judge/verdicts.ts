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

export interface Verdicts {
  /** Of the change that led to this version. The first version has neither. */
  diff?: Answer;
  check?: Answer;
  snapshot: Answer;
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

/** `folders` has the `cdktf.out` of each version. */
export async function takeVerdicts(folders: string[]) {
  const all: Verdicts[] = [];
  for (const [version, folder] of folders.entries()) {
    const verdicts: Verdicts = { snapshot: await command('snapshot', folder), whoCan: [] };
    writeFileSync(`${folder}.txt`, verdicts.snapshot.out);
    if (version > 0) {
      const old = folders[version - 1];
      verdicts.diff = await command('diff', old, folder);
      verdicts.check = await command('snapshot', folder, '--check', `${old}.txt`);
    }
    for (const { operation, topic } of QUESTIONS) {
      const flags = ['--operation', operation, '--project', 'shop', '--topic', topic, '--format', 'json'];
      verdicts.whoCan.push(await command('who-can', folder, ...flags));
    }
    all.push(verdicts);
  }
  return all;
}
