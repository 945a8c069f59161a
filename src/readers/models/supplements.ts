// Adds what an input lacks from a saved reply or an export. What the input itself says always wins.
import { Doubt } from '../../evaluator/doubt';
import { comparableName, identityKey, IdentityName, mayBeOneName } from '../../evaluator/identity';
import { all, maybe, presumed, Truth } from '../../evaluator/truth';
import { mayEqual } from '../../evaluator/unknown-labels';
import { isAccountId } from '../../ram/account';
import { mayBeOwnName } from '../../terraform-rules/own-policies';
import { groupBy } from '../../util/collections';
import { hasUnknown } from '../../util/unknown';
import { takenNote } from '../accounts/place';
import {
  accountsIn,
  ANY_ACCOUNT,
  AttachmentFact,
  DestroyedFact,
  Facts,
  Link,
  linkKey,
  MembershipFact,
  onlyIf,
  PolicyFact,
  sourceOf,
  storedKeyOf,
  survivalOf,
  TrustFact,
  withAccountRenamed,
} from '../facts';

/** A stack that names no account is taken to be in the account of an export. */
export function inAccountOf(exported: Facts, facts: Facts): Facts {
  const [id] = accountsIn(exported);
  const accounts = [...accountsIn(facts)];
  const unnamed = accounts.filter((account) => !isAccountId(account));
  if (facts.kind === 'policy' || facts.accounts.isByStack || accounts.includes(id) || unnamed.length !== 1) {
    return facts;
  }
  return { ...withAccountRenamed(facts, unnamed[0], id), notes: [...facts.notes, takenNote(id)] };
}

const inOneAccount = (a: { account: string }, b: { account: string }): boolean =>
  a.account === ANY_ACCOUNT || a.account === b.account;

function policiesLacking(facts: Facts, offered: readonly PolicyFact[], code: Facts): PolicyFact[] {
  const defined = groupBy([...facts.policies, ...code.policies], ({ name }) => name);
  const attached = groupBy(facts.attachments, ({ policyName }) => policyName);
  return offered.flatMap((policy) => {
    const accounts = (attached.get(policy.name) ?? [])
      .filter(({ policyType }) => (policyType === 'System') === (policy.system === true))
      .map(({ principal }) => principal)
      .filter((principal) => policy.system || inOneAccount(policy, principal))
      .map(({ account }) => account);
    const isDefinedIn = (account: string): boolean =>
      (defined.get(policy.name) ?? []).some(
        (one) => !one.system === !policy.system && one.account === account,
      );
    return [...new Set(accounts)]
      .filter((one) => !isDefinedIn(one))
      .map((account) => ({ ...policy, account }));
  });
}

function trustsLacking(facts: Facts, offered: readonly TrustFact[], code: Facts): TrustFact[] {
  const defined = [...facts.trusts, ...code.trusts].map(({ role }) => role);
  const holders = facts.attachments.map(({ principal }) => principal).filter(({ kind }) => kind === 'role');
  return offered.flatMap((trust) => {
    const isRole = (other: IdentityName): boolean =>
      comparableName(other) === comparableName(trust.role) && inOneAccount(trust.role, other);
    const role = trust.role.account === ANY_ACCOUNT ? holders.find(isRole) : trust.role;
    return role && !defined.some(isRole) ? [{ ...trust, role }] : [];
  });
}

/** Adds the policy texts that `facts` attaches but does not define. */
export function withPolicyTexts(facts: Facts, extra: Facts, code: Facts = facts): Facts {
  return { ...facts, policies: [...facts.policies, ...policiesLacking(facts, extra.policies, code)] };
}

/**
 * Adds the texts of the system policies that code attaches, from a later export. Of any other policy that export may
 * have a wider text, so it cannot vouch for that.
 */
export function withSystemTexts(code: Facts, exported: Facts): Facts {
  return withPolicyTexts(code, { ...exported, policies: exported.policies.filter(({ system }) => system) });
}

const linkText = (link: Link): string =>
  'group' in link ? `the member ${link.principal.name} of ${link.address}` : `the attachment ${link.address}`;

/** Whether an attachment or a membership that only an earlier export has is still there after the deploy. */
export function staysAfterDeploy(link: Link): Truth {
  return maybe(`past ${storedKeyOf(link)}`, Doubt.of('onlyInExport', linkText(link)));
}

/** What the input is for: one answer, a side of a comparison, or the approved side against a later export. */
export type Use = 'alone' | 'old' | 'new' | 'approved';

