// The example's workflows, step by step, with the packages that it pins, real Terraform and the real provider. Each job
// starts from a new checkout, as on a runner. A file outside it stands in for OSS.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loopbackSettings } from './loopback';
import { bash, ExampleProject, expectPassed } from '../manual/example-project';
import { Account } from '../support/account';
import { allowed } from '../support/reference';
import { run } from '../support/run';
import { scratch } from '../support/scratch';

const HIDE_PAYMENTS: Parameters<ExampleProject['branch']> = [
  ['environments.ts', 'analystsReadPayments: true', 'analystsReadPayments: false'],
];
// The first test checks the types.
const QUICK = { TS_NODE_TRANSPILE_ONLY: 'true', TF_PLUGIN_CACHE_DIR: scratch() };

let example: ExampleProject;
let account: Account;
let statePath: string;

beforeAll(() => void (example = ExampleProject.install({ deploys: true })));
beforeEach(async () => {
  account = await Account.start();
  statePath = join(scratch(), 'state.tfstate');
});

const can = (principal, project, topic) =>
  allowed(
    account.server.documentsOf(principal).flatMap((document) => JSON.parse(document).Statement),
    { project, topic },
  );

/** Keeps the two steps that call Alibaba Cloud on loopback. */
const onLoopback = (stack) => (script, checkout) => {
  if (!script.includes('cdktf deploy')) {
    return script.replace('datahub-access export', `$& --endpoint ${account.endpoint}`);
  }
  const path = join(checkout, 'cdktf.out/stacks', stack, 'cdk.tf.json');
  const config = JSON.parse(readFileSync(path, 'utf8'));
  for (const provider of config.provider.alicloud) {
    Object.assign(provider, loopbackSettings(account.ramEndpoint));
  }
  config.terraform.backend = { local: { path: statePath } };
  writeFileSync(path, JSON.stringify(config));
  // Locking would ask the registry even where a mirror has the provider.
  return `${script} --skip-provider-lock`;
};

const deploy = (project, stack, env = {}) =>
  project.runJob('deploy', stack, { stack, env: { ...QUICK, ...env }, adapt: onLoopback(stack) });

/** Runs the README's command that writes a file, in a checkout that a job has left. It commits the file, and gives its text. */
async function commitOutput(project, checkout, file) {
  const readme = readFileSync(join(project.folder, 'README.md'), 'utf8');
  const line = readme.split('\n').find((one) => one.endsWith(`> ${file}`))!;
  const keys = { ALICLOUD_ACCESS_KEY: 'dummy-id', ALICLOUD_SECRET_KEY: 'dummy-secret' };
  await bash(checkout, onLoopback('dev')(line, checkout), { ...QUICK, ...keys });
  writeFileSync(join(project.folder, file), readFileSync(join(checkout, file)));
  return readFileSync(join(checkout, file), 'utf8');
}

test("the pull request's jobs pass, and the summary names a gain", async () => {
  run(example.folder, 'npm', ['ci', '--dry-run']);
  expectPassed(await example.runJob('access', 'access'));

  const branch = example.branch();
  const commit = 'git add -A && git -c user.name=test -c user.email=test@example.com commit -qm commit';
  const edit = `sed -i.bak 's/analystsReadPayments: false/analystsReadPayments: true/' environments.ts`;
  expect(await bash(branch.folder, `git init -q && ${commit} && ${edit} && ${commit}`)).toMatchObject({
    ok: true,
  });
  const job = await branch.runJob('access', 'summary', { env: QUICK });
  expectPassed(job);
  expect(job.summary).toMatch(/analysts@.*prod.*gains.*payments/);
});

test('a second deploy finds the state of the first, and takes access away once that is approved', async () => {
  const first = await deploy(example, 'dev');
  expectPassed(first);
  expect(can('Group/analysts', 'shop_dev', 'payments')).toContain('GetRecords');
  const subscription = [...account.server.dataHub.values()].find(({ SubId }) => SubId)!.SubId;
  expect(JSON.parse(readFileSync(statePath, 'utf8')).outputs.billing_settings.value).toMatchObject({
    project: 'shop_dev',
    topic: 'orders',
    subscription,
  });

  const branch = example.branch(...HIDE_PAYMENTS);
  const refused = await deploy(branch, 'dev');
  expect(refused.failed).toBe('Check the snapshot');
  expect(can('Group/analysts', 'shop_dev', 'payments')).toContain('GetRecords');

  await commitOutput(branch, refused.checkout, 'access.txt');
  expectPassed(await deploy(branch, 'dev'));
  expect(can('Group/analysts', 'shop_dev', 'payments')).not.toContain('GetRecords');
  expect(can('Group/analysts', 'shop_dev', 'orders')).toContain('GetRecords');
  expect(account.server.refusals).toEqual([]);
});

test('the drift job passes after a deploy and a hire for another service, and fails on a gain in the console', async () => {
  account.add('User/owner', 'AliyunDataHubFullAccess');
  const deployed = await deploy(example, 'dev');
  expectPassed(deployed);
  const branch = example.branch();
  const approved = await commitOutput(branch, deployed.checkout, 'drift-dev.txt');
  expect(approved.match(/^(extra|missing|maybe) .*/gm)).toEqual([
    'extra user/owner has the system policy AliyunDataHubFullAccess',
  ]);
  const drift = () => branch.runJob('drift', 'drift', { stack: 'dev', env: QUICK, adapt: onLoopback('dev') });

  account.addPolicy('servers', { Effect: 'Allow', Action: 'ecs:Describe*', Resource: '*' });
  account.add('User/newcomer', 'servers');
  expectPassed(await drift());

  account.join('newcomer', 'analysts');
  expect(await drift()).toMatchObject({
    failed: 'Check the drift',
    output: expect.stringContaining('user/newcomer is in group/analysts'),
  });
});

test('the deploy takes the declared values, whatever TF_VAR_ and .tfvars files say', async () => {
  const branch = example.branch(
    ['shop-stack.ts', 'OssBackend, ', 'OssBackend, TerraformVariable, '],
    ['shop-stack.ts', 'account: environment', 'account: environment, vars: { env: environment }'],
    ['shop-stack.ts', 'shop_${environment}', "shop_${new TerraformVariable(this, 'env', {}).stringValue}"],
  );
  writeFileSync(join(branch.folder, 'terraform.tfvars'), 'env = "from_tfvars"\n');
  writeFileSync(join(branch.folder, 'prod.auto.tfvars'), 'env = "from_auto"\n');
  expectPassed(await deploy(branch, 'prod', { TF_VAR_env: 'from_ci' }));
  const onOrders = (project) => can('User/checkout', project, 'orders');
  expect(onOrders('shop_prod')).toContain('PutRecords');
  expect(['shop_from_tfvars', 'shop_from_auto', 'shop_from_ci'].flatMap(onOrders)).toEqual([]);
});
