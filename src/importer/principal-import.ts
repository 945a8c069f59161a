// From the statements that are attached to one principal to its calls, and to what has to stay in its old policies.
import { accountRecipeFor, actionsOfRecipe, coversAction, isAttachedAlready } from './account-access';
import { Call, callAt, linkedRoleRule, rulesOfCall } from './call';
import { allowCalls, operationCalls, withLinkedRole } from './choose';
import { writableCondition } from './conditions';
import { gatherNames } from './gather';
import { definitelyCovers, EVERYWHERE, isPlain, onlyCatalogue, Permit, ruleOf } from './permit';
import { PermitSet } from './permit-set';
import { isUnlisted, isUnsettled, partsOf, reachesDataHub } from './services';
import { listed } from './text';
import { Translator } from './translate';
import { UnwrittenDenies } from './unwritten-denies';
import { LINKED_ROLE_ACTION, LINKED_ROLE_CLAUSE } from '../datahub/bundles';
import { SYSTEM_POLICIES } from '../datahub/system-policies';
import { Attachment, Identity } from '../evaluator/identity';
import { isDeny, Rule, ruleLocation, whenInForce } from '../evaluator/rule';
import { Condition, conditionId } from '../ram/condition';
import { hasWildcard } from '../ram/wildcard';
import { groupBy } from '../util/collections';

/** What has to stay of one statement of an old policy. */
export interface Remainder {
  readonly attachment: Attachment;
  readonly statement: Rule;
  /** `[statement]` if all of it stays. */
  readonly stays: readonly Rule[];
  /** Why something that bears on DataHub stays. */
  readonly reasons: readonly string[];
}

export interface Imported {
  readonly calls: readonly Call[];
  /** One for each statement. */
  readonly remainders: readonly Remainder[];
  /** The Allows that are meant to stay outside the code, such as an administrator's. */
  readonly leftAlone: readonly Rule[];
}

type WhatStays = Pick<Remainder, 'stays' | 'reasons'>;

const NO_SECOND_GRANT = 'The code does not repeat that access, so that it ends with this policy';

export function statementsOf(who: Identity): Pick<Remainder, 'attachment' | 'statement'>[] {
  return who.attachments.flatMap((attachment) =>
    attachment.rules.map((rule) => ({ attachment, statement: whenInForce(rule, attachment.exists) })),
  );
}

/** Nobody can edit a system policy, and a copy of one would miss Alibaba Cloud's later changes. */
function isWideSystemPolicy({ name, system, policy, rules }: Attachment): boolean {
  const isSystem = (system || policy?.system === true) && !SYSTEM_POLICIES.has(name);
  return isSystem && rules.some((rule) => partsOf(rule).others.length > 0);
}

/** Joins rules of one statement that have an action each. */
function joinRules(rules: readonly Rule[]): Rule[] {
  const join = (some: readonly Rule[], key: 'actions' | 'resources', same: 'actions' | 'resources'): Rule[] =>
    [...groupBy(some, (rule) => JSON.stringify([rule[same], rule.notResource === true])).values()].map(
      (group) => ({
        ...group[0],
        [key]: [...new Set(group.flatMap((rule) => rule[key]))],
      }),
    );
  return join(join(rules, 'resources', 'actions'), 'actions', 'resources');
}

/** The other conditions of an Allow that is only for DataHub's service-linked role. */
function linkedRoleCondition(rule: Rule): Condition | undefined {
  const { actions, resources, condition } = rule;
  const others = condition.filter((one) => conditionId([one]) !== conditionId([LINKED_ROLE_CLAUSE]));
  if (!isPlain(rule) || others.length === condition.length) return undefined;
  return `${actions} ${resources}` === `${LINKED_ROLE_ACTION} *`
    ? writableCondition('Allow', others)
    : undefined;
}

export class PrincipalImport {
  private readonly leftAlone: Rule[] = [];
  private readonly accountCalls: Call[] = [];
  private readonly permits: Permit[] = [];

  constructor(
    private readonly who: Identity,
    private readonly translator: Translator,
    private readonly unwritten: UnwrittenDenies,
  ) {}

  public run(): Imported {
    const remainders = statementsOf(this.who).map((one) => ({
      ...one,
      ...this.add(one.attachment, one.statement),
    }));
    const [allows, denies] = ['Allow', 'Deny'].map(
      (wanted) => new PermitSet(this.permits.filter(({ effect }) => effect === wanted)),
    );
    let calls = allowCalls(this.who, allows);
    for (const remainder of remainders.filter(({ statement }) => !isDeny(statement))) {
      const condition = linkedRoleCondition(remainder.statement);
      if (!condition || isWideSystemPolicy(remainder.attachment)) continue;
      if (this.unwritten.limiting(this.who, linkedRoleRule(condition))) continue;
      const extended = withLinkedRole(this.who, calls, allows, condition);
      if (extended) [calls, remainder.stays] = [extended, []];
    }
    const all = gatherNames([...this.accountCalls, ...calls, ...operationCalls(this.who, denies.permits)]);
    return {
      calls: all,
      remainders: remainders.map((one) => withoutCovered(one, all)),
      leftAlone: this.leftAlone,
    };
  }

