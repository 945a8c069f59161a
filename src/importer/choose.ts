// Chooses the constructs for one principal's permits: the first recipe that fits, and a list of operations for the rest.
import { Call, callAt } from './call';
import { Permit, Place } from './permit';
import { PermitSet } from './permit-set';
import { ACTIONS, Permission } from '../datahub/catalogue';
import { CONNECTOR_ADMIN, NAMED_LEVELS, operationsRecipe, Recipe, RECIPES } from '../datahub/recipes';
import { IdentityName } from '../evaluator/identity';
import { Condition, conditionId } from '../ram/condition';
import { groupBy } from '../util/collections';

/** What a construct would write if it were given the names of `wanted`. */
function writtenBy(recipe: Recipe, wanted: Place): { place: Place; pairs: [Permission, Place][] } {
  const unnamed = NAMED_LEVELS.filter((level) => !recipe.props[level]);
  const place: Place = { ...wanted, ...Object.fromEntries(unnamed.map((level) => [level, '*'])) };
  const on = (permissions: readonly Permission[], where: Place): [Permission, Place][] =>
    permissions.map((permission) => [permission, where]);
  return {
    place,
    pairs: [...on(recipe.permissions, place), ...on(recipe.onEveryProject ?? [], { ...place, project: '*' })],
  };
}

/** A `DataHubGrant` or a `DataHubDeny` for each place and condition. */
export function operationCalls(who: IdentityName, permits: Iterable<Permit>): Call[] {
  const groups = groupBy(permits, ({ place, condition }) => JSON.stringify([place, conditionId(condition)]));
  return [...groups.values()].map((group) => {
    const [{ effect, place }] = group;
    const rank = (one: Permission): number => ACTIONS.findIndex(({ action }) => action === one.action);
    const permissions = group.map(({ permission }) => permission).sort((a, b) => rank(a) - rank(b));
    return callAt(who, operationsRecipe(effect, permissions), place, group);
  });
}

export function allowCalls(who: IdentityName, allows: PermitSet): Call[] {
  const unwritten = new Set(allows.permits);
  const calls: Call[] = [];
  for (const recipe of RECIPES) {
    for (const permit of unwritten) {
      if (permit.permission.action !== recipe.marks[0].action) continue;
      const { condition } = permit;
      const { place, pairs } = writtenBy(recipe, permit.place);
      if (!recipe.marks.every((mark) => allows.find(mark, place, condition))) continue;
      if (!pairs.every(([permission, where]) => allows.covers(permission, where, condition))) continue;
      const written = pairs.flatMap(([permission, where]) => allows.find(permission, where, condition) ?? []);
      for (const one of written) unwritten.delete(one);
      calls.push(callAt(who, recipe, place, written));
    }
  }
  return [...calls, ...operationCalls(who, unwritten)];
}

/** Only a `ConnectorAdminGrant` can allow DataHub's service-linked role. `undefined` if none fits. */
export function withLinkedRole(
  who: IdentityName,
  calls: readonly Call[],
  allows: PermitSet,
  condition: Condition,
): Call[] | undefined {
  const fits = ({ recipe, conditions }: Call): boolean =>
    recipe === CONNECTOR_ADMIN && conditionId(conditions[0]) === conditionId(condition);
  if (calls.some(fits)) {
    return calls.map((call) => (fits(call) ? { ...call, createsLinkedRole: true } : call));
  }
  // A wider construct, such as `DataHubProjectAccess`, may allow the connectors. Add a grant for them beside it.
  const permit = allows.permits.find(
    ({ permission, place }) =>
      permission === CONNECTOR_ADMIN.marks[0] &&
      CONNECTOR_ADMIN.permissions.every((one) => allows.covers(one, place, condition)),
  );
  if (!permit) return undefined;
  const added = callAt(who, CONNECTOR_ADMIN, permit.place, [{ ...permit, condition }]);
  return [...calls, { ...added, createsLinkedRole: true }];
}
