// The judge is the reference evaluator, on what the real constructs synthesize from the printed code.
import { Testing } from 'cdktf';
import fc from 'fast-check';
import * as lib from '../../src';
import { groupBy } from '../../src/util/collections';
import { SEED } from '../support/arbitraries';
import { exportOf, imported, statementsLeft } from '../support/imported';
import { allows, applies, combinations, OPERATIONS, request } from '../support/reference';
import { newStack, resourcesOf, statementsOf } from '../support/stacks';

const RUNS = 100;
const oneOf = fc.constantFrom;
/** Mostly what constructs can write, so that many imports are complete. */
const mostly = (usual, rare) =>
  fc.oneof({ arbitrary: oneOf(...usual), weight: 9 }, { arbitrary: oneOf(...rare), weight: 1 });
const some = (arbitrary, maxLength) => fc.uniqueArray(arbitrary, { minLength: 1, maxLength });

const action = mostly(
  [
    ...['PutRecords', 'GetRecords', 'GetTopic', 'ListShard', 'GetSubscription', 'ListTopic', 'getproject'],
    ...['*', '*Records', '*Shard', '*Subscription', '*Connector', 'Get*', 'List*', 'Future'],
  ].map((name) => `dhs:${name}`),
  ['*', '*:Get*', 'oss:*', 'dhs:???Records', 'dhs:GetCursor'],
);
const path = mostly(
  ['*', 'projects/*', 'projects/shop', 'projects/shop*', 'projects/shop/*', 'projects/*/topics/a'].concat(
    ['*', 'a', 'a*', 'ab', 'a/*', 'a/subscriptions/sub1', '*/subscriptions/*'].map(
      (end) => `projects/shop/topics/${end}`,
    ),
  ),
  [
    '*a',
    'projects/sho?/*',
    'projects/Shop/*',
    'projects/*/topics/*b',
    'projects/shop/topics/a/subscriptions/sub*',
  ],
);
const start = mostly(
  ['acs:dhs:*:*:', 'acs:dhs:cn-hangzhou:*:', 'acs:dhs:*:12121312:', 'acs:*:'],
  ['acs:dhs:cn-h*:*:'],
);
const resource = fc.oneof(
  { arbitrary: fc.tuple(start, path).map((parts) => parts.join('')), weight: 6 },
  { arbitrary: fc.constant('*'), weight: 1 },
);

const OFFICE = { 'acs:SourceIp': ['192.0.2.0/24'] };
const NEW_YEAR = { 'acs:CurrentTime': '2030-01-01T08:00:00+08:00' };
const https = (value) => ({ Bool: { 'acs:SecureTransport': value } });
const CONDITIONS = {
  Allow: mostly(
    [
      {},
      {},
      {},
      { IpAddress: OFFICE },
      https('true'),
      { DateLessThan: NEW_YEAR },
      { DateGreaterThan: NEW_YEAR },
    ],
    [{ NotIpAddress: OFFICE }, https('false'), { DateEquals: NEW_YEAR }],
  ),
  Deny: mostly(
    [{}, { NotIpAddress: OFFICE }, https('false')],
    [{ IpAddress: OFFICE }, { NotIpAddress: OFFICE, ...https('false') }, { DateGreaterThan: NEW_YEAR }],
  ),
};
const statement = oneOf('Allow', 'Allow', 'Deny').chain((Effect) =>
  fc
    .tuple(
      mostly(['Action'], ['NotAction']),
      some(action, 4),
      mostly(['Resource'], ['Resource', 'NotResource']),
      some(resource, 2),
      CONDITIONS[Effect],
    )
    .map(([actionKey, actions, resourceKey, resources, Condition]: any) => ({
      Effect,
      [actionKey]: actions,
      [resourceKey]: resources,
      Condition,
    })),
);
const policy = fc.array(statement, { minLength: 1, maxLength: 2 });

const distinct = (requests) =>
  [...new Map(requests.map((one) => [JSON.stringify(one), one])).values()] as any[];
