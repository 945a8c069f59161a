/** Input that cannot be read. Its message is for the user, and says what to do. */
export class InputError extends Error {}

/** The search for an exact answer has used up its budget. */
class TooComplex extends Error {}

/** Bounds a search whose worst case is exponential. */
export class Budget {
  constructor(private left: number) {}

  public spend(steps: number): void {
    if ((this.left -= steps) < 0) throw new TooComplex();
  }
}

/** The result of a search, or `undefined` if it has used up its budget. */
export function unlessTooComplex<T>(search: () => T): T | undefined {
  try {
    return search();
  } catch (error) {
    if (error instanceof TooComplex) return undefined;
    throw error;
  }
}
