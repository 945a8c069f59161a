// The one model that every kind of input is read into.
import { Accounts, likelySame } from './account';
import { Doubt } from './doubt';
import { InputError } from './errors';
import { comparableName, Identity, identityKey, IdentityName, ownRules } from './identity';
import { Namesakes, sameName } from './namesakes';
import { pathText, Policy, Problem } from './policy';
import { isDeny, opaqueAllow, Rule, rulesWhen } from './rule';
import { idForName } from './subscription-names';
import { all, Truth } from './truth';
import { displayText, fingerprint } from './unknown-labels';
import { UnreadPart, UnrelatedTest, unrelatedTest } from './unrelated';
import { compareText, getOrAdd, groupBy } from '../util/collections';
import { hasUnknown } from '../util/unknown';

/** What a declaration hides, and whose change a snapshot must still show. */
export interface HiddenPart {
  /** The default of a variable that has another declared value, or the source of an unrelated module. */
  readonly kind: 'default' | 'module';
  readonly stack: string;
  readonly name: string;
  readonly fingerprint: string;
}

export type InputKind = 'stacks' | 'plan' | 'state' | 'export' | 'policy';

/** What a model knows beside its principals and policies. */
export interface InputDetails {
  readonly kind: InputKind;
  readonly accounts: Accounts;
  readonly unread: readonly UnreadPart[];
  /** For each account, the credentials through which the input reaches it. */
  readonly credentials: ReadonlyMap<string, ReadonlySet<string>>;
  /** The defaults that may be printed, by stack and variable. */
  readonly variables: readonly {
    readonly stack: string;
    readonly name: string;
    readonly text: string;
    readonly isSensitive: boolean;
  }[];
  /** The names of the app's `Subscription` constructs. */
  readonly subscriptionNames: readonly string[];
  readonly hiddenByDeclarations: readonly HiddenPart[];
  /** The keys of the principals that the input makes, and does not only refer to. */
  readonly made: ReadonlySet<string>;
  /** The name of each role that the input makes, by the unknown that stands for its ARN. */
  readonly roleArns: ReadonlyMap<string, string>;
  /** The model has only what is in the scope of `--only-datahub`. */
  readonly onlyDatahub?: boolean;
  /** The accounts of which an export shows every attachment and every member. */
  readonly wholeAccounts: readonly string[];
  /** What the user has declared to have no bearing on access. */
  readonly unrelated: readonly string[];
  readonly notes: readonly string[];
  /** Changes of declarations, on the new side of a comparison. */
  readonly doubts: readonly Doubt[];
}

/** Rules that a principal has from one place. Members of a group share one list. */
export interface RuleSource {
  /** Equal for the same place in another model. */
  readonly key: string;
  readonly rules: readonly Rule[];
  readonly group?: Identity;
}

/**
 * Which rules to take from the identities that may or may not be the one in question. With `unlisted`, an Allow is
 * left out where a list shows it anyway: under the same name, in the account of another stack.
 */
export type NamesakeRules = 'all' | 'unlisted' | 'denies' | 'none';

/** Tells apart two unknown names that print alike, such as a `var.user` in each of two stacks. */
export function markedName(name: string): string {
  return `${displayText(name)}#${fingerprint(name).slice(0, 6)}`;
}

/** Who holds which policies, in one input. */
export class Model {
  public readonly identities: readonly Identity[];
  public readonly accounts: ReadonlySet<string>;
  /** What stands in for the access that anyone may have through a module. */
  public readonly unreadAllows: readonly Rule[];
  public readonly isUnrelated: UnrelatedTest;
  private readonly byKey: ReadonlyMap<string, Identity>;
  private readonly everyone: Namesakes;
  private readonly mayDeny: Namesakes;
  private readonly members: Map<string, Set<Identity>> = new Map();
  private readonly lookAlikes: ReadonlySet<string>;
  private readonly ruleLists: Map<string, readonly Rule[]> = new Map();
  private readonly pooledRules: Map<Identity, readonly Rule[]> = new Map();

