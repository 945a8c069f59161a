// As much of Terraform's expressions as stacks use to spell out a policy. Anything else is left unparsed, and
// so unknown.
import { skipNested, splitTemplate, TemplatePart } from '../../../util/template';
import { textOf } from '../../resources/values';

export type Expression =
  | { readonly literal: string | number | boolean | null }
  | { readonly template: readonly TemplatePart[] }
  | { readonly tuple: readonly Expression[] }
  | { readonly object: readonly (readonly [Expression, Expression])[] }
  | { readonly call: string; readonly args: readonly Expression[] }
  /** A reference, such as `var.names[0]`. */
  | { readonly name: string; readonly keys: readonly Expression[] }
  /** Attributes and indexes of any other value. */
  | { readonly of: Expression; readonly keys: readonly Expression[] }
  | { readonly equal: readonly [Expression, Expression]; readonly negated: boolean }
  | { readonly choice: readonly [condition: Expression, ifTrue: Expression, ifFalse: Expression] }
  | { readonly loop: ForExpression };

/** `[for variable in list : body]` */
export interface ForExpression {
  readonly variable: string;
  readonly list: Expression;
  readonly body: Expression;
}

const MAX_DEPTH = 32;
const KEYWORDS: Record<string, boolean | null> = { true: true, false: false, null: null };
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\' };

const NAME = /[A-Za-z_][\w-]*/y;
const KEY_START = /\[|\.[\w-]+/y;

class Unparsed extends Error {}

function unescape(text: string): string {
  return text.replace(/\\(u[0-9a-fA-F]{4}|.)/gs, (_all, code: string) => {
    if (code.length === 5) return String.fromCharCode(parseInt(code.slice(1), 16));
    if (!Object.hasOwn(ESCAPES, code)) throw new Unparsed();
    return ESCAPES[code];
  });
}

class Parser {
  private at: number = 0;

  constructor(private readonly source: string) {}

  public whole(): Expression {
    const expression = this.expression(0);
    if (this.take(/$/y) === undefined) throw new Unparsed();
    return expression;
  }

  private expression(depth: number): Expression {
    if (depth > MAX_DEPTH) throw new Unparsed();
    const next = (): Expression => this.expression(depth + 1);
    let value = this.withKeys(next);
    const comparison = this.take(/[=!]=/y);
    if (comparison) value = { equal: [value, this.withKeys(next)], negated: comparison === '!=' };
    if (!this.take(/\?/y)) return value;
    const ifTrue = next();
    this.expect(/:/y);
    return { choice: [value, ifTrue, next()] };
  }

  private withKeys(next: () => Expression): Expression {
    const value = this.operand(next);
    const keys: Expression[] = [];
    for (let step = this.take(KEY_START); step; step = this.take(KEY_START)) {
      keys.push(step === '[' ? next() : { literal: step.slice(1) });
      if (step === '[') this.expect(/\]/y);
    }
    if ('name' in value) return { name: value.name, keys: [...value.keys, ...keys] };
    return keys.length > 0 ? { of: value, keys } : value;
  }

  private operand(next: () => Expression): Expression {
    if (this.take(/(?=")/y) !== undefined) return this.quoted();
    if (this.take(/\[\s*for\s/y)) return { loop: this.loop(next) };
    if (this.take(/\[/y)) return { tuple: this.list(/\]/y, next) };
    if (this.take(/\{/y)) return { object: this.list(/\}/y, () => this.entry(next)) };
    if (this.take(/\(/y)) {
      const inner = next();
      this.expect(/\)/y);
      return { of: inner, keys: [] };
    }
    const number = this.take(/-?\d{1,15}(\.\d+)?(?!\d)/y);
    if (number) {
      // Terraform keeps every digit, and JavaScript only the first 15 or so.
      const digits = (text: string): string => text.replace(/\D/g, '').replace(/^0+|0+$/g, '');
      if (digits(textOf(Number(number))) !== digits(number)) throw new Unparsed();
      return { literal: Number(number) };
    }
    const name = this.expect(NAME);
    if (Object.hasOwn(KEYWORDS, name)) return { literal: KEYWORDS[name] };
    return this.take(/\(/y) ? { call: name, args: this.list(/\)/y, next) } : { name, keys: [] };
  }

  private loop(next: () => Expression): ForExpression {
    const variable = this.expect(NAME);
    this.expect(/in\b/y);
    const list = next();
    this.expect(/:/y);
    const body = next();
    this.expect(/\]/y);
    return { variable, list, body };
  }

  private entry(next: () => Expression): [Expression, Expression] {
    const key = next();
    this.expect(/[=:]/y);
    return ['name' in key && key.keys.length === 0 ? { literal: key.name } : key, next()];
  }

  private expect(pattern: RegExp): string {
    const text = this.take(pattern);
    if (!text) throw new Unparsed();
    return text;
  }

  private quoted(): Expression {
    const end = skipNested(this.source, this.at);
    const parts = end < 0 ? undefined : splitTemplate(this.source.slice(this.at + 1, end - 1));
    if (!parts) throw new Unparsed();
    this.at = end;
    return { template: parts.map((part) => ('text' in part ? { text: unescape(part.text) } : part)) };
  }

  private list<T>(close: RegExp, element: () => T): T[] {
    const elements: T[] = [];
    while (!this.take(close)) {
      elements.push(element());
      // Without a separator, what follows is an operator, which we do not evaluate.
      if (!this.take(/,/y) && this.take(/(?=[\])}])/y) === undefined) throw new Unparsed();
    }
    return elements;
  }

  private take(pattern: RegExp): string | undefined {
    while (/\s/.test(this.source[this.at] ?? '')) this.at++;
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.source)?.[0];
    this.at += match?.length ?? 0;
    return match;
  }
}

/** A number or a boolean, if the form of the expression shows that it gives that type. */
export function exampleOfType(expression: Expression): number | boolean | undefined {
  if ('literal' in expression) {
    const { literal } = expression;
    return typeof literal === 'string' ? undefined : (literal ?? undefined);
  }
  if ('equal' in expression) return true;
  if ('call' in expression) return expression.call === 'length' ? 0 : undefined;
  if ('of' in expression) return expression.keys.length === 0 ? exampleOfType(expression.of) : undefined;
  if (!('choice' in expression)) return undefined;
  const [ifTrue, ifFalse] = expression.choice.slice(1).map(exampleOfType);
  return typeof ifTrue === typeof ifFalse ? ifTrue : undefined;
}

export function parseExpression(source: string): Expression | undefined {
  try {
    return new Parser(source).whole();
  } catch (error) {
    if (error instanceof Unparsed) return undefined;
    throw error;
  }
}
