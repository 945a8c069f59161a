import { Accounts } from './account';
import { comparableName, Identity, identityKey, IdentityName } from './identity';
import { PatternIndex } from './pattern-overlap';
import { all, maybe, Truth } from './truth';
import { mayEqual, reasonFor, widestPattern } from './unknown-labels';
import { getOrAdd, groupBy } from '../util/collections';

export function sameName(a: string, b: string): Truth {
  return a === b || (mayEqual(a, b) && maybe([a, b].sort().join(' is '), reasonFor(a + b)));
}

/** Finds the identities that may be a given one under another name or account. */
export class Namesakes {
  private readonly byName: ReadonlyMap<string, Identity[]>;
  private readonly names: PatternIndex;
  private readonly found: Map<string, [Identity, same: Truth][]> = new Map();

  constructor(
    private readonly identities: readonly Identity[],
    private readonly accounts: Accounts,
  ) {
    this.byName = groupBy(identities, ({ name }) => widestPattern(name).toLowerCase());
    this.names = new PatternIndex(this.byName.keys(), false);
  }

  public alike(who: IdentityName): readonly [Identity, same: Truth][] {
    if (this.identities.length === 0) return [];
    const [key, name] = [identityKey(who), comparableName(who)];
    return getOrAdd(this.found, key, () =>
      this.names
        .overlapping(widestPattern(who.name).toLowerCase())
        .flatMap((one) => this.byName.get(one)!)
        .filter((other) => other.kind === who.kind && identityKey(other) !== key)
        .map((other): [Identity, Truth] => [
          other,
          all([
            this.accounts.same(other.account, who.account),
            comparableName(other) === name || sameName(other.name, who.name),
          ]),
        ])
        .filter(([, same]) => same !== false),
    );
  }
}
