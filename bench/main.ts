import { deepStrictEqual } from 'node:assert';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Written } from './floor';
import { largeAccountCases } from './large-account';
import { Case, command, measure, runOnce } from './measure';
import { reviewCases } from './review-cases';
import { rewrites } from './rewrites';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
// Those that are compared with each other are quick, and their limits are tight.
const COMPARED_ROUNDS = 5 * ROUNDS;
const folder = mkdtempSync(join(tmpdir(), 'datahub-access-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

const out = (...numbers: number[]): string => join(folder, numbers.join('-'));
const ours = (...numbers: number[]): Case => ({ script: 'ours.js', args: [out(...numbers), ...numbers] });

function writtenIn(outdir: string): Written {
  const text = readFileSync(join(outdir, 'stacks/bench/cdk.tf.json'), 'utf8');
  const { resource, moved } = JSON.parse(text, (key, value) => (key === '//' ? undefined : value));
  return { resource, moved };
}

const compared: Record<string, Case> = {};
const { cases, ratios } = reviewCases(folder);
const largeAccount = largeAccountCases(folder);
Object.assign(cases, largeAccount.cases);
ratios.push(...largeAccount.ratios);
// Users and topics are named by literals, or are resources of the app and named by their attributes.
const NAMINGS = ['literals', 'attributes'];
for (const naming of NAMINGS) {
  const env = {
    CREATES_RESOURCES: `${naming === 'attributes'}`,
    FLOOR_INPUT: join(folder, `${naming}.json`),
  };
  const [library, floor, aws] = ['ours', 'floor', 'aws'].map((script) => {
    const name = `${script} ${naming}`;
    compared[name] = { script: `${script}.js`, args: [join(folder, name), 10_000, 1000], env };
    return name;
  });
  runOnce(compared[library]);
  const { resource, moved } = writtenIn(join(folder, library));
  // The floor makes the app's own resources as the app does.
  const fromGrants = Object.entries(resource).filter(([type]) => !/_(user|topic)$/.test(type));
  writeFileSync(env.FLOOR_INPUT, JSON.stringify({ resource: Object.fromEntries(fromGrants), moved }));
  ratios.push([library, floor, 'cpu', 1.5], [library, aws, 'cpu', 0.6], [library, floor, 'memory', 2]);
}
// Each pair of sizes, as grants/users, differs tenfold.
for (const [small, large] of [
  [
    [10_000, 1000],
    [100_000, 10_000],
  ],
  [
    [10_000, 1],
    [100_000, 1],
  ],
]) {
  const [smaller, larger] = [small, large].map(([grants, users]) => {
    const size = `${grants}/${users}`;
    runOnce(ours(grants, users, users));
    cases[`synth ${size}`] = ours(grants, users);
    cases[`report ${size}`] = command(0, 'report', out(grants, users));
    // Every user gains a topic and loses one.
    cases[`diff ${size}`] = command(1, 'diff', out(grants, users), out(grants, users, users));
    return size;
  });
  for (const name of ['report', 'diff']) ratios.push([`${name} ${smaller}`, `synth ${smaller}`, 'cpu', 2]);
  for (const name of ['synth', 'report', 'diff']) {
    ratios.push([`${name} ${larger}`, `${name} ${smaller}`, 'cpu', 12]);
  }
}
const largest = out(10_000, 1000);
cases['who-can 10000/1000'] = command(
  0,
  'who-can',
  largest,
  '--operation',
  'GetRecords',
  '--project',
  'shop',
);
cases['snapshot 10000/1000'] = command(0, 'snapshot', largest);
for (const name of ['who-can', 'snapshot']) ratios.push([`${name} 10000/1000`, 'synth 10000/1000', 'cpu', 2]);

console.log(
  `Node ${process.version}, ${cpus().length} x ${cpus()[0].model}, medians of ${COMPARED_ROUNDS} rounds for ours, floor and aws, and of ${ROUNDS} for the rest`,
);
const usage = { ...measure(compared, COMPARED_ROUNDS), ...measure(cases, ROUNDS) };

// The comparisons mean something only if the others did the same work.
for (const naming of NAMINGS) {
  deepStrictEqual(writtenIn(join(folder, `floor ${naming}`)), writtenIn(join(folder, `ours ${naming}`)));
  const template = readFileSync(join(folder, `aws ${naming}`, 'bench.template.json'), 'utf8');
  deepStrictEqual(template.match(/"AWS::IAM::Policy"/g)?.length, 1000);
}

const round = (number: number): number => Number(number.toFixed(2));
console.table(
  Object.entries(usage).map(([name, { cpu, memory }]) => ({
    name,
    'CPU s': round(cpu),
    'peak MiB': Math.round(memory),
  })),
);
console.table(
  ratios.map(([a, b, what, limit]) => {
    // "x + y" stands for two cases together.
    const ratio = usage[a][what] / b.split(' + ').reduce((sum, name) => sum + usage[name][what], 0);
    if (ratio > limit) process.exitCode = 1;
    return { what: `${what}: ${a} over ${b}`, ratio: round(ratio), limit, met: ratio <= limit };
  }),
);
console.log('Adding one topic at a time to a principal, up to 500:', rewrites(join(folder, 'rewrites')));
