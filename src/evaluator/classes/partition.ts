// Splits all the texts of a grammar into the classes that some patterns can tell apart, and gives one real text
// for each. What holds for that text holds for its class, which makes a comparison exact and gives its example.
import { Automaton, keyOf, State } from './automaton';

/** A part of a text that varies. */
export interface Slot {
  readonly name: string;
  /** The characters that may come first, and later. Earlier ones are preferred. */
  readonly first: string;
  readonly rest: string;
  readonly min: number;
  readonly max: number;
  /** Tried first, so that examples look real. */
  readonly sample: string;
  /** Characters that may never reach RAM here. A class that needs one is doubtful. */
  readonly doubtful?: RegExp;
}

export type Grammar = readonly (string | Slot)[];

export interface Representative {
  readonly text: string;
  /** The text of each slot. */
  readonly values: Readonly<Record<string, string>>;
  readonly doubtful: boolean;
  /** The indexes of the patterns that match. */
  readonly matched: readonly number[];
}

interface Path {
  readonly state: State;
  readonly text: string;
  readonly doubtful: boolean;
}

function choices(automaton: Automaton, state: State, alphabet: string): string[] {
  const named = automaton.exits(state);
  const chars = [...named].filter((char) => alphabet === ANY || alphabet.includes(char));
  for (const char of alphabet) if (!named.has(char)) return [char, ...chars];
  return chars;
}

/** As an alphabet, this also stands for every character that a pattern names. */
export const ANY = 'xyzabcdefghijklmnopqrstuvw0123456789_-.~\u00e9\u00e8\u00ea';

/** A value of the slot for each state that it can lead to. Breadth first, so the shortest way in wins. */
function* fill(automaton: Automaton, from: State, slot: Slot): Generator<Path> {
  yield { state: automaton.run(from, slot.sample), text: slot.sample, doubtful: false };
  const seen = new Set<string>();
  let level: Path[] = [{ state: from, text: '', doubtful: false }];
  for (let length = 0; level.length > 0; length++) {
    if (length >= slot.min) yield* level;
    if (length === slot.max) return;
    const longer: Path[] = [];
    for (const path of level) {
      for (const char of choices(automaton, path.state, length === 0 ? slot.first : slot.rest)) {
        const state = automaton.step(path.state, char);
        if (!automaton.isWanted(state)) continue;
        const doubtful = path.doubtful || (slot.doubtful?.test(char) ?? false);
        const key = `${keyOf(state)} ${Math.min(length + 1, slot.min)} ${doubtful}`;
        if (seen.has(key)) continue;
        seen.add(key);
        longer.push({ state, text: path.text + char, doubtful });
      }
    }
    level = longer;
  }
}

/** One representative for each class that a wanted pattern matches. Doubtful ones come last, if nothing else does. */
export function* partition(automaton: Automaton, grammar: Grammar): Generator<Representative> {
  const seen = new Set<string>();
  const doubted = new Map<string, Representative>();

  function* walk(path: Path, index: number, values: Representative['values']): Generator<Representative> {
    if (!automaton.isWanted(path.state)) return;
    const part = grammar[index];
    if (typeof part === 'string') {
      const next = { ...path, state: automaton.run(path.state, part), text: path.text + part };
      yield* walk(next, index + 1, values);
    } else if (part === undefined) {
      const matched = automaton.matched(path.state);
      const key = matched.join();
      if (matched.length === 0 || seen.has(key)) return;
      const representative = { text: path.text, values, doubtful: path.doubtful, matched };
      if (path.doubtful) return void doubted.set(key, doubted.get(key) ?? representative);
      seen.add(key);
      yield representative;
    } else {
      const key = `${index}:${keyOf(path.state)} ${path.doubtful}`;
      if (seen.has(key)) return;
      seen.add(key);
      for (const { state, text, doubtful } of fill(automaton, path.state, part)) {
        const next = { state, text: path.text + text, doubtful: path.doubtful || doubtful };
        yield* walk(next, index + 1, { ...values, [part.name]: text });
      }
    }
  }

  yield* walk({ state: automaton.start, text: '', doubtful: false }, 0, {});
  for (const [key, representative] of doubted) if (!seen.has(key)) yield representative;
}
