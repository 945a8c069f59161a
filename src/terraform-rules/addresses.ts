// The addresses of resources, and how `moved` blocks change them.
import { isRecord } from '../util/input';

/** A `moved` block. */
export interface Move {
  readonly from: string;
  readonly to: string;
}

/** An address without the `${…}` that CDKTF sometimes writes around it. */
export const bareAddress = (text: unknown): string => `${text}`.replace(/^\$\{(.*)\}$/s, '$1');

function isMove(block: unknown): block is Move {
  return isRecord(block) && typeof block.from === 'string' && typeof block.to === 'string';
}

/** The blocks under a stack's `moved` key, which may hold one block or a list. */
export const movesIn = (moved: unknown): Move[] => [moved].flat().filter(isMove);

/**
 * An address, and then the addresses that it has moved from, the oldest last. They form one chain, because
 * Terraform refuses two moves to the same address.
 */
export function formerAddresses(moves: readonly Move[], address: string): string[] {
  const chain = new Set([address]);
  for (const current of chain) {
    // Moving `a.old` to `a.new` also moves `a.old[0]` to `a.new[0]`.
    const block = current.replace(/\[.*\]$/s, '');
    const move = moves.find(({ to }) => to === current || to === block);
    if (!move || chain.size > moves.length) break;
    chain.add(move.from + current.slice(move.to.length));
  }
  return [...chain];
}
