// The contexts that some conditions can tell apart: one real address, time or text for each class of them.
import { Automaton } from './automaton';
import { TEXT_GRAMMAR } from './grammars';
import { partition } from './partition';
import { AddressSet, formatAddress, parseAddresses } from '../../ram/address';
import { Clause } from '../../ram/condition';
import { findConditionKey } from '../../ram/condition-keys';
import { formatTime, parseTime } from '../../ram/time';
import { hasWildcard } from '../../ram/wildcard';
import { getOrAdd } from '../../util/collections';
import { hasUnknown } from '../../util/unknown';
import { Budget } from '../errors';
import {
  ABSENT,
  clauseTruth,
  Context,
  ContextValue,
  Family,
  parseNumber,
  parseOperator,
  SAMPLES,
} from '../operators';
import { Candidate } from '../rule';

/* eslint-disable no-bitwise */
/** For addresses such as 10.*.0.1. Halves the address space, from the top bit down, until each part is wholly inside or outside every set. */
function addressesByHalving(sets: readonly AddressSet[], budget: Budget, bits = 0, fixed = 0): string[] {
  budget.spend(sets.length + 1);
  const open = sets.reduce((mask, set) => mask | (set.mask & ~fixed), 0);
  if (open === 0) return [formatAddress(bits)];
  const bit = 1 << (31 - Math.clz32(open));
  return [0, bit].flatMap((value) => {
    const inside = sets.filter((set) => (set.mask & bit) === 0 || (set.bits & bit) === value);
    return addressesByHalving(inside, budget, bits | value, fixed | bit);
  });
}
/* eslint-enable no-bitwise */

/** The first address of each run that no set starts or ends in. */
function addressesOf(sets: readonly AddressSet[], budget: Budget): string[] {
  const sizes = sets.map(({ mask }) => 2 ** 32 - mask);
  if (!sizes.every((size) => Number.isInteger(Math.log2(size)))) return addressesByHalving(sets, budget);
  const bounds = new Set([...sets.flatMap(({ bits }, index) => [bits, bits + sizes[index]]), 0]);
  return [...bounds].filter((address) => address < 2 ** 32).map(formatAddress);
}

function parsed<T>(clauses: readonly Clause[], parse: (text: string) => T | undefined): T[] {
  return [...new Set(clauses.flatMap(({ values }) => values))].flatMap((value) => parse(value) ?? []);
}

function textsOf(clauses: readonly Clause[], budget: Budget): string[] {
  const patterns = clauses.flatMap(({ operator, values }) =>
    values
      .filter((text) => !hasUnknown(text))
      .map((text) => ({ text, ignoreCase: operator.endsWith('IgnoreCase'), wanted: true })),
  );
  const automaton = new Automaton([...patterns, { text: '*', wanted: true }], budget);
  return [...partition(automaton, TEXT_GRAMMAR)].map((representative) => representative.text);
}

const CANDIDATES: Record<Family, (clauses: readonly Clause[], budget: Budget) => string[]> = {
  Bool: () => ['true', 'false'],
  String: textsOf,
  Address: (clauses, budget) => [SAMPLES.Address, ...addressesOf(parsed(clauses, parseAddresses), budget)],
  Date: (clauses) => {
    const near = parsed(clauses, parseTime).flatMap((time) => [time, time + 1, time - 1]);
    return [...near.map(formatTime).filter((text) => parseTime(text) !== undefined), SAMPLES.Date];
  },
  Numeric: (clauses) => {
    const points = parsed(clauses, parseNumber).sort((a, b) => a - b);
    const near = points.flatMap((point, index) => [
      point,
      point + 1,
      point - 1,
      (point + (points[index + 1] ?? point)) / 2,
    ]);
    return [...near, 0].map((number) => number.toFixed(15).replace(/\.?0+$/, ''));
  },
};

