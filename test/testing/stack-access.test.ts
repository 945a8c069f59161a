import { App, TerraformHclModule, TerraformVariable } from 'cdktf';
import { Construct } from 'constructs';
import * as lib from '../../src';
import { scratch } from '../support/scratch';
import { alice, newStack, ownResource, publish, topicNames } from '../support/stacks';

const { Operation, Principal, StackAccess } = lib;
const [who] = alice;
const put = { operation: Operation.PUT_RECORDS, project: 'shop', topic: 'orders' };
const read = { ...put, operation: Operation.GET_RECORDS };
const publishing = {
  operations: [Operation.GET_TOPIC, Operation.LIST_SHARD, Operation.PUT_RECORDS],
  project: 'shop',
  topics: ['orders'],
};

test('a failure names the grant that allowed it, among merged and packed ones', () => {
  const stack = newStack();
  publish(stack, { topics: topicNames(300) });
  publish(new Construct(stack, 'team'), {}, 'orders');
  const access = StackAccess.of(stack);
  expect(access.ask(who, put)).toMatchObject({ answer: 'ALLOWED', decidedBy: ['shop/team/orders'] });
  expect(() => access.assertCan(who, put)).not.toThrow();
  expect(() => access.assertCannot(who, put)).toThrow(
    /expected user "alice" to be denied PutRecords.*allowed by shop\/team\/orders/,
  );
});

test('a failure gives the grant that is missing, or the Deny in the way', () => {
  const stack = newStack();
  publish(stack, {}, 'writes');
  expect(() => StackAccess.of(stack).assertCannot(who, read)).not.toThrow();
  expect(() => StackAccess.of(stack).assertCan(who, read)).toThrow(
    /nearest is shop\/writes.*lacks dhs:GetRecords.*new PubSubGrant.*SUBSCRIBE/,
  );
  new lib.DataHubDeny(stack, 'freeze', { principals: alice, ...publishing });
  expect(() => StackAccess.of(stack).assertCan(who, put)).toThrow('denied by shop/freeze');
});

test('neither assertion passes on a guess', () => {
  const stack = newStack();
  publish(stack, { conditions: { sourceIps: ['192.0.2.0/24'] } });
  const access = StackAccess.of(stack);
  expect(access.ask(who, put)).toMatchObject({ answer: 'DEPENDS', dependsOn: ['acs:SourceIp'] });
  expect(() => access.assertCan(who, put)).toThrow('give sourceIp');
  expect(() => access.assertCannot(who, put)).toThrow('give sourceIp');
  expect(['192.0.2.9', '10.0.0.1'].map((sourceIp) => access.ask(who, { ...put, sourceIp }).answer)).toEqual([
    'ALLOWED',
    'DENIED',
  ]);
});

test('tokens can be asked about, also from another stack', () => {
  const base = newStack('base');
  const stack = newStack('shop', App.of(base));
  const role = Principal.role(
    ownResource(base, 'alicloud_ram_role', 'r', { name: 'billing' }).getStringAttribute('name'),
  );
  const subscription = ownResource(base, 'alicloud_datahub_subscription', 's');
  const id = () => subscription.getStringAttribute('sub_id');
  new lib.ConsumerGrant(stack, 'consumes', {
    principals: [role],
    project: 'shop',
    topic: 'orders',
    subscriptionIds: [id()],
  });
  const access = StackAccess.of(stack);
  const commit = (principal, subscriptionId) =>
    access.ask(principal, { ...put, operation: Operation.COMMIT_OFFSET, subscriptionId }).answer;
  expect([commit(role, id()), commit(Principal.role('billing'), id()), commit(role, 'other')]).toEqual([
    'ALLOWED',
    'ALLOWED',
    'DEPENDS',
  ]);
});

test('a token that may be a denied name leaves the answer open', () => {
  const stack = newStack();
  const topic = new TerraformVariable(stack, 'topic', {}).stringValue;
  publish(stack, { topics: [topic] });
  new lib.DataHubDeny(stack, 'freeze', { principals: alice, ...publishing });
  expect(StackAccess.of(stack).ask(who, { ...put, topic }).dependsOn).toEqual([
    'var.topic, known only at apply',
  ]);
});

test("can-only fails on any extra, from a group or from the stack's own policies, and names its source", () => {
  const stack = newStack();
  publish(stack);
  const only = () => StackAccess.of(stack).assertCanOnly(who, [publishing]);
  expect(only).not.toThrow();

  publish(
    stack,
    { principals: [Principal.group('staff')], topics: ['orders*'], conditions: { requireMfa: true } },
    'wide',
  );
  expect(only).not.toThrow();
  ownResource(stack, 'alicloud_ram_user_group_attachment', 'm', { user_name: 'alice', group_name: 'staff' });
  expect(only).toThrow('shop/wide allows GetTopic, ListShard, PutRecords on shop/orders* in cn-hangzhou');
  ownResource(stack, 'alicloud_ram_user_policy_attachment', 'a', {
    user_name: 'alice',
    policy_type: 'System',
    policy_name: 'AliyunDataHubFullAccess',
  });
  expect(only).toThrow('AliyunDataHubFullAccess allows');
});

