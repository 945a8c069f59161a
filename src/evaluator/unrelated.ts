// The names that a user declares to have no bearing on access.
import { Accounts } from './account';

/** Whether a name that a user gave stands for this address. The stack and the instance key are optional. */
export function isNamedBy(address: string, name: string): boolean {
  return [address, address.replace(/^[^"[]*\//, '')].some(
    (one) =>
      one === name ||
      one.startsWith(`${name}[`) ||
      (/module\.[^.]*$/.test(name) && one.startsWith(`${name}.`)),
  );
}

/** A name such as `prod/group/admins` counts only in the account of that stack. */
export type UnrelatedTest = (subject: string, account?: string) => boolean;

export function unrelatedTest(names: readonly string[], accounts: Accounts): UnrelatedTest {
  return (subject, account) =>
    names.some(
      (name) =>
        isNamedBy(subject, name) ||
        (account !== undefined &&
          accounts.stacksOf(account).some((stack) => isNamedBy(`${stack}/${subject}`, name))),
    );
}

/** The parts that these names leave to be heeded. A part is named by its address or its type, with or without its stack. */
export function withoutUnrelated<T extends { address: string; type: string; stack?: string }>(
  parts: readonly T[],
  names: readonly string[],
): T[] {
  return parts.filter(({ address, type, stack = '' }) => {
    const subjects = [address, `${stack}/${address}`, ...(type === 'module' ? [] : [`${stack}/${type}`])];
    return !subjects.some((subject) => names.some((name) => isNamedBy(subject, name)));
  });
}
