// From one statement of the input to permits, with what cannot be written and why.
import { badValueIn, writableCondition } from './conditions';
import { listed } from './listed';
import { Places, placesOf } from './pattern-places';
import { EVERYWHERE, Permit, Place, resourceAt } from './permit';
import { ANY_SHARD_ACTION } from '../datahub/bundles';
import { ACTIONS, findAction, isAction, Permission } from '../datahub/catalogue';
import { ResourceForm } from '../datahub/resource-form';
import { doubtText } from '../evaluator/doubt';
import { actionTruth, Rule } from '../evaluator/rule';
import { doubtsOf } from '../evaluator/truth';
import { reasonFor, widestPattern } from '../evaluator/unknown-labels';
import { Condition } from '../ram/condition';
import { hasWildcard, matches } from '../ram/wildcard';
import { getOrAdd } from '../util/collections';
import { hasUnknown } from '../util/unknown';

export interface Translation {
  readonly permits: readonly Permit[];
  /** For each action of the catalogue, the part of the statement that the permits lack. */
  readonly rest: ReadonlyMap<string, Rule>;
  /** The same, for the actions that are not in the catalogue. */
  readonly restBeyondCatalogue?: Rule;
  readonly reasons: readonly string[];
}

function isAnyShard(action: string): boolean {
  return action.toLowerCase() === ANY_SHARD_ACTION.action.toLowerCase();
}

function mayBeDataHub(action: string): boolean {
  const [service] = widestPattern(action).toLowerCase().split(':');
  return matches(service, 'dhs') || (!action.includes(':') && matches(service, 'dhs:'));
}

function whyNotPattern(pattern: string): string {
  if (hasUnknown(pattern)) return `${pattern} depends on ${doubtText(reasonFor(pattern))}`;
  return /(projects|topics)\/[^/]*[A-Z]/.test(pattern)
    ? `${pattern} has a name in upper case, and constructs write names in lower case`
    : `no construct has the pattern ${pattern}`;
}

function whyNotActions({ actions, notAction }: Rule): string[] {
  if (notAction) return ['NotAction also matches other services, and actions beyond the catalogue'];
  const others = actions.filter((action) => !/^dhs:/i.test(action) && !hasUnknown(action));
  const own = actions.filter((action) => /^dhs:/i.test(action) && !hasUnknown(action));
  const say = (found: readonly string[], before: string, after: string = ''): string[] =>
    found.length > 0 ? [before + listed(found) + after] : [];
  return [
    ...say(
      others.filter((action) => !mayBeDataHub(action)),
      'other services: ',
    ),
    ...say(others.filter(mayBeDataHub), 'the reach of ', ' into other services, or beyond the catalogue'),
    ...say(own.filter(hasWildcard), 'the reach of ', ' beyond the catalogue'),
    ...say(
      own.filter((action) => !hasWildcard(action)),
      'actions that the catalogue lacks: ',
    ),
    ...say(actions.filter(hasUnknown), 'actions that are known only at apply: '),
  ];
}

function whyNotStatement(rule: Rule): string {
  if ((rule.inForce ?? true) !== true) {
    return `it depends on ${doubtsOf(rule.inForce!).map(doubtText).join('; ')}`;
  }
  const clauses = rule.condition.map(({ operator, key, values }) => `${operator} ${key} ${listed(values)}`);
  const cause = badValueIn(rule.effect, rule.condition);
  return `no ${rule.effect === 'Deny' ? 'DataHubDeny' : 'grant'} has the condition ${clauses.join(' and ')}${cause ? `, since ${cause}` : ''}`;
}

/** The translation of a statement of which nothing is written. */
export function untranslated(rule: Rule, reason: string): Translation {
  const rest = ACTIONS.filter(({ action }) => actionTruth(rule, action) !== false).map(
    ({ action }): [string, Rule] => [action, { ...rule, actions: [action], notAction: false }],
  );
  return { permits: [], rest: new Map(rest), restBeyondCatalogue: rule, reasons: [reason] };
}

export class Translator {
  private readonly places: Map<string, Places> = new Map();
  private readonly translations: Map<Rule, Translation> = new Map();

  public translate(rule: Rule): Translation {
    return getOrAdd(this.translations, rule, () => {
      if (!rule.notAction && !rule.actions.some(mayBeDataHub)) {
        return untranslated(rule, `other services: ${listed(rule.actions)}`);
      }
      const condition = writableCondition(rule.effect, rule.condition);
      if (!condition || (rule.inForce ?? true) !== true) return untranslated(rule, whyNotStatement(rule));
      const [within, beyond] = [this.inCatalogue(rule, condition), this.beyondCatalogue(rule, condition)];
      return {
        permits: [...within.permits, ...beyond.permits],
        rest: within.rest,
        restBeyondCatalogue: beyond.restBeyondCatalogue,
        reasons: [...within.reasons, ...beyond.reasons],
      };
    });
  }

