// Compares principals whose rules come from several sources. A group's change is worked out once. For a member,
// only the patterns that its other rules touch are worked out again.
import { ChangedPatterns, changedPatternsOf, clausesId } from './changed-patterns';
import { CompareOptions, Gains, gainsWithin } from './compare';
import { Gain } from './gain-search';
import { RuleSource } from './model';
import { PairCache } from './pair-cache';
import { actionsMayMeet, hasOnlyCatalogueActions, PatternIndex, patternsOf } from './pattern-overlap';
import { Rule } from './rule';
import { getOrAdd, groupBy } from '../util/collections';

/** What a principal gains through the change of one source. */
export interface SourceGains {
  readonly before?: RuleSource;
  readonly after?: RuleSource;
  /** The gains of a principal that has only this source. Members of a group share the list. */
  readonly alone: readonly Gain[];
  /** Those of `alone` that this principal does not gain. */
  readonly dropped: readonly Gain[];
  /** What it gains beyond `alone`. */
  readonly added: readonly Gain[];
  readonly complete: boolean;
}

type MemberOutcome = Pick<SourceGains, 'dropped' | 'added' | 'complete'>;

/** A rule of another source, cut down to where it meets the changed patterns. */
interface Overlap {
  readonly rule: Rule;
  readonly touched: readonly string[];
}

export const isCertain = ({ dependsOn }: Pick<Gain, 'dependsOn'>): boolean => dependsOn.length === 0;

export const hasAny = ({ alone, dropped, added }: SourceGains): boolean =>
  alone.length - dropped.length + added.length > 0;

export const mayHaveAny = (source: SourceGains): boolean => hasAny(source) || !source.complete;

export const hasCertain = ({ alone, dropped, added }: SourceGains): boolean =>
  added.some(isCertain) || alone.some((gain) => isCertain(gain) && !dropped.includes(gain));

export function gainsIn({ alone, dropped, added }: SourceGains): readonly Gain[] {
  if (dropped.length + added.length === 0) return alone;
  const skipped = new Set(dropped);
  return [...alone.filter((gain) => !skipped.has(gain)), ...added];
}

/** The change from one list of rules to another. */
class SourceChange {
  public readonly changed: ChangedPatterns;
  public readonly alone: Gains;
  private readonly indexes: Map<boolean, PatternIndex> = new Map();
  private readonly overlaps: Map<readonly Rule[], Overlap[]> = new Map();
  private readonly outcomes: Map<string, MemberOutcome> = new Map();
  private readonly aloneByPattern: ReadonlyMap<string, Gain[]>;

  constructor(
    private readonly before: readonly Rule[],
    private readonly after: readonly Rule[],
    private readonly options: CompareOptions,
  ) {
    this.changed = changedPatternsOf(before, after);
    this.alone = gainsWithin(before, after, this.changed, options);
    this.aloneByPattern = groupBy(this.alone.gains, ({ pattern }) => pattern);
  }

  /** How the outcome differs for a principal that also has these rules, before and after. */
  public forMember(others: readonly (readonly RuleSource[])[]): MemberOutcome {
    const sides = others.map((sources) => sources.flatMap(({ rules }) => this.overlapsOf(rules)));
    if (sides.every((side) => side.length === 0)) {
      return { dropped: [], added: [], complete: this.alone.complete };
    }
    const key = JSON.stringify(
      sides.map((side) => side.map(({ rule }) => [clausesId(rule), rule.actions, rule.resources])),
    );
    return getOrAdd(this.outcomes, key, () => this.outcomeFor(sides));
  }

  private outcomeFor(sides: readonly (readonly Overlap[])[]): MemberOutcome {
    const touched = new Set(sides.flat().flatMap((overlap) => overlap.touched));
    const changed = [...this.changed]
      .map(([rule, patterns]) => [rule, new Set([...touched].filter((one) => patterns.has(one)))] as const)
      .filter(([, patterns]) => patterns.size > 0);
    const [before, after] = [this.before, this.after].map((own, side) => [
      ...own,
      ...sides[side].map(({ rule }) => rule),
    ]);
    const { gains, complete } = gainsWithin(before, after, new Map(changed), this.options);

    const ids = new Map([...this.changed.keys()].map((rule, id) => [rule, id]));
    const keyOf = ({ rule, pattern, within, example, dependsOn }: Gain): string =>
      JSON.stringify([ids.get(rule), pattern, within, example.action, dependsOn]);
    const usual = [...touched].flatMap((pattern) => this.aloneByPattern.get(pattern) ?? []);
    const [usualKeys, ownKeys] = [usual, gains].map((list) => new Set(list.map(keyOf)));
    return {
      dropped: usual.filter((gain) => !ownKeys.has(keyOf(gain))),
      added: gains.filter((gain) => !usualKeys.has(keyOf(gain))),
      complete: complete && this.alone.complete,
    };
  }

  private overlapsOf(rules: readonly Rule[]): Overlap[] {
    const causes = [...this.changed.keys()];
    return getOrAdd(this.overlaps, rules, () =>
      rules.flatMap((rule): Overlap[] => {
        const meeting = causes.filter((cause) => actionsMayMeet(cause, rule));
        if (meeting.length === 0) return [];
        const index = this.index(hasOnlyCatalogueActions(rule) || meeting.every(hasOnlyCatalogueActions));
        const met = patternsOf(rule)
          .map((pattern) => ({ pattern, touched: index.overlapping(pattern) }))
          .filter(({ touched }) => touched.length > 0);
        if (met.length === 0) return [];
        const resources = rule.notResource ? rule.resources : met.map(({ pattern }) => pattern);
        return [{ rule: { ...rule, resources }, touched: met.flatMap(({ touched }) => touched) }];
      }),
    );
  }

  private index(inCatalogue: boolean): PatternIndex {
    return getOrAdd(
      this.indexes,
      inCatalogue,
      () => new PatternIndex(new Set([...this.changed.values()].flatMap((set) => [...set])), inCatalogue),
    );
  }
}

const NO_RULES: readonly Rule[] = [];

export class PooledComparer {
  private readonly changes: PairCache<readonly Rule[], readonly Rule[], SourceChange> = new PairCache();

  constructor(private readonly options: CompareOptions = {}) {}

  /** What `after` allows and `before` does not, by source. Sources with one key are one source. */
  public gainsOf(before: readonly RuleSource[], after: readonly RuleSource[]): SourceGains[] {
    const [old, next] = [before, after].map(byKey);
    return [...new Set([...old.keys(), ...next.keys()])].flatMap((key): SourceGains[] => {
      const change = this.changeOf(old.get(key)?.rules, next.get(key)?.rules);
      if (change.changed.size === 0) return [];
      const others = [old, next].map((side) => [...side.values()].filter((source) => source.key !== key));
      return [
        {
          before: old.get(key),
          after: next.get(key),
          alone: change.alone.gains,
          ...change.forMember(others),
        },
      ];
    });
  }

  private changeOf(...sides: (readonly Rule[] | undefined)[]): SourceChange {
    const [before, after] = sides.map((rules) => (rules?.length ? rules : NO_RULES));
    const options = { ...this.options, blamesChanges: true };
    return this.changes.get(before, after, () => new SourceChange(before, after, options));
  }
}

function byKey(sources: readonly RuleSource[]): Map<string, RuleSource> {
  const merged = new Map<string, RuleSource>();
  for (const source of sources) {
    const { key, rules } = source;
    const known = merged.get(key);
    merged.set(
      key,
      known && known.rules !== rules ? { ...known, rules: [...known.rules, ...rules] } : source,
    );
  }
  return merged;
}
