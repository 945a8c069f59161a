// Synthesis and the commands, on stacks of two sizes that differ tenfold.
import { join } from 'node:path';
import { Case, command, Ratio, runOnce, Section } from './measure';

/** The users of a stack with 10,000 grants, and of one with 100,000. */
const USERS = [
  [1000, 10_000],
  [1, 1],
];

export function sizeCases(folder: string): Section {
  const out = (...numbers: number[]): string => join(folder, numbers.join('-'));
  const ours = (...numbers: number[]): Case => ({ script: 'ours.js', args: [out(...numbers), ...numbers] });
  const cases: Record<string, Case> = {};
  const ratios: Ratio[] = [];
  const addSize = (grants: number, users: number): string => {
    const size = `${grants}/${users}`;
    runOnce(ours(grants, users, users));
    cases[`synth ${size}`] = ours(grants, users);
    cases[`report ${size}`] = command(0, 'report', out(grants, users));
    // Every user gains a topic and loses one.
    cases[`diff ${size}`] = command(1, 'diff', out(grants, users), out(grants, users, users));
    return size;
  };
  for (const [few, many] of USERS) {
    const [smaller, larger] = [addSize(10_000, few), addSize(100_000, many)];
    for (const name of ['report', 'diff']) ratios.push([`${name} ${smaller}`, `synth ${smaller}`, 'cpu', 2]);
    for (const name of ['synth', 'report', 'diff']) {
      ratios.push([`${name} ${larger}`, `${name} ${smaller}`, 'cpu', 12]);
    }
  }
  const stack = out(10_000, 1000);
  cases['who-can 10000/1000'] = command(
    0,
    'who-can',
    stack,
    '--operation',
    'GetRecords',
    '--project',
    'shop',
  );
  cases['snapshot 10000/1000'] = command(0, 'snapshot', stack);
  for (const name of ['who-can', 'snapshot']) {
    ratios.push([`${name} 10000/1000`, 'synth 10000/1000', 'cpu', 2]);
  }
  return { cases, ratios };
}
