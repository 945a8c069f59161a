// The unit of an import: one action on one place under one condition, in a form that a construct can write.
import { ACTIONS, Permission } from '../datahub/catalogue';
import { NamedLevel } from '../datahub/recipes';
import { arnPrefix, pathOf, ResourceForm } from '../datahub/resource-form';
import { gainsOf } from '../evaluator/compare';
import { actionTruth, Rule, whenInForce } from '../evaluator/rule';
import { Condition } from '../ram/condition';
import { Effect } from '../ram/statement';
import { groupBy } from '../util/collections';

/** Each part is a name, a prefix that ends in `*`, or `*`. */
export type Place = Readonly<Record<'region' | 'account' | NamedLevel, string>>;

export const EVERYWHERE: Place = { region: '*', account: '*', project: '*', topic: '*', subscription: '*' };

export interface Permit {
  readonly effect: Effect;
  readonly permission: Permission;
  /** The levels that the permission's form does not name are `*`. */
  readonly place: Place;
  readonly condition: Condition;
  /** The policy of the input that it comes from. */
  readonly policy: string;
}

export function resourceAt(form: ResourceForm, place: Place): string {
  const names: Partial<Record<string, string>> = place;
  return arnPrefix(place.region, place.account) + pathOf(form, (level) => names[level] ?? '*');
}

export function plainRule(
  effect: Effect,
  actions: readonly string[],
  resources: readonly string[],
  condition: Condition = [],
): Rule {
  return { effect, actions, resources, condition, policy: 'the imported code', index: 0 };
}

export function ruleOf({ effect, permission, place, condition }: Permit): Rule {
  return plainRule(effect, [permission.action], [resourceAt(permission.resourceForm, place)], condition);
}

/** Whether the rule is certainly in force, and has no NotAction and no NotResource. */
export function isPlain({ notAction, notResource, inForce = true }: Rule): boolean {
  return !notAction && !notResource && inForce === true;
}

/** Whether `wider` allows all that `narrower` does. A search that gives up counts as "no". */
export function definitelyCovers(wider: readonly Rule[], narrower: readonly Rule[]): boolean {
  const { gains, complete } = gainsOf(wider, narrower);
  return complete && gains.length === 0;
}

/** The rule, cut down to the actions of the catalogue. */
export function onlyCatalogue(rule: Rule): Rule[] {
  const byTruth = groupBy(ACTIONS, ({ action }) => JSON.stringify(actionTruth(rule, action)));
  return [...byTruth.values()].flatMap((group) => {
    const truth = actionTruth(rule, group[0].action);
    const actions = group.map(({ action }) => action);
    return truth === false ? [] : whenInForce({ ...rule, actions, notAction: false }, truth);
  });
}
