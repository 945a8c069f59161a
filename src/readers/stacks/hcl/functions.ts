// The Terraform functions that stacks use to spell out names and policies. Any other gives an unknown.
// `test/readers/terraform-agreement.test.ts` compares each with Terraform's own. Where Terraform would fail, so
// does the plan, and our result does not matter.
import { asCollection, asDefaultOf, markedAs, mayBeCollection, setOf } from './conversions';
import { NAME_RULES, SUBSCRIPTION } from '../../../datahub/names';
import { InputError } from '../../../evaluator/errors';
import { nameInId } from '../../../evaluator/subscription-names';
import { CONDITION_KEYS } from '../../../ram/condition-keys';
import { TIME } from '../../../ram/time';
import { describeValue, isRecord } from '../../../util/input';
import { splitAtUnknowns } from '../../../util/unknown';
import {
  derivedUnknown,
  isExactText,
  isKnown,
  mayHoldUnsortedKeys,
  sortedTexts,
  textOf,
} from '../../resources/values';

/** It gives `undefined` where it cannot tell. */
type TerraformFunction = (...args: unknown[]) => unknown;

const OUR_CHECKS = [
  ...Object.values(NAME_RULES),
  ...CONDITION_KEYS.flatMap((row) => ('rule' in row ? row.rule : [])),
];

const isTextList = (value: unknown): value is string[] => Array.isArray(value) && value.every(isExactText);
const hasKnownKeys = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && Object.keys(value).every(isExactText);
const listOf = (texts: readonly string[]): unknown => markedAs('collection', texts);

