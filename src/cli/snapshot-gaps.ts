// What can change the access while its snapshot stays the same, such as a variable without a value. To find these,
// we read the stacks again as if each had changed, and see whether a line differs.
import { SnapshotInput } from './inputs';
import { Doubt } from '../evaluator/doubt';
import { Model } from '../evaluator/model';
import { OutsideSource } from '../readers/read-options';
import { snapshot } from '../review/snapshot';

const keyOf = ({ stack, name }: OutsideSource): string => `${stack}/${name}`;

const DOUBTS = {
  variable: 'undeclaredValue',
  'sensitive variable': 'sensitiveValue',
  'data source': 'readAtApply',
  function: 'readAtApply',
  module: 'unpinnedModule',
} as const;

export async function gapsIn(input: SnapshotInput, model: Model): Promise<Doubt[]> {
  const usual = snapshot(model);
  const differsIf = async (hasChanged: (source: OutsideSource) => boolean): Promise<boolean> =>
    snapshot(await input({ hasChanged })) !== usual;

  const sources = new Map<string, OutsideSource>();
  const everySource = (source: OutsideSource): boolean => {
    sources.set(keyOf(source), source);
    return true;
  };
  if (!(await differsIf(everySource))) return [];

  const gaps: Doubt[] = [];
  for (const [key, { kind, stack, name }] of sources) {
    if (await differsIf((source) => keyOf(source) === key)) gaps.push(Doubt.of(DOUBTS[kind], stack, name));
  }
  return gaps;
}
