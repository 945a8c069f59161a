import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  App,
  Fn,
  Lazy,
  LocalBackend,
  TerraformIterator,
  TerraformOutput,
  TerraformVariable,
  Testing,
} from 'cdktf';
import * as lib from '../../src';
import { scratch } from '../support/scratch';
import {
  alice,
  granted,
  newStack,
  ownResource,
  policiesOf,
  publish,
  resourcesOf,
  synthesized,
} from '../support/stacks';
import {
  applyFolder,
  describeWithTerraform,
  terraform,
  withBuiltIns,
  writeConfig,
} from '../support/terraform';

const { Principal } = lib;
const GOOD = {
  region: 'cn-beijing',
  account: '123',
  project: 'Shop',
  env: 'Prod',
  subscription: 'IoCK',
  address: '203.0.113.9/32',
  offices: ['198.51.100.7/32', '192.0.2.0/24'],
  until: '2030-01-01T08:00:00+08:00',
  note: 'say "hi"',
};
const AWKWARD = 'a ${1 + 1} $${x} %{if} %%{y} "q" \\ 1e5 $';

function stackOfTokens() {
  const stack = newStack();
  const v: any = Object.fromEntries(
    Object.keys(GOOD).map((id) => [id, new TerraformVariable(stack, id, {})]),
  );
  lib.DataHubDefaults.set(stack, { tags: { '${key} "k"': AWKWARD + v.note.stringValue } });
  new lib.SubscriptionCommitGrant(stack, 'grant', {
    principals: alice,
    region: v.region.stringValue,
    accountId: v.account.stringValue,
    project: v.project.stringValue,
    topic: `${v.env.stringValue}_Orders_${Fn.replace('a-b', '-', '_')}*`,
    subscriptionIds: [v.subscription.stringValue, 'a1e5'],
    conditions: { sourceIps: [v.address.stringValue, ...v.offices.listValue], notAfter: v.until.stringValue },
  });
  return stack;
}

function expectGoodValues({ error, inputs }: any) {
  expect(error).toBeUndefined();
  const policy = inputs.find((input) => input.policy_document);
  const [statement] = JSON.parse(policy.policy_document).Statement;
  const topic = 'acs:dhs:cn-beijing:123:projects/shop/topics/prod_orders_a_b*';
  expect(statement.Resource).toEqual([`${topic}/subscriptions/a1e5`, `${topic}/subscriptions/IoCK`]);
  expect(statement.Condition.IpAddress['acs:SourceIp'].sort()).toEqual([
    '192.0.2.0/24',
    '198.51.100.7',
    '203.0.113.9',
  ]);
  expect(statement.Condition.DateLessThanEquals).toEqual({ 'acs:CurrentTime': [GOOD.until] });
  expect(policy.tags).toEqual({ '${key} "k"': AWKWARD + GOOD.note });
  expect(inputs).toContainEqual({
    policy_name: policy.policy_name,
    policy_type: 'Custom',
    user_name: 'alice',
  });
}

function apply(config, variables = {}, folder = scratch()) {
  writeConfig(folder, withBuiltIns(config));
  return applyFolder(folder, variables);
}

