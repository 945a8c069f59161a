// The comment at the top of the imported code: what is missing, what is left out, and what can be detached.
import { Difference } from './check';
import { comment } from './comment';
import { listed } from './listed';
import { isOwnOutput } from './own-output';
import { Plan } from './plan';
import { Omission } from './principal-import';
import { ownRules } from '../evaluator/identity';
import { Model } from '../evaluator/model';
import { isDeny } from '../evaluator/rule';
import { groupBy, sortedSet } from '../util/collections';

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? ['//', ...comment(title), ...lines] : [];
}

function item(text: string, depth: number = 0): string[] {
  return comment(text, `${'  '.repeat(depth)}- `, '  '.repeat(depth + 1));
}

/** Principals that miss the same access share a line. */
export function missingLines(model: Model, missing: readonly Difference[]): string[] {
  return [...groupBy(missing, ({ text }) => text)].map(([text, group]) =>
    model.isBarePolicy ? text : `${listed(group.map(({ principal }) => model.label(principal)))}: ${text}`,
  );
}

function omissionLine(model: Model, same: readonly Omission[]): string {
  const [{ rule, reason }] = same;
  const indexes = [...new Set(same.map((one) => one.rule.index))].sort((a, b) => a - b);
  const where = rule.opaque
    ? ''
    : `${rule.effect} in ${listed(indexes.map((index) => `Statement[${index}]`))}`;
  const labels = model.isBarePolicy
    ? []
    : same.flatMap(({ principal }) => (principal ? model.label(principal) : []));
  const start = [where, labels.length > 0 ? `for ${listed(labels)}` : ''].filter(Boolean).join(', ');
  return start ? `${start}: ${reason}` : reason;
}

/** For each policy that principals outside the import have too, a warning that names them. */
function sharedPolicies(model: Model, plan: Plan): Map<string, string> {
  const attached = model.identities
    .filter((who) => !plan.has(who))
    .flatMap((who) => ownRules(who).map(({ policy }) => ({ policy, label: model.label(who) })));
  return new Map(
    [...groupBy(attached, ({ policy }) => policy)].map(([policy, same]) => [
      policy,
      ` (keep it for ${listed(same.map(({ label }) => label))}, outside this import)`,
    ]),
  );
}

function omissionLines(
  model: Model,
  omissions: readonly Omission[],
  nameOf: (policy: string) => string,
): string[] {
  const byPolicy = groupBy(omissions, ({ rule }) => rule.policy);
  return sortedSet(byPolicy.keys()).flatMap((policy) => {
    const own = byPolicy.get(policy)!;
    const byReason = groupBy(own, ({ rule, reason }) => `${rule.opaque || rule.effect} ${reason}`);
    const warning = own.some(({ rule }) => isDeny(rule))
      ? ' (detaching it can GIVE access: a Deny is left out)'
      : '';
    const reasons = [...byReason.values()].flatMap((same) => item(omissionLine(model, same), 1));
    return [...item(nameOf(policy) + warning), ...reasons];
  });
}

export function headerOf(
  model: Model,
  plan: Plan,
  problems: readonly string[],
  notes: readonly string[],
): string[] {
  const omissions = [...plan.values()].flatMap((one) => one.omissions);
  const partial = new Set(omissions.map(({ rule }) => rule.policy));
  const replaced = [...plan.keys()]
    .flatMap(({ attachments }) => attachments.filter((one) => !isOwnOutput(one)))
    .flatMap(({ rules }) => rules.map(({ policy }) => policy))
    .filter((policy) => !partial.has(policy));
  const shared = sharedPolicies(model, plan);
  const nameOf = (policy: string): string => policy + (shared.get(policy) ?? '');
  const verdict =
    problems.length === 0
      ? 'Each principal keeps exactly its operations of the catalogue.'
      : 'It is not complete.';
  return [
    ...comment(`Written by \`datahub-access import\`. ${verdict}`),
    ...section(
      'Missing:',
      problems.flatMap((text) => item(text)),
    ),
    ...section(
      'Replaced in full. After this code is deployed, you can detach these from its principals:',
      sortedSet(replaced).flatMap((policy) => item(nameOf(policy))),
    ),
    ...section(
      'Left out. Keep each of these policies attached, unless you do not need what is listed under it:',
      omissionLines(model, omissions, nameOf),
    ),
    ...section(
      'Notes:',
      notes.flatMap((text) => item(`${text}.`)),
    ),
  ];
}
