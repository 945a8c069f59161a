// What deletion protection adds to a plan. Terraform and the real provider run against the deploy suite's server.
import { match, ok } from 'node:assert';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { App, TerraformStack } from 'cdktf';
import { library } from './library';
import { Section, Usage } from './measure';
import { TOPICS_PER_PROJECT, topicsWithUsers } from './workload';

type Blocks = Record<string, { lifecycle?: { prevent_destroy?: boolean } }>;

const ROOT = join(__dirname, '../..');
const TERRAFORM = process.env.TERRAFORM_BINARY_NAME || 'terraform';
// No real credential or proxy may reach the provider.
const ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(ALICLOUD|ALIBABA)|_proxy$/i.test(name)),
  ),
  CHECKPOINT_DISABLE: '1',
};

/** Gives its output, and the CPU time of Terraform and the provider, which the shell's `times` prints last. */
function terraform(cwd: string, ...args: string[]): { output: string; usage: Usage } {
  const line = ['-c', '"$@" -no-color && times', 'sh', TERRAFORM, ...args];
  const { status, stdout, stderr } = spawnSync('sh', line, {
    cwd,
    env: ENV,
    encoding: 'utf8',
    maxBuffer: 1e8,
  });
  if (status !== 0) throw new Error(`${TERRAFORM} ${args.join(' ')} failed:\n${stderr}`);
  const times = [
    ...stdout
      .trim()
      .split('\n')
      .at(-1)!
      .matchAll(/(\d+)m([\d.]+)s/g),
  ];
  const cpu = times.reduce((sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds), 0);
  ok(cpu > 0, 'The shell gave no times.');
  return { output: stdout, usage: { cpu, memory: NaN } };
}

/** Starts a server that ends with this process, and gives the provider's settings for it. */
async function startServer(): Promise<object> {
  const args = ['-T', join(ROOT, 'test/deploy/server/serve.ts')];
  const server = spawn(join(ROOT, 'node_modules/.bin/ts-node'), args, { stdio: ['pipe', 'pipe', 'inherit'] });
  const [line] = await once(createInterface(server.stdout), 'line');
  return JSON.parse(line);
}

/** Writes a stack of one full project, and gives its folder. */
function writeStack(outdir: string, name: string, settings: object, isProtected: boolean): string {
  const app = new App({ outdir });
  const stack = new TerraformStack(app, name);
  new library.AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
  const project = new library.Project(stack, 'project', { name });
  for (const [topic] of topicsWithUsers(TOPICS_PER_PROJECT)) {
    new library.Topic(stack, topic, { project, name: topic });
  }
  app.synth();
  const folder = join(outdir, 'stacks', name);
  const config = JSON.parse(readFileSync(join(folder, 'cdk.tf.json'), 'utf8'));
  Object.assign(config.provider.alicloud[0], settings);
  delete config.terraform.backend;
  if (!isProtected) {
    delete config.resource.terraform_data;
    delete config.locals;
    for (const block of Object.values<Blocks>(config.resource).flatMap((blocks) => Object.values(blocks))) {
      delete block.lifecycle?.prevent_destroy;
    }
  }
  writeFileSync(join(folder, 'cdk.tf.json'), JSON.stringify(config));
  return folder;
}

export async function planCases(outdir: string): Promise<Section> {
  const settings = await startServer();
  const cases: Section['cases'] = {};
  for (const name of ['protected', 'alone']) {
    mkdirSync(join(outdir, name));
    const folder = writeStack(join(outdir, name), name, settings, name === 'protected');
    terraform(folder, 'init');
    terraform(folder, 'apply', '-auto-approve');
    cases[`plan ${name}`] = () => {
      const { output, usage } = terraform(folder, 'plan');
      match(output, /No changes/);
      return usage;
    };
  }
  return { cases, ratios: [['plan protected', 'plan alone', 'cpu', 1.3]] };
}
