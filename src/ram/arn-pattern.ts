// ARN patterns such as "acs:dhs:*:*:projects/shop/topics/order_*": their parts, and how two of them relate.
import { matches } from './wildcard';
import { getOrAdd } from '../util/collections';

/** A part that the text lacks is empty. */
export interface ArnParts {
  /** "acs", in a real ARN. */
  readonly prefix: string;
  readonly service: string;
  readonly region: string;
  readonly account: string;
  readonly path: string;
}

export function splitArn(pattern: string): ArnParts {
  const [prefix, service = '', region = '', account = '', ...path] = pattern.split(':');
  return { prefix, service, region, account, path: path.join(':') };
}

/** Each field keeps the ":" or "/" before it. */
function fieldsOf(pattern: string): string[] {
  // This is on the path of synthesis, and is faster than splitting by a regular expression.
  const fields: string[] = [];
  let start = 0;
  for (let end = 1; end < pattern.length; end++) {
    if (pattern[end] !== ':' && pattern[end] !== '/') continue;
    fields.push(pattern.slice(start, end));
    start = end;
  }
  fields.push(pattern.slice(start));
  return fields;
}

/** The text of a field before its first wildcard or unknown, or `undefined` if it has neither. */
function startOf(field: string): string | undefined {
  const end = field.search(/[*?\uE000]/);
  return end < 0 ? undefined : field.slice(0, end);
}

/** A field that has a wildcard or an unknown. */
interface OpenField {
  readonly start: string;
  readonly node: Node;
}

interface Node {
  readonly next: Map<string, Node>;
  /** Whether some field in `next` ends in `*`. */
  starred: boolean;
  /** The result of `openFieldsOf`, once it is needed. */
  open: OpenField[] | undefined;
  pattern: string | undefined;
}

const newNode = (): Node => ({ next: new Map(), starred: false, open: undefined, pattern: undefined });

function openFieldsOf({ next }: Node): OpenField[] {
  const open: OpenField[] = [];
  next.forEach((node, field) => {
    const start = startOf(field);
    if (start !== undefined) open.push({ start, node });
  });
  return open;
}

/**
 * Relates a pattern to many others, field by field, without comparing every pair.
 *
 * The patterns must spell out each field of their ARN, as grants do. In a hand-written policy one `*` may span
 * several fields; `PatternIndex` in the evaluator is for those.
 */
export class PatternTree {
  private readonly root: Node = newNode();

  constructor(patterns: Iterable<string> = []) {
    for (const pattern of patterns) this.add(pattern);
  }

  public add(pattern: string): void {
    let node = this.root;
    for (const field of fieldsOf(pattern)) {
      node.starred ||= field.endsWith('*');
      node.open = undefined;
      node = getOrAdd(node.next, field, newNode);
    }
    node.pattern = pattern;
  }

  /** The patterns that match all that `pattern` matches, itself included. It knows only a `*` that ends a field. */
  public covering(pattern: string): string[] {
    let nodes = [this.root];
    for (const field of fieldsOf(pattern)) {
      const reached: Node[] = [];
      for (const node of nodes) {
        const same = node.next.get(field);
        if (same) reached.push(same);
        for (let length = 0; node.starred && length <= field.length; length++) {
          const wider = node.next.get(`${field.slice(0, length)}*`);
          if (wider && wider !== same) reached.push(wider);
        }
      }
      nodes = reached;
    }
    return nodes.flatMap((node) => node.pattern ?? []);
  }

  /**
   * The patterns that may match a resource together with `pattern`. In doubt, a pattern counts.
   * Only the fields that both have are compared, so a bare `*` overlaps everything.
   */
  public overlapping(pattern: string): string[] {
    const fields = fieldsOf(pattern);
    const starts = fields.map(startOf);
    const found: string[] = [];
    const visit = (node: Node | undefined, depth: number): void => {
      if (node === undefined) return;
      if (node.pattern !== undefined) found.push(node.pattern);
      if (node.next.size === 0) return;
      const field = fields[depth];
      const start = depth < fields.length ? starts[depth] : '';
      if (start === undefined) visit(node.next.get(field), depth + 1);
      else for (const [other, child] of node.next) if (other.startsWith(start)) visit(child, depth + 1);
      for (const open of (node.open ??= openFieldsOf(node))) {
        // One with the same start was visited above.
        if (open.start !== start && (start ?? field).startsWith(open.start)) visit(open.node, depth + 1);
      }
    };
    visit(this.root, 0);
    return found;
  }
}

/**
 * A pattern for what two overlapping patterns both match, for people to read. It may match more than that, but
 * never more than `pattern` does.
 */
export function commonPart(pattern: string, other: string): string {
  if (other === '*' || other === pattern) return pattern;
  if (matches(pattern, other)) return other;
  const [ours, theirs] = [pattern, other].map(fieldsOf);
  if (ours.length !== theirs.length) return pattern;
  return ours.map((field, index) => (matches(field, theirs[index]) ? theirs[index] : field)).join('');
}
