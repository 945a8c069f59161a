// Terraform gives one type to both results of a conditional, and to all the elements of a list or a map. That can
// change a value: `true ? 1 : "a"` is "1", and `true ? ["b", "a"] : toset([])` is a sorted set.
// We hold values as JSON, without their types. So we only tell whether a value certainly stays as it is.
import { isRecord } from '../../../util/input';
import { isKnown, mapValues, sortedTexts, textOf } from '../../resources/values';

/** `collection` is a list or a map. A tuple or an object that is written out has no mark. */
type Mark = 'collection' | 'set';

/** The arrays and records whose type may be more than their contents show. */
const MARKS = new WeakMap<object, Mark>();

const isNested = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

export const mayBeCollection = (value: unknown): boolean => isNested(value) && MARKS.has(value);

/** A copy of a value that Terraform may have converted to a list, a map or a set, at any depth. */
export function markedAs(mark: Mark, value: unknown): unknown {
  if (!isNested(value)) return value;
  const copy = Array.isArray(value)
    ? value.map((one) => markedAs(mark, one))
    : mapValues(value, (one) => markedAs(mark, one));
  MARKS.set(copy, MARKS.get(value) === 'set' ? 'set' : mark);
  return copy;
}

/** We hold a set of strings as a sorted list. */
export const setOf = (texts: readonly string[]): unknown => markedAs('set', sortedTexts([...new Set(texts)]));

/** Whether the value leaves its type open, as a null, an unknown and an empty list do. It may then be a set. */
function hidesType(value: unknown): boolean {
  if (!isNested(value)) return value === null || !isKnown(value);
  return MARKS.get(value) === 'set' || (MARKS.has(value) && Object.keys(value).length === 0);
}

const mayHoldSet = (value: unknown): boolean =>
  hidesType(value) || (isNested(value) && Object.values(value).some(mayHoldSet));

function staysAsSet(list: readonly unknown[]): boolean {
  if (list.length < 2) return true;
  const isTexts = list.every((one) => typeof one === 'string') && isKnown(list);
  return isTexts && textOf(setOf(list as string[])) === textOf(list);
}

/** One value of each type, so that a long list is not compared element by element with itself. */
function oneOfEachType(values: readonly unknown[]): unknown[] {
  const typeOf = (_key: string, one: unknown): unknown =>
    hidesType(one) ? 'any' : isNested(one) ? one : typeof one;
  return [...new Map(values.map((value) => [JSON.stringify(value, typeOf), value])).values()];
}

/** Whether `value` stays as it is when it gets one type with `other`. */
function staysBeside(value: unknown, other: unknown): boolean {
  if (value === null || typeof value === 'string') return true;
  if (!isNested(value)) return typeof other === typeof value;
  const keys = Object.keys(value);
  if (!isNested(other) || hidesType(other)) {
    return (!Array.isArray(value) || staysAsSet(value)) && keys.every((key) => staysBeside(value[key], null));
  }
  const hasSameKeys =
    keys.length === Object.keys(other).length && keys.every((key) => Object.hasOwn(other, key));
  return hasSameKeys
    ? keys.every((key) => staysBeside(value[key], other[key]))
    : allStay(Object.values(value), Object.values(other));
}

function allStay(values: readonly unknown[], others: readonly unknown[]): boolean {
  const changeable = values.filter((value) => value !== null && typeof value !== 'string');
  if (changeable.length === 0) return true;
  const types = oneOfEachType([...values, ...others]);
  return changeable.every((value) => types.every((type) => staysBeside(value, type)));
}

/** A tuple as a list, or an object as a map. It is `undefined` if that may change an element. */
export function asCollection(value: object): unknown {
  const elements = Object.values(value);
  if (!allStay(elements, [])) return undefined;
  const mayBecomeSets = elements.some(isNested) && elements.some(mayHoldSet);
  return markedAs(mayBecomeSets ? 'set' : 'collection', value);
}

/** The result of a conditional that chose `value` over `other`. It is `undefined` if we cannot tell. */
export function chosenOver(value: unknown, other: unknown): unknown {
  if (!isNested(value) && value !== null && typeof other === 'string' && isKnown(other)) return textOf(value);
  if (!staysBeside(value, other)) return undefined;
  return markedAs(mayHoldSet(other) ? 'set' : 'collection', value);
}

/** What `lookup` gives for a missing key. A map converts the default to the type of its elements. */
export function asDefaultOf(map: object, value: unknown): unknown {
  if (value === null || !mayBeCollection(map)) return value;
  const elements = Object.values(map);
  // Here a string can also become a number or a boolean, and an object can lose attributes.
  const isWord = (one: unknown): boolean =>
    typeof one === 'string' && !/^([\d.+-]|true$|false$|inf$)/i.test(one);
  const stays = isNested(value)
    ? Object.values(value).every((one) => !isRecord(value) && isWord(one)) && staysBeside(value, null)
    : isWord(value) || elements.some((one) => typeof one === typeof value && isKnown(one));
  return stays ? markedAs('set', value) : undefined;
}
