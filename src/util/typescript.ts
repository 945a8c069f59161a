// Writes TypeScript values. Text is always quoted here, so that no part of it can become code.
export const LINE_WIDTH = 100;

/** Code that is printed as it is, with the names that it needs imported. */
export class Expression {
  constructor(
    public readonly code: string,
    public readonly imports: readonly string[] = [],
  ) {}
}

export type Value = string | true | Expression | readonly Value[] | Props;
export interface Props {
  readonly [prop: string]: Value | undefined;
}

/** Every UTF-16 code unit as an escape, such as `\u0027`. */
export function escapeUnits(text: string): string {
  return text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function quote(text: string): string {
  return `'${text.replace(/[^\x20-\x7e]|['\\]/g, escapeUnits)}'`;
}

function entriesOf(props: Props): [string, Value][] {
  return Object.entries(props).flatMap(([key, value]): [string, Value][] => (value ? [[key, value]] : []));
}

export function importsOf(value: Value | undefined): readonly string[] {
  if (value instanceof Expression) return value.imports;
  return typeof value === 'object' ? Object.values(value).flatMap(importsOf) : [];
}

export function onOneLine(value: Value): string {
  if (typeof value === 'string') return quote(value);
  if (value === true) return 'true';
  if (value instanceof Expression) return value.code;
  if (Array.isArray(value)) return `[${value.map(onOneLine).join(', ')}]`;
  const entries = entriesOf(value as Props).map(([key, one]) => `${key}: ${onOneLine(one)}`);
  return `{ ${entries.join(', ')} }`;
}

/** The lines of `before`, the value and `after`. A list or an object that is too long gets a line for each item. */
export function linesOf(before: string, value: Value, after: string, indent: string): string[] {
  const line = `${indent}${before}${onOneLine(value)}${after}`;
  if (line.length <= LINE_WIDTH || typeof value !== 'object' || value instanceof Expression) return [line];
  if (!Array.isArray(value)) return blockOf(before, value as Props, after, indent);
  const items = value.flatMap((item) => linesOf('', item, ',', `${indent}  `));
  return [`${indent}${before}[`, ...items, `${indent}]${after}`];
}

/** An object with a line for each prop. A prop whose code is its own key stands alone, as `region` or `...rest` do. */
export function blockOf(before: string, props: Props, after: string, indent: string): string[] {
  const lines = entriesOf(props).flatMap(([key, value]) =>
    linesOf(value instanceof Expression && value.code === key ? '' : `${key}: `, value, ',', `${indent}  `),
  );
  return [`${indent}${before}{`, ...lines, `${indent}}${after}`];
}