const PLACES = [
  ...combinations({
    project: ['shop', 'shop2', 'Shop', 'other'],
    topic: ['a', 'ab', 'b', 'ca'],
    subscription: ['sub1', 'sub2'],
  }),
  ...combinations({ region: ['cn-huhehaote', 'eu-central-1'], topic: ['a', 'b'] }),
  ...combinations({ account: ['99'], topic: ['a', 'b'] }),
];
const CONTEXTS = [
  {},
  { ip: '203.0.113.1', time: '2029-12-31T23:59:59Z' },
  { https: false, time: '2030-01-01T00:00:01Z' },
  { ip: '203.0.113.1', https: false },
];
const IN_CATALOGUE = distinct(
  combinations({ name: OPERATIONS, place: PLACES, context: CONTEXTS }).map(({ name, place, context }) =>
    request(name, { ...place, ...context }),
  ),
);
const BEYOND = IN_CATALOGUE.filter((one) => /Get(Topic|Project)/.test(one.action)).flatMap((one) =>
  ['dhs:Future', 'dhs:ExtendShard', 'dhs:GetFuture'].map((other) => ({ ...one, action: other })),
);

const ELSEWHERE = CONTEXTS.flatMap((context) =>
  ['oss:GetObject', 'oss:PutObject'].map((other) => ({
    ...request('GetTopic', context),
    action: other,
    resource: 'acs:oss:cn-hangzhou:12121312:assets/a',
  })),
);

const ALIKE = [
  ...groupBy([...IN_CATALOGUE, ...BEYOND, ...ELSEWHERE], (one) =>
    JSON.stringify([one.action, one.context]),
  ).values(),
];

/** For speed, actions and conditions are judged once for the requests that differ only in their resource. */
function allowedBy(statements) {
  return new Set(
    ALIKE.flatMap((requests) => {
      const kept = statements
        .filter((one) => applies({ ...one, Resource: '*' }, requests[0]))
        .map(({ Effect, Resource, NotResource }) => ({ Effect, Action: '*', Resource, NotResource }));
      return kept.length === 0 ? [] : requests.filter((asked) => allows(kept, asked));
    }),
  );
}

test('the import of a random account is never wider, and is equal once its lists are followed', async () => {
  const seen = { complete: 0, incomplete: 0, denies: 0, cuts: 0, revocable: 0 };
  const POOLS = { alice: ['user/alice', 'group/staff'], bob: ['group/staff', 'group/ops'] };
  await fc.assert(
    fc.asyncProperty(policy, policy, policy, async (alice, staff, ops) => {
      const given = { 'user/alice': alice, 'group/staff': staff, 'group/ops': ops };
      const input = exportOf(
        { alice, staff, ops },
        { 'user/alice': ['alice'], 'group/staff': ['staff'], 'group/ops': ['ops'] },
        { staff: ['alice', 'bob'], ops: ['bob'] },
      );
      const { exitCode, resources, kinds, detach, cut, keep } = await imported(input);
      const reasons = [...cut, ...keep].flatMap((one) => one.reasons);
      const isAllInCode = exitCode === 0 && !reasons.some((reason) => reason.startsWith('one pattern'));
      const isRevocable = reasons.every((reason) => /its Deny|^the (code|catalogue) lacks/.test(reason));
      for (const pool of Object.values(POOLS)) {
        const before = pool.flatMap((principal) => given[principal]);
        const after = pool.flatMap((principal) => statementsOf(resources, principal));
        const left = pool.flatMap((principal) => statementsLeft(input, { detach, cut }, principal));
        const [had, fromCode, atEnd] = [before, after, [...after, ...left]].map(allowedBy);
        expect([...fromCode, ...atEnd].find((asked) => !had.has(asked))).toBeUndefined();
        expect(
          [...IN_CATALOGUE, ...ELSEWHERE].find((asked) => had.has(asked) && !atEnd.has(asked)),
        ).toBeUndefined();
        const withoutCode = allowedBy(left.filter(({ Effect }) => Effect === 'Allow'));
        if (isRevocable) expect(IN_CATALOGUE.find((asked) => withoutCode.has(asked))).toBeUndefined();
        if (isAllInCode) {
          expect(IN_CATALOGUE.find((asked) => had.has(asked) && !fromCode.has(asked))).toBeUndefined();
        }
      }
      seen[exitCode === 0 ? 'complete' : 'incomplete']++;
      seen.cuts += Number(cut.length > 0);
      seen.revocable += Number(isRevocable);
      seen.denies += Number(kinds.includes('DataHubDeny'));
    }),
    { seed: SEED, numRuns: RUNS },
  );
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(RUNS / 10);
});

