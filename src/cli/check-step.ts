// One step of a `check`, as rows and as JSON.
import { StepAnswer } from './check-answer';
import { Hinted } from './hints';
import { Row } from './print';
import { resourceTruth, Rule, ruleJson, ruleLocation } from '../evaluator/rule';

/** A statement of a hundred topics is shown with the few that bear on the request. */
function statementText(rule: Rule, resource: string): string {
  if (rule.resources.length <= 3) return JSON.stringify(ruleJson(rule));
  const anyAccount = (arn: string): string => arn.replace(/^((?:[^:]*:){3})[^:]*/, '$1*');
  const bearing = rule.resources.filter(
    (pattern) =>
      resourceTruth({ ...rule, notResource: false, resources: [anyAccount(pattern)] }, resource) !== false,
  );
  const resources = [...bearing, `… ${rule.resources.length - bearing.length} more`];
  return JSON.stringify(ruleJson({ ...rule, resources }));
}

export const callNames = ({ calls }: StepAnswer): string => calls.map(({ name }) => name).join(', ');

function unknownAction(step: StepAnswer): string {
  return `the action that RAM checks for ${callNames(step)}, which Alibaba does not document`;
}

export function stepRows(step: StepAnswer, hinted: Hinted): Row[] {
  const { request, resource, answer, deciding, dependsOn, isLacking, near } = step;
  if (!request || resource === undefined) {
    return [
      { lead: 'depends on', text: `${unknownAction(step)} (to try one, give --action and --resource)` },
    ];
  }
  const statement = (rule: Rule): Row['details'] => [['statement', statementText(rule, resource)]];
  const isAssumed = step.calls.length > 0 && step.calls.every(({ basis }) => basis === 'assumed');
  const rows: Row[] = [
    { lead: 'action', text: `${request.action}${isAssumed ? ' (assumed)' : ''}` },
    { lead: 'resource', text: resource },
    ...deciding.map((rule) => ({
      lead: answer === 'depends' ? 'may apply' : `${answer} by`,
      text: ruleLocation(rule),
      details: statement(rule),
    })),
    ...dependsOn.map((reason) => ({ lead: 'depends on', text: hinted(reason) })),
  ];
  if (isLacking && answer === 'denied') {
    const text = near?.onlyConditionFails
      ? 'a condition: a statement has this action and resource, and only its condition fails'
      : 'default: no statement allows it';
    rows.push({ lead: 'denied by', text });
  }
  if (near) {
    const text = `${ruleLocation(near.rule)}, but ${near.reason}`;
    rows.push({ lead: 'nearest', text, details: statement(near.rule) });
  }
  return rows;
}

export function stepJson(step: StepAnswer): object {
  const { calls, request, resource, answer, deciding, dependsOn, near } = step;
  const describe = (rule: Rule): object => ({ place: ruleLocation(rule), statement: ruleJson(rule) });
  return {
    decision: answer,
    calls: calls.map(({ name, basis }) => ({ name, basis })),
    action: request?.action,
    resource,
    dependsOn: request ? dependsOn : [unknownAction(step)],
    statements: deciding.map(describe),
    nearestMiss: near && {
      ...describe(near.rule),
      reason: near.reason,
      onlyConditionFails: near.onlyConditionFails,
    },
  };
}
