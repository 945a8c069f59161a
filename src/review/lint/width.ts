// Allows that give more than their authors are likely to mean.
import { actionPath, problem, resourcePath } from './finding';
import { ANY_SHARD_ACTION } from '../../datahub/bundles';
import { ResourceForm, SHAPES } from '../../datahub/resource-form';
import { Problem } from '../../evaluator/policy';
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
    return [
      problem(
        'warning',
        'read-only-commits',
        at,
        message,
        'Spell out the actions, or use DataHubProjectAccess at level READ.',
      ),
    ];
  }
  if (!/^(\*|\*:\*|dhs:\*+)$/i.test(action)) return [];
  return [
    problem(
      'warning',
      'too-wide',
      at,
      `"${action}" allows every DataHub action, deleting and future ones included`,
      'Spell out the actions that are needed.',
    ),
  ];
}

export function lintWidth(rule: Rule): Problem[] {
  const known = catalogueActionsOf(rule);
  if (rule.effect === 'Deny' || known.length === 0 || rule.actions.some(hasUnknown)) return [];
  const forms = new Set(rule.resources.flatMap((pattern) => formsOf(pattern)));
  if (rule.notResource || (rule.notAction && forms.size > 0)) {
    const [key, at] = rule.notResource
      ? ['Resource', resourcePath(rule, 0)]
      : ['Action', actionPath(rule, 0)];
    return [
      problem(
        'warning',
        'too-wide',
        at,
        `an Allow with Not${key} also covers all that is added later`,
        `List what is needed under ${key}.`,
      ),
    ];
  }
  const found = rule.actions.flatMap((action, position) => lintPattern(rule, action, position, forms));
  // The console needs ListProject and GetProject on every project.
  const inside = known.filter(
    ({ name, resourceForm }) => SHAPES[resourceForm].named.length > 0 && name !== 'GetProject',
  );
  rule.resources.forEach((pattern, position) => {
    const own = formsOf(pattern);
    if (isEveryProject(pattern) && inside.some(({ resourceForm }) => own.includes(resourceForm))) {
      found.push(
        problem(
          'warning',
          'too-wide',
          resourcePath(rule, position),
          `"${pattern}" covers every project, future ones included`,
          'Name the projects, or a prefix of them.',
        ),
      );
    }
  });
  return found;
}
