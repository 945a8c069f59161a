import { execFile, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { App, LocalBackend, TerraformStack } from 'cdktf';
import { keepOnLoopback, loopbackSettings } from './loopback';
import { RamServer } from './server/ram-server';
import { ROOT, scratch } from '../support/scratch';
import { declareShop, Shop } from '../support/shop';
import { TERRAFORM } from '../support/terraform';

const CDKTF = join(__dirname, 'cli/node_modules/.bin/cdktf');
const TS_NODE = join(ROOT, 'node_modules/.bin/ts-node');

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
  // Terraform and the provider are short-lived, so collecting their garbage less often saves CPU time.
  GOGC: '400',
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
  const { ok, output } = await run(folder, TERRAFORM, args);
  if (!ok) throw new Error(`terraform ${args[0]} failed:\n${output.slice(-10000)}`);
  return output;
}

/** The version of the provider that Terraform chooses under a constraint. It throws if there is none. */
export function providerVersion(version = REQUIRED.terraform.required_providers.alicloud.version) {
  const cwd = scratch();
  const alicloud = { source: 'aliyun/alicloud', version };
  writeFileSync(
    join(cwd, 'main.tf.json'),
    JSON.stringify({ terraform: { required_providers: { alicloud } } }),
  );
  const init = spawnSync(TERRAFORM, ['init', '-no-color'], { cwd, env: ENV, encoding: 'utf8' });
  if (init.status !== 0) {
    throw new Error(
      `The deploy suite needs ${TERRAFORM} on PATH, and aliyun/alicloud ${version} from its registry or from ` +
        `a mirror in its CLI configuration.\n${init.error ?? init.stderr}`,
    );
  }
  return /version += "(.*)"/.exec(readFileSync(join(cwd, '.terraform.lock.hcl'), 'utf8'))![1];
}

/** The versions in use. */
export async function versions() {
  const provider = providerVersion();
  const [program] = (await terraform(scratch(), ['version'])).split('\n');
  const cdktf = (await run(scratch(), CDKTF, ['--version'])).output.trim();
  return `${program}, provider ${provider}, cdktf ${cdktf}`;
}

/** Fills an app with stacks, in the order of their deploy. */
export type Program = (app: App) => void;

/** An example's name or folder, a program, or a shop, perhaps with the folder of another release of the library. */
export type Deployable = string | Program | (Shop & { library?: string });

type Command = 'deploy' | 'diff' | 'destroy';

/** What the cdktf CLI has Terraform do for each of its commands. */
const TERRAFORM_ARGS = {
  deploy: ['apply', '-auto-approve'],
  diff: ['plan'],
  destroy: ['destroy', '-auto-approve'],
};

/** Runs `cdktf get` in a folder. */
export async function generateBindings(folder: string) {
  // The CLI takes a short name for one in Terraform's registry. docs/reference/terraform.md tells OpenTofu's users the same.
  if ((await terraform(folder, ['version'])).startsWith('OpenTofu')) {
    const path = join(folder, 'cdktf.json');
    writeFileSync(path, readFileSync(path, 'utf8').replace('"aliyun/', '"registry.opentofu.org/aliyun/'));
  }
  const { ok, output } = await run(folder, CDKTF, ['get']);
  if (!ok) throw new Error(`cdktf get failed:\n${output}`);
}

/** A folder with Terraform state, deployed to one server. */
export class Project {
  readonly folder = scratch();
  /** Whether a shop goes through the cdktf CLI, as an example always does. That takes far more CPU time. */
  throughCli = false;
  /** Whether a program or a shop is written as HCL, and not as JSON. */
  inHcl = false;
  /** The one version of the provider that an example may use. */
  providerVersion?: string;

  constructor(
    private readonly server: RamServer,
    private readonly endpoint: string,
  ) {
    const file = join(__dirname, 'app.ts');
    const app = `"${TS_NODE}" -T --skipProject -O '{"module":"commonjs","target":"es2022","esModuleInterop":true}' "${file}"`;
    const config = { language: 'typescript', app, projectId: 'deploy-suite', sendCrashReports: 'false' };
    writeFileSync(join(this.folder, 'cdktf.json'), JSON.stringify(config));
  }

