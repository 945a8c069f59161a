// Finds gains by trying one request from every class of requests that the compared rules can tell apart.
import { contextsOf } from './classes/contexts';
import { representativesOf } from './classes/resource-classes';
import { FormRequest, Request } from './decide';
import { Doubt, NAME_CASE } from './doubt';
import { Budget } from './errors';
import { ABSENT, Context } from './operators';
import { actionsMayMeet, PatternIndex } from './pattern-overlap';
import { actionTruth, allowedIn, appliesIn, Candidate, isDeny, matchTruth, Rule } from './rule';
import { all, any, doubtsOf, not, settle, settleAccess, Truth } from './truth';
import { widestPattern } from './unknown-labels';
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

/** A rule in one of the two sets. */
export interface ComparedRule {
  readonly id: number;
  readonly rule: Rule;
  readonly isNew: boolean;
  readonly changedPatterns: ReadonlySet<string>;
}

/** One resource pattern of a rule. A rule with NotResource also has `*`, which it does not list. */
interface PatternUse {
  readonly one: ComparedRule;
  readonly pattern: string;
  readonly isListed: boolean;
}

interface ComparedCandidate extends Candidate, Pick<ComparedRule, 'id' | 'isNew'> {
  /** Its changed patterns that match. */
  readonly changedMatches: readonly string[];
  /** The narrowest of all its patterns that match. */
  readonly narrowest: string;
}

/** A changed pattern through which a resource may be gained. */
interface Cause extends Pick<Gain, 'rule' | 'pattern' | 'within' | 'unblocked'> {
  readonly id: number;
  readonly key: string;
}

/** One resource, with the actions for which the same rules match. */
interface RequestClass {
  readonly candidates: readonly ComparedCandidate[];
  readonly causes: readonly Cause[];
  /** By the id of a rule. They take the most work, so they are found only when they are needed. */
  openings?: Map<number, Opening>;
}

type Target = Pick<FormRequest, 'form' | 'place'> | { readonly resource: string };

/** A context in which a rule opens access. */
interface Opening {
  readonly context: Context;
  readonly dependsOn: readonly Doubt[];
}

const isBetter = (found: Pick<Gain, 'dependsOn'>, known: Pick<Gain, 'dependsOn'> | undefined): boolean =>
  !known || (known.dependsOn.length > 0 && found.dependsOn.length === 0);

const isOfChange = (doubt: Doubt, candidates: readonly ComparedCandidate[], context: Context): boolean =>
  candidates.some(
    (one) => one.changedMatches.length > 0 && doubtsOf(appliesIn(one, context)).includes(doubt),
  );

/** The patterns that have changed, and those that may overlap them, by the widest text that each can have. */
function patternUsesOf(rules: readonly ComparedRule[], inCatalogue: boolean): Map<string, PatternUse[]> {
  const patterns = new Set(rules.flatMap(({ changedPatterns }) => [...changedPatterns]));
  const changed = new PatternIndex(patterns, inCatalogue);
  const uses: PatternUse[] = [];
  for (const one of rules) {
    for (const pattern of one.rule.resources) {
      if (one.changedPatterns.has(pattern) || changed.overlapping(pattern).length > 0) {
        uses.push({ one, pattern, isListed: true });
      }
    }
    if (one.rule.notResource) uses.push({ one, pattern: '*', isListed: false });
  }
  return groupBy(uses, ({ pattern }) => widestPattern(pattern));
}

/** A rule as a candidate for any action, given its patterns that match a resource. */
function candidateOf(uses: readonly PatternUse[]): ComparedCandidate {
  const { id, rule, isNew, changedPatterns } = uses[0].one;
  const patterns = uses.map(({ pattern }) => pattern);
  const hit = any(uses.map(({ pattern, isListed }) => isListed && matchTruth(pattern)));
  return {
    id,
    rule,
    isNew,
    changedMatches: patterns.filter((pattern) => changedPatterns.has(pattern)),
    narrowest: rule.notResource ? '*' : patterns.reduce((a, b) => (b.length > a.length ? b : a)),
    matched: rule.notResource ? not(hit) : hit,
  };
}

/** `actionTruths` says for each rule, by its id, whether it has the actions of this class. */
function requestClassOf(
  onResource: readonly ComparedCandidate[],
  actionTruths: readonly Truth[],
): RequestClass {
  const candidates = onResource
    .map((one) => ({ ...one, matched: all([actionTruths[one.id], one.matched]) }))
    .filter(({ matched }) => matched !== false);
  const allows = candidates.filter(({ isNew, rule }) => isNew && !isDeny(rule));
  if (allows.length === 0) return { candidates, causes: [] };
  const allow = allows.reduce((a, b) => (b.narrowest.length > a.narrowest.length ? b : a));
  const causes: Cause[] = [];
  for (const { id, rule, changedMatches } of candidates) {
    const unblocked = isDeny(rule) ? allow.rule : undefined;
    for (const pattern of changedMatches) {
      const within = unblocked ? commonPart(pattern, allow.narrowest) : pattern;
      causes.push({ id, rule, pattern, within, unblocked, key: `${id} ${pattern} ${within}` });
    }
  }
  return { candidates, causes };
}

