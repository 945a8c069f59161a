// What one side gives a principal and the other does not. Allows and Denies are compared apart, and a group apart
// from its members. So a line about a Deny or a member stays the same when a deploy changes the Allows around it.
import { CompareOptions, gainsOf } from '../../evaluator/compare';
import { Doubt, DoubtKind, TOO_COMPLEX } from '../../evaluator/doubt';
import { Gain } from '../../evaluator/gain-search';
import { Attachment, Identity, ownRules } from '../../evaluator/identity';
import { mayBeResourceOf } from '../../evaluator/leading-actions';
import { PairCache } from '../../evaluator/pair-cache';
import { isDeny, Rule } from '../../evaluator/rule';
import { widestPattern } from '../../evaluator/unknown-labels';
import { hasWildcard, matchesAction } from '../../ram/wildcard';
import { getOrAdd, groupBy } from '../../util/collections';
import { hasUnknown } from '../../util/unknown';
import { FORMAT_1 } from '../snapshot/format-1';

/** A part of one rule. */
export interface Difference {
  readonly rule: Rule;
  /** The other side has every known operation that this action pattern matches. */
  readonly isOnlyBeyond: boolean;
  /** Empty if the difference is certain. */
  readonly dependsOn: readonly Doubt[];
}

/** What the code leaves open. With any other doubt, such as one about RAM, the two sides still differ. */
const ABOUT_THE_CODE: readonly DoubtKind[] = [
  'atApply',
  'severalTexts',
  'faultyTrust',
  'unknownAttribute',
  'tooComplex',
];

export const aboutTheCode = (doubts: readonly Doubt[]): Doubt[] =>
  [...new Set(doubts)].filter(({ kind }) => ABOUT_THE_CODE.includes(kind));

const knownAction = ({ example }: Gain): string | undefined => FORMAT_1.spellingOf(example.action);

function doubtsOfAll(gains: readonly Gain[]): Doubt[] {
  const each = gains.map(({ dependsOn }) => aboutTheCode(dependsOn));
  return each.some((doubts) => doubts.length === 0) ? [] : aboutTheCode(each.flat());
}

/** The gains of one rule on one resource pattern, by the actions that the rule has. */
function partsOf(gains: readonly Gain[], options: CompareOptions): Difference[] {
  const { rule, pattern } = gains[0];
  const whole = { ...rule, resources: rule.notResource ? rule.resources : [pattern] };
  if (rule.notAction || rule.system) {
    return [{ rule: whole, isOnlyBeyond: false, dependsOn: doubtsOfAll(gains) }];
  }
  return rule.actions.flatMap((action): Difference[] => {
    const own = gains.filter(({ example }) => matchesAction(widestPattern(action), example.action));
    const part = (actions: string[], some: readonly Gain[], isOnlyBeyond: boolean): Difference[] =>
      some.length > 0 ? [{ rule: { ...whole, actions }, isOnlyBeyond, dependsOn: doubtsOfAll(some) }] : [];
    const known = own.filter(knownAction);
    const all =
      hasWildcard(action) && own.length > 0
        ? gainsOf([], [{ ...whole, actions: [action] }], options).gains.filter(knownAction)
        : known;
    if (known.length === all.length) return part([action], own, false);
    // The other side has some of its operations. If it loses one of them, that must show as a new line.
    const beyond = own.filter((gain) => !knownAction(gain));
    return [
      ...known.flatMap((gain) => part([knownAction(gain)!], [gain], false)),
      ...part([action], beyond, true),
    ];
  });
}

function withResources(rule: Rule, keeps: (pattern: string) => boolean): Rule[] {
  const resources = rule.notResource || rule.opaque ? rule.resources : rule.resources.filter(keeps);
  return resources.length > 0 ? [{ ...rule, effect: 'Allow', resources }] : [];
}