  constructor(
    identities: readonly Identity[],
    /** Custom policies, and the policy of a bare file. */
    public readonly policies: readonly Policy[],
    public readonly trustPolicies: readonly Policy[],
    public readonly input: InputDetails,
  ) {
    this.accounts = new Set(identities.map(({ account }) => account));
    const unnamed = new Set(identities.map(({ name }) => name).filter(hasUnknown));
    this.lookAlikes = new Set(
      [...groupBy(unnamed, displayText).values()].filter((names) => names.length > 1).flat(),
    );
    const labels = new Map(identities.map((one) => [one, this.label(one)]));
    this.identities = [...identities].sort((a, b) => compareText(labels.get(a)!, labels.get(b)!));
    this.byKey = new Map(identities.map((identity) => [identityKey(identity), identity]));
    for (const user of this.identities) {
      for (const { group } of user.groups) {
        getOrAdd(this.members, identityKey(group), () => new Set()).add(user);
      }
    }
    this.unreadAllows = input.unread
      .filter(({ type }) => type === 'module')
      .map(({ address, mentionsDataHub }) =>
        opaqueAllow(address, address, Doubt.of(mentionsDataHub ? 'moduleForDataHub' : 'module', address)),
      );
    const mayDeny = identities.filter(
      ({ groups, attachments }) => groups.length > 0 || attachments.some(({ rules }) => rules.some(isDeny)),
    );
    this.everyone = new Namesakes(identities, input.accounts);
    this.mayDeny = new Namesakes(mayDeny, input.accounts);
    this.isUnrelated = unrelatedTest(input.unrelated, input.accounts);
  }

  public get isBarePolicy(): boolean {
    return this.input.kind === 'policy';
  }

  /** A state does not tell providers apart. */
  public get knowsAccounts(): boolean {
    return this.input.kind !== 'state' && !this.isBarePolicy;
  }

  /** Whether something that we do not read may attach any policy to anyone. */
  public get hasUnreadAttacher(): boolean {
    return this.input.unread.some(({ mayAttach }) => mayAttach);
  }

  /** What every answer about this input has to mention. */
  public get notes(): string[] {
    return [...this.input.unread.map(({ address, problem }) => `${address} ${problem}`), ...this.input.notes];
  }

  /** Those that no attachment is known to name. */
  public get unattachedPolicies(): Policy[] {
    const attachments = this.identities.flatMap((identity) => identity.attachments);
    const attached = new Set(attachments.flatMap(({ policy, otherTexts = [] }) => [policy, ...otherTexts]));
    return this.policies.filter((policy) => !attached.has(policy));
  }

  public label({ kind, name, account }: IdentityName, withAccount: boolean = this.accounts.size > 1): string {
    const printed = this.lookAlikes.has(name) ? markedName(name) : displayText(name);
    return kind === 'policy' ? 'the policy' : `${kind}/${printed}${withAccount ? `@${account}` : ''}`;
  }

  public find(who: IdentityName): Identity | undefined {
    return this.byKey.get(identityKey(who));
  }

  /** What the rules have for a subscription that the user gives by its id or its name. */
  public subscriptionIdOf(given: string | undefined): string | undefined {
    return given !== undefined && this.input.subscriptionNames.includes(given) ? idForName(given) : given;
  }

  public makes(who: IdentityName): boolean {
    return this.input.made.has(identityKey(who));
  }

  public showsAllOf(account: string): boolean {
    return this.input.wholeAccounts.includes(account);
  }

  public membersOf(group: IdentityName): Identity[] {
    return [...(this.members.get(identityKey(group)) ?? [])];
  }

  public showsMembersOf(group: IdentityName): boolean {
    return this.members.has(identityKey(group));
  }

  /** The identities that may be this one under another name or account. */
  public namesakesOf(who: IdentityName): readonly [Identity, same: Truth][] {
    return this.everyone.alike(who);
  }

  /** The trust that a role may have from a namesake, such as the role of that name in another stack. */
  public borrowedTrustOf(role: IdentityName): Rule[] {
    return this.namesakesOf(role).flatMap(([{ trust = [] }, same]) => rulesWhen(trust, same));
  }

