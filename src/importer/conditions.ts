// From a condition of the input to the props `conditions` (Allow) or `unless` (Deny), and back.
import { Clause, clause, Condition, conditionId } from '../ram/condition';
import { CONDITION_PROPS, ConditionProp, conditionsOf, FLAG_VALUE, settingsOf } from '../ram/condition-props';
import { Effect } from '../ram/statement';
import { formatTime, parseTime } from '../ram/time';
import { PropError } from '../util/input';
import { hasUnknown } from '../util/unknown';
import { checkLiteral } from '../util/value-rule';

export type ConditionProps = Readonly<Record<string, readonly string[] | string | true>>;

function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof PropError) return undefined;
    throw error;
  }
}

/** The prop for a clause. `notAfter` writes DateLessThanEquals, and can also stand for DateLessThan. */
function propFor(effect: Effect, { operator, key }: Clause): ConditionProp | undefined {
  return CONDITION_PROPS[effect].find(
    (prop) =>
      prop.key === key &&
      (prop.operator === operator || (prop.family === 'Date' && prop.operator === `${operator}Equals`)),
  );
}

/** The one time that means the same. Times are whole seconds, so "before 12:00:00" is "not after 11:59:59". */
function inclusiveTime({ operator, values }: Clause): string {
  const seconds = values.map((value) => parseTime(value)!);
  const step = operator.endsWith('Equals') ? 0 : 1;
  return formatTime(operator.includes('Greater') ? Math.min(...seconds) + step : Math.max(...seconds) - step);
}

/** The clause as its prop writes it, or `undefined` if it has no prop or the prop cannot take its values. */
function writableClause(effect: Effect, given: Clause): Clause | undefined {
  const prop = propFor(effect, given);
  if (!prop) return undefined;
  const { operator, key } = prop;
  if (prop.family === 'Bool') {
    const isFlag = given.values.every((value) => value === FLAG_VALUE[effect]);
    return isFlag ? clause(operator, key, given.values) : undefined;
  }
  const checked = (value: string): string => checkLiteral(key, value, prop.rule);
  return unlessRefused(() => {
    const values = given.values.map(checked);
    return clause(operator, key, prop.family === 'Date' ? [checked(inclusiveTime(given))] : values);
  });
}

/** The value of `conditions` or `unless` for writable clauses, or `undefined` if there are none. */
export function conditionProps(effect: Effect, clauses: readonly Clause[]): ConditionProps | undefined {
  const entries = CONDITION_PROPS[effect].flatMap(({ name, family, operator, key }) =>
    clauses
      .filter((one) => one.operator === operator && one.key === key)
      .map(({ values }) => [name, family === 'Bool' ? true : family === 'Date' ? values[0] : values]),
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** What a construct writes when it is given these props. */
export function conditionsWrittenBy(effect: Effect, props: ConditionProps | undefined): Condition[] {
  return props ? conditionsOf(effect, settingsOf(effect, props)) : [[]];
}

/** The same condition as a construct writes it, or `undefined` if none can. */
export function writableCondition(effect: Effect, condition: Condition): Condition | undefined {
  const clauses = condition.flatMap((one) => writableClause(effect, one) ?? []);
  if (clauses.length < condition.length) return undefined;
  // Each clause has a prop, yet the props may mean something else together. Two clauses may need the same prop, a
  // window may be empty, and `unless` joins its parts with "or".
  const written = unlessRefused(() => conditionsWrittenBy(effect, conditionProps(effect, clauses)));
  return written?.length === 1 && conditionId(written[0]) === conditionId(clauses) ? clauses : undefined;
}

/** What is wrong, where a prop has the operator and the key of a clause but cannot take its value. */
export function badValueIn(effect: Effect, condition: Condition): string | undefined {
  for (const one of condition) {
    const prop = propFor(effect, one);
    if (!prop || prop.family === 'Bool' || one.values.some(hasUnknown) || writableClause(effect, one)) {
      continue;
    }
    const what = prop.family === 'Address' ? 'an address or the start of a block' : prop.rule.what;
    return `a value is not ${what}. ${prop.rule.fix}`;
  }
  return undefined;
}
