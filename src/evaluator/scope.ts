// The scope of `--only-datahub`: an Allow that may reach DataHub, what leads to a principal that has one, and a Deny
// that limits either. A name that is in scope in one account is in scope in all, which errs towards showing more.
import { Attachment, Identity, identityKey, IdentityName } from './identity';
import { kindOfActions, leadingActionsOf, mayBeResourceOf } from './leading-actions';
import { Model } from './model';
import { actionsMayMeet, PatternIndex, patternsOf } from './pattern-overlap';
import { Policy } from './policy';
import { allowsIn, isDeny, Rule } from './rule';
import { mayEqual, widestPattern } from './unknown-labels';
import { isAccountId } from '../ram/account';
import { splitArn } from '../ram/arn-pattern';
import { PrincipalKind } from '../ram/principal';
import { matches } from '../ram/wildcard';
import { groupBy } from '../util/collections';
import { hasUnknown } from '../util/unknown';

const keyOf = (who: Pick<IdentityName, 'kind' | 'name'>): string => identityKey({ ...who, account: '' });

const coversDataHub = ({ actions, notAction }: Rule): boolean =>
  kindOfActions(actions, notAction) === 'datahub';

/** Whether one of the Denies may apply to a request that one of the Allows has. */
function mayLimit(denies: readonly Rule[], allows: readonly Rule[]): boolean {
  return denies.some((deny) => {
    const denied = new PatternIndex(patternsOf(deny), true);
    const meets = (pattern: string): boolean => denied.overlapping(pattern).length > 0;
    return allows.some((allow) => actionsMayMeet(deny, allow) && patternsOf(allow).some(meets));
  });
}

/** One scope for some models of the same accounts, such as the two sides of a comparison. */
export class Scope {
  /** All the identities of the models, by their names. */
  private readonly byName: ReadonlyMap<string, Identity[]>;
  private readonly unknownNames: readonly string[];
  /** An export shows the console. Code does not, so there a group or a role may have access that we cannot see. */
  private readonly showsConsole: boolean;
  private readonly hasUnreadAttacher: boolean;
  /** The names of the principals that may have access, by themselves or through a group. */
  private readonly withAccess: Set<string> = new Set();
  private readonly rules: Map<Identity, Rule[]> = new Map();

  constructor(private readonly models: readonly Model[]) {
    const identities = models.flatMap((model) => model.identities);
    this.byName = groupBy(identities, keyOf);
    this.unknownNames = [...this.byName.keys()].filter(hasUnknown);
    this.hasUnreadAttacher = models.some((model) => model.hasUnreadAttacher);
    this.showsConsole = identities.every(({ account }) => models.some((model) => model.showsAllOf(account)));
    for (const model of this.showsConsole ? [] : models) {
      const unseen = model.identities.filter((one) => one.kind !== 'user' && !model.makes(one));
      for (const one of unseen) this.withAccess.add(keyOf(one));
    }
    // The export has the text of a policy that code only names.
    const accounts = models.filter(({ input }) => input.kind === 'export');
    const exported = new Set(accounts.flatMap(({ policies }) => policies.map(({ name }) => name)));
    // Whoever may act as a principal with access has access too, so this repeats until it finds nobody new.
    for (let known = -1; known < this.withAccess.size;) {
      known = this.withAccess.size;
      for (const one of identities) {
        const attachments = one.attachments.filter(
          ({ unresolvedName = '' }) => !exported.has(unresolvedName),
        );
        const rules = attachments.flatMap((attachment) => this.rulesInScope(attachment.rules, one));
        this.rules.set(one, rules);
        if (!rules.every(isDeny) || one.groups.some(({ group }) => this.hasAccess(group))) {
          this.withAccess.add(keyOf(one));
        }
      }
    }
  }

  /** Whether the principal may have access to DataHub, or a way to get it. */
  public hasAccess(who: IdentityName): boolean {
    return this.hasUnreadAttacher || this.possibleNamesOf(who).some((key) => this.withAccess.has(key));
  }

  /** Whether a Deny of `holder` may limit the access of `limited`, which is itself or one of its members. */
  public limits(holder: IdentityName, limited: IdentityName): boolean {
    const denies = this.rulesOf(holder).filter(isDeny);
    if (denies.length === 0) return false;
    if (this.hasUnreadAttacher || (!this.showsConsole && denies.some(coversDataHub))) return true;
    const groups = this.identitiesOf(limited).flatMap((one) => one.groups.map(({ group }) => group));
    const pooled = [limited, ...groups].flatMap((one) => this.rulesOf(one));
    return mayLimit(denies, allowsIn(pooled));
  }

