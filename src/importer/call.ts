// One `new SomeGrant(…)` of the code that an import prints, and the statements that it will write.
import { conditionProps, ConditionProps, conditionsWrittenBy } from './conditions';
import { Place, plainRule, resourceAt } from './permit';
import { LINKED_ROLE_ACTION, LINKED_ROLE_CLAUSE } from '../datahub/bundles';
import { Permission } from '../datahub/catalogue';
import { NamedLevel, Recipe } from '../datahub/recipes';
import { SYSTEM_POLICIES } from '../datahub/system-policies';
import { IdentityName } from '../evaluator/identity';
import { Rule } from '../evaluator/rule';
import { Condition } from '../ram/condition';
import { Effect } from '../ram/statement';
import { groupBy, sortedSet } from '../util/collections';

type Origin = Pick<Rule, 'effect' | 'condition' | 'policy'>;

export interface Call {
  readonly recipe: Recipe;
  readonly effect: Effect;
  readonly principals: readonly IdentityName[];
  readonly region: string;
  readonly account: string;
  readonly names: Readonly<Record<NamedLevel, readonly string[]>>;
  /** The call writes its statements once for each of these. Only a Deny can have more than one. */
  readonly conditions: readonly Condition[];
  readonly createsLinkedRole?: boolean;
  /** The policies of the input that the call replaces. */
  readonly sources: readonly string[];
}

/** The call for one principal at one place. `origins` all have the same effect and the same condition. */
export function callAt(who: IdentityName, recipe: Recipe, place: Place, origins: readonly Origin[]): Call {
  const [{ effect, condition }] = origins;
  return {
    recipe,
    effect,
    principals: [who],
    region: place.region,
    account: place.account,
    names: { project: [place.project], topic: [place.topic], subscription: [place.subscription] },
    conditions: [condition],
    sources: sortedSet(origins.map(({ policy }) => policy)),
  };
}

export function linkedRoleRule(condition: Condition): Rule {
  return plainRule('Allow', [LINKED_ROLE_ACTION], ['*'], [...condition, LINKED_ROLE_CLAUSE]);
}

/** The value that the code gives to `conditions` or `unless`. */
export function printedConditions({ effect, conditions }: Call): ConditionProps | undefined {
  return conditionProps(effect, conditions.flat());
}

/** The statements that the call will write. Their conditions are read back from the props that are printed. */
export function rulesOfCall(call: Call): Rule[] {
  const { recipe, effect, region, account, names } = call;
  const conditions = conditionsWrittenBy(effect, printedConditions(call));
  if (recipe.systemPolicy) {
    return [plainRule('Allow', SYSTEM_POLICIES.get(recipe.systemPolicy)!.actions, ['*'])];
  }
  const rulesOn = (projects: readonly string[], permissions: readonly Permission[]): Rule[] => {
    const places = projects.flatMap((project) =>
      names.topic.flatMap((topic) =>
        names.subscription.map((subscription) => ({ region, account, project, topic, subscription })),
      ),
    );
    return [...groupBy(permissions, ({ resourceForm }) => resourceForm)].flatMap(([form, group]) => {
      const actions = sortedSet(group.map(({ action }) => action));
      const resources = sortedSet(places.map((place) => resourceAt(form, place)));
      return conditions.map((condition) => plainRule(effect, actions, resources, condition));
    });
  };
  return [
    ...rulesOn(names.project, recipe.permissions),
    ...rulesOn(['*'], recipe.onEveryProject ?? []),
    ...(call.createsLinkedRole ? conditions.map(linkedRoleRule) : []),
  ];
}
