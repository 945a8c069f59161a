// Gains and losses by statement, as the JSON of `diff` and its `--verbose` list them.
import { conditionText, resourceText } from './wording';
import { findAction, operationsOf } from '../datahub/catalogue';
import { Request } from '../evaluator/decide';
import { Doubt, doubtsKey } from '../evaluator/doubt';
import { Gain } from '../evaluator/gain-search';
import { Rule, ruleLocation } from '../evaluator/rule';
import { displayText, widestPattern } from '../evaluator/unknown-labels';
import { matchesAction } from '../ram/wildcard';
import { groupBy, sortedSet } from '../util/collections';

/** Access gained or lost on one resource pattern, through one statement. */
export interface Change {
  readonly operations: readonly string[];
  /** Actions and action patterns that reach beyond the catalogue. */
  readonly otherActions: readonly string[];
  readonly resource: string;
  readonly conditions: readonly string[];
  /** Whether the statement is an Allow that came or went, or a Deny. */
  readonly effect: string;
  readonly policy: string;
  readonly statement: string;
  readonly example: Request;
  /** Empty if the change is certain. */
  readonly dependsOn: readonly Doubt[];
}

/** The action patterns of a gain's rule that match its example. */
export function actionPatternsOf({ rule, unblocked, example }: Gain): string[] {
  const matching = ({ actions }: Rule): string[] =>
    actions.filter((pattern) => matchesAction(widestPattern(pattern), example.action));
  const own = rule.notAction ? ['*'] : matching(rule);
  // When a Deny of every action goes, only the actions of the Allow are gained.
  const allowed = unblocked && !unblocked.notAction && !unblocked.opaque ? matching(unblocked) : [];
  const narrower = allowed.filter(
    (action) => action !== '*' && own.some((pattern) => matchesAction(pattern, action)),
  );
  if (narrower.length > 0) return narrower;
  return rule.notAction ? [`all but ${rule.actions.join(', ')}`] : own;
}

export const targetOf = ({ rule, within }: Pick<Gain, 'rule' | 'within'>): string =>
  rule.notResource && within === '*'
    ? `every resource but ${rule.resources.map(resourceText).join(', ')}`
    : resourceText(within);

/** `via` is the group through which the principal has these. */
export function changesOf(gains: readonly Gain[], via?: string): Change[] {
  const keyOf = ({ rule, within, dependsOn }: Gain): string =>
    `${within}\n${rule.effect} ${ruleLocation(rule)} ${doubtsKey(dependsOn)}`;
  const groups = groupBy(gains, keyOf);
  return [...groups.keys()].sort().map((key) => {
    const group = groups.get(key)!;
    const { rule, dependsOn } = group[0];
    const listed = group.filter(({ example }) => findAction(example.action));
    // The operation that moves data makes the most telling example.
    const moving = ['dhs:GetRecords', 'dhs:PutRecords'].flatMap((action) =>
      listed.filter((gain) => gain.example.action === action),
    );
    const { example } = moving[0] ?? listed[0] ?? group[0];
    const beyond = rule.opaque ? group : group.filter((gain) => !findAction(gain.example.action));
    return {
      operations: rule.opaque ? [] : sortedSet(listed.flatMap((gain) => operationsOf(gain.example.action))),
      otherActions: sortedSet(beyond.flatMap(actionPatternsOf)).map(displayText),
      resource: targetOf(group[0]),
      conditions: conditionText(rule.condition),
      effect: rule.effect,
      policy: rule.policy,
      statement: ruleLocation({ ...rule, via: via ?? rule.via }),
      example,
      dependsOn,
    };
  });
}
