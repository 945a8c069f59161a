// Terraform's values, as JSON. An unknown of any type is a string that holds one unknown.
import { labelledUnknown, sourcesIn } from '../../evaluator/unknown-labels';
import { isRecord } from '../../util/input';
import { hasUnknown } from '../../util/unknown';

export type Json = Record<string, unknown>;

export const asJson = (value: unknown): Json => (isRecord(value) ? value : {});

export function mapValues(json: object, convert: (value: unknown, key: string) => unknown): Json {
  return Object.fromEntries(Object.entries(json).map(([key, value]) => [key, convert(value, key)]));
}

export function valueAt(value: unknown, ...path: string[]): unknown {
  return path.reduce((at, key) => (isRecord(at) && Object.hasOwn(at, key) ? at[key] : undefined), value);
}

/** A value as Terraform writes it in a string. Terraform never gives a number an exponent. */
export function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  const text = JSON.stringify(value ?? null);
  return typeof value === 'number' && (text.includes('e') || Object.is(value, -0))
    ? value.toLocaleString('en', { useGrouping: false, maximumSignificantDigits: 21 })
    : text;
}

export const isKnown = (value: unknown): boolean => !hasUnknown(textOf(value));

/** Whether a text may hold a JSON object with several keys. Our `jsonencode` does not sort them as Terraform does. */
export const mayHoldUnsortedKeys = (text: string): boolean => text.includes('":') && /,\\*"/.test(text);

/** A string that we have letter for letter as Terraform has it. Terraform puts all text in Unicode's NFC form. */
export const isExactText = (value: unknown): value is string =>
  typeof value === 'string' && isKnown(value) && value === value.normalize() && !mayHoldUnsortedKeys(value);

/** Terraform sorts by the bytes of UTF-8, and JavaScript by the units of UTF-16. */
export const sortedTexts = (texts: readonly string[]): string[] =>
  texts
    .map((text) => ({ text, bytes: Buffer.from(text) }))
    .sort((a, b) => Buffer.compare(a.bytes, b.bytes))
    .map(({ text }) => text);

/** The unknown result of an operation. It is labelled by the unknowns that went into it. */
export function derivedUnknown(
  operation: string,
  inputs: unknown,
  fallbackLabel: string = 'an expression',
): string {
  const labels = new Set(sourcesIn(textOf(inputs)));
  return labelledUnknown([...labels].join(', ') || fallbackLabel, [operation, inputs]);
}

/** Follows attributes and indexes. */
export function descend(value: unknown, keys: readonly unknown[]): unknown {
  return keys.reduce((at, key) => {
    const found = Array.isArray(at) && /^\d+$/.test(textOf(key)) ? at[Number(key)] : valueAt(at, textOf(key));
    return found === undefined ? derivedUnknown('index', [at, key]) : found;
  }, value);
}

/** Terraform takes the strings "true" and "false" for booleans. */
export function booleanOf(value: unknown): boolean | undefined {
  return /^(true|false)$/.test(textOf(value)) ? textOf(value) === 'true' : undefined;
}
