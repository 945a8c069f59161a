// From one statement of the input to permits, with what cannot be written and why.
import { badValueIn, writableCondition } from './conditions';
import { Places, placesOf } from './pattern-places';
import { EVERYWHERE, Permit, Place, resourceAt } from './permit';
import { isUnlisted, reachesDataHub } from './services';
import { listed } from './text';
import { ANY_SHARD_ACTION } from '../datahub/bundles';
import { ACTIONS, findAction, findOperation, isAction, Permission } from '../datahub/catalogue';
import { ResourceForm } from '../datahub/resource-form';
import { doubtText } from '../evaluator/doubt';
import { actionTruth, Rule } from '../evaluator/rule';
import { doubtsOf } from '../evaluator/truth';
import { reasonFor } from '../evaluator/unknown-labels';
import { Condition } from '../ram/condition';
import { Effect } from '../ram/statement';
import { getOrAdd } from '../util/collections';
import { hasUnknown } from '../util/unknown';

export interface Translation {
  readonly permits: readonly Permit[];
  /** For each action of the catalogue, the part of the statement that the permits lack. */
  readonly rest: ReadonlyMap<string, Rule>;
  /** The same, for the actions that are not in the catalogue. */
  readonly restBeyondCatalogue?: Rule;
  /** Those of its actions that match nothing in the catalogue, such as `dhs:FetchConfig`. Somebody may rely on them. */
  readonly unlisted: readonly string[];
  /** Why there is a `rest`, or something `unlisted`. */
  readonly reasons: readonly string[];
  /** What is left out because it has no effect. */
  readonly dead: readonly string[];
}

/** The pattern with its projects and topics in lower case, as constructs write them. */
export function inLowerCase(pattern: string): string {
  return pattern.replace(/(?<=(?:projects|topics)\/)[\w*?]+/g, (name) => name.toLowerCase());
}

function whyNotPattern(pattern: string, effect: Effect): string {
  if (hasUnknown(pattern)) return `${pattern} depends on ${doubtText(reasonFor(pattern))}`;
  if (inLowerCase(pattern) === pattern) return `no construct has the pattern ${pattern}`;
  const advice =
    effect === 'Deny'
      ? `Add ${inLowerCase(pattern)} to the statement before you add lower case to any Allow. Leave the old ` +
        'spelling in, or a client could use it to get past the Deny'
      : `To bring it under code, add ${inLowerCase(pattern)} to the statement, and have its clients use that ` +
        'spelling. Then take the old spelling out, and export and import again';
  return `${pattern} has a name in upper case, and grants write lower case, which RAM may take for another name. ${advice}`;
}

function whyNotStatement(rule: Rule): string {
  if ((rule.inForce ?? true) !== true) {
    return `it depends on ${doubtsOf(rule.inForce!).map(doubtText).join('; ')}`;
  }
  const clauses = rule.condition.map(({ operator, key, values }) => `${operator} ${key} ${listed(values)}`);
  const cause = badValueIn(rule.effect, rule.condition);
  return `no ${rule.effect === 'Deny' ? 'DataHubDeny' : 'grant'} has the condition ${clauses.join(' and ')}${cause ? `, since ${cause}` : ''}`;
}

const NOTHING: Translation = { permits: [], rest: new Map(), unlisted: [], reasons: [], dead: [] };

/** The actions of the catalogue that the statement may have. */
const permissionsIn = (rule: Rule): Permission[] =>
  ACTIONS.filter(({ action }) => actionTruth(rule, action) !== false);

const withOnly = (rule: Rule, action: string): Rule => ({ ...rule, actions: [action], notAction: false });

/** The translation of a statement of which nothing is written. */
export function untranslated(rule: Rule, reason: string): Translation {
  const rest = new Map(permissionsIn(rule).map(({ action }) => [action, withOnly(rule, action)]));
  return { ...NOTHING, rest, restBeyondCatalogue: rule, reasons: [reason] };
}

export class Translator {
  private readonly translations: Map<Rule, Translation> = new Map();

  /** `fromGrants` has the labels of the policies that this library wrote. */
  constructor(private readonly fromGrants: ReadonlySet<string>) {}

  public translate(rule: Rule): Translation {
    return getOrAdd(this.translations, rule, () => {
      if (!reachesDataHub(rule)) return untranslated(rule, 'it is for other services');
      const condition = writableCondition(rule.effect, rule.condition);
      if (!condition || (rule.inForce ?? true) !== true) return untranslated(rule, whyNotStatement(rule));
      const [within, beyond] = [this.inCatalogue(rule, condition), this.beyondCatalogue(rule, condition)];
      return {
        ...beyond,
        permits: [...within.permits, ...beyond.permits],
        rest: within.rest,
        reasons: [...within.reasons, ...beyond.reasons],
        dead: [...within.dead, ...beyond.dead],
      };
    });
  }

