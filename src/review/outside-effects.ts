// Changes that open nothing within the input, but that may act on something outside it.
import { isDeepStrictEqual } from 'node:util';
import { Side } from './side';
import { resourceText } from './wording';
import { CompareOptions, Gains, gainsOf, mayHaveGains } from '../evaluator/compare';
import { Doubt, TOO_COMPLEX } from '../evaluator/doubt';
import { Gain } from '../evaluator/gain-search';
import { Identity, IdentityName, ownRules } from '../evaluator/identity';
import { Model, RuleSource } from '../evaluator/model';
import { Policy } from '../evaluator/policy';
import { PooledComparer, SourceGains } from '../evaluator/pooled-compare';
import { allowsIn, everything, isDeny, Rule, ruleLocation } from '../evaluator/rule';
import { mayEqual } from '../evaluator/unknown-labels';
import { getOrAdd, groupBy } from '../util/collections';

const EVERYTHING: RuleSource = { key: 'everything', rules: [everything('Allow')] };

const denies = (rules: readonly Rule[]): Rule[] => rules.filter(isDeny);
const rulesOf = ({ sources }: Side): Rule[] => sources.flatMap(({ rules }) => rules);

function mayBeNamedBy(model: Model): (policy: Policy) => boolean {
  const unresolved = model.identities.flatMap(({ attachments, account }) =>
    attachments.flatMap(({ unresolvedName: name }) => (name === undefined ? [] : [{ name, account }])),
  );
  return (policy) =>
    (model.hasUnreadAttacher && !policy.fromGrants) ||
    unresolved.some(
      ({ name, account }) =>
        mayEqual(name, policy.name ?? '') && model.input.accounts.same(account, policy.account!) !== false,
    );
}

/** The policies that may be attached by something which the input does not follow. */
export function policiesHeldElsewhere(model: Model): Policy[] {
  const [unattached, mayBeNamed] = [new Set(model.unattachedPolicies), mayBeNamedBy(model)];
  return model.policies.filter(
    (policy) =>
      !model.isUnrelated(policy.label, policy.account) &&
      (mayBeNamed(policy) ||
        ((unattached.has(policy) || policy.adopted === true) && !model.showsAllOf(policy.account!))),
  );
}

/** Finds a policy of the other model again: by its name in RAM, since its address may have changed. */
function counterpartsIn({ policies: all, input }: Model): (policy: Policy) => Policy[] {
  const byName = groupBy(all, ({ name }) => name);
  return ({ name = '', account, label }) => {
    // With one stack, new credentials may have changed the name of the account. With several, they have not.
    const isHere = (one: Policy): boolean => !input.accounts.isByStack || one.account === account;
    const named = name === '' ? [] : (byName.get(name) ?? []).filter(isHere);
    const inAccount = named.filter((one) => one.account === account);
    if (named.length > 0) return inAccount.length > 0 ? inAccount : named;
    return all.filter(
      (one) => isHere(one) && (name && one.name ? mayEqual(name, one.name) : one.label === label),
    );
  };
}

export class OutsideEffects {
  private readonly comparer: PooledComparer;
  private readonly denyLists: Map<readonly Rule[], readonly Rule[]> = new Map();
  private readonly patternLists: Map<readonly Gain[], Map<Rule, Set<string>>> = new Map();
  private readonly possibleAllows: Map<string, Rule[]> = new Map();

  constructor(
    private readonly before: Model,
    private readonly after: Model,
    private readonly options: CompareOptions,
  ) {
    this.comparer = new PooledComparer(options);
  }

  public doubtsAbout(old: Side, next: Side, reported: readonly SourceGains[]): Doubt[] {
    const [who] = next.names;
    const isDeleted =
      who.kind !== 'group' &&
      old.names.some((name) => this.before.makes(name)) &&
      next.names.every(
        (name) =>
          !this.after.makes(name) && !this.after.find(name) && this.after.namesakesOf(name).length === 0,
      );
    const showsAll = [old, next].some(({ model }) => model.showsAllOf(who.account));
    if (isDeleted || (showsAll && !this.after.hasUnreadAttacher)) return [];
    return [...this.removedDenies(old, next, reported), ...this.changedGroups(old, next)];
  }

  /** Policies that widen or go, and that someone outside the input may hold. Each is given by its label. */
  public changedPolicies(reported: readonly SourceGains[]): Map<string, Doubt> {
    const lists = new Set(
      reported.flatMap(({ alone, added, dropped }) => (dropped.length > 0 ? [added] : [alone, added])),
    );
    const known = new Set([...lists].flatMap((gains) => gains.map(({ rule }) => rule.policy)));
    const [earlierOf, laterOf] = [this.before, this.after].map(counterpartsIn);
    const mayBeNamed = mayBeNamedBy(this.after);
    const widened = policiesHeldElsewhere(this.after).filter((policy) => {
      const earlier = earlierOf(policy).map(({ rules }) => rules);
      const isUnseen = earlier.length === 0 && (policy.adopted || mayBeNamed(policy));
      const olds = isUnseen ? [[]] : earlier;
      return !known.has(policy.label) && olds.some((old) => this.widens(old, policy.rules));
    });
    const gone = policiesHeldElsewhere(this.before).filter(
      (policy) =>
        laterOf(policy).length === 0 && !known.has(policy.label) && this.widens(denies(policy.rules), []),
    );
    return new Map([...widened, ...gone].map(({ label }) => [label, Doubt.of('widerPolicy', label)]));
  }

