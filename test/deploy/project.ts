import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { loopbackSettings } from './loopback';
import { RamServer } from './server/ram-server';
import { ROOT, scratch } from '../support/scratch';
import { Shop } from '../support/shop';

const CDKTF = join(__dirname, 'cli/node_modules/.bin/cdktf');
const TS_NODE = join(ROOT, 'node_modules/.bin/ts-node');
const APP = `"${TS_NODE}" -T --skipProject -O '{"module":"commonjs","target":"es2022","esModuleInterop":true}' "${join(__dirname, 'app.ts')}"`;

export const REQUIRED = {
  terraform: { required_providers: { alicloud: { source: 'aliyun/alicloud', version: '>= 1.246.0' } } },
};

const cache = join(scratch(), 'plugins');
mkdirSync(cache);

// No real credential or proxy may reach the provider.
const ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(ALICLOUD|ALIBABA)|_proxy$/i.test(name)),
  ),
  CHECKPOINT_DISABLE: '1',
  CI: 'true',
  FORCE_COLOR: '0',
  TF_PLUGIN_CACHE_DIR: cache,
  TF_PLUGIN_CACHE_MAY_BREAK_DEPENDENCY_LOCK_FILE: '1',
};

// Not spawnSync: the server answers from this process.
function run(cwd, command, args, env = {}): Promise<{ ok: boolean; output: string }> {
  return new Promise((done) =>
    execFile(command, args, { cwd, env: { ...ENV, ...env }, maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
      done({ ok: !error, output: error ? stdout + stderr || String(error) : stdout }),
    ),
  );
}

/** Runs Terraform in a folder, and gives its output. */
export async function terraform(folder: string, args: string[]) {
  const { ok, output } = await run(folder, 'terraform', args);
  if (!ok) throw new Error(`terraform ${args[0]} failed:\n${output.slice(-10000)}`);
  return output;
}

/** The versions in use. It throws if Terraform cannot get the provider. */
export async function versions() {
  const folder = scratch();
  writeFileSync(join(folder, 'main.tf.json'), JSON.stringify(REQUIRED));
  const init = await run(folder, 'terraform', ['init', '-no-color']);
  if (!init.ok) {
    throw new Error(
      'The deploy suite needs Terraform on PATH, and aliyun/alicloud 1.246.0 or later from its registry or from ' +
        `a mirror in its CLI configuration.\n${init.output}`,
    );
  }
  const found = JSON.parse((await run(folder, 'terraform', ['version', '-json'])).output);
  const cdktf = (await run(folder, CDKTF, ['--version'])).output.trim();
  return `Terraform ${found.terraform_version}, provider ${Object.values(found.provider_selections)}, cdktf ${cdktf}`;
}

/** An example's name or folder, or a shop, perhaps with the folder of another release of the library. */
export type Deployable = string | (Shop & { library?: string });

/** Runs `cdktf get` in a folder. */
export async function generateBindings(folder: string) {
  const { ok, output } = await run(folder, CDKTF, ['get']);
  if (!ok) throw new Error(`cdktf get failed:\n${output}`);
}

/** A folder with Terraform state, deployed to one server. */
export class Project {
  readonly folder = scratch();

  constructor(
    private readonly server: RamServer,
    private readonly endpoint: string,
  ) {
    const config = { language: 'typescript', app: APP, projectId: 'deploy-suite', sendCrashReports: 'false' };
    writeFileSync(join(this.folder, 'cdktf.json'), JSON.stringify(config));
  }

  /**
   * Runs the CLI. It records each call that changes something, and the documents that Alice, under either of
   * her names, and her group had at every moment.
   */
  async cdktf(
    command: 'deploy' | 'diff' | 'destroy',
    app: Deployable,
    stack = command === 'diff' ? undefined : '*',
  ) {
    const snapshot = () => this.server.documentsOf('User/alice', 'User/alicia', 'Group/staff');
    const [moments, calls] = [[snapshot()], [] as any[]];
    this.server.onChange = (call) => [moments.push(snapshot()), calls.push(call)];
    const env = {
      RAM_ENDPOINT: this.endpoint,
      ...(typeof app === 'string'
        ? { EXAMPLE: resolve(ROOT, 'examples', app, 'main.ts') }
        : { CONFIGURATION: JSON.stringify(app) }),
    };
    // Locking would ask the registry even where a mirror has the provider.
    const flags = ['--skip-provider-lock', '--no-color', ...(command === 'diff' ? [] : ['--auto-approve'])];
    return {
      ...(await run(this.folder, CDKTF, [command, ...(stack ? [stack] : []), ...flags], env)),
      moments,
      calls,
    };
  }

  /** Runs Terraform itself on the folder's own files, or on the synthesized stack, and gives its output. */
  async terraform(args: string[], stack?: string) {
    const provider = { alicloud: { region: 'cn-hangzhou', ...loopbackSettings(this.endpoint) } };
    if (!stack) {
      writeFileSync(join(this.folder, 'provider.tf.json'), JSON.stringify({ ...REQUIRED, provider }));
    }
    return terraform(stack ? join(this.folder, 'cdktf.out/stacks', stack) : this.folder, args);
  }

  async succeed(command: 'deploy' | 'diff' | 'destroy', app: Deployable, stack?: string) {
    const result = await this.cdktf(command, app, stack);
    if (!result.ok) throw new Error(`cdktf ${command} failed:\n${result.output.slice(-3000)}`);
    return result;
  }
}