  private inCatalogue(rule: Rule, condition: Condition): Omit<Translation, 'unlisted'> {
    const permits: Permit[] = [];
    const rest = new Map<string, Rule>();
    const reasons = new Set<string>();
    const unmatchedActions: string[] = [];
    const unmatchedResources = new Set(rule.notResource ? [] : rule.resources);
    const permissions = permissionsIn(rule);
    for (const permission of permissions) {
      const { action, resourceForm } = permission;
      const { places, unwritten, matching } = this.placesOfRule(rule, resourceForm);
      for (const pattern of matching) unmatchedResources.delete(pattern);
      if (actionTruth(rule, action) !== true) {
        rest.set(action, withOnly(rule, action));
        reasons.add('its actions are known only at apply');
        continue;
      }
      for (const place of places) {
        permits.push({ effect: rule.effect, permission, place, condition, policy: rule.policy });
      }
      if (unwritten.length > 0) {
        rest.set(action, { ...withOnly(rule, action), resources: unwritten });
        for (const one of unwritten) {
          reasons.add(rule.notResource ? 'no construct has NotResource' : whyNotPattern(one, rule.effect));
        }
      } else if (places.length === 0 && !rule.notAction) {
        if (rule.actions.some((one) => findAction(one) === permission)) unmatchedActions.push(action);
      }
    }
    const dead =
      unmatchedActions.length > 0
        ? unmatchedActions.map((action) => `${action} on ${listed(rule.resources)}`)
        : [...(permissions.length > 0 ? unmatchedResources : [])].filter((one) => one.startsWith('acs:dhs:'));
    return { permits, rest, reasons: [...reasons], dead };
  }

  /**
   * Where a statement applies among the resources of one form. `matching` has its patterns that match any such
   * resource, and `unwritten` those that match more than a construct can name.
   */
  private placesOfRule(
    { effect, resources, notResource }: Rule,
    form: ResourceForm,
  ): { places: readonly Place[]; unwritten: readonly string[]; matching: readonly string[] } {
    const read = resources.map((pattern) => ({ pattern, ...placesOf(pattern, form) }));
    // An Allow's pattern that stays in the old policy gets no grant, since it would defeat that grant's revocation.
    const isWritten = ({ whole }: Places): boolean => whole || notResource === true || effect === 'Deny';
    const places = read.filter(isWritten).flatMap((one) => one.places);
    const matching = read.filter((one) => one.places.length > 0 || !one.whole).map(({ pattern }) => pattern);
    const unwritten = read.filter(({ whole }) => !whole).map(({ pattern }) => pattern);
    if (!notResource) return { places, matching, unwritten };
    if (matching.length === 0) return { places: [EVERYWHERE], matching, unwritten: [] };
    const sparesAll = places.some((place) => Object.values(place).every((name) => name === '*'));
    return { places: [], matching, unwritten: sparesAll ? [] : resources };
  }

  /**
   * We do not know on which resources RAM checks an action that the catalogue lacks. So a pattern is imported only
   * if a construct writes exactly the same text.
   */
  private beyondCatalogue(rule: Rule, condition: Condition): Omit<Translation, 'rest'> {
    if (rule.notAction) return { ...NOTHING, restBeyondCatalogue: rule };
    const permits: Permit[] = [];
    const left: string[] = [];
    for (const action of rule.actions.filter((one) => !findAction(one))) {
      const written = (rule.notResource ? [] : rule.resources).flatMap((pattern) =>
        this.permissionsFor(action, rule)
          .flatMap((permission) => {
            const form = permission.resourceForm;
            const place = placesOf(pattern, form).places.find((one) => resourceAt(form, one) === pattern);
            return place ? { effect: rule.effect, permission, place, condition, policy: rule.policy } : [];
          })
          .slice(0, 1),
      );
      permits.push(...written);
      if (written.length < rule.resources.length) left.push(action);
    }
    // An operation such as GetCursor has no action of its own.
    const dead = left.filter((action) => isUnlisted(action) && findOperation(action.slice('dhs:'.length)));
    const unlisted = left.filter((action) => isUnlisted(action) && !dead.includes(action));
    return {
      permits,
      restBeyondCatalogue: left.length > 0 ? { ...rule, actions: left } : undefined,
      unlisted,
      reasons: unlisted.length > 0 ? [`the catalogue lacks ${listed(unlisted)}`] : [],
      dead,
    };
  }

  /** The ways in which a construct can write an action that the catalogue lacks. */
  private permissionsFor(action: string, rule: Rule): Permission[] {
    const isAnyShard = action.toLowerCase() === ANY_SHARD_ACTION.action.toLowerCase();
    if (isAnyShard) return rule.effect === 'Allow' ? [ANY_SHARD_ACTION] : [];
    // Such an action stays in its old policy. But the code takes over the policies of grants, so one that came from
    // `Operation.custom` has no other place.
    if (!isAction(action) || !this.fromGrants.has(rule.policy)) return [];
    return Object.values(ResourceForm).map((resourceForm) => ({
      name: action.slice(4),
      action,
      resourceForm,
    }));
  }
}
