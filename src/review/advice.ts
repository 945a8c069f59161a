// What to tell someone whose request was denied.
import { conditionText } from './wording';
import { findAction, Permission } from '../datahub/catalogue';
import { principalCode, recipeProps } from '../datahub/construct-code';
import {
  COMMITTER,
  CONSUMER,
  operationsRecipe,
  PUBLISHER,
  Recipe,
  SHARD_SCALER,
  SUBSCRIBER,
} from '../datahub/recipes';
import { Place } from '../evaluator/classes/grammars';
import { decide, FormRequest, inLowerCase, Request, resourceOf } from '../evaluator/decide';
import { clauseTruth } from '../evaluator/operators';
import { actionTruth, resourceTruth, Rule } from '../evaluator/rule';
import { nameInId } from '../evaluator/subscription-names';
import { displayText } from '../evaluator/unknown-labels';
import { Condition } from '../ram/condition';
import { PrincipalName } from '../ram/principal';
import { Expression, onOneLine } from '../util/typescript';

export interface NearMiss {
  readonly rule: Rule;
  readonly reason: string;
  /** The statement has the action and the resource. A new grant would get around its condition. */
  readonly onlyConditionFails: boolean;
}

function likeness(pattern: string, resource: string): number {
  const [ours, theirs] = [pattern, resource].map((text) => text.split(/[:/]/));
  return (
    ours.reduce((score, part, index) => {
      const other = theirs[index] ?? '';
      if (part === other || part === '*' || other.startsWith('<')) return score + 1;
      let shared = 0;
      while (shared < part.length && part[shared].toLowerCase() === other[shared]?.toLowerCase()) shared++;
      return score + (0.9 * shared) / Math.max(part.length, other.length);
    }, 0) / Math.max(ours.length, theirs.length)
  );
}

const isReadableAllow = ({ effect, opaque }: Rule): boolean => effect === 'Allow' && !opaque;

/** An Allow with a condition, which may allow the request wherever that condition is met. */
function conditionalAllow(rules: readonly Rule[], request: Request): Rule | undefined {
  return rules.find(
    (rule) =>
      isReadableAllow(rule) &&
      rule.condition.length > 0 &&
      decide([{ ...rule, condition: [] }], request).answer !== 'denied',
  );
}

/** The Allow that comes closest to a request that no statement allows, and what it lacks. */
export function nearestMiss(rules: readonly Rule[], asked: Request): NearMiss | undefined {
  const request = inLowerCase(asked);
  const unmetOf = ({ condition }: Rule): Condition =>
    condition.filter((clause) => clauseTruth(clause, request.context) === false);
  const conditional = conditionalAllow(rules, asked);
  if (conditional) {
    // Clauses may contradict each other, although none of them fails alone.
    const unmet = unmetOf(conditional).length > 0 ? unmetOf(conditional) : conditional.condition;
    const reason = `it applies only ${conditionText(unmet).join(', ')}`;
    return { rule: conditional, reason, onlyConditionFails: true };
  }
  const resource = resourceOf(request);
  let best: (NearMiss & { score: number }) | undefined;
  for (const rule of rules.filter(isReadableAllow)) {
    const [closest, alike] = rule.resources
      .map((pattern) => [pattern, likeness(pattern, resource)] as const)
      .reduce((a, b) => (b[1] > a[1] ? b : a));
    const hasAction = actionTruth(rule, request.action) !== false;
    const hasResource =
      resourceTruth(rule, resource) !== false || (!rule.notResource && alike === 1 && resource.includes('<'));
    const unmet = unmetOf(rule);
    const reasons = [
      ...(hasAction ? [] : [`lacks ${request.action}`]),
      ...(hasResource
        ? []
        : [rule.notResource ? 'leaves this resource out' : `is for ${displayText(closest)}`]),
      ...(unmet.length > 0 ? [`applies only ${conditionText(unmet).join(', ')}`] : []),
    ];
    const score = Number(hasAction) + (hasResource ? 1.1 : alike) - 0.05 * Math.sign(unmet.length);
    if (reasons.length > 0 && (hasAction || hasResource) && score > (best?.score ?? 0)) {
      best = { rule, reason: `it ${reasons.join(', and ')}`, onlyConditionFails: false, score };
    }
  }
  return best;
}

/** What stands in place of a grant, where only a condition fails. */
export const CONDITION_ADVICE =
  'meet the condition, or change it where it is written. A second grant would bypass it';

/** Each usual grant, after the actions that must be lacking to suggest it. Other actions get a `DataHubGrant`. */
const USUAL_GRANTS: readonly [actions: readonly string[], recipe: Recipe][] = [
  [['dhs:GetRecords', 'dhs:GetSubscription'], CONSUMER],
  [['dhs:PutRecords'], PUBLISHER],
  [['dhs:GetRecords'], SUBSCRIBER],
  [['dhs:GetSubscription'], COMMITTER],
  [['dhs:MergeShard'], SHARD_SCALER],
  [['dhs:SplitShard'], SHARD_SCALER],
];

/** The narrowest usual grants that have all these permissions, among those that are `usable`. */
export function recipesFor(
  permissions: readonly Permission[],
  usable: (recipe: Recipe) => boolean = () => true,
): Recipe[] {
  const recipes: Recipe[] = [];
  let lacking = [...new Map(permissions.map((one) => [one.action, findAction(one.action) ?? one])).values()];
  for (const [actions, recipe] of USUAL_GRANTS) {
    if (!actions.every((action) => lacking.some((one) => one.action === action)) || !usable(recipe)) continue;
    recipes.push(recipe);
    lacking = lacking.filter(({ action }) => recipe.permissions.every((one) => one.action !== action));
  }
  return lacking.length > 0 ? [...recipes, operationsRecipe('Allow', lacking)] : recipes;
}

/**
 * Code for the grants that allow these requests, which share their names. A usual grant has further actions. If
 * `rules` allow one of those under a condition, the code lists only the lacking actions, so the condition stays.
 */
export function grantsFor(
  rules: readonly Rule[],
  requests: readonly FormRequest[],
  principal?: PrincipalName,
): string[] {
  const place: Place = Object.assign({}, ...requests.map((one) => inLowerCase(one).place));
  const keepsConditions = ({ permissions }: Recipe): boolean =>
    permissions.every(
      ({ action, resourceForm: form }) =>
        !conditionalAllow(rules, { action, form, place, context: new Map() }),
    );
  const lacking = requests.map(({ action, form }) => ({ name: action, action, resourceForm: form }));
  const shown = (name: string = '*'): string => displayText(name);
  return recipesFor(lacking, keepsConditions).map((recipe, index) => {
    const props = {
      principals: [
        principal ? principalCode(principal.kind, shown(principal.name)) : new Expression('principal'),
      ],
      region: shown(place.region),
      ...recipeProps(recipe, {
        project: [shown(place.project)],
        topic: [shown(place.topic)],
        subscription: [shown(place.subscription)],
      }),
    };
    const code = `new ${recipe.construct}(stack, 'grant${index > 0 ? `-${index + 1}` : ''}', ${onOneLine(props)})`;
    return nameInId(place.subscription)
      ? code.replace(`'${place.subscription}'`, 'subscription.subscriptionId')
      : code;
  });
}
