// Compares what the finished calls will allow with what the input allows, for each principal with its groups.
import { Call, rulesOfCall } from './call';
import { definitelyCovers, onlyCatalogue } from './permit';
import { Plan } from './plan';
import { listed } from './text';
import { gainsOf } from '../evaluator/compare';
import { doubtText, TOO_COMPLEX } from '../evaluator/doubt';
import { Gain } from '../evaluator/gain-search';
import { Identity, identityKey, ownRules } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { actionsMayMeet, hasOnlyCatalogueActions } from '../evaluator/pattern-overlap';
import { isDeny, Rule, ruleJson, whenInForce } from '../evaluator/rule';
import { getOrAdd, groupBy } from '../util/collections';

/** In words, the access that only the code gives, and the access that only the input gives. */
export type AccessChanges = Readonly<Record<'gained' | 'missing', readonly string[]>>;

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

/** The rules of one principal, or of a user with its groups. */
interface Sides {
  readonly before: readonly Rule[];
  readonly after: readonly Rule[];
  /** Old Allows that are meant to stay outside the code. */
  readonly leftAlone: readonly Rule[];
}

function compare({ before, after, leftAlone }: Sides): AccessChanges {
  const gained = gainsOf(before, after);
  const lost = gainsOf([...after, ...leftAlone].flatMap(onlyCatalogue), before.flatMap(onlyCatalogue));
  const unfinished =
    gained.complete && lost.complete ? [] : [`perhaps more: it has ${doubtText(TOO_COMPLEX)}`];
  return { gained: describe(gained.gains), missing: [...describe(lost.gains), ...unfinished] };
}

/** Whether `wider` matches every request that `narrower` matches, whatever their effects. */
function covers(wider: readonly Rule[], narrower: readonly Rule[]): boolean {
  const asAllows = (rules: readonly Rule[]): Rule[] =>
    rules.map((rule) => (isDeny(rule) ? { ...rule, effect: 'Allow' } : rule));
  return narrower.length === 0 || definitelyCovers(asAllows(wider), asAllows(narrower));
}

/**
 * Whether the new Allows match what the old ones do in the catalogue and nothing new beyond it, and likewise the
 * Denies. Such rules can be pooled with any others, and the answer for each operation stays the same.
 */
function isExact({ before, after, leftAlone }: Sides): boolean {
  if (before === after) return true;
  return (['Allow', 'Deny'] as const).every((effect) => {
    const [old, written, kept] = [before, after, leftAlone].map((rules) =>
      rules.filter((rule) => rule.effect === effect),
    );
    return covers(old, written) && covers([...written, ...kept], old.flatMap(onlyCatalogue));
  });
}

/** Whether a Deny that the code writes only for the catalogue may have limited an Allow beyond it. */
function mayOpenBeyondCatalogue({ before, after }: Sides): boolean {
  const allows = after.filter((rule) => !isDeny(rule) && !hasOnlyCatalogueActions(rule));
  return allows.some((allow) =>
    before.some((rule) => isDeny(rule) && !hasOnlyCatalogueActions(rule) && actionsMayMeet(rule, allow)),
  );
}

/** The calls take the place of all that is attached to the principals of `plan`. Everyone else keeps their policies. */
export function accessChanges(model: Model, plan: Plan, calls: readonly Call[]): AccessChanges {
  const written = new Map<string, Rule[]>();
  for (const call of calls) {
    const rules = rulesOfCall(call);
    for (const who of call.principals) getOrAdd(written, identityKey(who), (): Rule[] => []).push(...rules);
  }
  const ownSides = (who: Identity): Sides => {
    const [before, added] = [ownRules(who), written.get(identityKey(who))];
    const kept = plan.has(who) ? [] : before;
    return { before, after: added ? [...kept, ...added] : kept, leftAlone: plan.get(who)?.leftAlone ?? [] };
  };
  const sidesOf = new Map(model.identities.map((who) => [who, ownSides(who)]));
  const pooled = (who: Identity, side: keyof Sides): Rule[] => [
    ...sidesOf.get(who)![side],
    ...who.groups.flatMap(({ group, exists }) =>
      sidesOf.get(group)![side].map((rule) => whenInForce(rule, exists)),
    ),
  ];

  // Many principals have the same policies, so each set of lists is compared once.
  const ids = new Map<string, number>();
  const idsByRule = new Map<Rule, number>();
  const idOf = (rule: Rule): number =>
    getOrAdd(idsByRule, rule, () =>
      getOrAdd(ids, JSON.stringify([rule.policy, ruleJson(rule), rule.inForce]), () => ids.size),
    );
  const keyOf = (sides: Sides): string =>
    [sides.before, sides.after, sides.leftAlone].map((rules) => rules.map(idOf)).join(' ');
  const exact = new Set(
    [...groupBy(model.identities, (who) => keyOf(sidesOf.get(who)!)).values()]
      .filter(([first]) => isExact(sidesOf.get(first)!))
      .flat(),
  );

  const known = new Map<string, AccessChanges>();
  const found = model.identities.flatMap((principal) => {
    const sides = {
      before: pooled(principal, 'before'),
      after: pooled(principal, 'after'),
      leftAlone: pooled(principal, 'leftAlone'),
    };
    // Few users are in the same groups, so comparing each with its groups is slow. Most do not need it.
    const allExact = exact.has(principal) && principal.groups.every(({ group }) => exact.has(group));
    if (allExact && !mayOpenBeyondCatalogue(sides)) return [];
    return { principal, ...getOrAdd(known, keyOf(sides), () => compare(sides)) };
  });
  // Principals that gain or miss the same access share a line.
  const linesOf = (side: keyof AccessChanges): string[] => {
    const all = found.flatMap((one) =>
      one[side].map((text) => ({ text, label: model.label(one.principal) })),
    );
    return [...groupBy(all, ({ text }) => text)].map(([text, same]) =>
      model.isBarePolicy ? text : `${listed(same.map(({ label }) => label))}: ${text}`,
    );
  };
  return { gained: linesOf('gained'), missing: linesOf('missing') };
}
