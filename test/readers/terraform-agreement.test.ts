// Compares every function and operator that we evaluate with Terraform's own, in one run of Terraform.
// Where Terraform has a value, ours must be the same or unknown. Where Terraform fails, so would the plan.
import fc from 'fast-check';
import { Evaluator } from '../../src/readers/stacks/hcl/evaluator';
import { Expression, parseExpression } from '../../src/readers/stacks/hcl/expression';
import { FUNCTIONS } from '../../src/readers/stacks/hcl/functions';
import { hasUnknown } from '../../src/util/unknown';
import { SEED } from '../support/arbitraries';
import { scratch } from '../support/scratch';
import { describeWithTerraform, terraform, writeConfig } from '../support/terraform';

const DRAWS = 120 * Number(process.env.MORE_RUNS ?? 1);

const config = {
  locals: { none: null, tiny: 1e-7, huge: 1e21, mixed: [1, 'a', null], map: { a: null, b: 'x' }, empty: [] },
  variable: {
    // We are given the values of these three.
    set: { type: 'set(string)', default: ['b', 'a'] },
    map: { type: 'map(string)', default: {} },
    list: { type: 'list(number)', default: [2, 1] },
    // Only Terraform knows these.
    text: { default: 'a' },
    number: { default: 1 },
    size: { type: 'number', default: 2 },
    on: { type: 'bool', default: true },
    env: { type: 'string', default: 'a' },
    topics: { type: 'list(string)', default: ['b'] },
    names: { type: 'set(string)', default: ['b'] },
  },
};
const variables = new Map(Object.entries({ set: '["b", "a"]', map: '{}', list: '[2, 1]' }));

const from = (...sources: string[]) => fc.constantFrom(...sources);
const quoted = (...texts: string[]) => from(...texts.map((text) => JSON.stringify(text)));
const joined = (part, maxLength = 3) => fc.array(part, { maxLength }).map((all) => all.join(', '));
/** A template whose holes are drawn. */
const shaped = (texts: TemplateStringsArray, ...holes) =>
  fc.tuple(...holes).map((drawn) => String.raw({ raw: texts }, ...drawn));

const word = quoted('a', 'b', 'Ab', '', '1', 'true', 'a,b');
const oddText = quoted(
  '01',
  '1.0',
  ' a ',
  '/a/',
  '<&>',
  'a"\\\n',
  'ß',
  '\u00e9',
  'e\u0301',
  '\uff5e',
  '😀',
  '$${a}',
);
const text = fc.oneof(word, word, oddText);
const number = from(
  '0',
  '1',
  '2',
  '-1',
  '-0',
  '1.0',
  '1.50',
  '0.0000001',
  '0.10000000000000000001',
  'local.tiny',
  'local.huge',
);
const flag = from('true', 'false');
const key = from('a', 'b', '"1"', '("a")');
const primitive = fc.oneof(
  text,
  number,
  flag,
  from('null', 'local.none', 'var.text', 'var.number', 'var.size', 'var.on', 'var.env'),
);

