// What can change the access while its snapshot stays the same: a variable without a value, or a file that the apply
// reads. To find these, we read the stacks again as if each had changed, and see whether a line differs.
import { SnapshotInput } from './inputs';
import { Doubt } from '../evaluator/doubt';
import { ReadOptions } from '../readers/resource';
import { snapshot } from '../review/snapshot';

export async function gapsIn({ model, variables }: SnapshotInput): Promise<Doubt[]> {
  const textWith = async (options: ReadOptions): Promise<string> => snapshot(await model(options));
  const withChangedFiles = await textWith({ side: 'old' });
  const dependsOn = async (changedVariables: readonly string[]): Promise<boolean> =>
    changedVariables.length > 0 && (await textWith({ side: 'old', changedVariables })) !== withChangedFiles;

  const gaps = withChangedFiles === (await textWith({})) ? [] : [Doubt.of('readAtApply')];
  for (const name of (await dependsOn(variables)) ? variables : []) {
    if (await dependsOn([name])) gaps.push(Doubt.of('undeclaredValue', name));
  }
  return gaps;
}