/** A pattern anchored at both ends, with no group and no choice outside one, gives its input or fails the plan. */
function isCheck(pattern: string): boolean {
  // In `[(]` and `\(` a bracket is only a character, and `^?` is no anchor.
  if (/\[[^\]]*[()]|\\[()Q]|\[\^?\]|\[:|^\^[?*{]/.test(pattern)) return false;
  let outer = pattern;
  for (let pass = 0; pass < 4; pass++) outer = outer.replace(/\(\?:[^()]*\)/g, '');
  return /^\^[^()|\\]*\$$/.test(outer);
}

function regex(pattern: unknown, value: unknown): unknown {
  if (!isExactText(pattern) || !isCheck(pattern)) return undefined;
  const rule = OUR_CHECKS.find(({ legal }) => legal.source === pattern);
  if (
    rule &&
    isKnown(value) &&
    !(rule === SUBSCRIPTION && nameInId(textOf(value))) &&
    !rule.legal.test(textOf(value))
  ) {
    throw new InputError(`${describeValue(value)} is not ${rule.what}, so the plan would fail. ${rule.fix}`);
  }
  return textOf(value);
}

/** Keeps the known text around each unknown. Go and JavaScript differ beyond ASCII, so that is not known. */
function changeCase(name: string, convert: (text: string) => string): TerraformFunction {
  return (value) => {
    const pieces = typeof value === 'string' ? splitAtUnknowns(value) : [];
    const isAscii = pieces.every((piece, index) => index % 2 === 1 || /^[ -~\s]*$/.test(piece));
    if (pieces.length === 0 || !isAscii) return undefined;
    return pieces.map((piece, index) => (index % 2 ? derivedUnknown(name, piece) : convert(piece))).join('');
  };
}

function format(template: unknown, ...values: unknown[]): unknown {
  const pieces = isExactText(template) ? template.split('%s') : ['%'];
  if (pieces.some((piece) => piece.includes('%')) || pieces.length !== values.length + 1) return undefined;
  return pieces.map((piece, index) => piece + (index < values.length ? textOf(values[index]) : '')).join('');
}

function element(list: unknown, index: unknown): unknown {
  if (!Array.isArray(list)) return undefined;
  // Any index into a list of one wraps round to that one.
  if (list.length === 1) return list[0];
  return /^\d+$/.test(textOf(index)) ? list[Number(index) % list.length] : undefined;
}

function lookup(map: unknown, key: unknown, fallback: unknown): unknown {
  if (!hasKnownKeys(map) || !isExactText(key)) return undefined;
  // A key whose value is null is still there.
  return Object.hasOwn(map, key) ? map[key] : asDefaultOf(map, fallback);
}

/**
 * Terraform also sorts the keys. We keep their order, because fingerprints in users' snapshots are made from this
 * text. The order means nothing in a policy, and `isExactText` keeps other functions from relying on it.
 */
function jsonencode(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(jsonencode).join(',')}]`;
  if (isRecord(value)) {
    const entries = Object.entries(value).map((entry) => entry.map(jsonencode).join(':'));
    return `{${entries.join(',')}}`;
  }
  if (typeof value !== 'string') return textOf(value);
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[<>&\u2028\u2029]/g, escape);
}

function replace(text: unknown, old: unknown, next: unknown): unknown {
  // Terraform takes "/…/" for a regular expression.
  if (typeof text !== 'string' || !isExactText(old) || !isExactText(next) || !/^[^/]/.test(old)) {
    return undefined;
  }
  // A placeholder such as `{{topic}}` lies within one JSON string, so the order of the keys cannot matter.
  const mayCrossKeys = mayHoldUnsortedKeys(text) && /[",]|^:|^[^{]*\}/.test(old);
  return isKnown(text) && text === text.normalize() && !mayCrossKeys ? text.split(old).join(next) : undefined;
}

function trimsuffix(text: unknown, end: unknown): unknown {
  if (!isExactText(text) || !isExactText(end)) return undefined;
  return end && text.endsWith(end) ? text.slice(0, -end.length) : text;
}

/** Grants add "0s" to a time, so that Terraform checks it. */
function timeadd(time: unknown, duration: unknown): unknown {
  if (duration !== '0s' || typeof time !== 'string') return undefined;
  if (!isKnown(time)) return time;
  return TIME.legal.test(time) ? time.replace(/[+-]00:00$/, 'Z') : undefined;
}

/** Lists give a list, whose elements get one type. With a tuple among them, the result is a tuple. */
function concat(...lists: unknown[]): unknown {
  if (!lists.every(Array.isArray)) return undefined;
  if (!lists.every(mayBeCollection)) return lists.flat();
  // An empty list does not show the type of its elements, and neither does a null.
  const elements = lists.flatMap((list) => (list.length > 0 ? list : [null]));
  return asCollection(elements) && asCollection(lists.flat());
}

function merge(...maps: unknown[]): unknown {
  if (!maps.every(hasKnownKeys)) return undefined;
  const merged = Object.fromEntries(maps.flatMap(Object.entries));
  return maps.some(mayBeCollection) ? markedAs('collection', merged) : merged;
}

export const FUNCTIONS: Record<string, TerraformFunction> = {
  jsonencode,
  regex,
  format,
  element,
  lookup,
  lower: changeCase('lower', (text) => text.toLowerCase()),
  upper: changeCase('upper', (text) => text.toUpperCase()),
  join: (separator, ...lists) =>
    lists.length === 1 && Array.isArray(lists[0]) ? lists[0].map(textOf).join(textOf(separator)) : undefined,
  split: (separator, text) =>
    isExactText(separator) && separator && isExactText(text) ? listOf(text.split(separator)) : undefined,
  replace,
  trimsuffix,
  timeadd,
  concat,
  merge,
  sort: (list) => (isTextList(list) ? listOf(sortedTexts(list)) : undefined),
  keys: (map) => (hasKnownKeys(map) ? listOf(sortedTexts(Object.keys(map))) : undefined),
  length: (list) => (Array.isArray(list) ? list.length : undefined),
  toset: (list) => (isTextList(list) ? setOf(list) : undefined),
  tolist: (list) => (Array.isArray(list) ? asCollection(list) : undefined),
  tomap: (map) => (isRecord(map) ? asCollection(map) : undefined),
  tostring: (value) => (typeof value === 'object' ? undefined : textOf(value)),
  sensitive: (value) => value,
  nonsensitive: (value) => value,
};

/** Functions whose result does not follow from the configuration. */
export const IMPURE = /\b(file\w*|templatefile|timestamp|plantimestamp|uuid|bcrypt)\s*\(/;

export function call(name: string, args: readonly unknown[], side: string | undefined): unknown {
  const value = Object.hasOwn(FUNCTIONS, name) ? FUNCTIONS[name](...args) : undefined;
  return value === undefined
    ? derivedUnknown(name, [args, IMPURE.test(`${name}(`) && side], `${name}(…)`)
    : value;
}