/** The parts of `ours` that `theirs` lacks. */
export function differencesOf(
  ours: readonly Rule[],
  theirs: readonly Rule[],
  options: CompareOptions,
): Difference[] {
  return (['Allow', 'Deny'] as const).flatMap((effect) => {
    const asAllows = (rules: readonly Rule[], keeps: (pattern: string) => boolean): Rule[] =>
      rules
        .filter((rule) => isDeny(rule) === (effect === 'Deny'))
        .flatMap((rule) => withResources(rule, keeps));
    const withText = ours.filter(({ opaque, system }) => !opaque || system);
    const given = asAllows(withText, (pattern) => mayBeResourceOf(options, pattern));
    if (given.length === 0) return [];
    // A name that is still unknown fits nothing in the account, so it explains nothing there.
    const others = asAllows(theirs, (pattern) => !hasUnknown(pattern));
    const { gains, complete } = gainsOf(others, given, options);
    const byRule = [...groupBy(gains, ({ rule }) => rule).values()];
    const found = complete
      ? byRule.flatMap((same) =>
          [...groupBy(same, ({ pattern }) => pattern).values()].flatMap((some) => partsOf(some, options)),
        )
      : given.map((rule) => ({ rule, isOnlyBeyond: false, dependsOn: [TOO_COMPLEX] }));
    return found.map((one) => ({ ...one, rule: { ...one.rule, effect } }));
  });
}

/** A rule without those pairs of an action and a resource in which one of `parts` lies. */
function withoutParts(rule: Rule, parts: readonly Difference[]): Rule[] {
  const own = parts
    .map((part) => part.rule)
    .filter(({ policy, index }) => policy === rule.policy && index === rule.index);
  if (own.length === 0) return [rule];
  if (rule.notAction || rule.notResource) return [];
  return rule.resources.flatMap((pattern) => {
    const gone = own.filter(({ resources }) => resources.includes(pattern)).flatMap(({ actions }) => actions);
    const actions = rule.actions.filter((action) =>
      gone.every((one) => !matchesAction(widestPattern(action), one)),
    );
    return actions.length > 0 ? [{ ...rule, actions, resources: [pattern] }] : [];
  });
}

/**
 * What the account still has of the parts that are missing. Say that the code denies `topics/*`, and the account only
 * `topics/cards`. The missing part is `topics/*` with or without that Deny, so its removal would not show.
 */
export function remainsOf(
  missing: readonly Difference[],
  account: readonly Rule[],
  code: readonly Rule[],
  options: CompareOptions,
): Difference[] {
  if (missing.length === 0) return [];
  const keyOf = ({ rule, isOnlyBeyond }: Difference): string =>
    JSON.stringify([rule.policy, rule.index, rule.actions, rule.resources, isOnlyBeyond]);
  const extra = new Set(differencesOf(account, code, options).map(keyOf));
  const intact = code.flatMap((rule) => withoutParts(rule, missing));
  return differencesOf(account, intact, options).filter((one) => !extra.has(keyOf(one)));
}

const hasText = ({ system, policy }: Attachment): boolean => system || policy !== undefined;

/** The rules whose text this side gives. A policy that the code only names is not among them. */
export function givenRules(identity: Identity | undefined): Rule[] {
  return identity ? ownRules({ ...identity, attachments: identity.attachments.filter(hasText) }) : [];
}

/** Many principals have the same policies. */
export class DifferenceCache {
  private readonly known: PairCache<CompareOptions, string, Difference[]> = new PairCache();
  private readonly ids: Map<readonly Rule[], number> = new Map();

  public between(
    ours: Identity | undefined,
    theirs: Identity | undefined,
    options: CompareOptions,
  ): Difference[] {
    const key = JSON.stringify(
      [ours, theirs].map((one) =>
        one?.attachments.map(({ rules, exists }) => [getOrAdd(this.ids, rules, () => this.ids.size), exists]),
      ),
    );
    return this.known.get(options, key, () => differencesOf(givenRules(ours), givenRules(theirs), options));
  }
}