describeWithTerraform('evaluated by Terraform', () => {
  const config = synthesized(stackOfTokens());

  test('tokens give the right JSON, and literal text stays text', () =>
    expectGoodValues(apply(config, GOOD)));

  test('HCL output gives the same', () => {
    const hcl = Testing.synthHcl(stackOfTokens());
    const folder = scratch();
    const builtIn = hcl
      .slice(hcl.indexOf('variable "'))
      .replace('lifecycle {\n  ignore_changes = [policy_name]\n}\n', '')
      .replace(
        /resource "(\w+)" "(\w+)" \{\n([^]*?)\n\}(?=\nresource|$)/g,
        'resource "terraform_data" "$1__$2" {\ninput = {\n$3\n}\n}',
      )
      .replace(/alicloud_ram_policy\.(\w+)\./, 'terraform_data.alicloud_ram_policy__$1.input.');
    writeFileSync(join(folder, 'main.tf'), builtIn);
    expectGoodValues(applyFolder(folder, GOOD));
  });

  test.each<object>([
    { project: '*' },
    { project: 'shop"],"Resource":["*' },
    { project: 'shop\n' },
    { project: 'shop/topics' },
    { env: '' },
    { env: 'a?' },
    { region: '*' },
    { account: '*' },
    { subscription: '*' },
    { subscription: '' },
    { address: '*.*.*.*' },
    { address: '192.0.2.7/2' },
    { offices: ['192.0.2.0/24', '198.51.100.7/24'] },
    { offices: [] },
    { offices: ['192.0.2.1","0.0.0.0/0'] },
    { offices: Array.from({ length: 33 }, (_, index) => `192.0.2.${index}`) },
    { until: '2030-02-30T00:00:00Z' },
  ])('a variable with %j fails the plan', (bad) => {
    const { error } = apply(config, { ...GOOD, ...bad });
    expect(error).toMatch(/Call to function "(regex|timeadd|index)" failed/);
  });

  test('a block that starts at its network passes, whatever its length', () => {
    const offices = ['0.0.0.0/0', '10.128.0.0/9', '192.0.2.6/31', '198.51.100.7'];
    const policy = apply(config, { ...GOOD, offices }).inputs.find((input) => input.policy_document);
    expect(JSON.parse(policy.policy_document).Statement[0].Condition.IpAddress['acs:SourceIp']).toEqual(
      expect.arrayContaining(offices),
    );
  });

  test.each(['grant', 'ARN'])('in a %s, a variable may be empty in a name but not in a prefix', (kind) => {
    const errorWith = (ending) => {
      const stack = newStack();
      const topic = `team_${new TerraformVariable(stack, 'team', {}).stringValue}${ending}`;
      const arn = lib.DataHubArn.of(lib.ResourceForm.TOPIC, { region: '*', project: 'shop', topic });
      if (kind === 'grant') publish(stack, { topics: [topic] });
      else ownResource(stack, 'alicloud_ram_policy', 'own', { arn });
      return apply(synthesized(stack), { team: '' }).error;
    };
    expect([errorWith(''), errorWith('*')]).toEqual([undefined, expect.stringContaining('"regex" failed')]);
  });

  test("attributes of the user's resources arrive, also from another stack", () => {
    const [base, folder] = [newStack('base'), scratch()];
    const stack = newStack('shop', App.of(base));
    const role = (scope, name) =>
      Principal.role(ownResource(scope, 'alicloud_ram_role', 'main', { name }).getStringAttribute('name'));
    const topic = ownResource(base, 'alicloud_datahub_topic', 'orders', {
      name: 'Orders',
    }).getStringAttribute('name');
    publish(stack, { principals: [role(base, 'far')], topics: [topic] });
    publish(stack, { principals: [role(stack, 'near')], topics: ['refunds'] });
    new LocalBackend(base, { path: join(folder, 'terraform.tfstate') });

    expect(apply(synthesized(base), {}, folder).error).toBeUndefined();
    const { inputs } = apply(synthesized(stack));
    const documentOf = (name) => {
      const { policy_name } = inputs.find((input) => input.role_name === name);
      return JSON.parse(
        inputs.find((input) => input.policy_document && input.policy_name === policy_name).policy_document,
      );
    };
    expect(documentOf('far').Statement[0].Resource).toEqual([
      'acs:dhs:cn-hangzhou:*:projects/shop/topics/orders',
    ]);
    expect(documentOf('near').Statement[0].Resource).toEqual([
      'acs:dhs:cn-hangzhou:*:projects/shop/topics/refunds',
    ]);
    expect([stack.dependsOn(base), base.dependsOn(stack)]).toEqual([true, false]);
  });

  test('an ARN builder guards its tokens, also inside jsonencode', () => {
    const stack = newStack();
    const topic = `${new TerraformVariable(stack, 'env', {}).stringValue}_x*`;
    const arn = lib.DataHubArn.of(lib.ResourceForm.TOPIC, { region: '*', project: 'shop', topic });
    ownResource(stack, 'alicloud_ram_policy', 'own', { arn, json: Fn.jsonencode([arn]) });
    new TerraformOutput(stack, 'arn', { value: arn });
    const want = 'acs:dhs:*:*:projects/shop/topics/prod_x*';
    expect(apply(synthesized(stack), { env: 'Prod' }).inputs).toEqual([{ arn: want, json: `["${want}"]` }]);
    expect(apply(synthesized(stack), { env: '*' }).error).toContain('"regex" failed');
  });

  test('a whole HCL stack, with its provider, is valid syntax', () => {
    process.env.SYNTH_HCL_OUTPUT = 'true';
    const stack = stackOfTokens();
    delete process.env.SYNTH_HCL_OUTPUT;
    const assumeRole = { roleArn: 'acs:ram::1:role/x' };
    publish(stack, {
      provider: new lib.AlicloudProvider(stack, 'eu', { alias: 'eu', region: 'eu-central-1', assumeRole }),
    });
    App.of(stack).synth();
    const folder = join(App.of(stack).outdir, 'stacks/shop');
    expect(terraform(folder, 'fmt').ok).toBe(true);
    expect(readFileSync(join(folder, 'cdk.tf'), 'utf8')).toMatch(
      /assume_role \{\s+role_arn = "acs:ram::1:role\/x"\s+\}/,
    );
  });
});

