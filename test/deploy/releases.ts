import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../support/run';
import { ROOT, scratch } from '../support/scratch';

/** Builds a release from git history, and gives the folder to import. */
export function buildRelease(commit: string) {
  const folder = scratch();
  try {
    run(ROOT, 'git', ['archive', '--output', join(folder, 'source.tar'), commit, 'src', 'tsconfig.json']);
  } catch (cause) {
    throw new Error(`The upgrade tests build commit ${commit}. Run "git fetch --unshallow".`, { cause });
  }
  run(folder, 'tar', ['-xf', 'source.tar']);
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  run(folder, join(ROOT, 'node_modules/.bin/tsc'), ['--noCheck', '--outDir', 'lib']);
  return join(folder, 'lib');
}