export class GainSearch {
  /** By cause and action. */
  public readonly found: Map<string, Gain> = new Map();
  /** By candidates. Most topics and actions of a policy meet the same few statements. */
  private readonly openings: Map<string, Map<number, Opening>> = new Map();

  constructor(
    private readonly compared: readonly ComparedRule[],
    private readonly budget: Budget,
    private readonly blamesChanges: boolean,
  ) {}

  /** Tries actions that a changed rule may have: on every resource of a form, or on any resource. */
  public explore(actions: readonly string[], form?: ResourceForm): void {
    this.budget.spend(actions.length * this.compared.length);
    // Actions with equal truths share one array, which is then the key of their class.
    const distinct = new Map<string, Truth[]>();
    const truths = actions.map((action) => {
      const own = this.compared.map(({ rule }) => actionTruth(rule, action));
      return getOrAdd(distinct, JSON.stringify(own), () => own);
    });
    const relevant = this.compared.filter(({ id }) => truths.some((own) => own[id] !== false));
    const byText = patternUsesOf(relevant, form !== undefined);
    const uses = [...byText.values()];
    const patterns = [...byText.keys()].map((text, index) => ({
      text,
      wanted: uses[index].some(({ one, pattern }) => one.changedPatterns.has(pattern)),
    }));

    for (const { matched, values, text, doubtful } of representativesOf(patterns, form, this.budget)) {
      const matching = matched.flatMap((index) => uses[index]);
      const onResource = [...groupBy(matching, ({ one }) => one).values()].map(candidateOf);
      const classes = new Map<readonly Truth[], RequestClass>();
      const target = form ? { form, place: values } : { resource: text };
      actions.forEach((action, index) => {
        const requestClass = getOrAdd(classes, truths[index], () =>
          requestClassOf(onResource, truths[index]),
        );
        this.record(requestClass, action, target, doubtful);
      });
    }
  }

  private record(requestClass: RequestClass, action: string, target: Target, needsUpperCase: boolean): void {
    this.budget.spend(requestClass.candidates.length + 1);
    for (const { id, rule, pattern, within, unblocked, key: causeKey } of requestClass.causes) {
      const key = `${action} ${causeKey}`;
      const known = this.found.get(key);
      if (known?.dependsOn.length === 0) continue;
      const opening = (requestClass.openings ??= this.cachedOpeningsOf(requestClass.candidates)).get(id);
      if (!opening) continue;
      const reasons = this.opensForCertain(id, action) ? [] : opening.dependsOn;
      const dependsOn = needsUpperCase ? [...reasons, NAME_CASE] : reasons;
      const example = { action, context: opening.context, ...target };
      const gain = { rule, pattern, within, unblocked, example, dependsOn };
      if (isBetter(gain, known)) this.found.set(key, gain);
    }
  }

  private cachedOpeningsOf(candidates: readonly ComparedCandidate[]): Map<number, Opening> {
    const signature = JSON.stringify(
      candidates.map(({ id, matched, changedMatches }) => [id, matched, changedMatches.length]),
    );
    return getOrAdd(this.openings, signature, () => this.openingsOf(candidates));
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
    const isOpen = ({ id, changedMatches }: ComparedCandidate): boolean =>
      changedMatches.length > 0 && openings.get(id)?.dependsOn.length !== 0;
    const isWanted = (left: readonly ComparedCandidate[]): boolean => left.some(isOpen);
    for (const [context, applying] of contextsOf(candidates, new Map(), this.budget, isWanted)) {
      const sides = [applying.filter(({ isNew }) => !isNew), applying.filter(({ isNew }) => isNew)];
      const [before, after] = sides.map((side) => allowedIn(side, context));
      const gained = all([after, not(before)]);
      if (settle(gained, this.budget) === false) continue;
      const sent = new Map([...context].filter(([, value]) => value !== ABSENT));
      for (const candidate of applying.filter(isOpen)) {
        // A gain is certain, and has this cause, only if no unknown thing can take either away.
        const truth = settleAccess(all([appliesIn(candidate, context), gained]), this.budget);
        const doubts = doubtsOf(truth);
        const blamed = this.blamesChanges
          ? doubts.filter((doubt) => isOfChange(doubt, applying, context))
          : [];
        const opening = { context: sent, dependsOn: blamed.length > 0 ? blamed : doubts };
        if (truth !== false && isBetter(opening, openings.get(candidate.id))) {
          openings.set(candidate.id, opening);
        }
      }
    }
    return openings;
  }
}