  /**
   * Does a command of the CLI. It records each call that changes something, and the documents that Alice, under
   * either of her names, and her group had at every moment. `flags` are for Terraform.
   */
  async cdktf(command: Command, app: Deployable, stack?: string, flags: string[] = []) {
    const snapshot = () => this.server.documentsOf('User/alice', 'User/alicia', 'Role/alice', 'Group/staff');
    const [moments, calls] = [[snapshot()], [] as any[]];
    this.server.onChange = (call) => [moments.push(snapshot()), calls.push(call)];
    const result =
      typeof app === 'string' || this.throughCli
        ? await this.runCli(command, app, stack)
        : await this.runDirectly(command, app, stack, flags);
    return { ...result, moments, calls };
  }

  /** Runs Terraform itself on the folder's own files, or on the synthesized stack, and gives its output. */
  async terraform(args: string[], stack?: string) {
    const provider = { alicloud: { region: 'cn-hangzhou', ...loopbackSettings(this.endpoint) } };
    if (!stack) {
      writeFileSync(join(this.folder, 'provider.tf.json'), JSON.stringify({ ...REQUIRED, provider }));
    }
    return terraform(stack ? join(this.folder, 'cdktf.out/stacks', stack) : this.folder, args);
  }

  async succeed(command: Command, app: Deployable, stack?: string, flags?: string[]) {
    const result = await this.cdktf(command, app, stack, flags);
    if (!result.ok) throw new Error(`cdktf ${command} failed:\n${result.output.slice(-3000)}`);
    return result;
  }

  private runCli(command: Command, app: Deployable, stack = command === 'diff' ? undefined : '*') {
    const env = {
      RAM_ENDPOINT: this.endpoint,
      PROVIDER_VERSION: this.providerVersion,
      ...(typeof app === 'string'
        ? { EXAMPLE: resolve(ROOT, 'examples', app, 'main.ts') }
        : { CONFIGURATION: JSON.stringify(app) }),
    };
    // Locking would ask the registry even where a mirror has the provider.
    const flags = ['--skip-provider-lock', '--no-color', ...(command === 'diff' ? [] : ['--auto-approve'])];
    return run(this.folder, CDKTF, [command, ...(stack ? [stack] : []), ...flags], env);
  }

  private async runDirectly(command: Command, shop: Exclude<Deployable, string>, only, flags: string[]) {
    const stacks = this.synthesize(shop).filter((name) => name === (only ?? name));
    let output = '';
    for (const name of command === 'destroy' ? stacks.reverse() : stacks) {
      const folder = join(this.folder, 'cdktf.out/stacks', name);
      if (!existsSync(join(folder, '.terraform'))) await terraform(folder, ['init', '-no-color']);
      const args = [...TERRAFORM_ARGS[command], '-no-color', '-input=false', ...flags];
      const result = await run(folder, TERRAFORM, args);
      output += result.output;
      if (!result.ok) return { ok: false, output };
    }
    return { ok: true, output };
  }

  /** Synthesizes in this process, and gives the names of the stacks in the order of a deploy. */
  synthesize(source: Exclude<Deployable, string>) {
    // A stack goes only by this variable, and not by its app's `hclOutput`.
    process.env.SYNTH_HCL_OUTPUT = String(this.inHcl);
    const app = new App({ outdir: join(this.folder, 'cdktf.out') });
    if (typeof source === 'function') {
      source(app);
    } else {
      const { library = '../../src', ...shop } = source;
      declareShop(jest.requireActual(library), app, shop);
    }
    const stacks = app.node.findAll().filter(TerraformStack.isStack);
    for (const stack of stacks) {
      new LocalBackend(stack, { path: join(this.folder, `terraform.${stack.node.id}.tfstate`) });
    }
    if (!this.inHcl) keepOnLoopback(app, this.endpoint);
    app.synth();
    delete process.env.SYNTH_HCL_OUTPUT;
    const names = stacks.map(({ node }) => node.id);
    // CDKTF cannot write the block of endpoints as an override in HCL, so Terraform merges it from a file.
    for (const name of this.inHcl ? names : []) {
      writeFileSync(
        join(this.folder, 'cdktf.out/stacks', name, 'loopback_override.tf.json'),
        JSON.stringify({ provider: { alicloud: loopbackSettings(this.endpoint) } }),
      );
    }
    return names;
  }

  /** The outputs of a deployed stack, by their names. */
  async outputs(stack: string): Promise<Record<string, any>> {
    const all = JSON.parse(await this.terraform(['output', '-json'], stack));
    return Object.fromEntries(Object.entries<any>(all).map(([name, { value }]) => [name, value]));
  }
}
