// Writes our text as Terraform templates.
import { TOKEN } from './props';
import { isRecord } from '../util/input';
import { splitTemplate } from '../util/template';
import { plainText, replaceUnknowns, unknownValue } from '../util/unknown';

/** A Terraform template that gives `text`: unknowns become expressions, and all else stays literal. */
export function toTemplate(text: string): string {
  if (!/[$%\uE000]/.test(text)) return text;
  const escaped = text
    .replace(/([$%])\{/g, '$1$1{')
    // A literal `$` would turn the `${` that follows it into an escape.
    .replace(/\$+(?=\uE000)/g, (dollars) => `\${"${dollars}"}`);
  return replaceUnknowns(escaped, (expression) => `\${${expression}}`);
}

/** The same, to stand between quotes in HCL. CDKTF leaves a string with `${` in it unescaped. */
export function toQuotedTemplate(text: string): string {
  return toTemplate(text.replace(/["\\\n\r]/g, (char) => JSON.stringify(char).slice(1, -1)));
}

/** One of the two above, for a user's text whose tokens CDKTF is still to resolve. */
export function withTokensKept(text: string, escape: (text: string) => string): string {
  return escape(plainText(text).replace(TOKEN, (token) => unknownValue(token.slice('${'.length, -1), 0)));
}

/** The expression for a resolved template, or for a map of them. */
export function toExpression(value: unknown): string {
  if (isRecord(value)) {
    const entries = Object.entries(value).map(([key, one]) => `${toExpression(key)} = ${toExpression(one)}`);
    return `{${entries.join(', ')}}`;
  }
  const parts = splitTemplate(`${value}`) ?? [{ text: `${value}` }];
  const pieces = parts.map((part) =>
    'text' in part ? plainText(part.text) : unknownValue(part.expression, 0),
  );
  // A template of one expression gives its value as it is, also if that is a map.
  return `"${toQuotedTemplate(pieces.join(''))}"`;
}
