import { InputError } from './errors';
import { pathText, Policy, Problem } from './policy';
import { Rule, whenInForce } from './rule';
import { maybe, Truth } from './truth';
import { readable, reasonFor, widest } from './unknown';
import { compareText } from '../ram/collections';
import { hasDeferred } from '../ram/deferred';
import { PrincipalKind } from '../ram/principal';
import { matches } from '../ram/wildcard';

export interface Attachment {
  readonly name: string;
  readonly system: boolean;
  /** Missing where the input does not define it. */
  readonly policy?: Policy;
  readonly rules: readonly Rule[];
  readonly exists: Truth;
}

/** What an input has that we cannot see into: a note for each, and a fingerprint that changes with it. */
export type Unseen = ReadonlyMap<string, string>;

export interface IdentityName {
  /** `policy` stands for whoever holds a bare policy. */
  readonly kind: PrincipalKind | 'policy';
  readonly name: string;
  readonly account: string;
}

export interface Identity extends IdentityName {
  readonly attachments: Attachment[];
  readonly groups: { readonly group: Identity; readonly exists: Truth }[];
}

export function identityKey({ kind, name, account }: IdentityName): string {
  return `${kind}/${name}@${account}`;
}

export function ownRules({ attachments }: Identity): Rule[] {
  return attachments.flatMap(({ rules, exists }) => rules.map((rule) => whenInForce(rule, exists)));
}

/** Who holds which policies, in one input. */
export class Model {
  public readonly identities: readonly Identity[];
  public readonly accounts: ReadonlySet<string>;
  private readonly byKey: ReadonlyMap<string, Identity>;
  /** Those whose names are known only at apply, and so may be anyone. */
  private readonly unnamed: readonly Identity[];

  constructor(
    identities: readonly Identity[],
    public readonly policies: readonly Policy[],
    public readonly unseen: Unseen,
    public readonly knowsAccounts: boolean,
  ) {
    this.accounts = new Set(identities.map(({ account }) => account));
    this.identities = [...identities].sort((a, b) => compareText(this.label(a), this.label(b)));
    this.byKey = new Map(identities.map((identity) => [identityKey(identity), identity]));
    this.unnamed = identities.filter(({ name }) => hasDeferred(name));
  }

  public get isBarePolicy(): boolean {
    return this.identities[0]?.kind === 'policy';
  }

  public label({ kind, name, account }: IdentityName, withAccount: boolean = this.accounts.size > 1): string {
    return kind === 'policy' ? 'the policy' : `${kind}/${readable(name)}${withAccount ? `@${account}` : ''}`;
  }

  /** Throws if a policy has no one meaning. */
  public checked(stops: (problem: Problem) => boolean = ({ fatal }) => fatal === true): Model {
    for (const { label, problems, locate } of this.policies) {
      const fatal = problems.find(stops);
      if (!fatal) continue;
      const at = locate?.(fatal.path);
      const place = at
        ? `${label}: line ${at.line}, column ${at.column}`
        : [label, pathText(fatal.path)].filter(Boolean).join(', ');
      throw new InputError(`${place}: ${fatal.message}. ${fatal.fix}`);
    }
    return this;
  }

  /**
   * All that RAM pools for a principal: its own rules and its groups'. Those of a principal whose name is not
   * known yet count too, for the case that it is the same one; `fromUnnamed` chooses among them.
   */
  public rulesOf(who: IdentityName, fromUnnamed: (rule: Rule) => boolean = () => true): Rule[] {
    const own = this.byKey.get(identityKey(who));
    const rules = own ? this.pooled(own, fromUnnamed) : [];
    if (hasDeferred(who.name)) return rules;
    const alike = this.unnamed.filter(
      ({ kind, name, account }) =>
        kind === who.kind && account === who.account && matches(widest(name), who.name),
    );
    return rules.concat(
      alike.flatMap((other) => {
        const same = maybe(`${other.name} is ${who.name}`, reasonFor(other.name));
        return this.pooled(other, fromUnnamed)
          .filter(fromUnnamed)
          .map((rule) => whenInForce(rule, same));
      }),
    );
  }

  private pooled(identity: Identity, fromUnnamed: (rule: Rule) => boolean): Rule[] {
    return ownRules(identity).concat(
      identity.groups.flatMap(({ group, exists }) =>
        this.rulesOf(group, fromUnnamed).map((rule) => ({
          ...whenInForce(rule, exists),
          via: this.label(group),
        })),
      ),
    );
  }
}
