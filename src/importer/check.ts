// Compares what the finished calls will allow with what the input allows, for each principal with its groups.
import { Call, rulesOfCall } from './call';
import { listed } from './listed';
import { ACTIONS } from '../datahub/catalogue';
import { Gain, gainsOf } from '../evaluator/compare';
import { doubtText, TOO_COMPLEX } from '../evaluator/doubt';
import { Identity, identityKey, ownRules } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { actionTruth, Rule, ruleJson, whenInForce } from '../evaluator/rule';
import { getOrAdd, groupBy } from '../util/collections';

/** Access that only the input or only the code gives, in words. */
export interface Difference {
  readonly principal: Identity;
  readonly text: string;
}

export interface Differences {
  readonly gained: readonly Difference[];
  readonly missing: readonly Difference[];
}

function onlyCatalogue(rule: Rule): Rule[] {
  return [...groupBy(ACTIONS, ({ action }) => JSON.stringify(actionTruth(rule, action))).values()].flatMap(
    (group) => {
      const truth = actionTruth(rule, group[0].action);
      const actions = group.map(({ action }) => action);
      return truth === false ? [] : whenInForce({ ...rule, actions, notAction: false }, truth);
    },
  );
}

/** One line for each set of actions, with its patterns. */
function describe(gains: readonly Gain[]): string[] {
  const byPattern = groupBy(gains, ({ rule, pattern, dependsOn }) =>
    JSON.stringify([rule.policy, pattern, dependsOn]),
  );
  const lines = [...byPattern.values()].map((group) => {
    const [{ rule, pattern, dependsOn }] = group;
    const doubt = dependsOn.length > 0 ? `, depending on ${dependsOn.map(doubtText).join('; ')}` : '';
    const actions = listed(group.map(({ example }) => example.action));
    return { actions, pattern, end: `(${rule.policy})${doubt}` };
  });
  return [...groupBy(lines, ({ actions, end }) => actions + end).values()].map(
    (group) => `${group[0].actions} on ${listed(group.map(({ pattern }) => pattern))} ${group[0].end}`,
  );
}

function compare(before: readonly Rule[], after: readonly Rule[]): Record<keyof Differences, string[]> {
  const gained = gainsOf(before, after);
  const lost = gainsOf(after.flatMap(onlyCatalogue), before.flatMap(onlyCatalogue));
  const unfinished =
    gained.complete && lost.complete ? [] : [`perhaps more: it has ${doubtText(TOO_COMPLEX)}`];
  return { gained: describe(gained.gains), missing: [...describe(lost.gains), ...unfinished] };
}

/** The calls take the place of all that is attached to `replaced`. Everyone else keeps their policies. */
export function differences(
  model: Model,
  replaced: ReadonlySet<Identity>,
  calls: readonly Call[],
): Differences {
  const written = new Map<string, Rule[]>();
  for (const call of calls) {
    const rules = rulesOfCall(call);
    for (const who of call.principals) getOrAdd(written, identityKey(who), (): Rule[] => []).push(...rules);
  }
  const newRules = (who: Identity): Rule[] => [
    ...(replaced.has(who) ? [] : ownRules(who)),
    ...(written.get(identityKey(who)) ?? []),
  ];
  const pooled = (who: Identity, rulesOf: (one: Identity) => Rule[]): Rule[] => [
    ...rulesOf(who),
    ...who.groups.flatMap(({ group, exists }) => rulesOf(group).map((rule) => whenInForce(rule, exists))),
  ];

  // Many users have the same policies, so each pair of lists is compared once.
  const ids = new Map<string, number>();
  const idsByRule = new Map<Rule, number>();
  const idOf = (rule: Rule): number =>
    getOrAdd(idsByRule, rule, () =>
      getOrAdd(ids, JSON.stringify([rule.policy, ruleJson(rule), rule.inForce]), () => ids.size),
    );
  const known = new Map<string, Record<keyof Differences, string[]>>();
  const found = model.identities.map((principal) => {
    const [before, after] = [pooled(principal, ownRules), pooled(principal, newRules)];
    const key = [before, after].map((rules) => rules.map(idOf)).join(' ');
    return { principal, ...getOrAdd(known, key, () => compare(before, after)) };
  });
  return {
    gained: found.flatMap(({ principal, gained }) => gained.map((text) => ({ principal, text }))),
    missing: found.flatMap(({ principal, missing }) => missing.map((text) => ({ principal, text }))),
  };
}
