import { compareText, sortedSet } from '../util/collections';

/** One operator on one key. It holds when any of its values does. */
export interface Clause {
  readonly operator: string;
  readonly key: string;
  readonly values: readonly string[];
}

/** Clauses that must all hold. */
export type Condition = readonly Clause[];

export function clause(operator: string, key: string, values: readonly string[]): Clause {
  return { operator, key, values: sortedSet(values) };
}

function clauseId({ operator, key, values }: Clause): string {
  return JSON.stringify([operator, key, values]);
}

/** Equal for equal conditions, whatever the order of their clauses. */
export function conditionId(condition: Condition): string {
  return condition.length === 0 ? '' : condition.map(clauseId).sort().join(';');
}

/** Every condition made of some of these clauses, and so at least as easy to meet. Ours have only a few. */
export function weakerConditions(condition: Condition): Condition[] {
  return condition.reduce<Condition[]>((all, next) => all.flatMap((some) => [some, [...some, next]]), [[]]);
}

export function conditionJson(condition: Condition): Record<string, Record<string, readonly string[]>> {
  const json: Record<string, Record<string, readonly string[]>> = {};
  for (const { operator, key, values } of [...condition].sort((a, b) =>
    compareText(clauseId(a), clauseId(b)),
  )) {
    (json[operator] ??= {})[key] = values;
  }
  return json;
}
