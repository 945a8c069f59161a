// Which resource of the new code takes over each object of the old code: by its address, or by a `moved` block.
import { groupBy } from '../../util/collections';
import { PlaceInStack } from '../facts';

interface Placed {
  readonly address: string;
  readonly place?: PlaceInStack;
}

const addressesOf = ({ address, place }: Placed): readonly string[] => place?.addresses ?? [address];

/** Without a `moved` block, Terraform moves a resource to and from `[0]` as it gains or loses `count`. */
const withOtherCount = (address: string): string =>
  address.endsWith('[0]') ? address.slice(0, -'[0]'.length) : `${address}[0]`;

const mayBeInOneStack = (a: Placed, b: Placed): boolean =>
  !a.place?.stack || !b.place?.stack || a.place.stack === b.place.stack;

export function successorsOf<T extends Placed>(
  before: readonly T[],
  after: readonly T[],
  mayFollow: (old: T, next: T) => boolean = () => true,
): Map<T, T[]> {
  const earlier = groupBy(before, (one) => addressesOf(one)[0]);
  const claims = after.flatMap((next) => {
    const addresses = addressesOf(next);
    // A move is not made if its target exists already.
    const found = [...addresses, withOtherCount(addresses[0])].map((address) =>
      (earlier.get(address) ?? []).filter((old) => mayFollow(old, next) && mayBeInOneStack(old, next)),
    );
    const index = found.findIndex((olds) => olds.length > 0);
    return (found[index] ?? []).map((old) => ({ old, next, isMove: index > 0 && index < addresses.length }));
  });
  return new Map(
    [...groupBy(claims, ({ old }) => old)].map(([old, same]) => {
      const moves = same.filter(({ isMove }) => isMove);
      return [old, (moves.length > 0 ? moves : same).map(({ next }) => next)];
    }),
  );
}
