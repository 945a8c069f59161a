// From the statements that are attached to one principal to its calls.
import {
  accountCall,
  accountRecipeFor,
  actionsOfRecipe,
  coversAction,
  isAttachedAlready,
} from './account-access';
import { Call, linkedRoleRule, rulesOfCall } from './call';
import { allowCalls, denyCalls, withLinkedRole } from './choose';
import { writableCondition } from './conditions';
import { gatherNames } from './gather';
import { listed } from './listed';
import { Permit, ruleOf } from './permit';
import { PermitSet } from './permit-set';
import { Translator } from './translate';
import { UnwrittenDenies } from './unwritten-denies';
import { LINKED_ROLE_ACTION, LINKED_ROLE_CLAUSE } from '../datahub/bundles';
import { Identity, ownRules } from '../evaluator/identity';
import { isDeny, Rule, ruleLocation } from '../evaluator/rule';
import { Condition, conditionId } from '../ram/condition';
import { getOrAdd } from '../util/collections';

/** A part of a statement that the code lacks. */
export interface Omission {
  readonly rule: Rule;
  readonly reason: string;
  /** Set if the reason applies to this principal, and perhaps not to others with the same policy. */
  readonly principal?: Identity;
}

export interface Imported {
  readonly calls: readonly Call[];
  readonly omissions: readonly Omission[];
}

/** The other conditions of an Allow that is only for DataHub's service-linked role. */
function linkedRoleCondition(rule: Rule): Condition | undefined {
  const { actions, resources, condition, notAction, notResource, inForce = true } = rule;
  const others = condition.filter((one) => conditionId([one]) !== conditionId([LINKED_ROLE_CLAUSE]));
  const isPlain = !notAction && !notResource && inForce === true && others.length < condition.length;
  return isPlain && `${actions} ${resources}` === `${LINKED_ROLE_ACTION} *`
    ? writableCondition('Allow', others)
    : undefined;
}

class PrincipalImport {
  private readonly omissions: Omission[] = [];
  private readonly accountCalls: Call[] = [];
  private readonly permits: Permit[] = [];

  constructor(
    private readonly who: Identity,
    private readonly translator: Translator,
    private readonly unwritten: UnwrittenDenies,
  ) {}

  public run(): Imported {
    const linkedRoles = new Map<Rule, Condition>();
    for (const rule of ownRules(this.who)) {
      const condition = isDeny(rule) ? undefined : linkedRoleCondition(rule);
      if (condition) linkedRoles.set(rule, condition);
      else if (isDeny(rule) || !this.addAccountAccess(rule)) this.addPermits(rule);
    }
    const [allows, denies] = ['Allow', 'Deny'].map(
      (wanted) => new PermitSet(this.permits.filter(({ effect }) => effect === wanted)),
    );
    let calls = allowCalls(this.who, allows);
    for (const [rule, condition] of linkedRoles) {
      const deny = this.unwritten.limiting(this.who, linkedRoleRule(condition));
      const extended = deny ? undefined : withLinkedRole(this.who, calls, allows, condition);
      if (deny) this.omitLimited(rule, [LINKED_ROLE_ACTION], deny);
      else if (!extended) this.omit(rule, `${LINKED_ROLE_ACTION} comes only with a ConnectorAdminGrant`);
      calls = extended ?? calls;
    }
    return {
      calls: gatherNames([...this.accountCalls, ...calls, ...denyCalls(this.who, denies)]),
      omissions: this.omissions,
    };
  }

  /** Whether a system policy can take the place of the Allow, or of a part of it. */
  private addAccountAccess(rule: Rule): boolean {
    const recipe = accountRecipeFor(rule);
    if (!recipe) return false;
    if (isAttachedAlready(this.who, recipe)) {
      this.omit(rule, `${recipe.systemPolicy} cannot be attached twice, so the code lists its operations`);
      return false;
    }
    const call = accountCall(this.who, recipe, rule.policy);
    if (this.unwritten.limiting(this.who, rulesOfCall(call)[0])) return false;
    this.accountCalls.push(call);
    const taken = actionsOfRecipe(recipe);
    const actions = rule.actions.filter((action) => !coversAction(taken, action));
    if (actions.length > 0) this.addPermits({ ...rule, actions }, taken);
    return true;
  }

  private addPermits(rule: Rule, taken: readonly string[] = []): void {
    const { permits, reasons } = this.translator.translate(rule);
    for (const reason of reasons) this.omissions.push({ rule, reason });
    const limited = new Map<string, { deny: Rule; actions: string[] }>();
    for (const permit of permits.filter(({ permission }) => !coversAction(taken, permission.action))) {
      const deny = isDeny(rule) ? undefined : this.unwritten.limiting(this.who, ruleOf(permit));
      if (!deny) {
        this.permits.push(permit);
      } else {
        getOrAdd(limited, ruleLocation(deny), () => ({ deny, actions: [] })).actions.push(
          permit.permission.action,
        );
      }
    }
    for (const { deny, actions } of limited.values()) this.omitLimited(rule, actions, deny);
  }

  private omitLimited(rule: Rule, actions: readonly string[], deny: Rule): void {
    this.omit(rule, `${listed(actions)}, where a Deny that is left out may apply (${ruleLocation(deny)})`);
  }

  private omit(rule: Rule, reason: string): void {
    this.omissions.push({ rule, reason, principal: this.who });
  }
}

export function importPrincipal(who: Identity, translator: Translator, unwritten: UnwrittenDenies): Imported {
  return new PrincipalImport(who, translator, unwritten).run();
}
