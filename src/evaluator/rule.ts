// A policy statement as the evaluator holds it, and whether it applies to a request.
import { Doubt } from './doubt';
import { conditionTruth, Context } from './operators';
import { all, any, maybe, not, Truth } from './truth';
import { reasonFor, widestPattern } from './unknown-labels';
import { ACTIONS, CatalogueEntry } from '../datahub/catalogue';
import { Effect, Statement } from '../ram/statement';
import { matches, matchesAction } from '../ram/wildcard';
import { getOrAdd } from '../util/collections';
import { hasUnknown } from '../util/unknown';

/** A statement of any RAM policy, and where it stands. */
export interface Rule extends Statement {
  readonly notAction?: boolean;
  readonly notResource?: boolean;
  /** Whether it is in force, where the input leaves that open. */
  readonly inForce?: Truth;
  /** It stands for text that we lack, so what it does may differ from one request to the next. */
  readonly opaque?: boolean;
  /** An action pattern within which an opaque rule is known to allow something. */
  readonly allowsSomeOf?: string;
  /** Its policy is attached within a resource group, and not for the whole account. */
  readonly inResourceGroup?: boolean;
  /** It comes from a system policy. */
  readonly system?: boolean;
  readonly policy: string;
  readonly index: number;
  /** The group through which a user has it. */
  readonly via?: string;
}

export const isDeny = ({ effect }: Rule): boolean => effect === 'Deny';

export const allowsIn = (rules: readonly Rule[]): Rule[] => rules.filter((rule) => !isDeny(rule));

/** A rule that applies to every request. */
export function everything(effect: Effect): Rule {
  return { effect, actions: ['*'], resources: ['*'], condition: [], policy: '', index: 0 };
}

function opaqueRule(effect: Effect, policy: string, identity: string, doubt: Doubt): Rule {
  return { ...everything(effect), inForce: maybe(`${effect} ${identity}`, doubt), opaque: true, policy };
}

/** What stands in for something that may allow anything. */
export function opaqueAllow(policy: string, identity: string, doubt: Doubt): Rule {
  return opaqueRule('Allow', policy, identity, doubt);
}

/** What stands in for a policy whose text we lack: it may allow anything, and it may deny anything. */
export function opaqueRules(policy: string, identity: string, doubt: Doubt): Rule[] {
  return [opaqueAllow(policy, identity, doubt), opaqueRule('Deny', policy, identity, doubt)];
}

export const rulesWhen = (rules: readonly Rule[], inForce: Truth): Rule[] =>
  rules.map((rule) => whenInForce(rule, inForce));

export function whenInForce(rule: Rule, inForce: Truth): Rule {
  return inForce === true ? rule : { ...rule, inForce: all([rule.inForce ?? true, inForce]) };
}

/** The truth of a pattern whose widest reading matches. */
export function matchTruth(pattern: string): Truth {
  return !hasUnknown(pattern) || maybe(`matches ${pattern}`, reasonFor(pattern));
}

/** What is known about one list of actions. */
interface ActionList {
  readonly hits: Map<string, Truth>;
  inCatalogue?: readonly CatalogueEntry[];
}

// Most policies repeat the same few lists of actions, and a comparison asks about every action of the catalogue.
const LISTS_BY_TEXT = new Map<string, ActionList>();
const LISTS = new WeakMap<readonly string[], ActionList>();

function actionListOf(actions: readonly string[]): ActionList {
  return getOrAdd(LISTS, actions, () =>
    getOrAdd(LISTS_BY_TEXT, JSON.stringify(actions), () => ({ hits: new Map() })),
  );
}

export function actionTruth({ actions, notAction }: Rule, action: string): Truth {
  const hit = getOrAdd(actionListOf(actions).hits, action, () =>
    any(actions.map((pattern) => matchesAction(widestPattern(pattern), action) && matchTruth(pattern))),
  );
  return notAction ? not(hit) : hit;
}

/** The catalogue's actions that a rule may have. */
export function catalogueActionsOf(rule: Rule): readonly CatalogueEntry[] {
  const find = (): CatalogueEntry[] => ACTIONS.filter(({ action }) => actionTruth(rule, action) !== false);
  // The same list means the opposite under NotAction.
  return rule.notAction ? find() : (actionListOf(rule.actions).inCatalogue ??= find());
}

export function resourceTruth(rule: Rule, resource: string, fill?: (pattern: string) => string): Truth {
  const patterns = fill ? rule.resources.map(fill) : rule.resources;
  const hit = any(
    patterns.map((pattern) => matches(widestPattern(pattern), resource) && matchTruth(pattern)),
  );
  return rule.notResource ? not(hit) : hit;
}

/** A rule whose action and resource may match a request. */
export interface Candidate {
  readonly rule: Rule;
  readonly matched: Truth;
}

export function appliesIn({ rule, matched }: Candidate, context: Context): Truth {
  return all([matched, rule.inForce ?? true, conditionTruth(rule.condition, context)]);
}

/**
 * RAM's evaluation: some Allow applies, and no Deny does. RAM first asks the policies of the whole account, and
 * stops if they answer. So a Deny within a resource group beats only an Allow within one.
 */
export function allowedIn(candidates: readonly Candidate[], context: Context): Truth {
  const some = (effect: Effect, inResourceGroup: boolean): Truth =>
    any(
      candidates
        .filter(({ rule }) => rule.effect === effect && (rule.inResourceGroup ?? false) === inResourceGroup)
        .map((candidate) => appliesIn(candidate, context)),
    );
  const inGroup =
    candidates.some(({ rule }) => rule.inResourceGroup) &&
    all([some('Allow', true), not(some('Deny', true))]);
  return all([any([some('Allow', false), inGroup]), not(some('Deny', false))]);
}

export function ruleLocation({ policy, index, via, opaque }: Rule): string {
  return `${policy}${opaque ? '' : `, Statement[${index}]`}${via ? `, through ${via}` : ''}`;
}

/** The statement as a policy would have it. Unlike `statementJson`, it keeps the author's order and any key. */
export function ruleJson(rule: Rule): object {
  const condition = new Map<string, object>();
  for (const { operator, key, values } of rule.condition) {
    condition.set(operator, { ...condition.get(operator), [key]: values });
  }
  return {
    Effect: rule.effect,
    [rule.notAction ? 'NotAction' : 'Action']: rule.actions,
    [rule.notResource ? 'NotResource' : 'Resource']: rule.resources,
    ...(condition.size > 0 && { Condition: Object.fromEntries(condition) }),
  };
}
