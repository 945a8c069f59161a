// Gains and losses in the words of the grants, such as "read project shop".
import { actionPatternsOf, targetOf } from './changes';
import { phrasesFor, sentenceText, WORDS } from './phrases';
import { HeldActions } from './vocabulary';
import { conditionChangeText, conditionText } from './wording';
import { ACTIONS, findAction, findOperation } from '../datahub/catalogue';
import { Doubt, doubtsKey } from '../evaluator/doubt';
import { Gain } from '../evaluator/gain-search';
import { actionsMayMeet, patternsOf } from '../evaluator/pattern-overlap';
import { actionTruth, isDeny, resourceTruth, Rule } from '../evaluator/rule';
import { displayText } from '../evaluator/unknown-labels';
import { Condition, conditionId } from '../ram/condition';
import { chunks, getOrAdd, groupBy, sortedSet } from '../util/collections';

export type Direction = 'gains' | 'loses' | 'gains and loses';

export interface ChangeLine {
  readonly direction: Direction;
  readonly text: string;
  /** A loss of no known operation, but only of what a pattern such as `dhs:Get*` matches beyond them. */
  readonly isOnlyBeyond?: boolean;
  /** Empty if the change is certain. */
  readonly dependsOn: readonly Doubt[];
}

/** The rules of one source, before and after. */
export interface RuleLists {
  readonly old: readonly Rule[];
  readonly next: readonly Rule[];
}

interface Entry {
  readonly gain: Gain;
  readonly direction: Direction;
  /** The old and the new condition, where a statement only changes its condition. */
  readonly conditions?: readonly [Condition, Condition];
}

/** A Markdown row is kept or cut whole, so it must not be too long. */
const MAX_TARGETS = 40;

const CONDITION_IDS = new WeakMap<Condition, string>();

const idOf = (condition: Condition): string =>
  getOrAdd(CONDITION_IDS, condition, () => conditionId(condition));

/** An action that is spelt out may be a real one that the catalogue lacks. `dhs:GetCursor` is known not to be. */
function isLossBeyond({ direction, gain: { rule, example } }: Entry): boolean {
  const { action } = example;
  if (direction !== 'loses' || rule.opaque || !action.startsWith('dhs:') || findAction(action)) return false;
  return !rule.actions.includes(action) || findOperation(action.slice('dhs:'.length)) !== undefined;
}

/** The conditions under which these rules have the effect, the action and the pattern of a gain, by their ids. */
function conditionsFor(rules: readonly Rule[]): (gain: Gain) => Map<string, Condition> {
  const byPattern = new Map<string, Rule[]>();
  for (const rule of rules.filter(({ opaque }) => !opaque)) {
    for (const pattern of patternsOf(rule)) getOrAdd(byPattern, pattern, (): Rule[] => []).push(rule);
  }
  return ({ rule: { effect }, pattern, example }) => {
    const found = new Map<string, Condition>();
    for (const one of byPattern.get(pattern) ?? []) {
      if (one.effect === effect && actionTruth(one, example.action) === true) {
        found.set(idOf(one.condition), one.condition);
      }
    }
    return found;
  };
}

/** The condition that only the first side has, if there is exactly one. */
function onlyConditionIn(
  ours: Map<string, Condition>,
  theirs: Map<string, Condition>,
): Condition | undefined {
  const ids = [...ours.keys()].filter((id) => !theirs.has(id));
  return ids.length === 1 ? ours.get(ids[0]) : undefined;
}

function entriesOf(gained: readonly Gain[], lost: readonly Gain[], { old, next }: RuleLists): Entry[] {
  const [oldConditionsOf, newConditionsOf] = [old, next].map(conditionsFor);
  const entryOf = (gain: Gain, direction: Direction): Entry => {
    const before = oldConditionsOf(gain);
    const after = newConditionsOf(gain);
    const from = onlyConditionIn(before, after);
    const to = onlyConditionIn(after, before);
    if (!from || !to) return { gain, direction };
    const isNew = (direction === 'gains') !== isDeny(gain.rule);
    const isOwn = idOf(isNew ? to : from) === idOf(gain.rule.condition);
    return isOwn ? { gain, direction, conditions: [from, to] } : { gain, direction };
  };
  const keyOf = ({ gain, conditions }: Entry): string | undefined =>
    conditions && `${gain.rule.effect} ${gain.example.action} ${gain.pattern}`;
  const gains = gained.map((one) => entryOf(one, 'gains'));
  const losses = lost.map((one) => entryOf(one, 'loses'));
  const [gainKeys, lossKeys] = [gains, losses].map(
    (entries) => new Set(entries.flatMap((one) => keyOf(one) ?? [])),
  );
  // Where an unknown changes, the same access may come or go. That is one doubt, and it is told as the gain.
  const doubtKeyOf = ({ gain: { dependsOn, rule, example, within } }: Entry): string[] =>
    dependsOn.length > 0 && !rule.opaque
      ? [`${rule.effect} ${example.action} ${within} ${idOf(rule.condition)}`]
      : [];
  const mayGain = new Set(gains.flatMap(doubtKeyOf));
  return [
    ...gains.map((one): Entry =>
      lossKeys.has(keyOf(one) ?? '') ? { ...one, direction: 'gains and loses' } : one,
    ),
    ...losses.filter((one) => !gainKeys.has(keyOf(one) ?? '') && !mayGain.has(doubtKeyOf(one)[0])),
  ];
}

