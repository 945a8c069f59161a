// JSON as people write it, with comments and trailing commas, and with the place of each mistake.
import { findNodeAtLocation, Node, parseTree, printParseErrorCode, stripComments, visit } from 'jsonc-parser';
import { InputError } from '../evaluator/errors';
import { error, JsonPath, Parsed, Problem, syntaxProblem, warning } from '../evaluator/policy';

export const MAX_DEPTH = 100;
/** A value takes far more memory than its text. The largest real inputs have a small part of this. */
const MAX_CONTAINERS = 2_000_000;
const MAX_VALUES = 10_000_000;
const MAX_POLICY_LENGTH = 2 ** 20;

interface Position {
  readonly line: number;
  readonly column: number;
}

export class JsonSyntaxError extends InputError {
  constructor(
    public readonly position: Position,
    message: string,
  ) {
    super(message);
  }
}

function positionOf(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { line: lines.length, column: lines[lines.length - 1].length + 1 };
}

/** Runs before any parser, since those recurse, and hold every value in memory. */
function checkShape(text: string): void {
  const mark = /["/[\]{},]/g;
  const ends = { '"': /["\\\n]/g, '//': /[\r\n]/g, '/*': /\*\//g };
  let [depth, containers, values] = [0, 0, 0];
  for (let found = mark.exec(text); found; found = mark.exec(text)) {
    const opener = found[0] === '/' ? text.slice(found.index, found.index + 2) : found[0];
    if (opener === '[' || opener === '{') containers++;
    if (containers > MAX_CONTAINERS || (opener === ',' && ++values > MAX_VALUES)) {
      throw new InputError(
        'it holds millions of values, which is too many to read. Pass one stack at a time.',
      );
    }
    if (opener === '"' || opener === '//' || opener === '/*') {
      const end = ends[opener];
      end.lastIndex = found.index + opener.length;
      let close = end.exec(text);
      for (; close?.[0] === '\\'; close = end.exec(text)) end.lastIndex++;
      if (!close) return;
      mark.lastIndex = end.lastIndex;
    } else if (opener === ']' || opener === '}') {
      depth = Math.max(0, depth - 1);
    } else if ((opener === '[' || opener === '{') && ++depth > MAX_DEPTH) {
      const message = `the JSON nests more than ${MAX_DEPTH} deep, which no policy or plan does`;
      throw new JsonSyntaxError(positionOf(text, found.index), message);
    }
  }
}

function syntaxError(text: string, offset: number, code: string): JsonSyntaxError {
  // Never the text itself, which may be a credential.
  const hint = /[\u2018-\u201f\uff01-\uff5e\u3000\u00a0]/.test(text[offset] ?? '')
    ? 'a typographic or full-width character stands here; use plain ASCII quotes, punctuation and spaces'
    : code === 'InvalidSymbol'
      ? 'unexpected text; check the double quotes'
      : code.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase();
  return new JsonSyntaxError(positionOf(text, offset), `syntax error: ${hint}`);
}

interface Lenient {
  readonly strict: string;
  readonly comments: boolean;
  readonly trailingCommas: boolean;
}

function toStrict(text: string): Lenient {
  const trailing: number[] = [];
  let comma = -1;
  let comments = false;
  const value = (): void => void (comma = -1);
  const close = (): void => {
    if (comma >= 0) trailing.push(comma);
    comma = -1;
  };
  visit(
    text,
    {
      onError: (code, offset) => {
        throw syntaxError(text, offset, printParseErrorCode(code));
      },
      onComment: () => void (comments = true),
      onSeparator: (character, offset) => void (comma = character === ',' ? offset : -1),
      onLiteralValue: value,
      onObjectBegin: value,
      onArrayBegin: value,
      onObjectEnd: close,
      onArrayEnd: close,
    },
    { allowTrailingComma: true },
  );
  const kept = [-1, ...trailing].map((from, index) => text.slice(from + 1, trailing[index]));
  return { strict: stripComments(kept.join('')), comments, trailingCommas: trailing.length > 0 };
}

function repeatedKeys(node: Node | undefined, path: JsonPath): Problem[] {
  const seen = new Set<string>();
  return (node?.children ?? []).flatMap((child, index) => {
    if (child.type !== 'property') return repeatedKeys(child, [...path, index]);
    const [{ value: key }, value] = child.children!;
    if (!seen.has(key)) return seen.add(key) && repeatedKeys(value, [...path, key]);
    const message = `"${key}" appears twice, so one of the two is lost`;
    return { ...error('grammar', [...path, key], message, 'Merge them.'), fatal: true };
  });
}

function forgiven(what: string): Problem {
  const [message, fix] = [`RAM itself takes no ${what}`, 'Remove them before you upload this.'];
  return warning('not-plain-json', [], message, fix);
}

/** Parses a file. What matters only to a policy is worked out when it is asked for, since plans are large. */
export function parseFile(text: string): Parsed {
  checkShape(text);
  let lenient: Lenient | undefined;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    lenient = toStrict(text);
    value = JSON.parse(lenient.strict);
  }
  let tree: Node | undefined;
  const root = (): Node => (tree ??= parseTree(text, [], { allowTrailingComma: true })!);
  return {
    value,
    get problems(): Problem[] {
      if (text.length > MAX_POLICY_LENGTH) {
        throw new InputError('a policy has more than 1 MiB, and RAM takes 6,144 bytes. Split it.');
      }
      return [
        ...(lenient?.comments ? [forgiven('comments')] : []),
        ...(lenient?.trailingCommas ? [forgiven('trailing commas')] : []),
        ...(JSON.stringify(value) === text ? [] : repeatedKeys(root(), [])),
      ];
    },
    locate(path: JsonPath): Position {
      // A bare string stands for a list of one, and a missing key has only its parent.
      let node: Node | undefined;
      for (let length = path.length; !node; length--) {
        node = findNodeAtLocation(root(), path.slice(0, length));
      }
      return positionOf(text, node.offset);
    },
  };
}

/** Parses a policy document that is a string inside another file. */
export function parseDocument(text: string): Parsed {
  try {
    const { value, problems } = parseFile(text);
    return { value, problems };
  } catch (thrown) {
    if (!(thrown instanceof JsonSyntaxError)) throw thrown;
    const { line, column } = thrown.position;
    return syntaxProblem(`line ${line}, column ${column} of the document: ${thrown.message}`, text);
  }
}