test('two reads of one attribute are one principal and one topic', () => {
  const stack = newStack();
  const user = ownResource(stack, 'alicloud_ram_user', 'u');
  const name = () => user.getStringAttribute('name');
  publish(stack, { principals: [Principal.user(name()), Principal.user(name())], topics: [name(), name()] });
  const policies = policiesOf(resourcesOf(stack));
  expect(policies).toHaveLength(1);
  expect(policies[0].policy_document.match(/acs:dhs/g)).toHaveLength(1);
});

test('a lazy value that turns out to be text is checked like a literal', () => {
  const lazily = (value) =>
    granted(lib.ShardScalingGrant, { project: 'shop', topics: [Lazy.stringValue({ produce: () => value })] });
  expect(lazily('Orders')[0].Resource).toEqual(['acs:dhs:cn-hangzhou:*:projects/shop/topics/orders']);
  for (const bad of ['*', '', 'a"b', undefined]) expect(() => lazily(bad)).toThrow('shop/grant: topics[0]');
});

test('a lazy value that turns out empty does not shorten a prefix', () => {
  for (const empty of ['', undefined]) {
    const topics = [`team_${Lazy.stringValue({ produce: () => empty })}*`];
    expect(() => granted(lib.ShardScalingGrant, { project: 'shop', topics })).toThrow('a token before "*"');
  }
});

test('an id passed for a name is caught, also from another stack', () => {
  const base = newStack('base');
  const id = (type) => ownResource(base, type, type).getStringAttribute('id');
  const [users, commits] = [newStack('users', App.of(base)), newStack('commits', App.of(base))];
  publish(users, { principals: [Principal.user(id('alicloud_ram_user'))] });
  const subscriptionIds = [id('alicloud_datahub_subscription')];
  new lib.ConsumerGrant(commits, 'grant', {
    principals: alice,
    project: 'shop',
    topic: 'a',
    subscriptionIds,
  });
  expect(() => resourcesOf(users)).toThrow('is the numeric id of a user. Pass its name.');
  expect(() => resourcesOf(commits)).toThrow(/subscriptionIds\[0\].*Pass its subId/);
});

test("an iterator's value is refused", () => {
  const stack = newStack();
  publish(stack, { topics: [`${TerraformIterator.fromList(['a']).key}`] });
  expect(() => resourcesOf(stack)).toThrow('belongs to an iterator');
  const other = newStack();
  publish(other, { topics: [TerraformIterator.fromList(['a']).value] });
  expect(() => resourcesOf(other)).toThrow('belongs to an iterator');
});
