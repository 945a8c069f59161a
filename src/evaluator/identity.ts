// A user, group or role of an input, with its attachments and groups.
import { Policy } from './policy';
import { Rule, rulesWhen } from './rule';
import { Truth } from './truth';
import { mayEqual } from './unknown-labels';
import { PrincipalKind } from '../ram/principal';
import { hasUnknown } from '../util/unknown';

export interface Attachment {
  /** A custom policy of the input goes by its label, and any other by its name in RAM. */
  readonly name: string;
  readonly system: boolean;
  /** Where the input has the attachment, such as a Terraform address. */
  readonly address?: string;
  /** Missing where the input does not define it. */
  readonly policy?: Policy;
  /** Further texts that it may have. */
  readonly otherTexts?: readonly Policy[];
  /** Missing where it holds in the whole account. */
  readonly resourceGroup?: string;
  /** The name in RAM, where it may belong to a custom policy that we could not tie to this attachment. */
  readonly unresolvedName?: string;
  readonly rules: readonly Rule[];
  readonly exists: Truth;
  /** `--only-datahub` has left it no rule. */
  readonly isOutOfScope?: boolean;
}

export interface IdentityName {
  /** `policy` stands for whoever holds a bare policy. */
  readonly kind: PrincipalKind | 'policy';
  readonly name: string;
  readonly account: string;
}

export interface Identity extends IdentityName {
  readonly attachments: Attachment[];
  readonly groups: { readonly group: Identity; readonly exists: Truth; readonly address: string }[];
  /** Who can assume a role, where the input shows it. Each rule's resources are the trusted principals. */
  trust?: readonly Rule[];
}

/** RAM ignores the case of a role's name, and writes it in lower case in an ARN. */
export const comparableName = ({ kind, name }: Omit<IdentityName, 'account'>): string =>
  kind === 'role' && !hasUnknown(name) ? name.toLowerCase() : name;

export const mayBeOneName = (a: IdentityName, b: IdentityName): boolean =>
  mayEqual(a.name, b.name) || comparableName(a) === comparableName(b);

export const identityKey = (who: IdentityName): string => `${who.kind}/${comparableName(who)}@${who.account}`;

export function ownRules({ attachments }: Pick<Identity, 'attachments'>): Rule[] {
  return attachments.flatMap(({ rules, exists }) => rulesWhen(rules, exists));
}
