// Checks of props and flags, and the form of their errors.
/** A mistake in one prop. Whoever knows the construct's path adds it, through `withErrorPrefix`. */
export class PropError extends Error {}

/** A token that is no text: CDKTF writes one as an object that resolves, or as a huge negative number. */
function isOpaqueToken(value: unknown): boolean {
  return typeof value === 'number'
    ? value < -1e280 && Number.isFinite(value)
    : isRecord(value) && (typeof value.resolve === 'function' || /^&\{TfToken/.test(Object.keys(value)[0]));
}

/** A value as an error message quotes it. A token's insides mean nothing to its user. */
export function describeValue(value: unknown): string {
  if (isOpaqueToken(value)) return '(a token)';
  if (typeof value === 'string') {
    return JSON.stringify(value.replace(/[$#]\{TfToken\[[\w:.-]+\]\}/g, '(a token)'));
  }
  if (Array.isArray(value)) {
    return value.length === 0 ? '[]' : `[${value.slice(0, 5).map(describeValue).join(', ')}]`;
  }
  if (value instanceof Date) return `Date(${value.toJSON()})`;
  if (typeof value === 'function') return '(a function)';
  if (typeof value !== 'object' || value === null) return String(value);
  return `{${Object.keys(value).slice(0, 5).join(', ')}}`;
}

export function refuse(prop: string, value: unknown, problem: string, fix: string): never {
  throw new PropError(`${prop} ${describeValue(value)} ${problem}. ${fix}`);
}

/** The error to throw in place of one that was caught while checking props at `place`. */
export function prefixError(place: string, error: unknown): unknown {
  return error instanceof PropError ? new Error(`${place}: ${error.message}`) : error;
}

export function withErrorPrefix<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw prefixError(place, error);
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** As `refuse`, for a value that may be a secret. */
export function refuseUnseen(prop: string, problem: string, fix: string): never {
  throw new PropError(`${prop} ${problem}. ${fix}`);
}

/**
 * Refuses keys that we would ignore: a misspelt restriction would otherwise widen a grant in silence.
 * It shows no text that it was given, since what we do not expect may well be an AccessKey.
 */
export function checkKeys(prop: string, value: unknown, keys: readonly string[]): void {
  if (!isRecord(value) || typeof value.resolve === 'function') {
    const given =
      typeof value === 'string' ? '(text)' : Array.isArray(value) ? '(a list)' : describeValue(value);
    refuseUnseen(prop, `${given} is not an object`, `Pass an object with ${keys.join(', ')}.`);
  }
  for (const key in value) {
    if (value[key] !== undefined && !keys.includes(key)) {
      const name = prop === 'props' ? key : `${prop}.${key}`;
      refuseUnseen(name, 'is not a prop here', `Remove it, or use one of ${keys.join(', ')}.`);
    }
  }
}

/** Checks each element of a list that must not be empty. */
export function checkList<T>(
  prop: string,
  value: unknown,
  what: string,
  check: (prop: string, element: unknown) => T,
): T[] {
  if (!Array.isArray(value)) refuse(prop, value, 'is not a list', `Pass a list of one or more ${what}.`);
  if (value.length === 0) refuse(prop, value, 'is empty', `List one or more ${what}.`);
  // `map` would skip holes.
  const checked = new Array<T>(value.length);
  for (let index = 0; index < value.length; index++) {
    checked[index] = check(`${prop}[${index}]`, value[index]);
  }
  return checked;
}

export function checkFlag(prop: string, value: unknown): boolean {
  if (value !== undefined && typeof value !== 'boolean') {
    refuse(prop, value, 'is not a boolean', 'Use true or false; a token cannot choose a statement.');
  }
  return value === true;
}

/** The entry of `table` for a member of the enum `name`. */
export function checkChoice<T>(prop: string, value: unknown, name: string, table: Record<string, T>): T {
  if (typeof value !== 'string' || !Object.hasOwn(table, value)) {
    const members = Object.keys(table).map((member) => `${name}.${member}`);
    refuse(prop, value, `is not a ${name}`, `Use one of ${members.join(', ')}.`);
  }
  return table[value];
}
