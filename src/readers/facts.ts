// What any input says about RAM, before it is joined into a model.
import { Site, SiteJoin } from './accounts/site';
import { BY_LOGIN } from '../evaluator/account';
import { Doubt } from '../evaluator/doubt';
import { comparableName, identityKey, IdentityName } from '../evaluator/identity';
import { DeletedStream, InputDetails, InputKind } from '../evaluator/model';
import { Parsed, Policy } from '../evaluator/policy';
import { all, maybe, Truth } from '../evaluator/truth';

/** The account of a saved reply, which does not say where it is from. */
export const ANY_ACCOUNT = '*';

export interface PolicyFact extends Pick<Policy, 'label' | 'system' | 'fromGrants' | 'adopted' | 'exists'> {
  readonly name: string;
  readonly account: string;
  /** More than one, where the input leaves open which text is in force. */
  readonly texts: readonly Parsed[];
  /** The input has it whatever the unknown values are. */
  readonly isCertain?: boolean;
}

/** What an attachment and a membership have in common: each gives a principal some policies. */
export interface LinkFact {
  readonly address: string;
  readonly principal: IdentityName;
  readonly exists: Truth;
  readonly guessedName?: boolean;
  /** Only an export from before the change has it, so its Denies may be what the change removes. */
  readonly isPast?: boolean;
  readonly unknownAttributes?: readonly string[];
  readonly stack?: string;
}

export interface AttachmentFact extends LinkFact {
  readonly policyName: string;
  /** `Custom`, `System`, or an unknown. */
  readonly policyType: string;
  /** The label of the policy that it refers to, where the input shows that. */
  readonly policyLabel?: string;
  /** Missing where it holds in the whole account. */
  readonly resourceGroup?: string;
  /** Only its references say that it names the policy of `policyLabel`. */
  readonly guessedPolicy?: boolean;
}

export interface MembershipFact extends LinkFact {
  readonly group: string;
  /** It is in RAM now, whatever the next apply does to it. */
  readonly isActual?: boolean;
}

export type Link = AttachmentFact | MembershipFact;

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

export interface PlaceInStack {
  /** The name that the stack gives itself. It is empty for a single file that has none. */
  readonly stack: string;
  /** The address within the stack, and then those that it has moved from. */
  readonly addresses: readonly string[];
}

/** One instance of a Terraform resource. Its values may hold unknowns. */
export interface Block {
  readonly address: string;
  readonly type: string;
  readonly attributes: Readonly<Record<string, unknown>>;
}

/** A topic or a subscription. */
export interface StreamFact extends Block {
  readonly place: PlaceInStack;
  readonly exists: Truth;
  readonly lifecycle?: unknown;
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
export interface DestroyedFact extends IdentityName {
  readonly address: string;
}

export interface Facts extends Omit<InputDetails, 'made' | 'roleArns'> {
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
  readonly stacks: readonly string[];
  /** As `NAME`, and as `STACK:NAME`. */
  readonly declaredVariables: readonly string[];
  readonly sites: readonly Site[];
  readonly joins: readonly SiteJoin[];
  readonly streams?: readonly StreamFact[];
  /** What `removed` blocks take out of the state, and leave in place. */
  readonly forgotten?: readonly PlaceInStack[];
  readonly plannedDeletions?: readonly DeletedStream[];
}

/** The policy or the group that a link gives to its principal. */
export const sourceOf = (link: Link): string => ('group' in link ? link.group : link.policyName);

/** Names a link as it is spelt. Snapshots hold fingerprints of this text. */
export function storedKeyOf(link: Link): string {
  const { kind, name, account } = link.principal;
  if ('group' in link) return JSON.stringify([name, link.group, account]);
  return JSON.stringify([`${kind}/${name}@${account}`, link.policyName, link.policyType, link.resourceGroup]);
}

/** Equal for two facts about one link in RAM. */
export const linkKey = (link: Link): string =>
  storedKeyOf(withPrincipal(link, comparableName(link.principal)));

export function withPrincipal<T extends Link>(link: T, name: string): T {
  return name === link.principal.name ? link : { ...link, principal: { ...link.principal, name } };
}

/** Makes a fact hold only if something unknown does. Facts with the same `variable` all hold, or none does. */
export function onlyIf<T extends { exists: Truth }>(fact: T, variable: string, doubt: Doubt): T {
  return { ...fact, exists: all([fact.exists, maybe(variable, doubt)]) };
}

export function factsOf(kind: InputKind, given: Partial<Facts>): Facts {
  return {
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
    variables: [],
    subscriptionNames: [],
    hiddenByDeclarations: [],
    unrelated: [],
    doubts: [],
    stacks: [],
    declaredVariables: [],
    sites: [],
    joins: [],
    ...given,
  };
}

/** With `force`, destroying a thing also removes its links. Without it, the apply fails and they stay. */
export function survivalOf(destroyed: readonly DestroyedFact[]): <T extends Link>(link: T) => T {
  const byKey = new Map(destroyed.map((one) => [identityKey(one), one.address]));
  return (link) => {
    const { principal } = link;
    const source = {
      kind: 'group' in link ? 'group' : 'policy',
      name: sourceOf(link),
      account: principal.account,
    } as const;
    return [principal, source]
      .flatMap((one) => byKey.get(identityKey(one)) ?? [])
      .reduce(
        (kept, address) => onlyIf(kept, `keeps links ${address}`, Doubt.of('destroyed', address)),
        link,
      );
  };
}

/** The accounts, or the sites, in which an input has a policy, a link or a role's trust. */
export function accountsWithAccess({ policies, attachments, memberships, trusts }: Facts): Set<string> {
  const principals = [...attachments, ...memberships].map(({ principal }) => principal);
  return new Set(
    [...policies, ...principals, ...trusts.map(({ role }) => role)].map(({ account }) => account),
  );
}

export const accountsIn = (facts: Facts): Set<string> =>
  new Set([...facts.credentials.keys(), ...accountsWithAccess(facts)]);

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
    memberships: facts.memberships.map((one) => ({ ...one, principal: moved(one.principal) })),
    groupOwners: facts.groupOwners.map(moved),
    trusts: facts.trusts.map((one) => ({ ...one, role: moved(one.role) })),
    made: facts.made.map(moved),
    destroyed: facts.destroyed.map(moved),
    renames: facts.renames.map(moved),
    unread: facts.unread.map(moved),
  };
}
