// `test/deploy/pipeline.suite.ts` runs the example's other jobs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runApp } from './manual/evaluate';
import { ExampleProject, expectPassed, workflow } from './manual/example-project';
import { read } from './manual/pages';
import { allowed } from './support/reference';
import { run } from './support/run';
import { ROOT } from './support/scratch';
import { statementsOf } from './support/stacks';

const synthesize = (example) => runApp((name) => read(`examples/${example}/${name}`));
const jsonIn = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const configIn = (outdir, stack) => jsonIn(outdir, 'stacks', stack, 'cdk.tf.json');

test("the quick start prints the README's policy, under the user's name", () => {
  const printed = run(ROOT, 'npx', ['ts-node', '-T', 'scripts/print-policies.ts', synthesize('quickstart')]);
  const [heading, ...document] = printed.trim().split('\n');
  expect(heading).toMatch(/^user\/checkout gets the policy datahub-shop-user-checkout-/);
  expect(JSON.parse(document.join(''))).toEqual(
    JSON.parse(/```json\n([^]*?)```/.exec(read('README.md'))![1]),
  );
});

test('with existing topics, a publisher cannot read the topic it writes to', () => {
  const { resource } = configIn(synthesize('existing-topics'), 'shop');
  expect(allowed(statementsOf(resource, 'user/checkout'))).toEqual(['GetTopic', 'ListShard', 'PutRecords']);
});

describe('the environments example', () => {
  const outdir = synthesize('environments');
  const stacks = Object.keys(jsonIn(outdir, 'manifest.json').stacks);

  test.each(['dev', 'prod'])(
    '%s declares its account, pins its provider, locks its state and has no key',
    (stack) => {
      const config = configIn(outdir, stack);
      expect(config['//']['datahub-access']).toEqual({ version: 1, account: stack });
      expect(config.provider.alicloud).toEqual([{ region: 'cn-hangzhou' }]);
      expect(config.terraform.required_providers.alicloud.version).toMatch(/^\d+\.\d+\.\d+$/);
      expect(config.terraform.backend.oss).toMatchObject({
        key: `${stack}.tfstate`,
        tablestore_endpoint: expect.stringContaining(stack),
        tablestore_table: 'terraform_locks',
      });
    },
  );

  test('each stack is deployed in order, and checked for drift, in the environment of its name', () => {
    const jobs = Object.values<any>(workflow('deploy').jobs);
    expect(jobs.map(({ strategy }) => strategy.matrix.stack)).toEqual(stacks.map((stack) => [stack]));
    expect(jobs.map(({ needs }) => needs)).toEqual([undefined, 'dev']);
    const env = { STACK: '${{ matrix.stack }}' };
    for (const job of jobs) expect(job).toMatchObject({ env, environment: env.STACK });
    expect(workflow('drift').jobs.drift).toMatchObject({
      env,
      environment: `${env.STACK}-export`,
      strategy: { matrix: { stack: stacks } },
    });
  });

  describe('copied out and installed', () => {
    let project: ExampleProject;
    beforeAll(() => void (project = ExampleProject.install({ deploys: false })), 600_000);

    test("it passes the pull request's job: the synthesis, the gate and its tests", async () => {
      const job = await project.runJob('access', 'access');
      expectPassed(job);
      expect(job.output).toMatch(/pass 3\n/);
    }, 600_000);

    test('the gate fails when analysts can read payments', async () => {
      const branch = project.branch([
        'environments.ts',
        'analystsReadPayments: false',
        'analystsReadPayments: true',
      ]);
      const job = await branch.runJob('access', 'access', { env: { TS_NODE_TRANSPILE_ONLY: 'true' } });
      expect(job.failed).toBe('Check the snapshot');
      expect(job.summary).toMatch(/analysts@prod is denied .*payments.*a gain/);
    });
  });
});
