import * as lib from '../../src';
import { allowed, allows, OPERATIONS, request } from '../support/reference';
import { alice, granted, newStack, publish, resourcesOf, statementsOf } from '../support/stacks';

const { Operation, Principal } = lib;
const topics = { project: 'shop', topics: ['orders'] };
const subscriptions = { project: 'shop', topic: 'orders', subscriptionIds: ['sub1'] };
const words = (text) => text.split(' ').sort();
const COMMIT = 'CommitOffset GetOffset GetSubscription';
const SUBSCRIBE = 'GetTopic ListShard GetCursor GetRecords';
const VIEW = 'GetProject ListTopic GetTopic ListShard ListSubscription ListConnector';
const READ = `${VIEW} GetCursor GetRecords`;
const ADMIN = OPERATIONS.filter((name) => !/^(Create|List|Delete)Project$/.test(name)).join(' ');

describe.each<[string, any, object, string]>([
  ['a publisher', lib.PubSubGrant, { ...topics, mode: 'PUBLISH' }, 'GetTopic ListShard PutRecords'],
  ['a subscriber', lib.PubSubGrant, { ...topics, mode: 'SUBSCRIBE' }, SUBSCRIBE],
  ['pub/sub with no mode', lib.PubSubGrant, topics, `${SUBSCRIBE} PutRecords`],
  ['a committer', lib.SubscriptionCommitGrant, subscriptions, COMMIT],
  ['a consumer', lib.ConsumerGrant, subscriptions, `${SUBSCRIBE} ${COMMIT}`],
  [
    'a subscription admin',
    lib.SubscriptionAdminGrant,
    topics,
    `${COMMIT} CreateSubscription ListSubscription UpdateSubscription DeleteSubscription`,
  ],
  ['a shard scaler', lib.ShardScalingGrant, topics, 'ListShard MergeShard SplitShard'],
  [
    'a connector admin',
    lib.ConnectorAdminGrant,
    topics,
    'CreateConnector DeleteConnector GetConnector UpdateConnector ListConnector',
  ],
  ['a project viewer', lib.DataHubProjectAccess, { project: 'shop', level: 'VIEW' }, VIEW],
  ['a project reader', lib.DataHubProjectAccess, { project: 'shop', level: 'READ' }, READ],
  [
    'a project writer',
    lib.DataHubProjectAccess,
    { project: 'shop', level: 'READ_WRITE' },
    `${READ} PutRecords ${COMMIT}`,
  ],
  ['a project admin', lib.DataHubProjectAccess, { project: 'shop', level: 'ADMIN' }, ADMIN],
  [
    'a plain grant',
    lib.DataHubGrant,
    { ...topics, operations: [Operation.GET_CURSOR] },
    'GetCursor GetRecords',
  ],
])('%s', (_name, Grant, props, operations) => {
  const statements = granted(Grant, props);

  test('can do its job and nothing else', () => {
    expect(allowed(statements)).toEqual(words(operations));
    expect(statements.map(({ Action, Resource }) => `${Action} on ${Resource}`)).toMatchSnapshot();
  });

  test('can do nothing in a neighbouring project or region', () => {
    expect(allowed(statements, { project: 'shop2' })).toEqual([]);
    expect(allowed(statements, { region: 'cn-beijing' })).toEqual([]);
  });
});

test('a consumer cannot commit to another subscription, even one that differs in case', () => {
  expect(allowed(granted(lib.ConsumerGrant, subscriptions), { subscription: 'Sub1' })).toEqual(
    words(SUBSCRIBE),
  );
});

test('a prefix covers the names that start with it, and no others', () => {
  const statements = granted(lib.ShardScalingGrant, { project: 's*', topics: ['orders_*'] });
  expect(allowed(statements, { topic: 'orders_eu' })).toHaveLength(3);
  expect(allowed(statements, { topic: 'orders' })).toEqual([]);
  expect(allowed(statements, { project: 'ashop', topic: 'orders_eu' })).toEqual([]);
});

test('console access reads no records, and creates topics only where named', () => {
  const statements = granted(lib.ConsoleAccess, { createTopicsIn: ['shop'] });
  expect(allowed(statements)).toEqual(words('ListProject GetProject ListTopic GetTopic CreateTopic'));
  expect(allowed(statements, { project: 'other' })).toEqual(words('ListProject GetProject'));
  expect(statements).toMatchSnapshot();
});

