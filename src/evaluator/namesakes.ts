import { Accounts } from './account';
import { Identity, identityKey, IdentityName } from './identity';
import { PatternIndex } from './pattern-overlap';
import { all, maybe, Truth } from './truth';
import { mayEqual, reasonFor } from './unknown-labels';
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
    this.byName = groupBy(identities, ({ name }) => name);
    this.names = new PatternIndex(this.byName.keys(), false);
  }

  public alike(who: IdentityName): readonly [Identity, same: Truth][] {
    if (this.identities.length === 0) return [];
    return getOrAdd(this.found, identityKey(who), () =>
      this.names
        .overlapping(who.name)
        .flatMap((name) => this.byName.get(name)!)
        .filter(
          ({ kind, name, account }) => kind === who.kind && (name !== who.name || account !== who.account),
        )
        .map((other): [Identity, Truth] => [
          other,
          all([this.accounts.same(other.account, who.account), sameName(other.name, who.name)]),
        ])
        .filter(([, same]) => same !== false),
    );
  }
}
