// `check` and `diff` against the reference evaluator, run over every request of a small universe.
import fc from 'fast-check';
import { SEED } from '../support/arbitraries';
import { cli, cliJson, deny, policy } from '../support/cli';
import { allows, combinations, request } from '../support/reference';

const TIMES = ['2030-01-01T00:00:00Z', '2030-01-01T00:00:02Z'];
const clause = fc.oneof(
  fc.tuple(
    fc.constantFrom('IpAddress', 'NotIpAddress'),
    fc.constant('acs:SourceIp'),
    fc.subarray(['10.0.0.0/8', '10.0.0.0/9', '10.*.0.1'], { minLength: 1 }),
  ),
  fc.tuple(fc.constant('Bool'), fc.constant('acs:SecureTransport'), fc.constantFrom('true', 'false')),
  fc.tuple(
    fc.constantFrom('DateLessThan', 'DateGreaterThanEquals', 'DateNotEquals'),
    fc.constant('acs:CurrentTime'),
    fc.constantFrom(...TIMES),
  ),
);
const resource = fc.oneof(
  fc.constantFrom(
    '*',
    'acs:dhs:*:1:*',
    'acs:dhs:*:*:projects/shop',
    'acs:dhs:*:*:projects/shop/*',
    '*/topics/a',
    '*b',
  ),
  fc
    .constantFrom('a', 'ab', 'a*', '*b', '?', 'a?', '*', 'a/subscriptions/*')
    .map((topic) => `acs:dhs:*:*:projects/shop/topics/${topic}`),
);
const statement = fc
  .record({
    Effect: fc.constantFrom('Allow', 'Allow', 'Deny'),
    actionKey: fc.constantFrom('Action', 'Action', 'Action', 'NotAction'),
    actions: fc.subarray(['dhs:PutRecords', 'DHS:getrecords', 'dhs:*Records', 'dhs:Get*', 'dhs:*'], {
      minLength: 1,
      maxLength: 2,
    }),
    resourceKey: fc.constantFrom('Resource', 'Resource', 'Resource', 'Resource', 'NotResource'),
    resources: fc.array(resource, { minLength: 1, maxLength: 2 }),
    clauses: fc.array(clause, { maxLength: 2 }),
  })
  .map(({ Effect, actionKey, actions, resourceKey, resources, clauses }) => ({
    Effect,
    [actionKey]: actions,
    [resourceKey]: resources,
    Condition: Object.fromEntries(clauses.map(([operator, key, values]) => [operator, { [key]: values }])),
  }));
const statements = fc.array(statement, { minLength: 1, maxLength: 4 });

const PLACES = {
  operation: ['PutRecords', 'GetCursor', 'GetProject', 'GetOffset'],
  project: ['shop', 'other'],
  topic: ['a', 'b', 'ab', 'ac', 'cb', 'acc', 'acb', 'ccc'],
};
const OPEN = {
  account: ['1', '2'],
  ip: ['10.0.0.1', '10.0.0.2', '10.200.0.1', '10.200.0.2', '11.0.0.1'],
  https: [true, false],
  time: ['2029-12-31T23:59:59Z', TIMES[0], '2030-01-01T00:00:01Z', TIMES[1], '2030-01-01T00:00:03Z'],
};
const FLAGS = { account: '--account', ip: '--source-ip', https: '--https', time: '--time' };
const UNIVERSE = [
  ...new Set(combinations({ ...PLACES, ...OPEN }).map((one) => JSON.stringify(request(one.operation, one)))),
].map((text) => JSON.parse(text));

test('check is certain exactly when every way to fill in the request agrees', async () => {
  const place = fc.constantFrom(...combinations(PLACES));
  const given = fc.record(
    Object.fromEntries(Object.entries(OPEN).map(([key, values]) => [key, fc.constantFrom<any>(...values)])),
    { requiredKeys: [] },
  );
  const codes = new Set<number>();
  await fc.assert(
    fc.asyncProperty(statements, place, given, async (all, where, known) => {
      const outcomes = new Set(
        combinations(OPEN).map((open) =>
          allows(all, request(where.operation, { ...where, ...open, ...known })),
        ),
      );
      const flags = Object.entries({
        ...where,
        region: 'cn-hangzhou',
        subscription: 'sub1',
        ...known,
      }).flatMap(([key, value]) => [FLAGS[key] ?? `--${key}`, `${value}`]);
      const { code } = await cli(['check', policy(...all), ...flags]);
      expect(code).toBe(outcomes.size === 2 ? 3 : outcomes.has(true) ? 0 : 1);
      codes.add(code);
    }),
    { seed: SEED, numRuns: 500 },
  );
  expect([...codes].sort()).toEqual([0, 1, 3]);
});

test('diff misses no change, and both check and the reference confirm each of its examples', async () => {
  // Small edits, since two unrelated policies nearly always differ.
  const pairs = fc.tuple(
    statements,
    fc.array(statement, { maxLength: 1 }),
    fc.array(statement, { maxLength: 1 }),
  );
  // Few seeds draw a policy of Denies alone that loses one.
  const weakerGuardrail: any = [[deny('dhs:PutRecords', '*')], [deny('dhs:Get*', '*')], []];
  const codes = new Set<number>();
  await fc.assert(
    fc.asyncProperty(pairs, async ([kept, removed, added]) => {
      const [old, next] = [
        [...removed, ...kept],
        [...kept, ...added],
      ];
      const [oldFile, nextFile] = [policy(...old), policy(...next)];
      const { code, principals } = await cliJson('diff', oldFile, nextFile);
      const { gained = [], lost = [] } = principals[0] ?? {};
      // A policy of Denies alone is there for Allows elsewhere, so a weaker one is in doubt.
      const guardrail = old.every(({ Effect }) => Effect === 'Deny');
      const spares = (all, one) => allows([...all, { Effect: 'Allow', Action: '*', Resource: '*' }], one);
      const weaker = guardrail && UNIVERSE.some((one) => spares(next, one) && !spares(old, one));
      expect(code).toBe(gained.length > 0 ? 1 : weaker ? 3 : 0);
      codes.add(code);

      for (const [changes, without, within, withoutFile, withinFile] of [
        [gained, old, next, oldFile, nextFile],
        [lost, next, old, nextFile, oldFile],
      ]) {
        const listed = changes.flatMap((change) => change.operations.map((name) => `dhs:${name}`));
        const missed = UNIVERSE.find(
          (one) => !listed.includes(one.action) && allows(within, one) && !allows(without, one),
        );
        expect(missed).toBeUndefined();
        for (const { example } of changes) {
          const asked = { ...example, context: { ...UNIVERSE[0].context, ...example.context } };
          expect([allows(without, asked), allows(within, asked)]).toEqual([false, true]);
          const checks = [withoutFile, withinFile].map((path) =>
            cli(['check', path, ...example.checkArguments]),
          );
          expect((await Promise.all(checks)).map((result) => result.code)).toEqual([1, 0]);
        }
      }
    }),
    { seed: SEED, numRuns: 101, examples: [[weakerGuardrail]] },
  );
  expect([...codes].sort()).toEqual([0, 1, 3]);
});
