import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { allowed } from './support/reference';
import { run } from './support/run';
import { ROOT, scratch } from './support/scratch';
import { statementsOf } from './support/stacks';
import { applyFolder, describeWithTerraform, withBuiltIns, writeConfig } from './support/terraform';

/** Runs the example's own `app` command, which type-checks it too. */
function synthesize(example, stack, outdir = scratch()) {
  const folder = join(ROOT, example);
  const [command, ...args] = JSON.parse(readFileSync(join(folder, 'cdktf.json'), 'utf8')).app.split(' ');
  run(folder, command, args, { CDKTF_OUTDIR: outdir });
  return configIn(outdir, stack);
}

function configIn(outdir, stack) {
  return JSON.parse(readFileSync(join(outdir, 'stacks', stack, 'cdk.tf.json'), 'utf8'));
}

test("the quick start's publisher cannot read the topic it writes to, and has the README's policy", () => {
  const statements = statementsOf(synthesize('examples/quickstart', 'shop').resource, 'user/checkout');
  expect(allowed(statements)).toEqual(['GetTopic', 'ListShard', 'PutRecords']);
  const shown = /```json\n([^]*?)```/.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'))![1];
  expect(JSON.parse(shown).Statement).toEqual(statements);
});

describeWithTerraform('the platform example', () => {
  test('lets billing consume orders, and analysts read card data only from an office', () => {
    const folder = scratch();
    writeConfig(folder, withBuiltIns(synthesize('test/fixtures/apps/platform', 'platform')));
    const { inputs } = applyFolder(folder);
    const can = (name, where) => {
      const policy = inputs.find((input) => input.policy_document && input.policy_name.includes(name));
      return allowed(JSON.parse(policy.policy_document).Statement, { region: 'cn-shanghai', ...where });
    };
    expect(can('billing-service', { subscription: 'billing_main' })).toContain('CommitOffset');
    expect(can('billing-service', {})).not.toContain('PutRecords');
    const cards = { project: 'billing', topic: 'cards_raw' };
    expect(can('analysts', { ...cards, ip: '198.51.100.7' })).toContain('GetRecords');
    expect(can('analysts', { ...cards, ip: '203.0.113.1' })).not.toContain('GetRecords');
  });
});

describe('the environments example', () => {
  const outdir = scratch();
  beforeAll(() => void synthesize('test/fixtures/apps/environments', 'prod', outdir));

  test.each(['dev', 'prod'])('%s declares its account, its value and its module, and has no key', (env) => {
    const config = configIn(outdir, env);
    const declared = { version: 1, account: env, vars: { env }, unrelated: ['module.vpc'] };
    expect(config['//']['datahub-access']).toEqual(declared);
    expect(config.provider.alicloud).toEqual([{ region: 'cn-hangzhou' }]);
  });

  describeWithTerraform('applied', () => {
    test.each([
      ['dev', true],
      ['prod', false],
    ])('analysts in %s read orders, and whether they read payments is %s', (env, readsPayments) => {
      const folder = scratch();
      // Terraform would download the module.
      writeConfig(folder, withBuiltIns({ ...configIn(outdir, env), module: undefined }));
      const { inputs } = applyFolder(folder, { env });
      const statements = inputs
        .filter((input) => input.policy_document && input.policy_name.includes('analysts'))
        .flatMap((policy) => JSON.parse(policy.policy_document).Statement);
      const reads = (topic) => allowed(statements, { project: `shop_${env}`, topic }).includes('GetRecords');
      expect([reads('orders'), reads('payments')]).toEqual([true, readsPayments]);
    });
  });
});
