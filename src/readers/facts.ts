// What any input says about RAM, before it is joined into a model.
import { AppDetails, NO_APP, PlaceInStack } from './resources/resource';
import { BY_LOGIN } from '../evaluator/account';
import { Doubt } from '../evaluator/doubt';
import { comparableName, identityKey, IdentityName } from '../evaluator/identity';
import { InputDetails, InputKind } from '../evaluator/model';
import { Parsed } from '../evaluator/policy';
import { all, maybe, Truth } from '../evaluator/truth';

/** The account of a saved reply, which does not say where it is from. */
export const ANY_ACCOUNT = '*';

export interface PolicyFact {
  /** A Terraform address, or a file. */
  readonly label: string;
  readonly name: string;
  readonly account: string;
  readonly system?: boolean;
  /** More than one, where the input leaves open which text is in force. */
  readonly texts: readonly Parsed[];
  readonly fromGrants?: boolean;
  readonly adopted?: boolean;
  /** The input has it whatever the unknown values are. */
  readonly isCertain?: boolean;
  readonly exists?: Truth;
}

export interface AttachmentFact {
  readonly address: string;
  readonly principal: IdentityName;
  readonly policyName: string;
  /** `Custom`, `System`, or an unknown. */
  readonly policyType: string;
  /** The label of the policy that it refers to, where the input shows that. */
  readonly policyLabel?: string;
  /** Missing where it holds in the whole account. */
  readonly resourceGroup?: string;
  readonly exists: Truth;
  readonly guessedName?: boolean;
  /** Only its references say that it names the policy of `policyLabel`. */
  readonly guessedPolicy?: boolean;
  /** Only an export from before the change has it, so its Denies may be what the change removes. */
  readonly isPast?: boolean;
  readonly unknownAttributes?: readonly string[];
  readonly stack?: string;
}

export interface MembershipFact {
  readonly address: string;
  readonly user: string;
  readonly group: string;
  readonly account: string;
  readonly exists: Truth;
  readonly guessedName?: boolean;
  readonly stack?: string;
  /** It is in RAM now, whatever the next apply does to it. */
  readonly isActual?: boolean;
  /** As for an attachment. */
  readonly isPast?: boolean;
  readonly unknownAttributes?: readonly string[];
}

/** A resource that removes every member of its group but these. */
export interface GroupOwnerFact {
  readonly group: string;
  readonly account: string;
  readonly users: readonly string[];
}

export interface TrustFact {
  readonly label: string;
  readonly role: IdentityName;
  readonly texts: readonly Parsed[];
  readonly exists: Truth;
  /** The type of principal that the resource leaves as it was. */
  readonly keptType?: string;
}

export interface MadeFact extends IdentityName {
  readonly address: string;
  readonly place?: PlaceInStack;
  readonly arn?: string;
  readonly isCertain?: boolean;
}

/** A new name for a user. */
export interface Rename {
  readonly from: string;
  readonly to: string;
  readonly account: string;
}

/** A principal or a custom policy that an apply destroys, perhaps to make it again. */
export interface DestroyedFact {
  readonly address: string;
  readonly kind: string;
  readonly name: string;
  readonly account: string;
}

export interface Facts
  extends AppDetails, Pick<InputDetails, 'kind' | 'accounts' | 'unread' | 'credentials' | 'notes'> {
  readonly policies: readonly PolicyFact[];
  readonly attachments: readonly AttachmentFact[];
  readonly memberships: readonly MembershipFact[];
  readonly groupOwners: readonly GroupOwnerFact[];
  readonly trusts: readonly TrustFact[];
  /** The principals that the input makes, and does not only refer to. */
  readonly made: readonly MadeFact[];
  readonly destroyed: readonly DestroyedFact[];
  /** Those that a plan makes. */
  readonly renames: readonly Rename[];
  readonly wholeAccounts: readonly string[];
}

/** Names an attachment or a membership as it is spelt. Snapshots hold fingerprints of this text. */
export function linkKey(link: AttachmentFact | MembershipFact): string {
  if ('user' in link) return JSON.stringify([link.user, link.group, link.account]);
  const { principal: who, policyName, policyType, resourceGroup } = link;
  return JSON.stringify([`${who.kind}/${who.name}@${who.account}`, policyName, policyType, resourceGroup]);
}

/** Equal for two facts about one attachment in RAM. */
export const attachmentKey = (link: AttachmentFact): string =>
  linkKey({ ...link, principal: { ...link.principal, name: comparableName(link.principal) } });

export function factsOf(kind: InputKind, given: Partial<Facts>): Facts {
  return {
    ...NO_APP,
    kind,
    accounts: BY_LOGIN,
    policies: [],
    attachments: [],
    memberships: [],
    groupOwners: [],
    trusts: [],
    made: [],
    destroyed: [],
    renames: [],
    unread: [],
    credentials: new Map(),
    wholeAccounts: [],
    notes: [],
    ...given,
  };
}

/** With `force`, destroying a thing also removes its links. Without it, the apply fails and they stay. */
export function survivalOf(
  destroyed: readonly DestroyedFact[],
): (link: AttachmentFact | MembershipFact) => Truth {
  const byKey = new Map(destroyed.map((one) => [`${one.kind}/${one.name}@${one.account}`, one.address]));
  return (link) => {
    const keys =
      'principal' in link
        ? [identityKey(link.principal), `policy/${link.policyName}@${link.principal.account}`]
        : [`user/${link.user}@${link.account}`, `group/${link.group}@${link.account}`];
    const addresses = keys.flatMap((key) => byKey.get(key) ?? []);
    return all([
      link.exists,
      ...addresses.map((address) => maybe(`keeps links ${address}`, Doubt.of('destroyed', address))),
    ]);
  };
}

export function accountsIn({ policies, attachments, memberships, trusts, credentials }: Facts): Set<string> {
  const placed = [...policies, ...memberships, ...attachments.map(({ principal }) => principal)];
  return new Set([
    ...credentials.keys(),
    ...[...placed, ...trusts.map(({ role }) => role)].map(({ account }) => account),
  ]);
}

export function withAccountRenamed(facts: Facts, from: string, to: string): Facts {
  const { accounts } = facts;
  const former = (account: string): string => (account === to ? from : account);
  return {
    ...withAccounts(facts, (account) => (account === from ? to : account)),
    accounts: {
      ...accounts,
      stacksOf: (account) => [account, former(account)].flatMap((one) => accounts.stacksOf(one)),
      otherNamesOf: (account) => [account, former(account)].flatMap((one) => accounts.otherNamesOf(one)),
      nameOf: (key) => (accounts.nameOf(key) === from ? to : accounts.nameOf(key)),
    },
  };
}

export function withAccounts(facts: Facts, rename: (account: string) => string): Facts {
  const moved = <T extends { account?: string }>(one: T): T =>
    one.account === undefined ? one : { ...one, account: rename(one.account) };
  const credentials = new Map<string, Set<string>>();
  for (const [account, logins] of facts.credentials) {
    credentials.set(rename(account), new Set([...(credentials.get(rename(account)) ?? []), ...logins]));
  }
  return {
    ...facts,
    credentials,
    policies: facts.policies.map(moved),
    attachments: facts.attachments.map((one) => ({ ...one, principal: moved(one.principal) })),
    memberships: facts.memberships.map(moved),
    groupOwners: facts.groupOwners.map(moved),
    trusts: facts.trusts.map((one) => ({ ...one, role: moved(one.role) })),
    made: facts.made.map(moved),
    destroyed: facts.destroyed.map(moved),
    renames: facts.renames.map(moved),
    unread: facts.unread.map(moved),
  };
}
