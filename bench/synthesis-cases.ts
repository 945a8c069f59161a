// Our synthesis, beside bare CDKTF that writes the same resources and AWS CDK with the same grants.
import { deepStrictEqual } from 'node:assert';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Written } from './floor';
import { Case, runOnce, Section } from './measure';

interface Comparison {
  readonly name: string;
  readonly scripts: { readonly ours: string; readonly aws: string };
  readonly numbers: number[];
  /** Whether the floor makes users and topics as the app does. Else it is handed every resource finished. */
  readonly hasBindings?: boolean;
}

function writtenIn(outdir: string): Written {
  const text = readFileSync(join(outdir, 'stacks/bench/cdk.tf.json'), 'utf8');
  const { resource, locals, moved } = JSON.parse(text, (key, value) => (key === '//' ? undefined : value));
  return { resource, locals, moved };
}

function compare(folder: string, { name, scripts, numbers, hasBindings = false }: Comparison): Section {
  const env = { CREATES_RESOURCES: `${hasBindings}`, FLOOR_INPUT: join(folder, `${name}.json`) };
  const [ours, floor, aws] = ['ours', 'floor', 'aws'].map((who) => `${who} ${name}`);
  const caseOf = (who: string, script: string): Case => ({
    script,
    args: [join(folder, who), ...numbers],
    env,
  });
  const cases = {
    [ours]: caseOf(ours, scripts.ours),
    [floor]: caseOf(floor, 'floor.js'),
    [aws]: caseOf(aws, scripts.aws),
  };
  runOnce(cases[ours]);
  const { resource, locals, moved } = writtenIn(join(folder, ours));
  const handed = Object.entries(resource).filter(([type]) => !(hasBindings && /_(user|topic)$/.test(type)));
  writeFileSync(env.FLOOR_INPUT, JSON.stringify({ resource: Object.fromEntries(handed), locals, moved }));
  return {
    cases,
    ratios: [
      [ours, floor, 'cpu', 1.5],
      [ours, aws, 'cpu', 0.6],
      [ours, floor, 'memory', 2],
    ],
    finish: () => {
      deepStrictEqual(writtenIn(join(folder, floor)), writtenIn(join(folder, ours)));
      const template = readFileSync(join(folder, aws, 'bench.template.json'), 'utf8');
      deepStrictEqual(template.match(/"AWS::IAM::Policy"/g)?.length, 1000);
    },
  };
}

const GRANTS = { scripts: { ours: 'ours.js', aws: 'aws.js' }, numbers: [10_000, 1000] };
// The limits of these cases are tight, so their medians must be steady.
const moreRounds = 5;

/** Released grants, whose users and topics are named by literals. */
export function literalCases(folder: string): Section {
  return { ...compare(folder, { ...GRANTS, name: 'literals' }), moreRounds };
}

/** Released grants, whose users and topics are resources of the app and named by their attributes. */
export function attributeCases(folder: string): Section {
  return { ...compare(folder, { ...GRANTS, name: 'attributes', hasBindings: true }), moreRounds };
}

/** 5,000 `Topic`s and 1,000 `User`s, with 10,000 grants through methods. */
export function methodCases(folder: string): Section {
  const scripts = { ours: 'ours-methods.js', aws: 'aws-methods.js' };
  return { ...compare(folder, { name: 'methods', scripts, numbers: [5000] }), moreRounds };
}
