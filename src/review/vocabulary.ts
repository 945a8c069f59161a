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

/** Some words that are true of one ARN pattern. */
export interface PhraseMatch {
  readonly words: string;
  readonly arnNames: ArnNames;
  /** Whether the words are followed by the names in that pattern. */
  readonly isNamed: boolean;
  readonly needs: readonly (readonly [action: string, arn: string])[];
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
    const index = new PatternTree(held.keys());
    const unsaid = new Map([...held].map(([pattern, actions]) => [pattern, new Set(actions)]));
    const namesByPattern = [...held.keys()]
      .sort()
      .map((pattern) => [pattern, this.arnNamesOf(pattern)!] as const);
    const matches: PhraseMatch[] = [];
    const covered = (action: string, arn: string): boolean =>
      held.get(arn)?.has(action) ||
      index.covering(arn).some((pattern) => held.get(pattern)!.has(action)) ||
      isHeldAlready(action, arn);

    for (const phrase of isDeny ? [] : this.phrases) {
      for (const [pattern, whole] of namesByPattern) {
        const open = unsaid.get(pattern)!;
        const arnNames = phrase.actions.some((action) => open.has(action)) && narrowTo(phrase, whole);
        if (!arnNames) continue;
        const needs = phrase.actions.map((action) => [action, this.arnFor(action, arnNames)] as const);
        if (!needs.some(([action, arn]) => unsaid.get(arn)?.has(action))) continue;
        if (!needs.every(([action, arn]) => covered(action, arn))) continue;
        for (const [action, arn] of needs) unsaid.get(arn)?.delete(action);
        matches.push({ words: phrase.words, arnNames, isNamed: phrase.over !== 'console', needs });
      }
    }
    for (const [pattern, arnNames] of namesByPattern) {
      const left = [...unsaid.get(pattern)!];
      const needs = left.map((action) => [action, pattern] as const);
      if (left.length > 0) {
        matches.push({ words: `${this.actionWords(left)} on`, arnNames, isNamed: true, needs });
      }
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