  /** Throws if a policy has no one meaning. */
  public checked(stops: (problem: Problem) => boolean = ({ fatal }) => fatal === true): Model {
    for (const { label, problems, locate } of [...this.policies, ...this.trustPolicies]) {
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
   * All that RAM pools for a principal: its own rules and its groups'. Where a name or an account is not known
   * yet, those of another identity count too, for the case that it is the same one.
   */
  public sourcesOf(who: IdentityName, namesakeRules: NamesakeRules = 'all'): RuleSource[] {
    const own = this.find(who);
    const takesAllows = (other: Identity): boolean =>
      namesakeRules === 'all' || (namesakeRules === 'unlisted' && !this.isInOtherStack(other, who));
    const namesakes = namesakeRules === 'denies' ? this.mayDeny : this.everyone;
    const borrowed = (namesakeRules === 'none' ? [] : namesakes.alike(who)).flatMap(([other, same]) => {
      const rules = this.pooledRulesOf(other);
      return rulesWhen(takesAllows(other) ? rules : rules.filter(isDeny), same);
    });
    const sources = own ? this.directSources(own, namesakeRules !== 'none') : [];
    return borrowed.length > 0 ? [...sources, { key: 'namesakes', rules: borrowed }] : sources;
  }

  public rulesOf(who: IdentityName, namesakeRules: NamesakeRules = 'all'): Rule[] {
    return this.withGroupNames(this.sourcesOf(who, namesakeRules));
  }

  private withGroupNames(sources: readonly RuleSource[]): Rule[] {
    return sources.flatMap(({ rules, group }) => {
      const via = group && this.label(group);
      return via ? rules.map((rule) => ({ ...rule, via })) : rules;
    });
  }

  private isInOtherStack(other: IdentityName, who: IdentityName): boolean {
    const { accounts } = this.input;
    return (
      accounts.isByStack &&
      comparableName(other) === comparableName(who) &&
      !accounts.stacksOf(other.account).some((stack) => accounts.stacksOf(who.account).includes(stack))
    );
  }

  private ownRulesOf(identity: Identity): readonly Rule[] {
    return getOrAdd(this.ruleLists, identityKey(identity), () => ownRules(identity));
  }

  private directSources(identity: Identity, withNamesakes: boolean): RuleSource[] {
    const groups = identity.groups.flatMap(({ group, exists }) =>
      this.groupSources(group, identity, withNamesakes).map((source) => ({
        key: `${group.name} ${source.key}`,
        rules: exists === true ? source.rules : rulesWhen(source.rules, exists),
        group,
      })),
    );
    return [{ key: 'own', rules: this.ownRulesOf(identity) }, ...groups];
  }

  /** The rules of an identity and its groups. Each of its namesakes asks for them, so they are gathered once. */
  private pooledRulesOf(identity: Identity): readonly Rule[] {
    return getOrAdd(this.pooledRules, identity, () =>
      this.withGroupNames(this.directSources(identity, true)),
    );
  }

  /** Joining a group brings the rules of whichever group it may be. */
  private groupSources(group: Identity, member: Identity, withNamesakes: boolean): RuleSource[] {
    const own = { key: 'own', rules: this.ownRulesOf(group) };
    // If the other stack adds the same member, as `dev` and `prod` do, that namesake brings the group's rules already.
    const hasSameMember = (other: Identity): boolean =>
      this.isInOtherStack(other, group) &&
      this.find({ ...member, account: other.account })?.groups.some(
        (one) => one.group === other && one.exists === true,
      ) === true;
    const others = withNamesakes ? this.namesakesOf(group).filter(([other]) => !hasSameMember(other)) : [];
    if (others.length === 0) return [own];
    const key = JSON.stringify([group, ...others.map(([other]) => other)].map(identityKey));
    const rules = getOrAdd(this.ruleLists, key, () =>
      others.flatMap(([other]) => {
        const reaches = all([
          likelySame(this.input.accounts, other.account, group.account),
          sameName(other.name, group.name),
        ]);
        return rulesWhen(this.ownRulesOf(other), reaches);
      }),
    );
    return rules.length > 0 ? [own, { key: 'namesakes', rules }] : [own];
  }
}

/** A topic that loses its records, or a subscription that loses its offsets. */
export interface DeletedStream {
  readonly kind: 'topic' | 'subscription';
  /** As in "shop/orders". */
  readonly topic: string;
  /** The comment of a subscription, which is the name of a `Subscription`. */
  readonly name?: string;
  readonly address: string;
  readonly change: 'deleted' | 'replaced' | 'deleted with its topic';
  /** Those whose change replaces it. */
  readonly attributes: readonly string[];
  readonly certain: boolean;
}

export interface Compared {
  readonly before: Model;
  readonly after: Model;
  readonly deletedStreams: readonly DeletedStream[];
  /** The new side with what a deploy may leave in place. Gains are judged by this one. */
  readonly withLeftovers?: Model;
  /** From an export to code: the new side, if the hand-written policies are all detached or all kept. */
  readonly withAllOrNoneDetached?: Model;
  /** From an export to code: the new side, with the policies that no import replaces. Losses are judged by this one. */
  readonly withKeptPolicies?: Model;
}

/** An account, and the code that is deployed to it. */
export interface AccountAndCode {
  readonly accountId: string;
  readonly account: Model;
  readonly code: Model;
  /** The name in the account that each unknown of the code is taken to be. */
  readonly assumedNames: ReadonlyMap<string, string>;
  readonly notes: readonly string[];
}