const { Operation, Principal } = lib;
const project = oneOf('shop', 'shop*', 'other', '*');
const topic = oneOf('a', 'ab', 'a*', 'b', '*');
const ON_TOPICS = { project, topics: some(topic, 3) };
const ON_SUBSCRIPTIONS = { project, topic, subscriptionIds: some(oneOf('s1', 'S2', '*'), 2) };
const OPERATION_LIST = {
  ...ON_TOPICS,
  subscriptionIds: oneOf(['*']),
  operations: fc
    .subarray([
      ...['GetProject', 'PutRecords', 'SplitShard', 'GetOffset', 'GetConnector', 'GetSchema', 'GetGroup'].map(
        (name) => Operation.named(name),
      ),
      Operation.custom('dhs:ExtendShard', lib.ResourceForm.TOPIC),
    ])
    .map((chosen) => [Operation.DELETE_TOPIC, ...chosen]),
};
const NETWORK = [
  { sourceIps: ['192.0.2.0/24'] },
  { requireHttps: true },
  { sourceIps: ['10.*.*.*'], requireHttps: true },
];
const REGIONAL = { region: oneOf(undefined, 'cn-beijing', '*'), accountId: oneOf(undefined, '12121312') };
const ALLOW = {
  ...REGIONAL,
  conditions: oneOf(undefined, undefined, ...NETWORK, {
    requireMfa: true,
    notBefore: '2030-01-01T00:00:00Z',
    notAfter: '2031-01-01T00:00:00+08:00',
  }),
};
const PROPS = {
  PubSubGrant: { ...ALLOW, ...ON_TOPICS, mode: oneOf(...Object.values(lib.PubSubMode)) },
  ConsumerGrant: { ...ALLOW, ...ON_SUBSCRIPTIONS },
  SubscriptionCommitGrant: { ...ALLOW, ...ON_SUBSCRIPTIONS },
  SubscriptionAdminGrant: { ...ALLOW, ...ON_TOPICS },
  ShardScalingGrant: { ...ALLOW, ...ON_TOPICS },
  ConnectorAdminGrant: { ...ALLOW, ...ON_TOPICS, createServiceLinkedRole: fc.boolean() },
  ConsoleAccess: { ...ALLOW, createTopicsIn: oneOf(undefined, ['shop'], ['shop', 'other']) },
  DataHubProjectAccess: { ...ALLOW, project, level: oneOf(...Object.values(lib.ProjectAccessLevel)) },
  DataHubAccountAccess: { level: oneOf(...Object.values(lib.AccountAccessLevel)) },
  DataHubGrant: { ...ALLOW, ...OPERATION_LIST },
  DataHubDeny: { ...REGIONAL, ...OPERATION_LIST, unless: oneOf(undefined, ...NETWORK) },
};
const principals = fc.subarray([Principal.user('alice'), Principal.group('staff'), Principal.role('etl')], {
  minLength: 1,
});
const grant = fc.oneof(
  ...Object.entries(PROPS).map(([kind, props]) =>
    fc.tuple(fc.constant(kind), fc.record({ principals, ...props })),
  ),
);

test('importing our own output gives the same policies again', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(grant, { minLength: 1, maxLength: 6 }), async (grants) => {
      const stack = newStack();
      grants.forEach(([kind, props], index) => new lib[kind](stack, `grant${index}`, props));
      const { exitCode, resources } = await imported(JSON.parse(Testing.synth(stack)));
      expect(resources).toEqual(resourcesOf(stack));
      expect(exitCode).toBe(0);
    }),
    { seed: SEED, numRuns: RUNS },
  );
});
