// Joins calls that differ in one list only. Each step keeps the set of requests that the calls cover.
import { Call } from './call';
import { LIST_PROPS, NAMED_LEVELS, NamedLevel } from '../datahub/recipes';
import { identityKey } from '../evaluator/identity';
import { conditionId } from '../ram/condition';
import { groupBy, sortedSet } from '../util/collections';

/** Equal for calls that mean the same, apart from the fields in `ignored`. */
function keyOf(call: Call, ignored: Partial<Record<keyof Call, unknown>>): string {
  const { recipe, principals, conditions } = call;
  return JSON.stringify({
    ...call,
    recipe: [recipe.construct, recipe.verb, recipe.listsOperations && recipe.permissions],
    principals: principals.map(identityKey),
    conditions: conditions.map(conditionId).sort(),
    sources: undefined,
    ...ignored,
  });
}

/** One call in place of several that differ only in `fields`. */
function joined(calls: readonly Call[], fields: Partial<Call>): Call {
  return { ...calls[0], ...fields, sources: sortedSet(calls.flatMap(({ sources }) => sources)) };
}

function joinNames(calls: readonly Call[], level: NamedLevel): Call[] {
  const isList = ({ recipe }: Call): boolean => LIST_PROPS.includes(recipe.props[level] ?? '');
  const groups = groupBy(calls, (call) =>
    keyOf(call, isList(call) ? { names: { ...call.names, [level]: [] } } : {}),
  );
  return [...groups.values()].map((group) => {
    const all = sortedSet(group.flatMap(({ names }) => names[level]));
    return joined(group, { names: { ...group[0].names, [level]: all } });
  });
}

/** One `unless` has one prop for each key, so it can join Denies whose conditions are on different keys. */
function joinUnless(calls: readonly Call[]): Call[] {
  const isUnless = ({ effect, conditions }: Call): boolean => effect === 'Deny' && conditions[0].length > 0;
  const groups = groupBy(calls, (call) => keyOf(call, isUnless(call) ? { conditions: 'unless' } : {}));
  return [...groups.values()].flatMap((group) => {
    const conditions = group.flatMap((call) => call.conditions);
    const keys = new Set(conditions.flat().map(({ key }) => key));
    return isUnless(group[0]) && keys.size >= group.length ? joined(group, { conditions }) : group;
  });
}

/** Joins the calls of one principal. For example, two that differ only in their topic become one with two topics. */
export function gatherNames(calls: readonly Call[]): Call[] {
  return joinUnless([...NAMED_LEVELS].reverse().reduce(joinNames, [...calls]));
}

/** The calls of some principals, which stand together in the code. */
export type Team = readonly Call[];

/**
 * Joins the principals that have the same access from the same custom policies. Two that merely share a system
 * policy, or a single grant, have nothing to do with each other. A call has one provider, so accounts stay apart.
 */
export function gatherTeams(
  callsByPrincipal: readonly (readonly Call[])[],
  systemPolicies: ReadonlySet<string>,
): Team[] {
  const teamKey = (call: Call): string =>
    call.sources.some((source) => systemPolicies.has(source))
      ? keyOf(call, {})
      : keyOf(call, { principals: call.principals[0].account, sources: call.sources });
  const teams = groupBy(
    callsByPrincipal.filter((calls) => calls.length > 0),
    (calls) => calls.map(teamKey).sort().join(),
  );
  return [...teams.values()].map((members) => {
    const principals = members.flatMap(([first]) => first.principals);
    return members[0].map((call) => ({ ...call, principals }));
  });
}
