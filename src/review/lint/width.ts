// Allows that give more than their authors are likely to mean.
import { actionPath, resourcePath } from './paths';
import { ANY_SHARD_ACTION } from '../../datahub/bundles';
import { ResourceForm, SHAPES } from '../../datahub/resource-form';
import { Problem, warning } from '../../evaluator/policy';
import { catalogueActionsOf, Rule } from '../../evaluator/rule';
import { splitArn } from '../../ram/arn-pattern';
import { hasWildcard, matches, matchesAction } from '../../ram/wildcard';
import { hasUnknown } from '../../util/unknown';
import { formsOf } from '../pattern-forms';

/** No real project has these names, so a pattern that matches both is for every project. */
const UNLIKELY_NAMES = ['q0_stranger_0', 'z9_unheard_9'];

function isEveryProject(pattern: string): boolean {
  const path = splitArn(pattern).path || (pattern.endsWith('*') ? '*' : '');
  const [head, project = '*'] = path.split('/');
  if (hasUnknown(project)) return false;
  return matches(head, 'projects') && UNLIKELY_NAMES.every((name) => matches(project, name));
}

function lintPattern(
  rule: Rule,
  action: string,
  position: number,
  forms: ReadonlySet<ResourceForm>,
): Problem[] {
  if (!hasWildcard(action) || action === ANY_SHARD_ACTION.action) return [];
  const live = catalogueActionsOf(rule)
    .filter((entry) => forms.has(entry.resourceForm) && matchesAction(action, entry.action))
    .map((entry) => entry.action);
  if (live.length === 0) return [];
  const at = actionPath(rule, position);
  if (/^dhs:get/i.test(action) && live.includes('dhs:GetSubscription')) {
    const message = `"${action}" also commits offsets, since RAM checks dhs:GetSubscription for CommitOffset`;
    const fix = 'Spell out the actions, or use DataHubProjectAccess at level READ.';
    return [warning('read-only-commits', at, message, fix)];
  }
  if (!/^(\*|\*:\*|dhs:\*+)$/i.test(action)) return [];
  const message = `"${action}" allows every DataHub action, deleting and future ones included`;
  return [warning('too-wide', at, message, 'Spell out the actions that are needed.')];
}

export function lintWidth(rule: Rule): Problem[] {
  const known = catalogueActionsOf(rule);
  if (rule.effect === 'Deny' || known.length === 0 || rule.actions.some(hasUnknown)) return [];
  const forms = new Set(rule.resources.flatMap((pattern) => formsOf(pattern)));
  if (rule.notResource || (rule.notAction && forms.size > 0)) {
    const key = rule.notResource ? 'Resource' : 'Action';
    const message = `an Allow with Not${key} also covers all that is added later`;
    const at = ['Statement', rule.index, `Not${key}`, 0];
    return [warning('too-wide', at, message, `List what is needed under ${key}.`)];
  }
  const found = rule.actions.flatMap((action, position) => lintPattern(rule, action, position, forms));
  // The console needs ListProject and GetProject on every project.
  const inside = known.filter(
    ({ name, resourceForm }) => SHAPES[resourceForm].named.length > 0 && name !== 'GetProject',
  );
  rule.resources.forEach((pattern, position) => {
    const own = formsOf(pattern);
    if (isEveryProject(pattern) && inside.some(({ resourceForm }) => own.includes(resourceForm))) {
      const message = `"${pattern}" covers every project, future ones included`;
      found.push(
        warning('too-wide', resourcePath(rule, position), message, 'Name the projects, or a prefix of them.'),
      );
    }
  });
  return found;
}
