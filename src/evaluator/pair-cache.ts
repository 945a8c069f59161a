import { getOrAdd } from '../util/collections';

/** Remembers the result of a function for each pair of arguments, which it tells apart by their identity. */
export class PairCache<A, B, R> {
  private readonly results: Map<A, Map<B, R>> = new Map();

  public get(first: A, second: B, work: (first: A, second: B) => R): R {
    const bySecond = getOrAdd(this.results, first, () => new Map<B, R>());
    return getOrAdd(bySecond, second, () => work(first, second));
  }
}
