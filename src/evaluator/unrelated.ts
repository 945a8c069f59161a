// The parts of an input that we do not read, and the names that a user declares to have no bearing on access.
import { Accounts } from './account';
import { reachesDataHub } from './system-rules';

/** Something in an input that may bear on access, and that we cannot see into. */
export interface UnreadPart {
  readonly address: string;
  /** A resource type, or `module`. */
  readonly type: string;
  /** As in "module.vpc may attach policies". */
  readonly problem: string;
  /** It changes with the thing, but not with its address. */
  readonly fingerprint: string;
  /** Whether it may attach any policy to anyone. */
  readonly mayAttach: boolean;
  /** The arguments of a module, or of a resource that we do not read. They may be secret. */
  readonly inputs?: string;
  /** Its inputs name DataHub, so it cannot be declared unrelated. */
  readonly mentionsDataHub?: boolean;
  /** Where a stack has it. */
  readonly stack?: string;
  readonly account?: string;
  /** Equal where two stacks are certainly in one account. */
  readonly place?: string;
  /** For a stack that `--stack` leaves out: the sites that are read, and in whose account it has RAM resources. */
  readonly sharedSites?: readonly string[];
}

/** The `type` of the part that stands for a stack which `--stack` leaves out. */
export const LEFT_OUT_STACK = 'left-out stack';

/** One of DataHub's actions or resources, a system policy for it, or the name of a policy that our grants write. */
const DATAHUB = /\bdhs:|\bAliyunDataHub|\bdatahub-[\w-]+-[0-9a-f]{10}\b/i;

/** No declaration sets aside what has such a text. `policies` are the names of further policies that reach DataHub. */
export function namesDataHub(text: string, policies: readonly string[] = []): boolean {
  const words = text.match(/[\w-]+/g) ?? [];
  return DATAHUB.test(text) || words.some((word) => reachesDataHub(word) || policies.includes(word));
}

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
export function withoutUnrelated(parts: readonly UnreadPart[], names: readonly string[]): UnreadPart[] {
  return parts.filter(({ address, type, stack = '', mentionsDataHub }) => {
    const subjects = [address, `${stack}/${address}`, ...(type === 'module' ? [] : [`${stack}/${type}`])];
    return mentionsDataHub || !subjects.some((subject) => names.some((name) => isNamedBy(subject, name)));
  });
}
