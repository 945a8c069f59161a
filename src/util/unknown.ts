// An unknown is a value that only Terraform knows. It travels inside an ordinary string, between two private-use
// characters. It encodes its expression, so equal expressions compare and sort as equal text. It holds no
// character that means something to JSON, an ARN or a wildcard.
const OPEN = '\uE000';
const UNKNOWN = /\uE000(\d+)\.([\w-]*)\uE001/g;

export function unknownValue(expression: string, maxBytes: number): string {
  return `${OPEN}${maxBytes}.${Buffer.from(expression).toString('base64url')}\uE001`;
}

export function hasUnknown(text: string): boolean {
  return text.includes(OPEN) && text.search(UNKNOWN) >= 0;
}

export function replaceUnknowns(text: string, replace: (expression: string) => string): string {
  if (!text.includes(OPEN)) return text;
  const replaced = text.replace(UNKNOWN, (_match, _size, encoded: string) =>
    replace(Buffer.from(encoded, 'base64url').toString()),
  );
  // Without a fresh copy, V8 keeps two bytes for each character here, and then in the whole file of the stack.
  return Buffer.from(replaced).toString();
}

/** The known pieces of a text at the even indexes, and its unknowns between them. */
export function splitAtUnknowns(text: string): string[] {
  return text.split(/(\uE000[^\uE001]*\uE001)/);
}

export function unknownExpressions(text: string): string[] {
  const expressions: string[] = [];
  replaceUnknowns(text, (expression) => String(expressions.push(expression)));
  return expressions;
}

/** Users' text, written so that no part of it can pass for an unknown. Terraform gives back the same text. */
export function plainText(text: string): string {
  return text.replaceAll(OPEN, unknownValue('"\\ue000"', Buffer.byteLength(OPEN)));
}

/** The room that the text keeps for its unknowns, in bytes. */
export function reservedBytes(text: string): number {
  return [...text.matchAll(UNKNOWN)].reduce((sum, [, reserved]) => sum + Number(reserved), 0);
}

/** The most UTF-8 bytes that the text can have once Terraform has filled it in. */
export function byteSize(text: string): number {
  if (!text.includes(OPEN)) return Buffer.byteLength(text);
  return Buffer.byteLength(text.replace(UNKNOWN, '')) + reservedBytes(text);
}
