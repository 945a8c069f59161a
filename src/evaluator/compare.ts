// What one set of rules allows and another does not, found by trying one request from every class of requests
// that the two sets can tell apart.
import { ChangedPatterns, changedPatternsOf } from './changed-patterns';
import { actionsBeyondCatalogue } from './classes/action-classes';
import { contextsOf } from './classes/contexts';
import { representativesOf } from './classes/resource-classes';
import { Request } from './decide';
import { Doubt, NAME_CASE } from './doubt';
import { Budget, TooComplex } from './errors';
import { ABSENT, Context } from './operators';
import { actionsMayMeet, hasOnlyCatalogueActions, PatternIndex } from './pattern-overlap';
import { actionTruth, allowedIn, appliesIn, Candidate, isDeny, matchTruth, Rule } from './rule';
import { all, any, doubtsOf, not, settle, settleAccess } from './truth';
import { widestPattern } from './unknown-labels';
import { ACTIONS } from '../datahub/catalogue';
import { ResourceForm } from '../datahub/resource-form';
import { commonPart } from '../ram/arn-pattern';
import { matchesAction } from '../ram/wildcard';
import { getOrAdd, groupBy } from '../util/collections';

/** Requests that only the second set allows, for one action and one cause. */
export interface Gain {
  /** The new Allow, or the Deny that is gone, and its pattern that matches. */
  readonly rule: Rule;
  readonly pattern: string;
  /** Where the gain is. For a Deny, that is only the part of its pattern that an Allow has. */
  readonly within: string;
  /** For a Deny, that Allow. */
  readonly unblocked?: Rule;
  readonly example: Request;
  /** Empty if the gain is certain. */
  readonly dependsOn: readonly Doubt[];
}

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
}

/** A rule in one of the two sets. */
interface ComparedRule {
  readonly id: number;
  readonly rule: Rule;
  readonly isNew: boolean;
  readonly changedPatterns: ReadonlySet<string>;
}

interface ComparedCandidate extends Candidate, ComparedRule {
  /** Its changed patterns that match. */
  readonly causes: readonly string[];
  /** The narrowest of all its patterns that match. */
  readonly narrowest: string;
}

/** A context in which a rule opens access. */
interface Opening {
  readonly context: Context;
  readonly dependsOn: readonly Doubt[];
}

const NONE: ReadonlySet<string> = new Set();

const longer = (a: string, b: string): string => (b.length > a.length ? b : a);

const isBetter = (found: Pick<Gain, 'dependsOn'>, known: Pick<Gain, 'dependsOn'> | undefined): boolean =>
  !known || (known.dependsOn.length > 0 && found.dependsOn.length === 0);

class Search {
  public readonly found: Map<string, Gain> = new Map();
  /** By candidates. Most topics and actions of a policy meet the same few statements. */
  private readonly openings: Map<string, Map<number, Opening>> = new Map();

  constructor(
    private readonly compared: readonly ComparedRule[],
    private readonly budget: Budget,
  ) {}

  /** Tries some actions on every resource of a form, or on any resource. */
  public explore(actions: readonly string[], form?: ResourceForm): void {
    this.budget.spend(actions.length * this.compared.length);
    const changed = this.compared.filter(({ changedPatterns }) => changedPatterns.size > 0);
    const truths = actions
      .filter((action) => changed.some(({ rule }) => actionTruth(rule, action) !== false))
      .map((action) => ({ action, on: this.compared.map(({ rule }) => actionTruth(rule, action)) }));
    if (truths.length === 0) return;
    const relevant = this.compared.filter(({ id }) => truths.some(({ on }) => on[id] !== false));
    const wanted = new PatternIndex(
      new Set(relevant.flatMap(({ changedPatterns }) => [...changedPatterns])),
      form !== undefined,
    );
    const uses = groupBy(
      relevant.flatMap((one) => [
        ...one.rule.resources
          .filter((pattern) => one.changedPatterns.has(pattern) || wanted.overlapping(pattern).length > 0)
          .map((pattern) => ({ one, pattern, listed: true })),
        ...(one.rule.notResource ? [{ one, pattern: '*', listed: false }] : []),
      ]),
      ({ pattern }) => widestPattern(pattern),
    );
    const [texts, users] = [[...uses.keys()], [...uses.values()]];
    const patterns = texts.map((text, index) => ({
      text,
      wanted: users[index].some(({ one, pattern }) => one.changedPatterns.has(pattern)),
    }));

    for (const representative of representativesOf(patterns, form, this.budget)) {
      const used = representative.matched.flatMap((index) => users[index]);
      const hits = [...groupBy(used, ({ one }) => one)].map(([one, matching]) => {
        const hit = any(matching.filter(({ listed }) => listed).map(({ pattern }) => matchTruth(pattern)));
        const causes = matching.map(({ pattern }) => pattern).filter((text) => one.changedPatterns.has(text));
        const narrowest = one.rule.notResource ? '*' : matching.map(({ pattern }) => pattern).reduce(longer);
        return { ...one, causes, narrowest, matched: one.rule.notResource ? not(hit) : hit };
      });
      const where = form ? { form, place: representative.values } : { resource: representative.text };
      for (const { action, on } of truths) {
        const candidates = hits
          .map((hit) => ({ ...hit, matched: all([on[hit.id], hit.matched]) }))
          .filter(({ matched }) => matched !== false);
        this.record(
          candidates,
          action,
          (context) => ({ action, context, ...where }),
          representative.doubtful,
        );
      }
    }
  }