test('the read-only system policy attaches once, without a custom policy, and cannot write records', () => {
  const stack = newStack();
  for (const id of ['a', 'b']) {
    new lib.DataHubAccountAccess(stack, id, { principals: alice, level: lib.AccountAccessLevel.READ_ONLY });
  }
  expect(allowed(statementsOf(resourcesOf(stack)))).not.toContain('PutRecords');
  expect(resourcesOf(stack)).toMatchSnapshot();
});

test('the service-linked role is opt-in, for DataHub alone, and keeps the conditions', () => {
  const create = (service, https = 'true') => ({
    action: 'ram:CreateServiceLinkedRole',
    resource: 'acs:ram:*:1:role/x',
    context: { 'ram:ServiceName': service, 'acs:SecureTransport': https },
  });
  const statements = granted(lib.ConnectorAdminGrant, {
    ...topics,
    createServiceLinkedRole: true,
    conditions: { requireHttps: true },
  });
  expect(allows(statements, create('datahub.aliyuncs.com'))).toBe(true);
  expect(allows(statements, create('datahub.aliyuncs.com', 'false'))).toBe(false);
  expect(allows(statements, create('ecs.aliyuncs.com'))).toBe(false);
  expect(allows(granted(lib.ConnectorAdminGrant, topics), create('datahub.aliyuncs.com'))).toBe(false);
});

test('a custom operation is bound to its form', () => {
  const operations = [Operation.custom('dhs:CommitOffset', lib.ResourceForm.SUBSCRIPTION)];
  expect(granted(lib.DataHubGrant, { ...topics, operations, subscriptionIds: ['S1'] })).toEqual([
    {
      Effect: 'Allow',
      Action: ['dhs:CommitOffset'],
      Resource: ['acs:dhs:cn-hangzhou:*:projects/shop/topics/orders/subscriptions/S1'],
    },
  ]);
});

test('a request must meet every condition', () => {
  const conditions = {
    sourceIps: ['198.51.100.7/32', '192.0.2.0/24', '10.1.*.*'],
    requireHttps: true,
    requireMfa: true,
    notBefore: '2030-01-01T08:00:00+08:00',
    notAfter: '2030-01-02T00:00:00.000Z',
  };
  const statements = granted(lib.PubSubGrant, { ...topics, conditions });
  const can = (where) => allows(statements, request('PutRecords', { mfa: true, ...where }));
  expect([{}, { ip: '198.51.100.7' }, { ip: '10.1.2.3' }, { time: '2030-01-02T00:00:00Z' }].every(can)).toBe(
    true,
  );
  const failing = [
    { ip: '198.51.100.8' },
    { https: false },
    { mfa: false },
    { time: '2029-12-31T23:59:59Z' },
    { time: '2030-01-02T00:00:01Z' },
  ];
  expect(failing.filter(can)).toEqual([]);
  expect(statements[0].Condition).toMatchSnapshot();
});

test('a Deny applies when any one part of unless fails, and only to its topics', () => {
  const stack = newStack();
  publish(stack, { topics: ['*'] });
  const unless = { sourceIps: ['192.0.2.0/24'], requireHttps: true };
  new lib.DataHubDeny(stack, 'guard', {
    principals: alice,
    operations: [Operation.PUT_RECORDS],
    ...topics,
    unless,
  });
  const statements = statementsOf(resourcesOf(stack));
  const can = (where) => allows(statements, request('PutRecords', where));
  expect([{}, { ip: '203.0.113.1' }, { https: false }, { https: false, topic: 'other' }].map(can)).toEqual([
    true,
    false,
    false,
    true,
  ]);
  expect(statements.filter(({ Effect }) => Effect === 'Deny')).toMatchSnapshot();
});

test('a Deny allows nothing by itself', () => {
  const unless = { requireHttps: true };
  expect(
    allowed(granted(lib.DataHubDeny, { ...topics, operations: [Operation.PUT_RECORDS], unless })),
  ).toEqual([]);
});

test('a user, a group and a role of one name each get only their own grants', () => {
  const stack = newStack();
  const kinds = ['user', 'group', 'role'];
  for (const kind of kinds) publish(stack, { principals: [Principal[kind]('ops')], topics: [kind] });
  for (const kind of kinds) {
    const statements = statementsOf(resourcesOf(stack), `${kind}/ops`);
    expect(kinds.filter((topic) => allowed(statements, { topic }).length > 0)).toEqual([kind]);
  }
});

test('Shop/Orders gives the same output as shop/orders', () => {
  const [upper, lower] = [newStack(), newStack()];
  publish(upper, { project: 'Shop', topics: ['Orders', 'ORDERS'] });
  publish(lower);
  expect(resourcesOf(upper)).toEqual(resourcesOf(lower));
});
