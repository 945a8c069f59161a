// What an apply carries over from the old side to the new one, although the new side does not say so.
import { asExported } from './supplements';
import { SYSTEM_POLICIES } from '../../datahub/system-policies';
import { Doubt } from '../../evaluator/doubt';
import { identityKey } from '../../evaluator/identity';
import { readPolicy } from '../../evaluator/policy';
import { isDeny } from '../../evaluator/rule';
import { trustedOf } from '../../evaluator/trust';
import { isManagedRole } from '../../ram/managed-roles';
import { mayBeOwnName } from '../../terraform-rules/own-policies';
import { groupBy } from '../../util/collections';
import { AttachmentFact, Facts, Link, linkKey, onlyIf, PolicyFact, TrustFact } from '../facts';
import { asParsed } from '../resources/documents';

/** Given only `services`, the provider keeps the role's `ram_users`, without their conditions. And the reverse. */
export function withKeptTrust(before: Facts, after: Facts): Facts {
  const earlier = groupBy(before.trusts, ({ role }) => identityKey(role));
  const kept = after.trusts.flatMap(({ label, role, keptType, exists }): TrustFact[] => {
    const names = (keptType ? (earlier.get(identityKey(role)) ?? []) : [])
      .flatMap(({ texts }) => texts.flatMap((text) => readPolicy(label, text, 'trust').rules))
      .filter((rule) => !isDeny(rule))
      .flatMap(({ resources }) => resources.map(trustedOf))
      .filter(({ type }) => type === keptType)
      .map(({ name }) => name);
    if (names.length === 0) return [];
    const statement = { Effect: 'Allow', Action: 'sts:AssumeRole', Principal: { [keptType!]: names } };
    const trust = { label, role, texts: [asParsed({ Version: '1', Statement: [statement] })], exists };
    return [onlyIf(trust, `keeps ${keptType} ${label}`, Doubt.of('keptTrust', label))];
  });
  return { ...after, trusts: [...after.trusts, ...kept] };
}

/** Adds attachments of the old side, with their policies. */
export function withStaying(before: Facts, after: Facts, attachments: readonly AttachmentFact[]): Facts {
  const names = new Set(attachments.map((one) => one.policyName));
  const labels = new Set(attachments.map((one) => one.policyLabel));
  const keyOf = ({ name, account, system = false }: PolicyFact): string => `${system} ${name}@${account}`;
  const defined = new Set(after.policies.map(keyOf));
  const policies = before.policies.filter(
    (one) => (names.has(one.name) || labels.has(one.label)) && !defined.has(keyOf(one)),
  );
  // The old side's addresses may be those of other resources now.
  const old = (label: string): string => (before.kind === 'export' ? label : `old ${label}`);
  return {
    ...after,
    policies: [...after.policies, ...policies.map((one) => ({ ...one, label: old(one.label) }))],
    attachments: [
      ...after.attachments,
      ...attachments.map((one) => ({ ...one, policyLabel: one.policyLabel && old(one.policyLabel) })),
    ],
  };
}

export const isAccountToCode = (before: Facts, after: Facts): boolean =>
  before.kind === 'export' && after.kind !== 'export';

/** With `allOrNone`, the attachments that this library did not make all stay or all go. */
export function withExportLeftovers(before: Facts, after: Facts, allOrNone: boolean): Facts {
  const owned = new Set(asExported(after, before.attachments).map(linkKey));
  const fateOf = ({ address, policyName }: AttachmentFact): string =>
    allOrNone && !mayBeOwnName(policyName) ? 'what only the export has' : `the attachment ${address}`;
  const left = before.attachments
    .filter((one) => !owned.has(linkKey(one)))
    .map((one) => onlyIf(one, `stays ${fateOf(one)}`, Doubt.of('leftoverAttachment', one.address)));
  return withStaying(before, after, left);
}

/** An Allow such as `*` or `*:Get*` is for every service, so no grant can take its place. */
function spansServices({ label, texts }: PolicyFact): boolean {
  const rules = texts.flatMap((text) => readPolicy(label, text).rules);
  return rules.some(
    (rule) => !isDeny(rule) && (rule.notAction || rule.actions.some((action) => action.startsWith('*'))),
  );
}

/** No import replaces a policy that is also for other services as a whole, or one of a role that Alibaba manages. */
export function withKeptPolicies(before: Facts, after: Facts): Facts {
  const owned = new Set(after.attachments.map(linkKey));
  const defined = new Set(after.policies.map(({ name }) => name));
  const wide = new Set(
    before.policies.filter((one) => !defined.has(one.name) && spansServices(one)).map(({ name }) => name),
  );
  const isKept = ({ principal: { kind, name }, policyType, policyName }: AttachmentFact): boolean =>
    (kind === 'role' && isManagedRole(name)) ||
    (policyType === 'System' ? !SYSTEM_POLICIES.has(policyName) : wide.has(policyName));
  const kept = before.attachments.filter((one) => isKept(one) && !owned.has(linkKey(one)));
  return kept.length === 0 ? after : withStaying(before, after, kept);
}

/**
 * The new side, with the attachments that a deploy of it may leave in place: those of an export that the code does
 * not have, and those of a stack that has left the app. It is `undefined` if there are none.
 */
export function withLeftovers(before: Facts, after: Facts): Facts | undefined {
  if (isAccountToCode(before, after)) return withExportLeftovers(before, after, false);
  if (before.kind !== 'stacks' || after.kind !== 'stacks' || after.stacks.includes('')) return undefined;
  const ofGoneStacks = <T extends Link>(links: readonly T[]): T[] =>
    links
      .filter(({ stack }) => stack && !after.stacks.includes(stack))
      .map((one) => onlyIf(one, `stays the stack ${one.stack}`, Doubt.of('leftoverStack', one.stack!)));
  const [attachments, memberships] = [ofGoneStacks(before.attachments), ofGoneStacks(before.memberships)];
  if (attachments.length + memberships.length === 0) return undefined;
  return { ...withStaying(before, after, attachments), memberships: [...after.memberships, ...memberships] };
}