const drawn: Record<string, fc.Arbitrary<string>> = fc.letrec<any>((tie) => {
  /** Mostly `usual`, so that Terraform accepts the call. Now and then it is any value. */
  const mostly = (usual) => fc.oneof({ weight: 5, arbitrary: usual }, { weight: 1, arbitrary: tie('value') });
  const nesting = { depthIdentifier: 'value', maxDepth: 2 };
  const elements = (one) => shaped`[${joined(one)}]`;
  const entries = (one) => shaped`{ ${joined(shaped`${key} = ${one}`)} }`;
  const results = (...names: string[]) => fc.oneof(...names.map((name) => tie(name)));
  const [value, list, map] = [tie('value'), mostly(tie('list')), mostly(tie('map'))];
  const string = mostly(text);
  const time = quoted(
    ...['Z', '+08:00', '+00:00', '-00:00', '.5Z'].map((end) => `2030-01-31T18:00:00${end}`),
  );
  const pattern = quoted('^.*$', '^[a-z,]*$', '^(?:a|b)$', '^a|b$', '^(a)$', '^?b$', '^[(?:]|b[)]?$', 'a');
  const both = (one) => shaped`${flag} ? ${one} : ${one}`;
  const compared = (sign) =>
    fc.oneof(
      ...[value, text, number, flag, results('conditional', 'lookup', 'jsonencode')].map(
        (one) => shaped`(${one} ${from(sign)} ${fc.oneof(one, primitive)})`,
      ),
    );

  const functions = {
    jsonencode: value,
    regex: shaped`${pattern}, ${string}`,
    format: fc.oneof(
      shaped`${quoted('%s', 'a%s', '%d', '%%%s', '%v')}, ${mostly(primitive)}`,
      shaped`"%s-%s", ${primitive}, ${text}`,
    ),
    element: shaped`${list}, ${mostly(number)}`,
    lookup: fc.oneof(
      shaped`${map}, ${mostly(word)}, ${mostly(primitive)}`,
      shaped`${map}, "a", ${value}`,
      shaped`${map}, "a"`,
    ),
    lower: string,
    upper: string,
    join: fc.oneof(shaped`${string}, ${list}`, shaped`",", ${list}, ${list}`),
    split: shaped`${mostly(quoted(',', 'a', ''))}, ${string}`,
    replace: shaped`${string}, ${string}, ${string}`,
    trimsuffix: shaped`${string}, ${string}`,
    timeadd: shaped`${mostly(time)}, ${quoted('0s', '0s', '1h')}`,
    concat: joined(list),
    merge: joined(map),
    sort: list,
    keys: map,
    length: mostly(list),
    toset: list,
    tolist: list,
    tomap: map,
    tostring: mostly(primitive),
    sensitive: value,
    nonsensitive: fc.oneof(value, tie('sensitive')),
  };
  return {
    ...Object.fromEntries(
      Object.entries(functions).map(([name, args]) => [name, shaped`${from(name)}(${args})`]),
    ),
    literal: primitive,
    template: fc.oneof(
      shaped`"\${${value}}"`,
      shaped`"a \${${primitive}} \${${text}}"`,
      shaped`"a \${~ ${word} ~} b"`,
    ),
    tuple: fc.oneof(elements(value), elements(word), elements(number), elements(primitive)),
    object: fc.oneof(entries(value), entries(word), entries(number), entries(primitive)),
    reference: from('local.mixed[1]', 'local.mixed.0', 'local.map.a', 'local.map["b"]', 'var.list[0]'),
    index: fc.oneof(
      shaped`(${list})[${mostly(from('0', '1', '"0"'))}]`,
      shaped`(${map})[${mostly(word)}]`,
      shaped`(${map}).a`,
    ),
    equal: compared('=='),
    unequal: compared('!='),
    conditional: shaped`(${fc.oneof(both(primitive), both(list), both(map), shaped`${mostly(flag)} ? ${value} : ${value}`)})`,
    loop: shaped`[for x in ${fc.oneof(list, list, map)} : ${fc.oneof(from('x', '[x]', '"${x}!"', 'x == 1', 'true ? 1 : x'), value)}]`,

    value: fc.oneof(
      nesting,
      primitive,
      tie('list'),
      tie('map'),
      results('conditional', 'equal', 'index', ...Object.keys(functions)),
    ),
    list: fc.oneof(
      nesting,
      fc.oneof(
        elements(word),
        elements(primitive),
        from('[]', '[1]', 'local.empty', 'var.set', 'var.list', 'var.names', 'var.topics'),
      ),
      tie('tuple'),
      results('toset', 'tolist', 'sort', 'split', 'keys', 'concat', 'loop'),
    ),
    map: fc.oneof(
      nesting,
      fc.oneof(entries(word), entries(primitive), from('{}', 'local.map', 'var.map')),
      tie('object'),
      results('tomap', 'merge'),
    ),
  };
});

/** The key by which each form of `Expression` is told apart, and the draws that make it. */
type Form<T> = T extends unknown ? Exclude<keyof T, 'args' | 'keys' | 'negated'> : never;
const OPERATORS: Record<Form<Expression>, string[]> = {
  literal: ['literal'],
  template: ['template'],
  tuple: ['tuple'],
  object: ['object'],
  call: Object.keys(FUNCTIONS),
  name: ['reference'],
  of: ['index'],
  equal: ['equal', 'unequal'],
  choice: ['conditional'],
  loop: ['loop'],
};
const NAMES = Object.values(OPERATORS).flat();

/** Each of these once had a wrong value. */
const PAST_FAULTS = [
  'lookup({ a = null }, "a", "off")',
  'lookup(tomap({ a = "x" }), "b", 1)',
  'lookup(tomap({ a = 1 }), "b", "2")',
  '(true ? 1 : "a") == 1',
  '(true ? 1 : var.text) == 1',
  'true ? 1 : (true ? null : "a")',
  'true ? [1] : sort([])',
  'true ? ["b", "a", "b"] : toset([])',
  'tostring(0.0000001)',
  '0.10000000000000000001 == 0.1',
  'tolist([1, "a"])[0] == 1',
  'tomap({ a = true, b = "x" }).a == true',
  'concat(tolist([1]), tolist(["a"]))',
  'jsonencode(["<", local.huge])',
  'jsonencode({ b = 1, a = 2 }) == jsonencode({ a = 2, b = 1 })',
  'split(",", jsonencode({ b = 1, a = 2 }))[0]',
  'sort(["\uff5e", "😀"])',
  '"\u00e9" == "e\u0301"',
  'timeadd("2030-01-31T18:00:00+00:00", "0s")',
  'regex("^?b$", "ab")',
];