  private widens(old: readonly Rule[], next: readonly Rule[]): boolean {
    return [gainsOf(old, next, this.options), this.unblocked(EVERYTHING.rules, old, next)].some(mayHaveGains);
  }

  /** What the old Denies kept from these Allows, and the new ones do not. */
  private unblocked(from: readonly Rule[], old: readonly Rule[], next: readonly Rule[]): Gains {
    return gainsOf([...from, ...denies(old)], [...from, ...denies(next)], this.options);
  }

  private patternsIn(gains: readonly Gain[]): Map<Rule, Set<string>> {
    return getOrAdd(this.patternLists, gains, () => {
      const patterns = new Map<Rule, Set<string>>();
      for (const { rule, pattern } of gains) getOrAdd(patterns, rule, () => new Set<string>()).add(pattern);
      return patterns;
    });
  }

  /** The Allows that RAM may pool with a principal's, although the input does not show that it does. */
  private mayPoolWith(who: IdentityName): Rule[] {
    const model = this.after;
    const mayShare = (one: Identity): boolean =>
      one.kind === 'group'
        ? who.kind !== 'role' && (!model.showsMembersOf(one) || model.hasUnreadAttacher)
        : one.kind === 'user' && who.kind === 'group';
    const { isByStack, same } = model.input.accounts;
    const mayPool = (one: Identity): boolean =>
      mayShare(one) && (!isByStack || same(one.account, who.account) !== false);
    const key = `${who.kind} ${who.account}`;
    const others = getOrAdd(this.possibleAllows, key, () =>
      model.identities.filter(mayPool).flatMap(ownRules),
    );
    const anything = model.hasUnreadAttacher ? EVERYTHING.rules : [];
    return allowsIn([...others, ...model.rulesOf(who), ...anything]);
  }

  /**
   * Removed Denies that may have blocked an Allow which the input does not tie to this principal. For example, a
   * group loses a Deny, and a user who may be in that group has the Allow.
   */
  private removedDenies(old: Side, next: Side, reported: readonly SourceGains[]): Doubt[] {
    const [who] = next.names;
    const [oldDenies, nextDenies] = [old, next].map(({ sources }) =>
      sources.map((one) => ({ ...one, rules: getOrAdd(this.denyLists, one.rules, () => denies(one.rules)) })),
    );
    if (oldDenies.every(({ rules }) => rules.length === 0)) return [];
    // A group's members answer for it, and a bare policy with Allows is compared as a whole.
    const othersAnswer = this.after.showsMembersOf(who) && !this.after.hasUnreadAttacher;
    if (who.kind === 'policy' ? allowsIn(rulesOf(old)).length > 0 : othersAnswer) return [];
    const lifted = this.comparer.gainsOf([EVERYTHING, ...oldDenies], [EVERYTHING, ...nextDenies]);
    if (lifted.some(({ complete }) => !complete)) return [TOO_COMPLEX];

    const known = reported.flatMap(({ alone, added }) => [this.patternsIn(alone), this.patternsIn(added)]);
    let shared: Gains | undefined;
    return lifted
      .flatMap(({ added }) => [...this.patternsIn(added)])
      .filter(([rule]) => !this.before.isUnrelated(rule.policy, who.account))
      .flatMap(([rule, all]) => {
        const patterns = [...all].filter((pattern) => !known.some((one) => one.get(rule)?.has(pattern)));
        if (patterns.length === 0) return [];
        // We cannot read an opaque policy. Assume that it was attached to allow something, and not for a Deny.
        const limiting = rule.opaque
          ? all
          : this.patternsIn(this.unblocked(allowsIn(rulesOf(old)), [rule], []).gains).get(rule);
        shared ??= this.unblocked(this.mayPoolWith(who), rulesOf(old), rulesOf(next));
        const [met, complete] = [this.patternsIn(shared.gains).get(rule), shared.complete];
        const open = patterns.filter((pattern) => !limiting?.has(pattern) || met?.has(pattern) || !complete);
        if (open.length === 0) return [];
        return Doubt.of('liftedDeny', rule.policy, ruleLocation(rule), open.map(resourceText).join(', '));
      });
  }

  /** Groups that a user joins or leaves, and that may have policies which the input does not show. */
  private changedGroups(old: Side, next: Side): Doubt[] {
    const [earlier, later] = [old, next].map(({ model, names }) =>
      names.flatMap((name) => model.find(name)?.groups ?? []),
    );
    // Nobody joins a group for its Denies alone, so such a group is likely to have Allows elsewhere.
    const isShown = (group: Identity, isJoin: boolean): boolean =>
      group.attachments.some(({ rules, isOutOfScope }) => !isJoin || isOutOfScope || !rules.every(isDeny));
    const changed = ({ model }: Side, ours: typeof later, theirs: typeof later, isJoin: boolean): Doubt[] =>
      ours.flatMap(({ group, exists }) => {
        const label = model.label(group);
        const stays = theirs.some(
          (other) =>
            other.group.name === group.name &&
            (other.exists === true || isDeepStrictEqual(other.exists, exists)),
        );
        const labels = [true, false].map((withAccount) => model.label(group, withAccount));
        if (stays || labels.some((one) => model.isUnrelated(one, group.account))) return [];
        const change = isJoin ? 'joins' : 'leaves';
        const attacher = model.input.unread.find(({ mayAttach }) => mayAttach)?.address;
        if (attacher) return Doubt.of('groupBesideModule', change, label, attacher);
        return isShown(group, isJoin) || model.makes(group) ? [] : Doubt.of('unseenGroup', change, label);
      });
    return [...changed(next, later, earlier, true), ...changed(old, earlier, later, false)];
  }
}