/** The one family in which we can list a key's values exactly, if there is one. */
function familyOf(key: string, clauses: readonly Clause[]): Family | undefined {
  const known = findConditionKey(key)?.family;
  if (known === 'Bool') return known;
  const families = new Set([
    known,
    ...clauses.map(({ operator }) => parseOperator(operator).operator?.family),
  ]);
  families.delete(undefined);
  // The automaton would read these as wildcards, which `StringEquals` does not.
  const literalStar = clauses.some(
    ({ operator, values }) => /String.*Equals/.test(operator) && values.some(hasWildcard),
  );
  return families.size === 1 && !literalStar ? [...families][0] : undefined;
}

/** With more classes than this, the sets of them are too many to list. */
const MAX_SET_CLASSES = 8;

function setsOf(values: readonly string[]): (string | string[])[] {
  const sets = values.reduce<string[][]>(
    (all, value) => [...all, ...all.map((some) => [...some, value])],
    [[]],
  );
  return [...values, ...sets.filter((set) => set.length > 1)];
}

function listValues(key: string, clauses: readonly Clause[], budget: Budget): (ContextValue | undefined)[] {
  const family = familyOf(key, clauses);
  const classes = new Map<string, string>();
  const cost = clauses.reduce((sum, clause) => sum + clause.values.length, 0);
  for (const value of family ? CANDIDATES[family](clauses, budget) : []) {
    budget.spend(cost);
    const context = new Map([[key, value]]);
    const truths = clauses.map((clause) => clauseTruth(clause, context));
    // What is open at one value is open at the others, so those count as alike.
    const outcome = truths.map((truth) => (typeof truth === 'boolean' ? Number(truth) : 2)).join('');
    if (!classes.has(outcome)) classes.set(outcome, value);
  }
  const single = [...classes.values()];
  const takesSets = !findConditionKey(key) && clauses.some(({ operator }) => parseOperator(operator).forSet);
  const listable = family && !(takesSets && single.length > MAX_SET_CLASSES);
  const values = listable ? (takesSets ? setsOf(single) : single) : [undefined];
  return findConditionKey(key)?.alwaysSent ? values : [...values, ABSENT];
}

interface KnownValues {
  values?: (ContextValue | undefined)[];
  readonly withOneMore: WeakMap<Clause, KnownValues>;
}

// The members of a group are all compared under the group's clauses.
const KNOWN_VALUES: KnownValues = { withOneMore: new WeakMap() };

function valuesOf(key: string, clauses: readonly Clause[], budget: Budget): (ContextValue | undefined)[] {
  let known = KNOWN_VALUES;
  for (const one of clauses) known = getOrAdd(known.withOneMore, one, () => ({ withOneMore: new WeakMap() }));
  return (known.values ??= listValues(key, clauses, budget));
}

/**
 * Completes `given` in every way that makes a difference to the candidates, and gives those that may apply.
 *
 * It takes one key at a time. Candidates that fail on a key no longer split the values of the later keys.
 */
export function* contextsOf<C extends Candidate>(
  candidates: readonly C[],
  given: Context,
  budget: Budget,
  isWanted: (left: readonly C[]) => boolean = () => true,
  chosenKeys: readonly string[] = [...given.keys()],
): Generator<[Context, readonly C[]]> {
  budget.spend(candidates.length + 1);
  const isChosen = ({ key }: Clause): boolean => chosenKeys.includes(key);
  const left = candidates.filter(({ rule }) =>
    rule.condition.every((clause) => !isChosen(clause) || clauseTruth(clause, given) !== false),
  );
  if (!isWanted(left)) return;
  const open = left.flatMap(({ rule }) => rule.condition.filter((clause) => !isChosen(clause)));
  if (open.length === 0) return yield [given, left];
  const { key } = open[0];
  const onKey = open.filter((clause) => clause.key === key);
  for (const value of valuesOf(key, onKey, budget)) {
    const context = value === undefined ? given : new Map(given).set(key, value);
    yield* contextsOf(left, context, budget, isWanted, [...chosenKeys, key]);
  }
}
