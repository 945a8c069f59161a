// What any input says about RAM, before it is joined into a model.
import { PlaceInStack } from './resource';
import { Doubt } from '../evaluator/doubt';
import { identityKey, IdentityName } from '../evaluator/identity';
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

export interface Facts extends Pick<InputDetails, 'kind' | 'unread' | 'credentials' | 'variables' | 'notes'> {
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
  readonly declaredVariables: readonly string[];
  readonly wholeAccounts: readonly string[];
}

export function factsOf(kind: InputKind, given: Partial<Facts>): Facts {
  return {
    kind,
    policies: [],
    attachments: [],
    memberships: [],
    groupOwners: [],
    trusts: [],
    made: [],
    destroyed: [],
    renames: [],
    stacks: [],
    unread: [],
    credentials: new Map(),
    variables: [],
    declaredVariables: [],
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
  const moved = <T extends { account: string }>(one: T): T =>
    one.account === from ? { ...one, account: to } : one;
  const credentials = new Map(facts.credentials);
  if (credentials.delete(from)) {
    credentials.set(to, new Set([...(credentials.get(to) ?? []), ...facts.credentials.get(from)!]));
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
  };
}
