// `check` and `diff` against the reference evaluator, for string, numeric and set operators on keys of any name.
import fc from 'fast-check';
import { SEED } from '../support/arbitraries';
import { allow, cli, cliJson, onTopic, policy } from '../support/cli';
import { allows, combinations, request } from '../support/reference';

const EQUALS = ['StringEquals', 'StringNotEquals', 'StringEqualsIgnoreCase', 'StringNotEqualsIgnoreCase'];
const LIKE = ['StringLike', 'StringNotLike'];
const NUMERIC = ['Equals', 'NotEquals', 'LessThan', 'LessThanEquals', 'GreaterThan', 'GreaterThanEquals'].map(
  (name) => `Numeric${name}`,
);
const SET_PREFIXES = ['ForAllValues:', 'ForAnyValue:'];

const subsetsOf = (all: string[]) =>
  all.reduce<string[][]>((sets, one) => [...sets, ...sets.map((set) => [...set, one])], [[]]);
const clauseOf = (operators: string[], values: string[]) =>
  fc.tuple(fc.constantFrom(...operators), fc.subarray(values, { minLength: 1, maxLength: 2 }));
const forSets = (operators: string[]) =>
  SET_PREFIXES.flatMap((prefix) => operators.map((name) => prefix + name));

/** Each rule that RAM may have for a missing key, if operators with one prefix and one sign fare alike. */
function absences(prefixes: string[]) {
  const kindOf = (operator: string) =>
    `${/^\w+:/.exec(operator) ?? ''}${operator.includes('Not') ? '-' : '+'}`;
  return subsetsOf(prefixes.flatMap((prefix) => [`${prefix}+`, `${prefix}-`])).map(
    (holding) => (operator: string) => holding.includes(kindOf(operator)),
  );
}

const TEXTS = ['', 'a', 'A', 'b', 'c', 'ab', 'Ab', 'aB', 'ac', 'cb', 'cc', 'acb', 'a*', 'A*'];

/** `values` has one for each way in which the clauses can differ. */
const KEYS = {
  'app:Team': {
    clause: fc.oneof(
      clauseOf(EQUALS, ['', 'a', 'A', 'ab']),
      clauseOf(LIKE, ['a', 'a*', '*b', '?', 'a?', '*']),
    ),
    values: TEXTS,
    absent: absences(['']),
  },
  // To `StringEquals` a star is a plain character. The source may then say "depends" where the answer is certain.
  'app:Star': {
    clause: clauseOf([...EQUALS, ...LIKE], ['a', 'a*', '*b']),
    values: [...TEXTS, '*b', '*B'],
    absent: absences(['']),
  },
  'app:Size': {
    clause: clauseOf(NUMERIC, ['-0.5', '0', '0.0', '10']),
    values: ['-1', '-0.5', '-0.25', '0', '2', '10', '11'],
    absent: absences(['']),
  },
  'app:Tags': {
    clause: fc.oneof(clauseOf(forSets(EQUALS.slice(0, 2)), ['a', 'b']), clauseOf(forSets(LIKE), ['a*', 'b'])),
    values: subsetsOf(['a', 'b', 'ab', 'c']).slice(1),
    absent: absences(SET_PREFIXES),
  },
  'app:Ports': {
    clause: clauseOf(forSets(NUMERIC), ['1', '2']),
    values: subsetsOf(['0', '1', '1.5', '2', '3']).slice(1),
    absent: absences(SET_PREFIXES),
  },
};

// Few keys at a time, so that clauses often meet on one.
const someKeys = fc.subarray(Object.keys(KEYS), { minLength: 1, maxLength: 2 });

function statementOn(keys: string[], effects = ['Allow', 'Allow', 'Deny']) {
  const clause = fc.oneof(...keys.map((key) => fc.tuple(fc.constant(key), KEYS[key].clause)));
  return fc
    .tuple(fc.constantFrom(...effects), fc.array(clause, { minLength: 1, maxLength: 2 }))
    .map(([Effect, clauses]: [string, any[]]) => {
      const Condition = {};
      for (const [key, [operator, values]] of clauses) {
        Condition[operator] = { ...Condition[operator], [key]: values };
      }
      return { ...allow('dhs:PutRecords', '*', Condition), Effect };
    });
}

/** At least one is an Allow, since `diff` takes a policy of Denies alone as a guard for others. */
const statementsOn = (keys: string[]) =>
  fc
    .tuple(statementOn(keys, ['Allow']), fc.array(statementOn(keys), { maxLength: 3 }))
    .map(([first, more]) => [first, ...more]);