const ourValue = (source) => new Evaluator('', config, { variables }, () => []).value(`\${${source}}`);
const isKnown = (value) => !hasUnknown(JSON.stringify(value));

/** Terraform's values, each in a list of one. The list is empty where Terraform fails, or has no value even after the apply. */
function terraformValues(sources: string[]): unknown[][] {
  const folder = scratch();
  const value = sources.map((source) => `\${try(jsonencode([${source}]), "[]")}`);
  writeConfig(folder, { ...config, output: { all: { value, sensitive: true } } });
  const { ok, stderr } = terraform(folder, 'apply', '-auto-approve', '-input=false');
  if (!ok) throw new Error(stderr.slice(0, 2000));
  return JSON.parse(terraform(folder, 'output', '-json', 'all').stdout).map((json) =>
    JSON.parse(json ?? '[]'),
  );
}

function agrees(ours, theirs): boolean {
  if (typeof ours === 'string') {
    if (hasUnknown(ours)) return true;
    if (typeof theirs !== 'string') return false;
    // Our `jsonencode` keeps the order of the keys, so JSON may have its letters in another order.
    const letters = (one) =>
      /,\\*".*":/s.test(one) ? [...one.normalize()].sort().join('') : one.normalize();
    return letters(ours) === letters(theirs);
  }
  if (typeof ours !== 'object' || ours === null || typeof theirs !== 'object' || theirs === null) {
    return ours === theirs;
  }
  const keys = Object.keys(ours);
  return (
    Array.isArray(ours) === Array.isArray(theirs) &&
    keys.length === Object.keys(theirs).length &&
    keys.every((one) => agrees(ours[one], theirs[one]))
  );
}

test('every function that we evaluate is drawn', () => {
  expect(NAMES.filter((name) => !drawn[name])).toEqual([]);
});

test.each([
  ['lookup({ a = null }, "a", "off")', null],
  ['(true ? 1 : "a") == "1"', true],
  ['tostring(0.0000001)', '0.0000001'],
  ['true ? 1 : null', 1],
  ['true ? 1 : var.size', 1],
  ['true ? 1 : var.env', '1'],
  ['true ? ["b", "a"] : var.topics', ['b', 'a']],
  ['true ? 0 : (var.text == "a" ? 1 : length(var.names))', 0],
  ['true ? ["b", "a"] : []', ['b', 'a']],
  ['true ? ["b", "a"] : [var.text]', ['b', 'a']],
  [
    'true ? [{ n = 1, s = "a" }, { n = 2, s = "b" }] : []',
    [
      { n: 1, s: 'a' },
      { n: 2, s: 'b' },
    ],
  ],
  ['true ? [1] : [regex("^[0-9]{1,20}$", "no account")]', expect.anything()],
  ['lookup({ a = "x" }, "b", 0)', 0],
  ['lookup(var.map, "b", [])', []],
  ['replace(jsonencode({ b = "{{x}}", a = 1 }), "{{x}}", "y")', '{"b":"y","a":1}'],
])('%s has a value', (source, value) => expect(ourValue(source)).toEqual(value));

describeWithTerraform('beside real Terraform', () => {
  let results;
  beforeAll(() => {
    const cases = [
      ...NAMES.flatMap((name, index) =>
        [...new Set(fc.sample(drawn[name], { seed: SEED + index, numRuns: DRAWS }))].map((source) => ({
          name,
          source,
        })),
      ),
      ...PAST_FAULTS.map((source) => ({ name: 'past', source })),
    ];
    const values = terraformValues(cases.map(({ source }) => source));
    results = cases
      .map((one, index) => ({ ...one, theirs: values[index] }))
      .filter(({ theirs }) => theirs.length > 0)
      .map(({ theirs: [theirs], ...one }) => ({ ...one, theirs, ours: ourValue(one.source) }));
  });
  const resultsOf = (name) => results.filter((one) => one.name === name);
  const wrong = (all) => all.filter(({ ours, theirs }) => !agrees(ours, theirs)).slice(0, 5);

  test.each(NAMES)("%s gives Terraform's value, or an unknown", (name) => {
    expect(wrong(resultsOf(name))).toEqual([]);
    // An evaluator that knew nothing would agree too.
    const known = resultsOf(name).filter(({ source, ours }) => parseExpression(source) && isKnown(ours));
    expect(known.length).toBeGreaterThanOrEqual(3);
  });

  test('what was once wrong stays right', () => {
    expect(resultsOf('past')).toHaveLength(PAST_FAULTS.length);
    expect(wrong(resultsOf('past'))).toEqual([]);
  });

  test('jsonencode gives the same JSON, whatever the order of its keys', () => {
    const parsed = (json) => JSON.parse(json.normalize());
    const known = resultsOf('jsonencode').filter(({ ours }) => isKnown(ours));
    expect(
      wrong(known.map((one) => ({ ...one, ours: parsed(one.ours), theirs: parsed(one.theirs) }))),
    ).toEqual([]);
  });
});
