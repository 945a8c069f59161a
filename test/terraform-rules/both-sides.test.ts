// The side that writes policies and the side that reviews them follow the same rules.
import { App, TerraformLocal, TerraformResource } from 'cdktf';
import { Construct } from 'constructs';
import { formerAddresses, movesIn } from '../../src/terraform-rules/addresses';
import { outputId, remoteStateName } from '../../src/terraform-rules/cross-stack-names';
import { isOwnAttachment, isOwnDescription, mayBeOwnName } from '../../src/terraform-rules/own-policies';
import { cli } from '../support/cli';
import { attached, check, defined, diff, FULL, one, put } from '../support/configs';
import { scratch } from '../support/scratch';
import { newStack, policiesOf, publish, resourcesOf, synthesized, topicNames } from '../support/stacks';

describe.each([
  ['an object', (settings) => settings],
  ['a list', (settings) => [settings]],
])('a lifecycle that is %s', (_name, form) => {
  const policy = (topic, settings) =>
    one([
      ['alicloud_ram_policy', { ...defined('p', put(topic))[1], lifecycle: form(settings) }],
      attached('user/alice', 'p'),
    ]);

  test.each([[['policy_document']], ['all']])('makes a loss uncertain if it ignores %j', async (names) => {
    const printed = async (settings) =>
      (await cli(['diff', policy('*', settings), policy('orders', settings)])).out;
    expect(await printed({ ignore_changes: ['tags'] })).toMatch(/\bloses\b/);
    expect(await printed({ ignore_changes: names })).not.toMatch(/\bloses\b/);
  });

  test('leaves a policy in RAM if it says not to destroy it', async () => {
    expect(await diff(policy('orders', {}), policy('orders', { destroy: false }))).toBe(3);
  });

  test('can switch an attachment off', async () => {
    const attachment = (enabled) => one([attached('user/alice', FULL, { lifecycle: form({ enabled }) })]);
    expect([await check(attachment(true)), await check(attachment(false))]).toEqual([0, 1]);
  });

  test.each([
    [['name'], false],
    ['all', false],
    [['comment'], true],
    [['tags["name"]'], true],
  ])('that ignores %j leaves a name known to both sides: %s', async (names, isKnown) => {
    const stack = newStack();
    const topic = new TerraformResource(stack, 'it', { terraformResourceType: 'alicloud_datahub_topic' });
    topic.addOverride('name', 'orders');
    topic.addOverride('lifecycle', form({ ignore_changes: names }));
    publish(stack, { topics: [topic.getStringAttribute('name')] });
    const resources = resourcesOf(stack);
    expect(policiesOf(resources)[0].policy_document.includes('topics/orders')).toBe(isKnown);

    const byHand = one([
      ['alicloud_datahub_topic', Object.values<object>(resources.alicloud_datahub_topic)[0], 'it'],
      defined('p', put('${alicloud_datahub_topic.it.name}')),
      attached('user/alice', 'p'),
    ]);
    expect(await check(byHand)).toBe(isKnown ? 0 : 3);
  });
});

test.each([
  'lookup({ a = null }, "a", "off") == "off"',
  '(true ? 1 : "a") == 1',
  'tostring(0.0000001) == "1e-7"',
])('an attachment that exists unless %s is not taken for absent', async (condition) => {
  expect([0, 3]).toContain(
    await check(one([attached('user/alice', FULL, { count: `\${${condition} ? 0 : 1}` })])),
  );
});

test('moves lead back through a chain, take instances along, and end in a circle', () => {
  const move = (from, to) => ({ from: `t.${from}`, to: `t.${to}` });
  const moves = movesIn([move('a', 'b[0]'), move('b', 'c'), move('x', 'y'), move('y', 'x'), { to: 't.a' }]);
  expect(formerAddresses(moves, 't.c[0]')).toEqual(['t.c[0]', 't.b[0]', 't.a']);
  expect(formerAddresses(moves, 't.x')).toEqual(['t.x', 't.y']);
  expect(formerAddresses(movesIn(move('a', 'b')), 't.b')).toEqual(['t.b', 't.a']);
});

test('we name a reference between stacks as CDKTF does', () => {
  const app = new App({ outdir: scratch() });
  const source = newStack('base.eu', new Construct(app, 'prod') as App);
  const user = new TerraformResource(source, 'it', { terraformResourceType: 'alicloud_ram_user' });
  const reader = newStack('shop', app);
  new TerraformLocal(reader, 'name', user.getStringAttribute('name'));
  const output = outputId(`alicloud_ram_user.${user.friendlyUniqueId}.name`);
  expect(synthesized(reader).locals.name).toBe(
    `\${data.terraform_remote_state.${remoteStateName('prod/base.eu')}.outputs.${output}}`,
  );
});

test("we know every policy and attachment that we write, and not a user's", () => {
  const stack = newStack();
  publish(stack, { topics: topicNames(120) });
  const resources = resourcesOf(stack);
  const policies = policiesOf(resources);
  expect(policies.length).toBeGreaterThan(1);
  for (const { policy_name, description } of policies) {
    expect([mayBeOwnName(policy_name), isOwnDescription(description)]).toEqual([true, true]);
  }
  const type = 'alicloud_ram_user_policy_attachment';
  expect(Object.keys(resources[type]).map((id) => isOwnAttachment(`${type}.${id}`))).toEqual(
    policies.map(() => true),
  );
  expect([
    mayBeOwnName('datahub-alice'),
    isOwnDescription('DataHub access'),
    isOwnAttachment(`${type}.datahub_user_alice`),
  ]).not.toContain(true);
});