test('can-only admits the pattern of shard scaling, and with an empty list admits nothing', () => {
  const stack = newStack();
  new lib.ShardScalingGrant(stack, 'scales', { principals: alice, project: 'shop', topics: ['orders'] });
  const operations = [Operation.LIST_SHARD, Operation.SPLIT_SHARD, Operation.MERGE_SHARD];
  const access = StackAccess.of(stack);
  expect(() => access.assertCanOnly(who, [{ ...publishing, operations }])).not.toThrow();
  expect(() => access.assertCanOnly(who, [])).toThrow('shop/scales');
  expect(() => access.assertCanOnly(Principal.user('bob'), [])).not.toThrow();
});

test('a question that lacks a name, or has a pattern, is refused', () => {
  const access = StackAccess.of(newStack());
  expect(() => access.ask(who, { ...put, topic: undefined })).toThrow('shop: StackAccess: topic undefined');
  expect(() => access.ask(who, { ...put, topic: '*' })).toThrow('topic "*" is not');
});

test('no upper bound holds beside a module, or for a name that may be a holder of more', () => {
  const stack = newStack();
  publish(stack);
  const named = (prefix) =>
    Principal.user(prefix + new TerraformVariable(stack, `${prefix}name`, {}).stringValue);
  const [anyone, robot] = [named(''), named('robot-')];
  expect(() => StackAccess.of(stack).assertCannot(robot, put)).not.toThrow();
  expect(() => StackAccess.of(stack).assertCannot(anyone, put)).toThrow('var.name');

  new TerraformHclModule(stack, 'iam', { source: 'acme/iam/alicloud' });
  const access = StackAccess.of(stack);
  expect(() => access.assertCan(who, put)).not.toThrow();
  expect(() => access.assertCannot(who, read)).toThrow('module.iam');
  expect(() => access.assertCanOnly(who, [publishing])).toThrow('module.iam');
});

test("a resource's reference to another stack is read in that stack, before any synthesis", () => {
  const app = new App({ outdir: scratch() });
  const [base, stack] = [newStack('base', app), newStack('shop', app)];
  const ann = ownResource(base, 'alicloud_ram_user', 'user', { name: 'ann' });
  ownResource(stack, 'alicloud_ram_user', 'user', { name: 'bob' });
  ownResource(stack, 'alicloud_ram_user_policy_attachment', 'full', {
    user_name: ann.getStringAttribute('name'),
    policy_name: 'AliyunDataHubFullAccess',
    policy_type: 'System',
  });
  const answers = ['ann', 'bob'].map((name) => StackAccess.of(stack).ask(Principal.user(name), read).answer);
  expect(answers).toEqual(['ALLOWED', 'DENIED']);
  expect([stack.dependencies, base.node.tryFindChild('backend')]).toEqual([[], undefined]);
  app.synth();
  expect(StackAccess.of(stack).ask(Principal.user('ann'), read).answer).toBe('ALLOWED');
});

test('a snapshot with onlyDatahub leaves out other services', () => {
  const stack = newStack();
  publish(stack);
  const policy = { policy_name: 'AliyunOSSReadOnlyAccess', policy_type: 'System', user_name: 'alice' };
  ownResource(stack, 'alicloud_ram_user_policy_attachment', 'oss', policy);
  const access = StackAccess.of(stack);
  expect(access.snapshot()).toContain('AliyunOSSReadOnlyAccess');
  expect(access.snapshot({ onlyDatahub: true })).toMatch(
    /^#.*, only DataHub\nuser\/alice can publish to .*\n$/,
  );
  expect(() => access.snapshot({ onlyDataHub: true } as any)).toThrow('onlyDataHub is not a prop here');
});

test('a role is one role, whatever the case of its name', () => {
  const stack = newStack();
  publish(stack, { principals: [Principal.role('NightlyETL')] });
  const policy = {
    policy_name: 'AliyunDataHubReadOnlyAccess',
    policy_type: 'System',
    role_name: 'nightlyetl',
  };
  ownResource(stack, 'alicloud_ram_role_policy_attachment', 'reads', policy);
  const access = StackAccess.of(stack);
  expect(() => access.assertCannot(Principal.role('nightlyetl'), put)).toThrow('allowed by');
  expect(() => access.assertCannot(Principal.role('NightlyETL'), read)).toThrow('allowed by');
  expect(() => access.assertOnly([Principal.role('NIGHTLYETL')], put)).not.toThrow();
  expect(new Set(access.snapshot().match(/^role\S+/gm))).toEqual(new Set(['role/NightlyETL']));
});