  private add(attachment: Attachment, rule: Rule): WhatStays {
    if (isDeny(rule)) return this.addDeny(rule);
    if (!rule.opaque && reachesDataHub(rule) && isWideSystemPolicy(attachment)) {
      this.leftAlone.push(rule);
      const reason = `this system policy covers other services too, and cannot be cut. ${NO_SECOND_GRANT}`;
      return { stays: [rule], reasons: [reason] };
    }
    const { dataHub, others, spansServices } = partsOf(rule);
    if (spansServices) this.leftAlone.push(...others);
    const count = (): number => this.permits.length + this.accountCalls.length;
    const countBefore = count();
    const left = dataHub.map((part) => this.addAllow(part));
    const stays = left.flatMap((one) => one.stays);
    return {
      stays: count() === countBefore && stays.length > 0 ? [rule] : [...stays, ...others],
      reasons: [
        ...left.flatMap(({ reasons }) => reasons),
        ...(spansServices ? [`one pattern allows DataHub and other services. ${NO_SECOND_GRANT}`] : []),
      ],
    };
  }

  /** A Deny that stays cannot defeat a revocation. So the code has all that it can, and no Deny is cut finely. */
  private addDeny(rule: Rule): WhatStays {
    const { others, spansServices } = partsOf(rule);
    if (!reachesDataHub(rule)) return { stays: [rule], reasons: [] };
    const translation = this.translator.translate(rule);
    this.permits.push(...translation.permits);
    const reasons = [
      ...translation.reasons.map((reason) => `the code lacks a Deny: ${reason}`),
      ...(spansServices ? ['its Deny covers other services too'] : []),
    ];
    return { stays: reasons.length > 0 ? [rule] : others, reasons };
  }

  /** One of DataHub's system policies takes the place of as much of the Allow as it can. */
  private addAllow(rule: Rule): WhatStays {
    const recipe = accountRecipeFor(rule);
    if (!recipe || isAttachedAlready(this.who, recipe)) return this.addPermits(rule);
    const call = callAt(this.who, recipe, EVERYWHERE, [rule]);
    if (this.unwritten.limiting(this.who, rulesOfCall(call)[0])) return this.addPermits(rule);
    this.accountCalls.push(call);
    const taken = actionsOfRecipe(recipe);
    const actions = rule.actions.filter((action) => !coversAction(taken, action));
    return actions.length > 0 ? this.addPermits({ ...rule, actions }, taken) : { stays: [], reasons: [] };
  }

  private addPermits(rule: Rule, taken: readonly string[] = []): WhatStays {
    const { permits, rest, unlisted, reasons } = this.translator.translate(rule);
    if (permits.length === 0) return { stays: reasons.length > 0 ? [rule] : [], reasons };
    const stays = [...rest.values(), ...unlisted.map((action) => ({ ...rule, actions: [action] }))];
    const denies: string[] = [];
    for (const permit of permits.filter(({ permission }) => !coversAction(taken, permission.action))) {
      const allow = ruleOf(permit);
      const deny = this.unwritten.limiting(this.who, allow);
      if (!deny) {
        this.permits.push(permit);
      } else if (!hasWildcard(permit.permission.action)) {
        stays.push({ ...allow, condition: rule.condition });
        denies.push(ruleLocation(deny));
      }
    }
    const limited = denies.length > 0 ? [`a Deny that the code lacks may limit it (${listed(denies)})`] : [];
    return { stays: joinRules(stays), reasons: [...reasons, ...limited] };
  }
}

/** An Allow that no grant can write need not stay if wider grants give all of it. It would defeat their revocation. */
function withoutCovered(remainder: Remainder, calls: readonly Call[]): Remainder {
  const { statement, reasons } = remainder;
  if (isDeny(statement) || reasons.length === 0 || isUnsettled(statement)) return remainder;
  const granted = calls.filter(({ effect }) => effect === 'Allow').flatMap(rulesOfCall);
  const isCovered = (rule: Rule): boolean => {
    const { dataHub, others } = partsOf(rule);
    if (others.length > 0 || dataHub.length === 0) return false;
    const actions = rule.notAction ? [] : rule.actions.filter(isUnlisted);
    const wanted = [...onlyCatalogue(rule), ...(actions.length > 0 ? [{ ...rule, actions }] : [])];
    return definitelyCovers(granted, wanted);
  };
  const parts = remainder.stays.map(partsOf).flatMap(({ dataHub, others }) => [...dataHub, ...others]);
  const stays = parts.filter((part) => !isCovered(part));
  if (stays.length === parts.length) return remainder;
  return { ...remainder, stays, reasons: stays.some(reachesDataHub) ? reasons : [] };
}
