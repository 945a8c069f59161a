// What to tell someone whose request was denied.
import { clauseText } from './wording';
import { findAction } from '../datahub/catalogue';
import { principalCode, recipeProps } from '../datahub/construct-code';
import { COMMITTER, operationsRecipe, PUBLISHER, Recipe, SHARD_SCALER, SUBSCRIBER } from '../datahub/recipes';
import { FormRequest, inLowerCase, Request, resourceOf } from '../evaluator/decide';
import { clauseTruth } from '../evaluator/operators';
import { actionTruth, resourceTruth, Rule } from '../evaluator/rule';
import { displayText } from '../evaluator/unknown-labels';
import { PrincipalName } from '../ram/principal';
import { Expression, onOneLine } from '../util/typescript';

export interface NearMiss {
  readonly rule: Rule;
  readonly reason: string;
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

/** The Allow that comes closest to the request, and what it lacks. */
export function nearestMiss(rules: readonly Rule[], asked: Request): NearMiss | undefined {
  const request = inLowerCase(asked);
  const resource = resourceOf(request);
  let best: (NearMiss & { score: number }) | undefined;
  for (const rule of rules.filter(({ effect, opaque }) => effect === 'Allow' && !opaque)) {
    const [closest, alike] = rule.resources
      .map((pattern) => [pattern, likeness(pattern, resource)] as const)
      .reduce((a, b) => (b[1] > a[1] ? b : a));
    const hasAction = actionTruth(rule, request.action) !== false;
    const hasResource =
      resourceTruth(rule, resource) !== false || (!rule.notResource && alike === 1 && resource.includes('<'));
    const unmet = rule.condition.filter((clause) => clauseTruth(clause, request.context) === false);
    const reasons = [
      ...(hasAction ? [] : [`lacks ${request.action}`]),
      ...(hasResource
        ? []
        : [rule.notResource ? 'leaves this resource out' : `is for ${displayText(closest)}`]),
      ...(unmet.length > 0 ? [`applies only ${unmet.map(clauseText).join(', ')}`] : []),
    ];
    const score = Number(hasAction) + (hasResource ? 1.1 : alike) - 0.05 * Math.sign(unmet.length);
    if (reasons.length > 0 && (hasAction || hasResource) && score > (best?.score ?? 0)) {
      best = { rule, reason: `it ${reasons.join(', and ')}`, score };
    }
  }
  return best;
}

/** The usual grant for an action. Any other action gets a `DataHubGrant`. */
const USUAL_GRANTS = new Map<string, Recipe>([
  ['dhs:PutRecords', PUBLISHER],
  ['dhs:GetRecords', SUBSCRIBER],
  ['dhs:GetSubscription', COMMITTER],
  ['dhs:MergeShard', SHARD_SCALER],
  ['dhs:SplitShard', SHARD_SCALER],
]);

/** Code for the narrowest usual grant that allows the request. */
export function grantFor(request: FormRequest, principal?: PrincipalName): string {
  const { action, form, place } = inLowerCase(request);
  const permission = findAction(action) ?? { name: action, action, resourceForm: form };
  const recipe = USUAL_GRANTS.get(action) ?? operationsRecipe('Allow', [permission]);
  const shown = (name: string = '*'): string => displayText(name);
  const props = {
    principals: [
      principal ? principalCode(principal.kind, shown(principal.name)) : new Expression('principal'),
    ],
    region: shown(request.place.region),
    ...recipeProps(recipe, {
      project: [shown(place.project)],
      topic: [shown(place.topic)],
      subscription: [shown(place.subscription)],
    }),
  };
  return `new ${recipe.construct}(stack, 'grant', ${onOneLine(props)})`;
}