  /** The model with only what is in scope. */
  public narrow(model: Model): Model {
    const policies = new Map(
      model.policies.map((policy) => [policy, { ...policy, rules: this.rulesInScope(policy.rules) }]),
    );
    const narrowed = new Map(model.identities.map((one) => [one, this.narrowIdentity(one, policies)]));
    for (const [user, { groups }] of narrowed) {
      const kept = user.groups.filter(({ group }) => this.hasAccess(group) || this.limits(group, user));
      groups.push(...kept.map((membership) => ({ ...membership, group: narrowed.get(membership.group)! })));
    }
    const input = { ...model.input, onlyDatahub: true };
    return new Model([...narrowed.values()], [...policies.values()], model.trustPolicies, input);
  }

  private narrowIdentity(who: Identity, policies: ReadonlyMap<Policy, Policy>): Identity {
    const members = this.models.flatMap((model) => model.membersOf(who));
    const keepsDenies = [who, ...members].some((one) => this.limits(who, one));
    const attachments = who.attachments.map((attachment): Attachment => {
      const { policy, otherTexts } = attachment;
      const inScope = this.rulesInScope(attachment.rules, who);
      const rules = keepsDenies || !inScope.some(isDeny) ? inScope : allowsIn(inScope);
      return {
        ...attachment,
        rules,
        isOutOfScope: rules.length === 0,
        policy: policy && (policies.get(policy) ?? policy),
        otherTexts: otherTexts?.map((text) => policies.get(text) ?? text),
      };
    });
    return { ...who, attachments, groups: [], trust: this.hasAccess(who) ? who.trust : undefined };
  }

  private possibleNamesOf(who: IdentityName): string[] {
    const key = keyOf(who);
    const others = hasUnknown(key) ? [...this.byName.keys()] : this.unknownNames;
    return [key, ...others.filter((other) => other !== key && mayEqual(other, key))];
  }

  private identitiesOf(who: IdentityName): Identity[] {
    return this.possibleNamesOf(who).flatMap((key) => this.byName.get(key) ?? []);
  }

  private rulesOf(who: IdentityName): Rule[] {
    return this.identitiesOf(who).flatMap((one) => this.rules.get(one)!);
  }

  /** A list that is in scope as a whole stays the same object, by which later steps cache their work. */
  private rulesInScope(rules: readonly Rule[], holder?: IdentityName): readonly Rule[] {
    const parts = rules.flatMap((rule) => this.partsInScope(rule, holder));
    return parts.length === rules.length && parts.every((part, index) => part === rules[index])
      ? rules
      : parts;
  }

  private partsInScope(rule: Rule, holder: IdentityName | undefined): Rule[] {
    const leading = leadingActionsOf(holder);
    const byKind = groupBy(rule.actions, (action) =>
      kindOfActions(rule.notAction ? rule.actions : [action], rule.notAction),
    );
    return [...byKind].flatMap(([kind, actions]) => {
      if (kind === 'unrelated' || (kind !== 'datahub' && !leading.ignored)) return [];
      const isInScope = (pattern: string): boolean =>
        mayBeResourceOf(leading, pattern) && (kind !== 'acting as' || this.mayNameAccess(pattern, holder));
      const resources = rule.notResource ? rule.resources : rule.resources.filter(isInScope);
      if (byKind.size === 1 && resources.length === rule.resources.length) return rule;
      return resources.length > 0 ? { ...rule, actions, resources } : [];
    });
  }

  /** Whether a resource pattern may match a user or a role that has access. */
  private mayNameAccess(resource: string, holder: IdentityName | undefined): boolean {
    const role = this.models.map(({ input }) => input.roleArns.get(resource)).find(Boolean);
    if (role !== undefined) return this.hasAccess({ kind: 'role', name: role, account: '' });
    const { account, path } = splitArn(resource);
    const isElsewhere = isAccountId(account) && isAccountId(holder?.account) && account !== holder?.account;
    if (!holder || path === '' || isElsewhere) return true;
    // A user's own keys give it nothing that it lacks.
    if (holder.kind === 'user' && path === `user/${holder.name}`) return false;
    const [, kind, name] = /^(user|role)\/([^*?]+)$/.exec(path) ?? [];
    const target = { kind: kind as PrincipalKind, name, account: holder.account };
    if (name && this.models.some((model) => model.makes(target))) return this.hasAccess(target);
    const pattern = widestPattern(path).toLowerCase();
    if (!this.showsConsole || this.hasUnreadAttacher) return /^(user\/|role\/|[^/]*[*?])/.test(pattern);
    const names = [...this.withAccess].map((key) => key.slice(0, -'@'.length).toLowerCase());
    return names.some((one) => !one.startsWith('group/') && (hasUnknown(one) || matches(pattern, one)));
  }
}

/** One model with only what is in its own scope. */
export const onlyDataHub = (model: Model): Model => new Scope([model]).narrow(model);
