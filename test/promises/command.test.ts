import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { answerIn, CommandRecord, flagsIn, INPUTS, Output, readJson, RELEASES, runCommand } from './observe';
import { cli } from '../support/cli';
import { ROOT } from '../support/scratch';

const missing = (recorded: string[], present: string[]) => recorded.filter((one) => !present.includes(one));

/** Starting a process takes far longer than a case does, so most cases run in the test's own. */
async function runInProcess(line: string): Promise<Output> {
  const args = line.split(' ').map((arg) => (existsSync(join(INPUTS, arg)) ? join(INPUTS, arg) : arg));
  const { code, out } = await cli(args);
  if (code !== 2) expect(out).not.toBe('');
  return { exitCode: code, out };
}

const records = readdirSync(RELEASES).map((release): [string, CommandRecord] => [
  release,
  readJson(RELEASES, release, 'command.json'),
]);

describe.each(records)('since release %s', (_release, { flags, cases }) => {
  test.each(Object.keys(flags))('%s has lost no flag', async (command) => {
    expect(missing(flags[command], flagsIn(await runInProcess(`${command} --help`)))).toEqual([]);
  });

  test.each(cases)('$name exits $exitCode, and has lost no JSON key', async ({ line, exitCode, keys }) => {
    const now = answerIn(await runInProcess(`${line} --format json`));
    expect({ exitCode: now.exitCode, lost: missing(keys, now.keys) }).toEqual({ exitCode, lost: [] });
  });

  test.each(['text', 'markdown'])('a gain exits 1 with --format %s too', async (format) => {
    const { line, exitCode } = cases.find(({ name }) => name === 'diff with a gain')!;
    expect((await runInProcess(`${line} --format ${format}`)).exitCode).toBe(exitCode);
  });
});

describe('the built executable answers as the cases above do', () => {
  const cases = records.flatMap(([, record]) => record.cases);
  const commandOf = (line: string) => line.split(' ')[0];
  const firstOfEach = (keyOf) =>
    [...new Set(cases.map(keyOf))].map((key) => cases.find((one) => keyOf(one) === key)!);
  const sample = new Set([
    ...firstOfEach(({ line }) => commandOf(line)),
    ...firstOfEach(({ exitCode }) => exitCode),
  ]);

  test.each([...sample])('$name', async ({ line }) => {
    const withJson = `${line} --format json`;
    expect(answerIn(runCommand(ROOT, withJson))).toEqual(answerIn(await runInProcess(withJson)));
  });
});
