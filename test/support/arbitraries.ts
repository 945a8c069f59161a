import fc from 'fast-check';
import { combinations, OPERATIONS, request } from './reference';

/** Every seeded test starts from this. `SEED=7 npx jest brute-force` tries other inputs. */
export const SEED = Number(process.env.SEED || 20261218);
if (!Number.isSafeInteger(SEED)) {
  throw new Error(`SEED "${process.env.SEED}" is not a seed. Use a whole number, such as 7.`);
}

const CONDITIONS = [
  [],
  [{ operator: 'Bool', key: 'acs:SecureTransport', values: ['true'] }],
  [{ operator: 'IpAddress', key: 'acs:SourceIp', values: ['192.0.2.0/24'] }],
  [
    { operator: 'Bool', key: 'acs:SecureTransport', values: ['true'] },
    { operator: 'IpAddress', key: 'acs:SourceIp', values: ['192.0.2.0/24'] },
  ],
];

const resource = fc
  .tuple(
    fc.constantFrom('cn-hangzhou', '*'),
    fc.constantFrom('shop', 'shop*', '*'),
    fc.constantFrom('a', 'ab', 'b', 'a*', 'ab*', '*'),
    fc.constantFrom('', '', '/subscriptions/sub1', '/subscriptions/*'),
  )
  .map(([region, project, topic, rest]) => `acs:dhs:${region}:*:projects/${project}/topics/${topic}${rest}`);

const ACTIONS = [
  'dhs:GetRecords',
  'dhs:ListShard',
  'dhs:*Shard',
  'dhs:GetSubscription',
  'dhs:ListSubscription',
];

/** Statements in the form that `src/ram` takes, over few enough names that they often meet. */
export const statement = fc.record({
  effect: fc.constantFrom('Allow', 'Allow', 'Allow', 'Deny'),
  actions: fc.subarray(ACTIONS, { minLength: 1 }),
  resources: fc.array(resource, { minLength: 1, maxLength: 3 }),
  condition: fc.constantFrom(...CONDITIONS),
}) as fc.Arbitrary<any>;

export function asJson({ effect, actions, resources, condition }) {
  const Condition = Object.fromEntries(
    condition.map(({ operator, key, values }) => [operator, { [key]: values }]),
  );
  return { Effect: effect, Action: actions, Resource: resources, Condition };
}

const all = combinations({
  operation: OPERATIONS.filter((name) =>
    /^(GetRecords|ListShard|SplitShard|GetOffset|ListSubscription)$/.test(name),
  ),
  region: ['cn-hangzhou', 'cn-beijing'],
  project: ['shop', 'shop2', 'other'],
  topic: ['a', 'ab', 'abc', 'b', 'c'],
  subscription: ['sub1', 'sub2'],
  https: [true, false],
  ip: ['192.0.2.1', '203.0.113.1'],
}).map((where) => JSON.stringify(request(where.operation, where)));

/** A request for each way in which those statements can differ. */
export const REQUESTS = [...new Set(all)].map((text) => JSON.parse(text));
