import { createHash } from 'node:crypto';

/** Choices that depend only on the words of the seed, so one team is the same in a run of any size. */
export function random(...seed: (string | number)[]) {
  let drawn = 0;
  const next = () => createHash('sha256').update(`${seed}/${drawn++}`).digest().readUInt32BE() / 2 ** 32;
  return {
    chance: (probability: number) => next() < probability,
    pick: <T>(choices: readonly T[]): T => choices[Math.floor(next() * choices.length)],
  };
}

export type Random = ReturnType<typeof random>;