/** What follows the words for the access. */
function endingOf({ gain: { rule }, direction, conditions }: Entry): string {
  if (conditions) {
    return `, in part: ${isDeny(rule) ? 'the Deny is ' : ''}${conditionChangeText(...conditions)}`;
  }
  const when = conditionText(rule.condition).map((text) => `, ${text}`);
  if (!isDeny(rule)) return when.join('');
  return `${when.join('')}, as a Deny ${direction === 'gains' ? 'no longer blocks' : 'now blocks'} it`;
}

function sentencesOf(entries: readonly Entry[], holderRules: readonly Rule[]): string[] {
  const { rule } = entries[0].gain;
  const held: HeldActions = new Map();
  const rest = entries
    .map(({ gain }) => gain)
    .filter((gain) => gain.rule.notResource || !WORDS.holdIfSpeltOut(held, gain.example.action, gain.within));
  const hasAlready = (action: string, arn: string): boolean =>
    holderRules.some(
      (one) => !isDeny(one) && actionTruth(one, action) === true && resourceTruth(one, arn) === true,
    );
  const phrases = phrasesFor(held, isDeny(rule), hasAlready).flatMap((sentence) =>
    chunks(sentence.targets, MAX_TARGETS).map((targets) => sentenceText({ ...sentence, targets })),
  );
  const others = [...groupBy(rest, targetOf)].map(([target, gains]) => {
    const listed = new Set(gains.flatMap(({ example }) => findAction(example.action)?.action ?? []));
    const beyond = sortedSet(
      gains.filter(({ example }) => !findAction(example.action)).flatMap(actionPatternsOf),
    );
    const words = [
      listed.size === ACTIONS.length ? 'every DataHub operation' : WORDS.actionWords(listed),
      beyond.length > 0 && `whatever matches ${displayText(beyond.join(', '))}`,
    ];
    return `${words.filter(Boolean).join(', and ')} on ${target}`;
  });
  return [...phrases, ...others.sort()];
}

/** One line for a policy as a whole: a system policy, or one whose text we lack. */
function wholePolicyLine(entries: readonly Entry[], { old, next }: RuleLists): ChangeLine {
  const { gain, direction } = entries[0];
  const { system, policy } = gain.rule;
  const name = displayText(system ? `the system policy ${policy}` : policy);
  const others = (direction === 'loses' ? next : old).filter((rule) => rule.effect === gain.rule.effect);
  const onlyMayStay = (rule: Rule): boolean => rule.policy === policy && (rule.inForce ?? true) !== true;
  const isPart = others.some((rule) => actionsMayMeet(rule, gain.rule) && !onlyMayStay(rule));
  const isCertain = entries.some((one) => one.gain.dependsOn.length === 0);
  return {
    direction,
    isOnlyBeyond: entries.every(isLossBeyond),
    text: `${isPart ? 'part of ' : ''}what ${name} ${isDeny(gain.rule) ? 'may deny' : 'allows'}`,
    dependsOn: isCertain ? [] : [...new Set(entries.flatMap((one) => one.gain.dependsOn))],
  };
}

export function changeLines(gained: readonly Gain[], lost: readonly Gain[], rules: RuleLists): ChangeLine[] {
  const isWhole = ({ gain: { rule } }: Entry): boolean =>
    rule.opaque === true || (rule.system === true && !isDeny(rule));
  const layers = groupBy(entriesOf(gained, lost, rules), (entry) => {
    const { gain, direction, conditions } = entry;
    const { effect, policy, condition } = gain.rule;
    const layer = isWhole(entry)
      ? [policy]
      : [doubtsKey(gain.dependsOn), ...(conditions ?? [condition]).map(idOf)];
    return `${direction} ${effect} ${layer.join('\n')}${!isWhole(entry) && isLossBeyond(entry) ? ' beyond' : ''}`;
  });
  return [...layers.keys()].sort().flatMap((key) => {
    const entries = layers.get(key)!;
    if (isWhole(entries[0])) return wholePolicyLine(entries, rules);
    const { gain, direction } = entries[0];
    const ending = endingOf(entries[0]);
    return sentencesOf(entries, direction === 'loses' ? rules.old : rules.next).map((sentence) => ({
      direction,
      isOnlyBeyond: isLossBeyond(entries[0]),
      text: sentence + ending,
      dependsOn: gain.dependsOn,
    }));
  });
}
