// The wheel of dist/python, as a user installs it: in a new virtual environment outside the checkout.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../support/run';
import { ROOT, scratch } from '../support/scratch';

export function installWheel(...otherPipArguments: string[]) {
  const folder = scratch();
  const dist = join(ROOT, 'dist/python');
  const wheels = readdirSync(dist).filter((name) => name.endsWith('.whl'));
  expect(wheels).toHaveLength(1);
  run(folder, 'python3', ['-m', 'venv', '.']);
  run(folder, join(folder, 'bin/pip'), ['install', '--quiet', join(dist, wheels[0]), ...otherPipArguments]);
  // jsii would keep each build of the package in the user's cache.
  const env = { JSII_RUNTIME_PACKAGE_CACHE_ROOT: join(folder, 'jsii-cache') };
  return {
    folder,
    env,
    python: (cwd: string, args: string[]) => run(cwd, join(folder, 'bin/python'), args, env),
  };
}

/** A copy of a folder of this suite, outside the checkout. */
export function copyOf(name: string) {
  const folder = scratch();
  cpSync(join(__dirname, name), folder, { recursive: true });
  return folder;
}
