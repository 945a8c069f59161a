// What one set of rules allows and another does not.
import { ChangedPatterns, changedPatternsOf } from './changed-patterns';
import { actionsBeyondCatalogue } from './classes/action-classes';
import { Budget, unlessTooComplex } from './errors';
import { ComparedRule, Gain, GainSearch } from './gain-search';
import { hasOnlyCatalogueActions } from './pattern-overlap';
import { actionTruth, catalogueActionsOf, isDeny, Rule } from './rule';
import { ACTIONS } from '../datahub/catalogue';
import { groupBy } from '../util/collections';

export interface Gains {
  readonly gains: readonly Gain[];
  /** False if the search gave up, so there may be more. */
  readonly complete: boolean;
}

export interface CompareOptions {
  /** The only services to look at, such as `dhs`. */
  readonly services?: readonly string[];
  /** An Allow of the requests to leave out. */
  readonly ignored?: Rule;
  /** A gain lists only the doubts of the rules that change, if those have any. */
  readonly blamesChanges?: boolean;
}

const NONE: ReadonlySet<string> = new Set();

const ACTIONS_BY_FORM = groupBy(ACTIONS, (entry) => entry.resourceForm);

/** Whether there is a gain, or may be one that the search did not reach. */
export const mayHaveGains = ({ gains, complete }: Gains): boolean => gains.length > 0 || !complete;

/** Enough for any real policy, and in step with its size. */
function stepsFor(rules: readonly Rule[]): number {
  return 5_000_000 + 20_000 * rules.reduce((sum, rule) => sum + Math.min(rule.resources.length, 1000), 0);
}

/** What `after` allows and `before` does not, within the given patterns. */
export function gainsWithin(
  before: readonly Rule[],
  after: readonly Rule[],
  changed: ChangedPatterns,
  { services, ignored, blamesChanges = false }: CompareOptions = {},
): Gains {
  if (changed.size === 0) return { gains: [], complete: true };
  const rules = [...before, ...after];
  const compared = rules.map((rule, id): ComparedRule => {
    const isNew = id >= before.length;
    return { id, rule, isNew, changedPatterns: (isNew !== isDeny(rule) && changed.get(rule)) || NONE };
  });
  const budget = new Budget(stepsFor(rules));
  const search = new GainSearch(compared, budget, blamesChanges);
  const changedRules = compared
    .filter(({ changedPatterns }) => changedPatterns.size > 0)
    .map(({ rule }) => rule);
  const complete = unlessTooComplex(() => {
    if (services?.includes('dhs') ?? true) {
      const touched = new Set([...new Set(changedRules.map(catalogueActionsOf))].flat());
      ACTIONS_BY_FORM.forEach((entries, form) => {
        const actions = entries.filter((entry) => touched.has(entry)).map(({ action }) => action);
        if (actions.length > 0) search.explore(actions, form);
      });
    }
    // Beyond the catalogue, a gain needs both a cause and an Allow that reach there.
    const reaching = [[...changed.keys()], after.filter((rule) => !isDeny(rule))];
    if (!reaching.some((some) => some.every(hasOnlyCatalogueActions))) {
      for (const action of actionsBeyondCatalogue(ignored ? [...rules, ignored] : rules, budget, services)) {
        const has = (rule: Rule): boolean => actionTruth(rule, action) !== false;
        if (changedRules.some(has) && !(ignored && has(ignored))) search.explore([action]);
      }
    }
    return true;
  });
  return { gains: [...search.found.values()], complete: complete ?? false };
}

/** What `after` allows and `before` does not. Swap them for what is lost. */
export function gainsOf(before: readonly Rule[], after: readonly Rule[], options?: CompareOptions): Gains {
  return gainsWithin(before, after, changedPatternsOf(before, after), options);
}
