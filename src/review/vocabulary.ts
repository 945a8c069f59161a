// Finds the phrases, such as "publish to", that are true of some actions on some resources. Reports have today's
// vocabulary. A snapshot has the vocabulary of its format, which never changes.
import { ArnNames } from '../datahub/arn-names';
import { Permission } from '../datahub/catalogue';
import { arnPrefix, pathOf } from '../datahub/resource-form';
import { PatternTree } from '../ram/arn-pattern';
import { getOrAdd, groupBy, sortedSet } from '../util/collections';

export interface Phrase {
  readonly words: string;
  readonly actions: readonly string[];
  readonly over: 'console' | 'project' | 'topic' | 'subscription';
}

/** The known actions on each pattern that spells out their form. */
export type HeldActions = Map<string, Set<string>>;

/** An action that a phrase needs on an ARN pattern. */
interface Need {
  readonly action: string;
  readonly arn: string;
}

/** Some words that are true of one ARN pattern. */
export interface PhraseMatch {
  readonly words: string;
  readonly arnNames: ArnNames;
  /** Whether the words are followed by the names in that pattern. */
  readonly isNamed: boolean;
  readonly needs: readonly Need[];
}

function narrowTo({ over }: Phrase, arnNames: ArnNames): ArnNames | undefined {
  const { region, account, project, topic, leaf } = arnNames;
  if (over === 'console') return project === '*' ? { region, account, project } : undefined;
  if (over === 'project') {
    return topic === undefined || topic === '*' ? { region, account, project } : undefined;
  }
  if (over === 'topic') return topic === undefined ? undefined : { region, account, project, topic };
  return leaf === 'subscriptions' ? arnNames : undefined;
}

/** For example, "projects,topics" for `projects/shop/topics/orders`. */
const levelsOf = (path: string): string =>
  path
    .split('/')
    .filter((_, index) => index % 2 === 0)
    .join();

export class Vocabulary {
  /** The operations of each action, by the action in lower case. */
  private readonly operations: ReadonlyMap<string, readonly Permission[]>;
  private readonly levels: ReadonlyMap<string, string>;

  constructor(
    operations: readonly Permission[],
    /** Widest first, since each uses up the actions that it explains. */
    private readonly phrases: readonly Phrase[],
    public readonly arnNamesOf: (pattern: string) => ArnNames | undefined,
  ) {
    this.operations = groupBy(operations, ({ action }) => action.toLowerCase());
    this.levels = new Map(
      operations.map(({ action, resourceForm }) => [action, levelsOf(pathOf(resourceForm, () => 'x'))]),
    );
  }

  /** The usual spelling of an action, if the vocabulary has it. */
  public spellingOf(action: string): string | undefined {
    return this.operationsOf(action)[0]?.action;
  }

  /** The operations that these actions allow, such as "GetCursor, GetRecords". */
  public actionWords(actions: Iterable<string>): string {
    return sortedSet([...actions].flatMap((one) => this.operationsOf(one).map(({ name }) => name))).join(
      ', ',
    );
  }

  /** Adds the action, if the vocabulary has it and the pattern has every level of its form. */
  public holdIfSpeltOut(held: HeldActions, spelling: string, pattern: string): boolean {
    const action = this.spellingOf(spelling);
    if (!action || !(held.has(pattern) || this.arnNamesOf(pattern))) return false;
    if (this.levels.get(action) !== levelsOf(pattern.slice(pattern.lastIndexOf(':') + 1))) return false;
    getOrAdd(held, pattern, () => new Set<string>()).add(action);
    return true;
  }

  /**
   * What no phrase explains is listed by operation, so nothing is left unsaid. A Deny is always listed by operation.
   * `isHeldAlready` lets a phrase count on an action that `held` lacks.
   */
  public matches(
    held: ReadonlyMap<string, ReadonlySet<string>>,
    isDeny: boolean,
    isHeldAlready: (action: string, arn: string) => boolean = () => false,
  ): PhraseMatch[] {
    const unsaid = new Map<string, Set<string>>();
    held.forEach((actions, pattern) => unsaid.set(pattern, new Set(actions)));
    const patterns = [...held.keys()]
      .sort()
      .map((pattern) => ({ pattern, names: this.arnNamesOf(pattern)! }));
    const matches: PhraseMatch[] = [];
    let index: PatternTree | undefined;
    const isCovered = ({ action, arn }: Need): boolean =>
      held.get(arn)?.has(action) ||
      (index ??= new PatternTree(held.keys())).covering(arn).some((one) => held.get(one)!.has(action)) ||
      isHeldAlready(action, arn);
    const isUnsaid = ({ action, arn }: Need): boolean => unsaid.get(arn)?.has(action) === true;

    for (const phrase of isDeny ? [] : this.phrases) {
      for (const { pattern, names } of patterns) {
        const open = unsaid.get(pattern)!;
        const arnNames = open.size > 0 && narrowTo(phrase, names);
        if (!arnNames || !phrase.actions.some((action) => open.has(action))) continue;
        // Most phrases fail on an early action, so the ARNs of the later ones are not made.
        const needOf = (action: string): Need => ({ action, arn: this.arnFor(action, arnNames) });
        if (!phrase.actions.every((action) => isCovered(needOf(action)))) continue;
        const needs = phrase.actions.map(needOf);
        if (!needs.some(isUnsaid)) continue;
        for (const { action, arn } of needs) unsaid.get(arn)?.delete(action);
        matches.push({ words: phrase.words, arnNames, isNamed: phrase.over !== 'console', needs });
      }
    }
    for (const { pattern, names } of patterns) {
      const left = [...unsaid.get(pattern)!];
      if (left.length === 0) continue;
      const needs = left.map((action) => ({ action, arn: pattern }));
      matches.push({ words: `${this.actionWords(left)} on`, arnNames: names, isNamed: true, needs });
    }
    return matches;
  }

  private operationsOf(action: string): readonly Permission[] {
    return this.operations.get(action.toLowerCase()) ?? [];
  }

  private arnFor(action: string, { region, account, project, topic = '*', name = '*' }: ArnNames): string {
    const names: Record<string, string> = { project, topic, subscription: name };
    const [{ resourceForm }] = this.operationsOf(action);
    return arnPrefix(region, account) + pathOf(resourceForm, (level) => names[level] ?? '*');
  }
}
