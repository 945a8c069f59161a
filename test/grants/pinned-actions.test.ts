// An upgrade gives no grant more than it had. Never add to these lists: give a new operation a new grant or level.
import * as lib from '../../src';
import { granted } from '../support/stacks';

const topics = { project: 'p01', topics: ['t'] };
const subscriptions = { project: 'p01', topic: 't', subscriptionIds: ['s'] };
const on = (path, names) => names.split(' ').map((name) => `dhs:${name} on projects/${path}`);
const onTopic = (names) => on('p01/topics/t', names);

const COMMIT = on('p01/topics/t/subscriptions/s', 'GetSubscription');
const CONNECTORS = on(
  'p01/topics/t/connectors/*',
  'CreateConnector DeleteConnector GetConnector ListConnector UpdateConnector',
);
const CONSOLE = on('*', 'GetProject ListProject');
const VIEW = [
  ...on('p01', 'GetProject'),
  ...on('p01/groups/*', 'ListGroups'),
  ...on('p01/topics/*', 'GetTopic ListShard ListTopic ListTopics'),
  ...on('p01/topics/*/connectors/*', 'ListConnector ListConnectors'),
  ...on('p01/topics/*/schemas/*', 'GetSchema ListSchemas'),
  ...on('p01/topics/*/subscriptions/*', 'ListSubscription ListSubscriptions'),
];
const READ = [...VIEW, ...on('p01/topics/*', 'GetRecords')];
const READ_WRITE = [
  ...READ,
  ...on('p01/topics/*', 'PutRecords'),
  ...on('p01/topics/*/subscriptions/*', 'GetSubscription'),
];
const ADMIN = [
  ...READ_WRITE,
  ...on('p01', 'UpdateProject'),
  ...on('p01/groups/*', 'GetGroup'),
  ...on('p01/topics/*', 'CreateTopic DeleteTopic MergeShard SplitShard UpdateTopic'),
  ...on('p01/topics/*/connectors/*', 'CreateConnector DeleteConnector GetConnector UpdateConnector'),
  ...on('p01/topics/*/subscriptions/*', 'CreateSubscription DeleteSubscription UpdateSubscription'),
];

const PINNED: [string, object, string[]][] = [
  ['PubSubGrant', { ...topics, mode: 'PUBLISH' }, onTopic('GetTopic ListShard PutRecords')],
  ['PubSubGrant', { ...topics, mode: 'SUBSCRIBE' }, onTopic('GetTopic ListShard GetRecords')],
  ['PubSubGrant', topics, onTopic('GetTopic ListShard GetRecords PutRecords')],
  ['SubscriptionCommitGrant', subscriptions, COMMIT],
  ['ConsumerGrant', subscriptions, [...onTopic('GetTopic ListShard GetRecords'), ...COMMIT]],
  [
    'SubscriptionAdminGrant',
    topics,
    on(
      'p01/topics/t/subscriptions/*',
      'CreateSubscription DeleteSubscription GetSubscription ListSubscription UpdateSubscription',
    ),
  ],
  ['ShardScalingGrant', topics, onTopic('*Shard')],
  ['ConnectorAdminGrant', topics, CONNECTORS],
  [
    'ConnectorAdminGrant',
    { ...topics, createServiceLinkedRole: true },
    [...CONNECTORS, 'ram:CreateServiceLinkedRole on *'],
  ],
  ['ConsoleAccess', {}, CONSOLE],
  [
    'ConsoleAccess',
    { createTopicsIn: ['p01'] },
    [...CONSOLE, ...on('p01/topics/*', 'CreateTopic GetTopic ListTopic')],
  ],
  ['DataHubProjectAccess', { project: 'p01', level: 'VIEW' }, VIEW],
  ['DataHubProjectAccess', { project: 'p01', level: 'READ' }, READ],
  ['DataHubProjectAccess', { project: 'p01', level: 'READ_WRITE' }, READ_WRITE],
  ['DataHubProjectAccess', { project: 'p01', level: 'ADMIN' }, ADMIN],
  ['DataHubAccountAccess', { level: 'READ_ONLY' }, ['dhs:Get* on *', 'dhs:List* on *']],
  ['DataHubAccountAccess', { level: 'FULL' }, ['dhs:* on *']],
  ['DataHubGrant', { ...topics, operations: [lib.Operation.GET_CURSOR] }, onTopic('GetRecords')],
  ['DataHubDeny', { ...topics, operations: [lib.Operation.GET_CURSOR] }, onTopic('GetRecords')],
];

test.each(PINNED)('%s with %j has exactly the actions that it was released with', (name, props, expected) => {
  const pairs = granted(lib[name], props).flatMap(({ Action, Resource }) =>
    [Action]
      .flat()
      .flatMap((action) =>
        [Resource].flat().map((arn) => `${action} on ${arn.replace('acs:dhs:cn-hangzhou:*:', '')}`),
      ),
  );
  expect(pairs.sort()).toEqual([...expected].sort());
});

test('every grant of the library is pinned', () => {
  const grants = Object.keys(lib).filter((name) => lib[name]?.prototype instanceof lib.Grant);
  expect([...new Set(PINNED.map(([name]) => name))].sort()).toEqual(grants.sort());
});
