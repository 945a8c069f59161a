// The steps of the example's deploy job, as its workflow has them, with the cdktf CLI and the real provider.
import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { useCloud } from './cloud';
import { EXAMPLE } from '../support/environments';
import { allowed } from '../support/reference';
import { ROOT, scratch } from '../support/scratch';

const WORKFLOW = readFileSync(join(ROOT, 'examples/environments/.github/workflows/deploy.yml'), 'utf8');
const STEPS = [...WORKFLOW.matchAll(/- run: (?!npm ci)(.*)/g)].map(([, step]) => step);

const cloud = useCloud([]);
const inProject = (name) => join(cloud.project.folder, name);

beforeEach(() => copyFileSync(join(EXAMPLE, 'access.txt'), inProject('access.txt')));

/** Runs the job for prod. It stops at the first step that fails, and gives that step. */
async function failingStep(variables = {}) {
  const { project } = cloud;
  project.setApp(join(EXAMPLE, 'main.ts'));
  const env = { STACK: 'prod', RUNNER_TEMP: scratch(), ...variables };
  for (const step of STEPS) {
    if (step.includes('cdktf deploy')) project.keepSynthesizedOnLoopback('prod');
    const { ok, output } = await project.shell(step, env);
    if (!ok) return `${step}\n${output}`;
  }
  return undefined;
}

test('the deploy takes the declared values, whatever TF_VAR_ and .tfvars files say', async () => {
  writeFileSync(inProject('terraform.tfvars'), 'env = "from_tfvars"\n');
  writeFileSync(inProject('prod.auto.tfvars'), 'env = "from_auto"\n');
  expect(await failingStep({ TF_VAR_env: 'from_ci' })).toBeUndefined();
  const onOrders = (project) => allowed(cloud.statementsOf('User/checkout'), { project, topic: 'orders' });
  expect(onOrders('shop_prod')).toContain('PutRecords');
  expect(['shop_from_tfvars', 'shop_from_auto', 'shop_from_ci'].flatMap(onOrders)).toEqual([]);
});

test('nothing is deployed if the access is not as approved', async () => {
  appendFileSync(inProject('access.txt'), 'user/checkout@prod is denied GetRecords on shop_prod/orders\n');
  expect(await failingStep()).toContain('The access differs from access.txt');
  expect([...cloud.server.policies.keys(), ...cloud.server.principals.keys()]).toEqual([]);
});
