// RAM's condition operators.
import { Doubt } from './doubt';
import { all, any, maybe, not, Truth } from './truth';
import { reasonFor } from './unknown-labels';
import { contains, parseAddress, parseAddresses } from '../ram/address';
import { Clause } from '../ram/condition';
import { parseTime } from '../ram/time';
import { matches } from '../ram/wildcard';
import { getOrAdd } from '../util/collections';
import { hasUnknown } from '../util/unknown';

export type Family = 'String' | 'Numeric' | 'Date' | 'Bool' | 'Address';

export interface Operator {
  readonly name: string;
  readonly family: Family;
  readonly negated: boolean;
  /** Whether the request's value meets one of the policy's; `undefined` if either cannot be read. */
  readonly test: (wanted: string, given: string) => boolean | undefined;
}

export function parseNumber(text: string): number | undefined {
  return /^[+-]?\d{1,15}(\.\d{1,15})?$/.test(text) ? Number(text) : undefined;
}

const parseBool = (text: string): string | undefined => (/^(true|false)$/.test(text) ? text : undefined);

const areEqual = (a: unknown, b: unknown): boolean => a === b;
const areEqualInAnyCase = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

function testing<W, G>(
  readWanted: (text: string) => W | undefined,
  readGiven: (text: string) => G | undefined,
  test: (wanted: W, given: G) => boolean,
): Operator['test'] {
  // A list of 200 addresses is tried against each of their 400 bounds.
  const [wantedValues, givenValues] = [new Map<string, W | undefined>(), new Map<string, G | undefined>()];
  return (wanted, given) => {
    const w = getOrAdd(wantedValues, wanted, () => readWanted(wanted));
    const g = getOrAdd(givenValues, given, () => readGiven(given));
    return w === undefined || g === undefined ? undefined : test(w, g);
  };
}

function pair(family: Family, name: string, negation: string, test: Operator['test']): Operator[] {
  return [
    { name, family, negated: false, test },
    { name: negation, family, negated: true, test },
  ];
}

function ordered(family: Family, read: (text: string) => number | undefined): Operator[] {
  const orders: Record<string, (wanted: number, given: number) => boolean> = {
    LessThan: (wanted, given) => given < wanted,
    LessThanEquals: (wanted, given) => given <= wanted,
    GreaterThan: (wanted, given) => given > wanted,
    GreaterThanEquals: (wanted, given) => given >= wanted,
  };
  return [
    ...pair(family, `${family}Equals`, `${family}NotEquals`, testing(read, read, areEqual)),
    ...Object.entries(orders).map(([name, test]) => ({
      name: family + name,
      family,
      negated: false,
      test: testing(read, read, test),
    })),
  ];
}

const ALL: Operator[] = [
  ...pair('String', 'StringEquals', 'StringNotEquals', areEqual),
  ...pair('String', 'StringEqualsIgnoreCase', 'StringNotEqualsIgnoreCase', areEqualInAnyCase),
  ...pair('String', 'StringLike', 'StringNotLike', matches),
  ...ordered('Numeric', parseNumber),
  ...ordered('Date', parseTime),
  ...pair('Address', 'IpAddress', 'NotIpAddress', testing(parseAddresses, parseAddress, contains)),
  { name: 'Bool', family: 'Bool', negated: false, test: testing(parseBool, parseBool, areEqual) },
];

export const OPERATORS: ReadonlyMap<string, Operator> = new Map(
  ALL.map((operator) => [operator.name, operator]),
);

/** A value of each family, against which a policy's value can be tried. */
export const SAMPLES: Record<Family, string> = {
  String: 'example',
  Numeric: '0',
  Date: '2030-01-01T00:00:00Z',
  Bool: 'true',
  Address: '203.0.113.1',
};

/** A key that the request does not carry. */
export const ABSENT = Symbol('absent');

/** One value, several for a key that takes a set, or none. */
export type ContextValue = string | readonly string[] | typeof ABSENT;

/** What a request has for each key. A key that is left out has a value which we cannot reason about. */
export type Context = ReadonlyMap<string, ContextValue>;

/** Splits `ForAllValues:StringEquals` into its two parts. */
export function parseOperator(name: string): { forSet?: string; operator?: Operator } {
  if (OPERATORS.has(name)) return { operator: OPERATORS.get(name) };
  const [, forSet, base] = /^(?:(ForAllValues|ForAnyValue):)?(.*)$/s.exec(name)!;
  return { forSet, operator: OPERATORS.get(base) };
}

function valueTruth({ name, negated, test }: Operator, { key, values }: Clause, given?: string): Truth {
  const met = any(
    values.map((value) => {
      const known = hasUnknown(value) || given === undefined ? undefined : test(value, given);
      if (known !== undefined) return known;
      const variable = JSON.stringify([name.replace('Not', ''), key, value, given]);
      if (hasUnknown(value)) return maybe(variable, reasonFor(value));
      if (given === undefined) return maybe(variable, Doubt.of('conditionKey', key));
      return maybe(variable, Doubt.of('unreadableValue', name, value, key));
    }),
  );
  return negated ? not(met) : met;
}

function truthFor(clause: Clause, given: ContextValue | undefined): Truth {
  const { operator: name, key, values } = clause;
  const { forSet, operator } = parseOperator(name);
  const undecided = (doubt: Doubt): Truth => maybe(JSON.stringify([name, key, values]), doubt);
  if (!operator) return undecided(Doubt.of('unknownOperator', name));
  if (given === ABSENT) {
    // RAM publishes no rule for this. We take only that operators of one sign fare alike.
    const variable = `absent ${key} ${operator.negated}${forSet ?? ''}`;
    return maybe(variable, Doubt.of('absentKey', key));
  }
  if (given === undefined && forSet) return undecided(Doubt.of('conditionKey', key));
  if (typeof given !== 'object') return valueTruth(operator, clause, given);
  const each = given.map((one) => valueTruth(operator, clause, one));
  if (forSet) return forSet === 'ForAllValues' ? all(each) : any(each);
  return any([all(each), all([any(each), undecided(Doubt.of('severalValues', name, key))])]);
}

// The members of a group are all compared under the group's long lists.
const TRUTHS = new WeakMap<Clause, Map<ContextValue | undefined, Truth>>();

export function clauseTruth(clause: Clause, context: Context): Truth {
  const given = context.get(clause.key);
  if (clause.values.length === 1) return truthFor(clause, given);
  if (!TRUTHS.has(clause)) TRUTHS.set(clause, new Map());
  return getOrAdd(TRUTHS.get(clause)!, given, () => truthFor(clause, given));
}

export function conditionTruth(condition: readonly Clause[], context: Context): Truth {
  return condition.length === 0 || all(condition.map((clause) => clauseTruth(clause, context)));
}
