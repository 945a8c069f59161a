import fc from 'fast-check';
import { merge } from '../../src/ram/merge';
import { render } from '../../src/ram/statement';
import { asJson, REQUESTS, SEED, statement } from '../support/arbitraries';
import { allows } from '../support/reference';

const merged = (statements) => JSON.parse(render(merge(statements))).Statement;
const allow = (action, resource, condition: any[] = []) => ({
  effect: 'Allow',
  actions: [action],
  resources: [resource],
  condition,
});
const https = [{ operator: 'Bool', key: 'acs:SecureTransport', values: ['true'] }];

test('merging never changes a decision', () => {
  fc.assert(
    fc.property(fc.array(statement, { minLength: 1, maxLength: 8 }), (statements) => {
      const [before, after] = [statements.map(asJson), merged(statements)];
      expect(REQUESTS.find((request) => allows(before, request) !== allows(after, request))).toBeUndefined();
    }),
    { seed: SEED, numRuns: 120 },
  );
});

test.each([
  ['a wider resource', allow('a:Get', 'x/b*'), allow('a:Get', 'x/bc')],
  ['a wider prefix', allow('a:Get', 'x/*'), allow('a:Get', 'x/b*')],
  ['an action pattern', allow('a:*Shard', 'x/b'), allow('a:ListShard', 'x/b')],
  ['a weaker condition', allow('a:Get', 'x/b'), allow('a:Get', 'x/b', https)],
])('what %s covers is dropped', (_name, wide, narrow) => {
  expect(merged([narrow, wide])).toEqual(merged([wide]));
});

test('a wider resource under a condition covers nothing unconditional', () => {
  expect(merged([allow('a:Get', 'x/*', https), allow('a:Get', 'x/b')])).toHaveLength(2);
});
