// The unknowns of a reviewed input have an identity and a label. The identity tells whether two are the same
// value; the label is what we may print, since an expression can hold secrets.
import { createHash } from 'node:crypto';
import { Doubt } from './doubt';
import { matches } from '../ram/wildcard';
import { hasUnknown, replaceUnknowns, unknownExpressions, unknownValue } from '../util/unknown';

export function fingerprint(value: unknown): string {
  return createHash('sha256')
    .update(JSON.stringify([value]))
    .digest('hex')
    .slice(0, 16);
}

export function labelledUnknown(label: string, identity: unknown): string {
  return unknownValue(`${fingerprint(identity)} ${label.slice(0, 200)}`, 0);
}

const labelOf = (expression: string): string => expression.slice(expression.indexOf(' ') + 1);

/** A label lists the references that its unknown comes from, such as `var.env, var.team`. */
export const sourcesOfLabel = (label: string): string[] => label.split(', ');

export function sourcesIn(text: string): string[] {
  return [...new Set(unknownExpressions(text).map(labelOf))].flatMap(sourcesOfLabel);
}

/** Replaces each unknown of a text, given its label and what identifies it. */
export function mapUnknowns(text: string, replace: (label: string, identity: string) => string): string {
  return replaceUnknowns(text, (expression) => replace(labelOf(expression), expression.split(' ')[0]));
}

/** The text as we print it. */
export function displayText(text: string): string {
  return mapUnknowns(text, (label) => `\${${label}}`);
}

/** The pattern that matches whatever the text could match. */
export function widestPattern(pattern: string): string {
  return replaceUnknowns(pattern, () => '*');
}

/** What an answer depends on, when it depends on the unknown parts of this text. */
export function reasonFor(text: string): Doubt {
  return Doubt.of('atApply', ...sourcesIn(text));
}

/** Whether two texts can come to the same, given that one unknown has one value in both. */
export function mayEqual(a: string, b: string): boolean {
  if (!hasUnknown(a + b)) return a === b;
  const [x, y] = [a, b].map((text): string[] => text.match(/\uE000[^\uE001]*\uE001|./gs) ?? []);
  while (x.length > 0 && x.at(-1) === y.at(-1)) for (const symbols of [x, y]) symbols.pop();
  let common = 0;
  while (common < x.length && x[common] === y[common]) common++;
  const [p, q] = [x, y].map((symbols) => symbols.slice(common));
  const [first, second] = [p.join(''), q.join('')];
  if (!hasUnknown(first)) return matches(widestPattern(second), first);
  if (!hasUnknown(second)) return matches(widestPattern(first), second);
  return hasUnknown(p[0] + q[0]) && hasUnknown(p.at(-1)! + q.at(-1)!);
}
