import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const TERRAFORM_ENV = { ...process.env, CHECKPOINT_DISABLE: '1', TF_IN_AUTOMATION: '1' };

/** `TERRAFORM_BINARY_NAME=tofu` chooses OpenTofu. The cdktf CLI reads the same variable. */
export const TERRAFORM = process.env.TERRAFORM_BINARY_NAME || 'terraform';

// These runs are small and short. Go's collector and its idle threads would take a quarter of their CPU time.
const SMALL_RUN_ENV = { ...TERRAFORM_ENV, GOGC: '400', GOMAXPROCS: '1' };

const installed = spawnSync(TERRAFORM, ['version'], { env: SMALL_RUN_ENV }).status === 0;
if (!installed) process.stderr.write('Terraform is not on PATH, so the tests that run it are skipped.\n');

export const describeWithTerraform = installed ? describe : describe.skip;

export function terraform(cwd, command, ...args) {
  const run = spawnSync(TERRAFORM, [command, '-no-color', ...args], {
    cwd,
    env: SMALL_RUN_ENV,
    encoding: 'utf8',
  });
  return { ok: run.status === 0, stdout: run.stdout, stderr: run.stderr };
}

/** The same graph and the same expressions, with `terraform_data` for each alicloud resource. */
export function withBuiltIns(config, extend = (_type, _block, _input) => {}) {
  const rename = (text) =>
    text.replace(
      /(alicloud_\w+)\.(\w+)(\.\w+)?/g,
      (_all, type, id, attribute) => `terraform_data.${type}__${id}${attribute ? `.input${attribute}` : ''}`,
    );
  const { resource, variable, locals, output, data, moved } = JSON.parse(rename(JSON.stringify(config)));
  const blocks = { ...resource?.terraform_data };
  for (const type of Object.keys(resource ?? {}).filter((name) => name.startsWith('alicloud_'))) {
    for (const [id, { depends_on, lifecycle, ...input }] of Object.entries<any>(resource[type])) {
      delete input['//'];
      const ignore_changes = lifecycle?.ignore_changes?.map((name) => `input.${name}`);
      const block = { input, depends_on, lifecycle: lifecycle && { ...lifecycle, ignore_changes } };
      extend(type, block, input);
      blocks[`${type}__${id}`] = block;
    }
  }
  return { resource: { terraform_data: blocks }, variable, locals, output, data, moved };
}

export function writeConfig(folder, config) {
  writeFileSync(join(folder, 'main.tf.json'), JSON.stringify(config));
}

/** Applies a folder, and gives the inputs of its `terraform_data` resources, or the error. */
export function applyFolder(folder, variables = {}) {
  writeFileSync(join(folder, 'terraform.tfvars.json'), JSON.stringify(variables));
  const { ok, stderr } = terraform(folder, 'apply', '-auto-approve', '-input=false');
  if (!ok) return { error: stderr, inputs: [] };
  const { resources } = JSON.parse(terraform(folder, 'show', '-json').stdout).values.root_module;
  return { inputs: resources.flatMap(({ values }) => values.input ?? []) };
}