  private inCatalogue(rule: Rule, condition: Condition): Translation {
    const permits: Permit[] = [];
    const rest = new Map<string, Rule>();
    const reasons = new Set<string>();
    const unmatchedActions: string[] = [];
    const unmatchedResources = new Set(rule.notResource ? [] : rule.resources);
    const permissions = ACTIONS.filter(({ action }) => actionTruth(rule, action) !== false);
    for (const permission of permissions) {
      const { action, resourceForm } = permission;
      const { places, unwritten, matching } = this.placesOfRule(rule, resourceForm);
      const leave = (resources: readonly string[]): void =>
        void rest.set(action, { ...rule, actions: [action], notAction: false, resources });
      for (const pattern of matching) unmatchedResources.delete(pattern);
      if (actionTruth(rule, action) !== true) {
        leave(rule.resources);
        continue;
      }
      for (const place of places) {
        permits.push({ effect: rule.effect, permission, place, condition, source: rule });
      }
      if (unwritten.length > 0) {
        leave(unwritten);
        for (const one of unwritten) {
          reasons.add(rule.notResource ? 'no construct has NotResource' : whyNotPattern(one));
        }
      } else if (
        places.length === 0 &&
        !rule.notAction &&
        rule.actions.some((one) => findAction(one) === permission)
      ) {
        unmatchedActions.push(action);
      }
    }
    if (unmatchedActions.length > 0) {
      reasons.add(`RAM checks ${listed(unmatchedActions)} on none of its resources`);
    } else if (permissions.length > 0 && unmatchedResources.size > 0) {
      reasons.add(`RAM checks none of its DataHub operations on ${listed([...unmatchedResources])}`);
    }
    return { permits, rest, reasons: [...reasons] };
  }

  /**
   * Where a statement applies among the resources of one form. `matching` has its patterns that match any such
   * resource, and `unwritten` those that match more than a construct can name.
   */
  private placesOfRule(
    { resources, notResource }: Rule,
    form: ResourceForm,
  ): { places: readonly Place[]; unwritten: readonly string[]; matching: readonly string[] } {
    const read = resources.map((pattern) => ({ pattern, ...this.placesOf(pattern, form) }));
    const places = read.flatMap((one) => one.places);
    const matching = read.filter((one) => one.places.length > 0 || !one.whole).map(({ pattern }) => pattern);
    if (!notResource) {
      return {
        places,
        matching,
        unwritten: read.filter(({ whole }) => !whole).map(({ pattern }) => pattern),
      };
    }
    if (matching.length === 0) return { places: [EVERYWHERE], matching, unwritten: [] };
    const sparesAll = places.some((place) => Object.values(place).every((name) => name === '*'));
    return { places: [], matching, unwritten: sparesAll ? [] : resources };
  }

  /**
   * We do not know on which resources RAM checks an action that the catalogue lacks. So a pattern is imported only
   * if a construct writes exactly the same text.
   */
  private beyondCatalogue(rule: Rule, condition: Condition): Omit<Translation, 'rest'> {
    if (rule.notAction) return { permits: [], restBeyondCatalogue: rule, reasons: whyNotActions(rule) };
    const permits: Permit[] = [];
    const left: string[] = [];
    for (const action of rule.actions.filter((one) => !findAction(one))) {
      const written = (rule.notResource ? [] : rule.resources).flatMap((pattern) =>
        permissionsFor(action, rule)
          .flatMap((permission) => {
            const form = permission.resourceForm;
            const place = this.placesOf(pattern, form).places.find(
              (one) => resourceAt(form, one) === pattern,
            );
            return place ? { effect: rule.effect, permission, place, condition, source: rule } : [];
          })
          .slice(0, 1),
      );
      permits.push(...written);
      if (written.length < rule.resources.length) left.push(action);
    }
    if (left.length === 0) return { permits, reasons: [] };
    const restBeyondCatalogue = { ...rule, actions: left };
    return { permits, restBeyondCatalogue, reasons: whyNotActions(restBeyondCatalogue) };
  }

  private placesOf(pattern: string, form: ResourceForm): Places {
    return getOrAdd(this.places, `${form} ${pattern}`, () => placesOf(pattern, form));
  }
}

/** The ways in which a construct can write an action that the catalogue lacks. */
function permissionsFor(action: string, { effect }: Rule): Permission[] {
  if (isAnyShard(action)) return effect === 'Allow' ? [ANY_SHARD_ACTION] : [];
  if (!isAction(action)) return [];
  return Object.values(ResourceForm).map((resourceForm) => ({ name: action.slice(4), action, resourceForm }));
}
