// Where a change can give access: the patterns of each Allow that is new, and of each Deny that is gone.
import { allowsIn, isDeny, Rule } from './rule';
import { conditionId } from '../ram/condition';
import { getOrAdd } from '../util/collections';

/** A rule with NotResource counts as a whole, under the pattern `*`. */
export type ChangedPatterns = ReadonlyMap<Rule, ReadonlySet<string>>;

const CLAUSES = new WeakMap<Rule, string>();

/** Equal for rules that differ at most in their actions and resources. */
export function clausesId(rule: Rule): string {
  const { effect, notAction = false, notResource = false, condition, inForce = true } = rule;
  return getOrAdd(CLAUSES, rule, () =>
    JSON.stringify([effect, notAction, notResource, conditionId(condition), inForce]),
  );
}

/** A rule's actions and patterns as separate items, equal where they mean the same in two rules. */
function itemsOf(rule: Rule): [actions: readonly string[], patterns: readonly string[]] {
  const { notAction, notResource, actions, resources } = rule;
  return [
    notAction ? [JSON.stringify(actions)] : actions,
    notResource ? [JSON.stringify(resources)] : resources,
  ];
}

function missingFrom(others: readonly Rule[], rules: readonly Rule[]): [Rule, Set<string>][] {
  if (rules.length === 0) return [];
  const held = new Map<string, Map<string, Set<string>>>();
  for (const other of others) {
    const [actions, patterns] = itemsOf(other);
    const byAction = getOrAdd(held, clausesId(other), () => new Map<string, Set<string>>());
    for (const action of actions) {
      const set = getOrAdd(byAction, action, () => new Set<string>());
      for (const pattern of patterns) set.add(pattern);
    }
  }
  return rules.flatMap((rule): [Rule, Set<string>][] => {
    const [actions, patterns] = itemsOf(rule);
    const sets = actions.map((action) => held.get(clausesId(rule))?.get(action));
    const missing = patterns.filter((pattern) => sets.some((set) => !set?.has(pattern)));
    return missing.length === 0 ? [] : [[rule, new Set(rule.notResource ? ['*'] : missing)]];
  });
}

export function changedPatternsOf(before: readonly Rule[], after: readonly Rule[]): ChangedPatterns {
  return new Map([
    ...missingFrom(after.filter(isDeny), before.filter(isDeny)),
    ...missingFrom(allowsIn(before), allowsIn(after)),
  ]);
}
