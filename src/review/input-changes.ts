// Changes that belong to no one principal: things that we do not read, credentials, and variables.
import { Doubt, PROVIDER } from '../evaluator/doubt';
import { ownRules } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { Rule } from '../evaluator/rule';
import { doubtsOf } from '../evaluator/truth';
import { sourcesIn } from '../evaluator/unknown-labels';
import { LEFT_OUT_STACK, UnreadPart } from '../evaluator/unrelated';
import { groupBy } from '../util/collections';
import { hasUnknown } from '../util/unknown';

const POOLED =
  'a state does not show providers, so all of it is taken to be in one account; a plan shows them';
const SAME_AT_APPLY =
  'a value known only at apply is taken as unchanged where its definition is; a plan has the real values';

export interface InputChanges {
  /** Changes through which anyone may gain. */
  readonly doubts: readonly Doubt[];
  readonly notes: readonly string[];
  /** What is true of both sides, and so would be said on every run. */
  readonly standingNotes: readonly string[];
}

/** The unread parts of a model for which the other has no twin. An address is no part of the comparison. */
function withoutTwin({ input }: Model, other: Model): UnreadPart[] {
  const keyOf = ({ fingerprint, place }: UnreadPart): string => `${fingerprint} ${place}`;
  const twins = groupBy(other.input.unread, keyOf);
  return input.unread.filter(
    (part) => part.type !== LEFT_OUT_STACK && twins.get(keyOf(part))?.pop() === undefined,
  );
}

function unreadDoubts(before: Model, after: Model): Doubt[] {
  const [gone, come] = [withoutTwin(before, after), withoutTwin(after, before)];
  const isIn = (parts: readonly UnreadPart[], { address }: UnreadPart): boolean =>
    parts.some((part) => part.address === address);
  const doubt = (
    { address, problem, mentionsDataHub }: UnreadPart,
    change: 'is new' | 'has changed' | 'is gone',
  ): Doubt =>
    mentionsDataHub
      ? Doubt.of('changeForDataHub', address, change)
      : Doubt.of('unreadChange', address, problem, change);
  return [
    ...come.map((part) => doubt(part, isIn(gone, part) ? 'has changed' : 'is new')),
    ...gone.filter((part) => !isIn(come, part)).map((part) => doubt(part, 'is gone')),
  ];
}

function credentialDoubts(before: Model, after: Model, apart: boolean): Doubt[] {
  const pooled = ({ input }: Model): Map<string, ReadonlySet<string>> =>
    apart
      ? new Map(input.credentials)
      : new Map([['', new Set([...input.credentials.values()].flatMap((set) => [...set]))]]);
  const earlier = pooled(before);
  return [...pooled(after)].flatMap(([account, credentials]) => {
    const old = [...(earlier.get(account) ?? [])];
    const added = [...credentials].filter((one) => !old.includes(one));
    if (old.length === 0 || added.length === 0 || after.isUnrelated(PROVIDER, account)) return [];
    return Doubt.of('newCredentials', old.join(', '), added.join(', '));
  });
}

function accountDoubts(before: Model, after: Model, apart: boolean): Doubt[] {
  if (apart || after.isUnrelated(PROVIDER, '')) return [];
  if (Math.max(before.accounts.size, after.accounts.size) > 1) return [Doubt.of('pooledState')];
  const [[old], [next]] = [before.accounts, after.accounts];
  const moved = before.knowsAccounts && after.knowsAccounts && old && next && old !== next;
  return moved ? [Doubt.of('newAccount', old, next)] : [];
}

/** The labels of the unknown values that bear on access. */
export function unknownsIn(model: Model): Set<string> {
  const textsOf = ({ actions, resources, condition }: Rule): string[] => [
    ...actions,
    ...resources,
    ...condition.flatMap(({ values }) => values),
  ];
  const rules = [
    ...model.identities.flatMap((one) => [...ownRules(one), ...(one.trust ?? [])]),
    ...model.unattachedPolicies.flatMap((policy) => policy.rules),
  ];
  const truths = [
    ...rules.map(({ inForce = true }) => inForce),
    ...model.identities.flatMap(({ groups }) => groups.map(({ exists }) => exists)),
  ];
  const texts = [...model.identities.map(({ name }) => name), ...[...new Set(rules)].flatMap(textsOf)];
  return new Set([
    ...texts.filter(hasUnknown).flatMap(sourcesIn),
    ...truths.flatMap(doubtsOf).flatMap(({ kind, subject }) => (kind === 'atApply' ? subject : [])),
  ]);
}

export const usesVariable = (labels: ReadonlySet<string>, name: string): boolean =>
  [...labels].some((label) => `${label}.`.startsWith(`var.${name}.`));

/** All that reads a variable with a new value counts as changed. The doubt says why, where access reads it. */
function declarationDoubts(after: Model): Doubt[] {
  return after.input.doubts.filter(
    ({ kind, subject: [, variable] }) =>
      kind !== 'newDeclaredValue' || usesVariable(unknownsIn(after), variable),
  );
}

function defaultNotes(before: Model, after: Model): string[] {
  return after.input.variables.flatMap(({ stack, name, text }) => {
    const earlier =
      before.input.variables.find((one) => one.stack === stack && one.name === name)?.text ?? text;
    return earlier !== text && usesVariable(unknownsIn(after), name)
      ? `the default of var.${name} changes from ${earlier} to ${text}`
      : [];
  });
}

export function inputChanges(before: Model, after: Model, apart: boolean): InputChanges {
  const credentials = credentialDoubts(before, after, apart);
  const changed = new Set(withoutTwin(after, before));
  const unchanged = after.input.unread
    .filter((part) => !changed.has(part))
    .map(
      ({ address, problem, type }) =>
        `${address} ${problem}${type === LEFT_OUT_STACK ? '' : '; its definition is unchanged'}`,
    );
  const [old, next] = [before.input.notes, after.input.notes];
  const standingNotes = [
    ...(before.input.kind === 'state' && after.input.kind === 'state' ? [POOLED] : []),
    ...unchanged,
    ...(unknownsIn(before).size > 0 && unknownsIn(after).size > 0 ? [SAME_AT_APPLY] : []),
    ...old.filter((note) => next.includes(note)),
  ];
  const notes = [...defaultNotes(before, after), ...old, ...next].filter(
    (note) => !standingNotes.includes(note),
  );
  return {
    doubts: [
      ...unreadDoubts(before, after),
      ...declarationDoubts(after),
      ...(credentials.length > 0 ? credentials : accountDoubts(before, after, apart)),
    ],
    notes: [...new Set(notes)],
    standingNotes: [...new Set(standingNotes)],
  };
}
