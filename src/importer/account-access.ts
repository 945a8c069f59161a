// Finds the statements that one of DataHub's two system policies can stand for.
import { isOwnOutput } from './own-output';
import { isPlain } from './permit';
import { ACCOUNT_RECIPES, Recipe } from '../datahub/recipes';
import { SYSTEM_POLICIES } from '../datahub/system-policies';
import { Attachment, Identity } from '../evaluator/identity';
import { Rule } from '../evaluator/rule';
import { matchesAction } from '../ram/wildcard';

export function actionsOfRecipe({ systemPolicy }: Recipe): readonly string[] {
  return SYSTEM_POLICIES.get(systemPolicy!)!.actions;
}

/** Whether one of `patterns` matches all that `action` matches. Only a `*` can match the `*` of `action`. */
export function coversAction(patterns: readonly string[], action: string): boolean {
  return patterns.some((pattern) => !pattern.includes('?') && matchesAction(pattern, action));
}

/** RAM refuses to attach a policy twice, and that stops a deploy. */
export function isAttachedAlready({ attachments }: Identity, { systemPolicy }: Recipe): boolean {
  // A saved GetPolicy reply is named after its file, so we cannot tell which system policy it is.
  const mayBeThatPolicy = ({ name, system, policy }: Attachment): boolean =>
    system ? name === systemPolicy : policy?.system === true;
  return attachments.some((one) => mayBeThatPolicy(one) && !isOwnOutput(one));
}

/** The widest system policy that allows nothing beyond this Allow. */
export function accountRecipeFor(rule: Rule): Recipe | undefined {
  const { actions, resources, condition } = rule;
  if (!isPlain(rule) || condition.length > 0 || !resources.includes('*')) return undefined;
  return ACCOUNT_RECIPES.find((recipe) => actionsOfRecipe(recipe).every((one) => coversAction(actions, one)));
}
