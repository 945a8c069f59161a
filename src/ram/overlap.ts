// Finds the Denies that may limit an Allow.
import { PatternTree } from './arn-pattern';
import { Entry } from './statement';
import { hasWildcard, matchesAction } from './wildcard';
import { getOrAdd } from '../util/collections';

type ActionsOnResource = Pick<Entry, 'actions' | 'resource'>;

function actionsMeet(a: readonly string[], b: readonly string[]): boolean {
  const meet = (x: string, y: string): boolean =>
    (hasWildcard(x) && hasWildcard(y)) || matchesAction(x, y) || matchesAction(y, x);
  return a.some((x) => b.some((y) => meet(x, y)));
}

/** Finds the entries that may apply to a request together with another. In doubt, it says that they may. */
export class OverlapIndex<T> {
  private readonly patterns: PatternTree = new PatternTree();
  private readonly byPattern: Map<string, { actions: readonly string[]; value: T }[]> = new Map();

  public add({ actions, resource }: ActionsOnResource, value: T): void {
    if (!this.byPattern.has(resource)) this.patterns.add(resource);
    getOrAdd(this.byPattern, resource, () => []).push({ actions, value });
  }

  public overlapping({ actions, resource }: ActionsOnResource): T[] {
    if (this.byPattern.size === 0) return [];
    const found: T[] = [];
    for (const pattern of this.patterns.overlapping(resource)) {
      for (const other of this.byPattern.get(pattern)!) {
        if (actionsMeet(actions, other.actions)) found.push(other.value);
      }
    }
    return found;
  }
}