/** Keeps the links of an export that the code does not own. Those that it may own count as uncertain. */
function linksOutside<T extends Link>(offered: readonly T[], owned: readonly T[], code: Facts): T[] {
  const keys = new Set(owned.map(linkKey));
  const fromGrants = new Set(code.policies.filter((policy) => policy.fromGrants).map(({ label }) => label));
  const open = owned.filter(
    (link) =>
      hasUnknown(linkKey(link)) ||
      linkKey(link).includes('credentials-') ||
      (code.accounts.isByStack && !isAccountId(link.principal.account)),
  );
  const mayBeOne = (ours: Link, theirs: Link): boolean =>
    ours.principal.kind === theirs.principal.kind &&
    code.accounts.same(ours.principal.account, theirs.principal.account) !== false &&
    mayBeOneName(ours.principal, theirs.principal) &&
    mayEqual(sourceOf(ours), sourceOf(theirs)) &&
    ('group' in ours || !fromGrants.has(ours.policyLabel ?? '') || mayBeOwnName(sourceOf(theirs)));
  return offered.flatMap((link) => {
    if (keys.has(linkKey(link))) return [];
    if (!open.some((ours) => mayBeOne(ours, link))) return [link];
    return onlyIf(link, `outside the code ${storedKeyOf(link)}`, Doubt.of('linkOwner', linkText(link)));
  });
}

/** The attachments of `code`. One that refers to a policy has that policy's name, if the export shows it so. */
export function asExported(code: Facts, exported: readonly AttachmentFact[]): AttachmentFact[] {
  const keys = new Set(exported.map(linkKey));
  const names = new Map(code.policies.map(({ label, name }) => [label, name]));
  return code.attachments.map((one) => {
    const named = { ...one, policyName: names.get(one.policyLabel ?? '') ?? one.policyName };
    return keys.has(linkKey(named)) ? named : one;
  });
}

/** The groups and roles that the old code makes, and the new one does not. A user may only have been renamed. */
function leftSince(code: Facts, facts: Facts): DestroyedFact[] {
  const kept = new Set(facts.made.map(identityKey));
  return code.made.filter((one) => one.kind !== 'user' && !kept.has(identityKey(one)));
}

/**
 * `code` is the configuration that is deployed now. An export repeats what that owns. We leave those repeats
 * out, or a Deny that the next configuration removes would seem to stay.
 */
export function withSupplement(facts: Facts, extra: Facts, code: Facts, use: Use): Facts {
  if (facts.kind === 'policy' || facts.kind === 'export') return facts;
  // The old side has the account's attachments already. Added to the new side, they would hide what it drops.
  if (code.kind === 'export') return withPolicyTexts(facts, extra);
  const [isPast, isSide] = [use !== 'approved', use === 'old' || use === 'new'];
  const isActual = use === 'old' || use === 'approved';
  const survival = survivalOf([...facts.destroyed, ...leftSince(code, facts)]);
  const attachments = linksOutside(extra.attachments, asExported(code, extra.attachments), code).map(
    (one) => {
      // Our own policy that the code lacks may have been revoked since the export, so it is no excuse for a new grant.
      const stays = !isSide || !mayBeOwnName(one.policyName) || presumed(staysAfterDeploy(one));
      return { ...one, isPast, exists: all([survival(one).exists, stays]) };
    },
  );
  const memberships = linksOutside(extra.memberships, code.memberships, code).map(survival);
  const linked = {
    ...facts,
    attachments: [...facts.attachments, ...attachments],
    memberships: [...facts.memberships, ...memberships.map((one) => ({ ...one, isPast, isActual }))],
    made: [...facts.made, ...extra.made],
    wholeAccounts: [...facts.wholeAccounts, ...extra.wholeAccounts],
  };
  return {
    ...withPolicyTexts(linked, extra, code),
    trusts: [...facts.trusts, ...trustsLacking(linked, extra.trusts, code)],
  };
}

/**
 * Deploying code leaves alone the groups whose members it does not list, and the roles that it does not make.
 * Where it lists some members, each of the others may be one that it used to list, or one from elsewhere.
 */
export function withUnmanaged(facts: Facts, exported: Facts): Facts {
  const managed = [...new Set([...facts.memberships, ...facts.groupOwners].map(({ group }) => group))];
  const listed = new Set(facts.memberships.map(linkKey));
  const isManaged = ({ group }: MembershipFact): boolean => managed.some((one) => mayEqual(one, group));
  const mayStay = (one: MembershipFact): MembershipFact =>
    onlyIf(one, `stays ${linkText(one)}`, Doubt.of('leftoverMember', one.principal.name, one.address));
  const memberships = exported.memberships
    .filter((one) => !listed.has(linkKey(one)))
    .map((one) => (isManaged(one) ? mayStay(one) : one));
  const note = 'groups whose members the code does not list are taken to keep the members in the export';
  return {
    ...facts,
    memberships: [...facts.memberships, ...memberships],
    made: [...facts.made, ...exported.made],
    trusts: [...facts.trusts, ...trustsLacking(facts, exported.trusts, facts)],
    notes: memberships.some((one) => !isManaged(one)) ? [...facts.notes, note] : facts.notes,
  };
}