  private record(
    candidates: readonly ComparedCandidate[],
    action: string,
    requestWith: (context: Context) => Request,
    needsUpperCase: boolean,
  ): void {
    this.budget.spend(candidates.length + 1);
    const allow = candidates.reduce<ComparedCandidate | undefined>(
      (best, one) =>
        one.isNew && !isDeny(one.rule) && (!best || one.narrowest.length > best.narrowest.length)
          ? one
          : best,
      undefined,
    );
    if (!allow) return;
    const open = candidates
      .flatMap(({ id, rule, causes }) =>
        causes.map((pattern) => {
          const within = isDeny(rule) ? commonPart(pattern, allow.narrowest) : pattern;
          return { id, rule, pattern, within, key: `${id} ${action} ${pattern} ${within}` };
        }),
      )
      .filter(({ key }) => this.found.get(key)?.dependsOn.length !== 0);
    if (open.length === 0) return;
    const signature = JSON.stringify(
      candidates.map(({ id, matched, causes }) => [id, matched, causes.length]),
    );
    const openings = getOrAdd(this.openings, signature, () => this.openingsOf(candidates));
    for (const { id, rule, pattern, within, key } of open) {
      const opening = openings.get(id);
      if (!opening) continue;
      const reasons = this.opensForCertain(id, action) ? [] : opening.dependsOn;
      const dependsOn = needsUpperCase ? [...reasons, NAME_CASE] : reasons;
      const unblocked = isDeny(rule) ? allow.rule : undefined;
      const gain = { rule, pattern, within, unblocked, example: requestWith(opening.context), dependsOn };
      if (isBetter(gain, this.found.get(key))) this.found.set(key, gain);
    }
  }

  /** A system policy for OSS allows something in OSS. That is a gain if no other rule touches OSS. */
  private opensForCertain(id: number, action: string): boolean {
    const { rule } = this.compared[id];
    const { allowsSomeOf: pattern, inForce = true } = rule;
    if (!pattern || !matchesAction(pattern, action)) return false;
    const service = { ...rule, actions: [pattern] };
    return (
      doubtsOf(inForce).length === 1 &&
      this.compared.every((other) => other.id === id || !actionsMayMeet(service, other.rule))
    );
  }

  private openingsOf(candidates: readonly ComparedCandidate[]): Map<number, Opening> {
    const openings = new Map<number, Opening>();
    const isOpen = ({ id, causes }: ComparedCandidate): boolean =>
      causes.length > 0 && openings.get(id)?.dependsOn.length !== 0;
    for (const [context, applying] of contextsOf(candidates, new Map(), this.budget, (left) =>
      left.some(isOpen),
    )) {
      const [before, after] = [false, true].map((isNew) =>
        allowedIn(
          applying.filter((candidate) => candidate.isNew === isNew),
          context,
        ),
      );
      const gained = all([after, not(before)]);
      if (settle(gained, this.budget) === false) continue;
      const sent = new Map([...context].filter(([, value]) => value !== ABSENT));
      for (const candidate of applying.filter(isOpen)) {
        // A gain is certain, and has this cause, only if no unknown thing can take either away.
        const truth = settleAccess(all([appliesIn(candidate, context), gained]), this.budget);
        const opening = { context: sent, dependsOn: doubtsOf(truth) };
        if (truth !== false && isBetter(opening, openings.get(candidate.id))) {
          openings.set(candidate.id, opening);
        }
      }
    }
    return openings;
  }
}

const ACTIONS_BY_FORM = [...groupBy(ACTIONS, (entry) => entry.resourceForm)].map(
  ([form, entries]) => [form, entries.map(({ action }) => action)] as const,
);

/** Enough for any real policy, and in step with its size. */
function stepsFor(rules: readonly Rule[]): number {
  return 5_000_000 + 20_000 * rules.reduce((sum, rule) => sum + Math.min(rule.resources.length, 1000), 0);
}

/** What `after` allows and `before` does not, within the given patterns. */
export function gainsWithin(
  before: readonly Rule[],
  after: readonly Rule[],
  changed: ChangedPatterns,
  { services, ignored }: CompareOptions = {},
): Gains {
  if (changed.size === 0) return { gains: [], complete: true };
  const rules = [...before, ...after];
  const compared = rules.map((rule, id): ComparedRule => {
    const isNew = id >= before.length;
    return { id, rule, isNew, changedPatterns: (isNew !== isDeny(rule) && changed.get(rule)) || NONE };
  });
  const budget = new Budget(stepsFor(rules));
  const search = new Search(compared, budget);
  let complete = true;
  try {
    if (services?.includes('dhs') ?? true) {
      for (const [form, actions] of ACTIONS_BY_FORM) search.explore(actions, form);
    }
    // Beyond the catalogue, a gain needs both a cause and an Allow that reach there.
    const reaching = [[...changed.keys()], after.filter((rule) => !isDeny(rule))];
    if (!reaching.some((some) => some.every(hasOnlyCatalogueActions))) {
      for (const action of actionsBeyondCatalogue(ignored ? [...rules, ignored] : rules, budget, services)) {
        if (!ignored || actionTruth(ignored, action) === false) search.explore([action]);
      }
    }
  } catch (error) {
    if (!(error instanceof TooComplex)) throw error;
    complete = false;
  }
  return { gains: [...search.found.values()], complete };
}

/** What `after` allows and `before` does not. Swap them for what is lost. */
export function gainsOf(before: readonly Rule[], after: readonly Rule[], options?: CompareOptions): Gains {
  return gainsWithin(before, after, changedPatternsOf(before, after), options);
}