/** A request for each way to fill in the keys that `known` lacks. */
function requestsWith(keys: string[], known = {}) {
  const choices = keys.map((key) => [
    key,
    key in known ? [known[key]] : [...KEYS[key].values, ...KEYS[key].absent],
  ]);
  const put = request('PutRecords');
  return combinations(Object.fromEntries(choices)).map((context) => ({ ...put, context }));
}

function contextIn(checkArguments: string[]) {
  const context = {};
  for (const pair of checkArguments.filter((_, index) => checkArguments[index - 1] === '--context')) {
    const [, key, value] = /^(.*?)=(.*)$/s.exec(pair)!;
    context[key] = key in context ? [context[key], value].flat() : value;
  }
  return context;
}

const outcomesOf = (statements, requests) => [...new Set(requests.map((one) => allows(statements, one)))];

test('check is certain exactly when every way to fill in the keys agrees', async () => {
  const inputs = someKeys.chain((keys) => {
    const values = Object.fromEntries(keys.map((key) => [key, fc.constantFrom<any>(...KEYS[key].values)]));
    return fc.tuple(fc.constant(keys), statementsOn(keys), fc.record(values, { requiredKeys: [] }));
  });
  const codes = new Set<number>();
  await fc.assert(
    fc.asyncProperty(inputs, async ([keys, all, known]) => {
      const outcomes = outcomesOf(all, requestsWith(keys, known));
      const flags = Object.entries(known).flatMap(([key, values]) =>
        [values].flat().flatMap((value) => ['--context', `${key}=${value}`]),
      );
      const { code } = await cli(['check', policy(...all), ...onTopic(), ...flags]);
      const right = outcomes.length === 2 ? 3 : outcomes[0] ? 0 : 1;
      const mayDoubt = keys.includes('app:Star') && !('app:Star' in known);
      expect(mayDoubt ? [right, 3] : [right]).toContain(code);
      codes.add(code);
    }),
    { seed: SEED, numRuns: 400 },
  );
  expect([...codes].sort()).toEqual([0, 1, 3]);
});

test('diff misses no gain, and the reference confirms each certain example', async () => {
  const inputs = someKeys.chain((keys) => {
    const edit = fc.array(statementOn(keys), { maxLength: 1 });
    return fc.tuple(fc.constant(keys), statementsOn(keys), edit, edit);
  });
  // Few seeds draw a gain that lies only between two numbers.
  const sizes = (Condition) => allow('dhs:PutRecords', '*', Condition);
  const betweenNumbers: any = [
    ['app:Size'],
    [sizes({ NumericGreaterThanEquals: { 'app:Size': ['0'] } })],
    [],
    [sizes({ NumericGreaterThan: { 'app:Size': ['-0.5'] } })],
  ];
  const codes = new Set<number>();
  await fc.assert(
    fc.asyncProperty(inputs, async ([keys, kept, removed, added]) => {
      const old = [...removed, ...kept];
      const next = [...kept, ...added];
      const { code, principals } = await cliJson('diff', policy(...old), policy(...next));
      const gains = requestsWith(keys).filter((one) => allows(next, one) && !allows(old, one));
      const hasEveryKey = ({ context }) => keys.every((key) => typeof context[key] !== 'function');
      const right = gains.some(hasEveryKey) ? [1] : gains.length > 0 ? [1, 3] : [0];
      expect(keys.includes('app:Star') ? [...right, 3] : right).toContain(code);
      codes.add(code);

      const { gained = [], lost = [] } = principals[0] ?? {};
      for (const [changes, without, within] of [
        [gained, old, next],
        [lost, next, old],
      ]) {
        for (const { example } of changes.filter(({ dependsOn }) => dependsOn.length === 0)) {
          const known = contextIn(example.checkArguments);
          // An example leaves out a key whose values cannot be listed. It then holds for any value of that key.
          const requests = requestsWith(keys, known).filter(
            ({ context }) => typeof context['app:Star'] !== 'function',
          );
          expect([outcomesOf(without, requests), outcomesOf(within, requests)]).toEqual([[false], [true]]);
        }
      }
    }),
    { seed: SEED, numRuns: 200, examples: [[betweenNumbers]] },
  );
  expect([...codes].sort()).toEqual([0, 1, 3]);
});
