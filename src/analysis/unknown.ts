// A value known only at apply is a placeholder in the text around it. Its identity tells whether two are the
// same value; its label is what we may print, since an expression can hold secrets.
import { createHash } from 'node:crypto';
import { deferred, deferredExpressions, replaceDeferred } from '../ram/deferred';

export function fingerprint(value: unknown): string {
  return createHash('sha256')
    .update(JSON.stringify([value]))
    .digest('hex')
    .slice(0, 16);
}

export function unknown(label: string, identity: unknown): string {
  return deferred(`${fingerprint(identity)} ${label.slice(0, 200)}`, 0);
}

const labelOf = (expression: string): string => expression.slice(expression.indexOf(' ') + 1);

export function labelsIn(text: string): string[] {
  return deferredExpressions(text).map(labelOf);
}

/** The text as we print it. */
export function readable(text: string): string {
  return replaceDeferred(text, (expression) => `\${${labelOf(expression)}}`);
}

/** The pattern that matches whatever the text could match. */
export function widest(pattern: string): string {
  return replaceDeferred(pattern, () => '*');
}

/** What an answer depends on, when it depends on the unknown parts of this text. */
export function reasonFor(text: string): string {
  return `${labelsIn(text).join(', ')}, known only at apply`;
}
