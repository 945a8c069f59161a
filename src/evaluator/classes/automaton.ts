// Runs many wildcard patterns at once, one character at a time. Patterns share their common starts, so a state
// stays small however many there are.
import { getOrAdd } from '../../util/collections';
import { Budget } from '../errors';

export interface Pattern {
  readonly text: string;
  readonly ignoreCase?: boolean;
  /** Text that no wanted pattern matches is not explored. */
  readonly wanted: boolean;
}

interface Node {
  readonly id: number;
  readonly ignoreCase: boolean;
  /** Reached by `*`, so it stays on any character. */
  readonly loops: boolean;
  readonly next: Map<string, Node>;
  star?: Node;
  one?: Node;
  /** The patterns that end here. */
  ends?: number[];
  wanted: boolean;
}

export type State = readonly Node[];

export class Automaton {
  public readonly start: State;
  private size: number = 0;

  constructor(
    private readonly patterns: readonly Pattern[],
    private readonly budget: Budget,
  ) {
    const roots = [this.node(false, false), this.node(true, false)];
    patterns.forEach(({ text, ignoreCase = false, wanted }, index) => {
      let node = roots[Number(ignoreCase)];
      node.wanted ||= wanted;
      for (const char of ignoreCase ? text.toLowerCase() : text) {
        node = this.child(node, char);
        node.wanted ||= wanted;
      }
      (node.ends ??= []).push(index);
    });
    this.start = roots.flatMap((root) => (root.star ? [root, root.star] : root));
  }

  public step(state: State, char: string): State {
    this.budget.spend(state.length + 1);
    const reached: Node[] = [];
    for (const node of state) {
      if (node.loops) enter(reached, node);
      enter(reached, node.next.get(node.ignoreCase ? char.toLowerCase() : char));
      enter(reached, node.one);
    }
    return reached.length > 8 ? [...new Set(reached)] : reached;
  }

  public run(from: State, text: string): State {
    let state = from;
    for (const char of text) state = this.step(state, char);
    return state;
  }

  /** The characters that some pattern names next. All others lead to one and the same state. */
  public exits(state: State): Set<string> {
    const chars = new Set<string>();
    for (const node of state) {
      for (const char of node.next.keys()) {
        chars.add(char);
        if (node.ignoreCase) chars.add(char.toUpperCase());
      }
    }
    return chars;
  }

  public isWanted(state: State): boolean {
    return state.some((node) => node.wanted);
  }

  /** The patterns that match the text read so far, or none if no wanted one does. */
  public matched(state: State): number[] {
    const ends = state.flatMap((node) => node.ends ?? []);
    return ends.some((index) => this.patterns[index].wanted) ? ends.sort((a, b) => a - b) : [];
  }

  private node(ignoreCase: boolean, loops: boolean): Node {
    return {
      id: this.size++,
      ignoreCase,
      loops,
      next: new Map(),
      star: undefined,
      one: undefined,
      ends: undefined,
      wanted: false,
    };
  }

  private child(node: Node, char: string): Node {
    if (char === '*') return node.loops ? node : (node.star ??= this.node(node.ignoreCase, true));
    if (char === '?') return (node.one ??= this.node(node.ignoreCase, false));
    return getOrAdd(node.next, char, () => this.node(node.ignoreCase, false));
  }
}

// Looking through a few nodes is quicker than a set; `step` uses one when there are many.
function enter(reached: Node[], node: Node | undefined): void {
  if (!node || (reached.length <= 8 && reached.includes(node))) return;
  reached.push(node);
  enter(reached, node.star);
}

export function keyOf(state: State): string {
  if (state.length === 1) return `${state[0].id}`;
  return state
    .map((node) => node.id)
    .sort((a, b) => a - b)
    .join();
}
