import { actionPath } from './paths';
import { ACTIONS, CATALOGUE, findOperation } from '../../datahub/catalogue';
import { error, JsonPath, Problem, warning } from '../../evaluator/policy';
import { isDeny, Rule } from '../../evaluator/rule';
import { matchesAction } from '../../ram/wildcard';
import { nearest } from '../../util/nearest';
import { hasUnknown } from '../../util/unknown';

/** Real, though they belong to no operation in the catalogue. */
const OTHER_ACTIONS = ['dhs:FetchConfig', 'dhs:ReportStatus'];
const KNOWN = [...ACTIONS.map(({ action }) => action), ...OTHER_ACTIONS];
const OPERATIONS = CATALOGUE.map(({ name }) => name);

export const WRONG_SERVICE = /^(data[-_]?hubs?|dh|dhub|dsh)$/i;

function unknownAction(name: string): string {
  const operation = findOperation(nearest(name, OPERATIONS) ?? '');
  if (!operation) return 'Check its spelling against the table of operations.';
  const { action } = operation;
  return action === `dhs:${operation.name}`
    ? `Did you mean "${action}"?`
    : `${operation.name} is allowed by "${action}".`;
}

/** `nothing` says what a wrong action does in its statement, such as "allows nothing". */
function lintAction(action: string, at: JsonPath, nothing: string): Problem | undefined {
  const tidy = action.replace(/\s/g, '').replace('：', ':');
  const [service, name] = tidy.split(':');
  if (tidy !== action) {
    const what = /\s/.test(action) ? 'a space' : 'a full-width colon';
    return error(
      'malformed-action',
      at,
      `"${action}" has ${what} in it, so it ${nothing}`,
      `Write "${tidy}".`,
    );
  }
  if (name === undefined ? !action.includes('*') : !service || !name) {
    const meant = findOperation(action)?.action;
    const fix = meant ? `Write "${meant}".` : 'Write it as "service:Action".';
    return error('malformed-action', at, `"${action}" is not an action, so it ${nothing}`, fix);
  }
  if (WRONG_SERVICE.test(service) && name !== undefined) {
    const fix = `Write "${findOperation(name)?.action ?? `dhs:${name}`}".`;
    return error('wrong-prefix', at, `DataHub's prefix is "dhs:", so "${action}" ${nothing}`, fix);
  }
  if (service.toLowerCase() !== 'dhs') return undefined;
  if (KNOWN.some((known) => matchesAction(action, known))) return undefined;
  const message = `"${action}" is no action that DataHub is known to check`;
  return warning('unknown-action', at, message, unknownAction(name));
}

export function lintActions(rule: Rule): Problem[] {
  const nothing = rule.notAction ? 'leaves nothing out' : `${isDeny(rule) ? 'denies' : 'allows'} nothing`;
  return rule.actions.flatMap((action, position) =>
    hasUnknown(action) ? [] : (lintAction(action, actionPath(rule, position), nothing) ?? []),
  );
}
