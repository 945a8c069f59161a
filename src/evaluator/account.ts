// Tells which providers reach the same account.
import { Doubt } from './doubt';
import { maybe, presumed, Truth } from './truth';
import { fingerprint } from './unknown-labels';
import { credentialsOf, isAccountId, namedAccount } from '../ram/account';
import { isRecord } from '../util/input';

/** The account of a provider that takes everything from its environment. */
export const DEFAULT_ACCOUNT = 'default';

/** What a provider's settings say about its account. */
export interface Login {
  /** Equal for equal credentials. It can be printed. */
  readonly credentials: string;
  readonly accountId?: string;
}

/** Credentials that do not say whose they are, so any other provider may reach the same account. */
export function unnamedCredentials(identity: unknown): string {
  return `credentials-${fingerprint(identity).slice(0, 10)}`;
}

function withoutEmpty(settings: unknown): Record<string, unknown> {
  const entries = Object.entries(isRecord(settings) ? settings : {});
  return Object.fromEntries(entries.filter(([, value]) => value !== null && value !== ''));
}

const STORED_KEY = 'stored key ';

/** A stand-in for the key that a stored snapshot knows only by this mark, such as `credentials-0123456789`. */
export const storedKey = (mark: string): string => STORED_KEY + mark;

export function loginOf(block: unknown): Login {
  const settings = withoutEmpty(block);
  const role = namedAccount({ ...settings, account_id: undefined });
  // A role's ARN fixes the account, whoever assumes the role.
  if (isAccountId(role)) return { credentials: `role-in-${role}`, accountId: role };
  const named = namedAccount(settings);
  // A dynamic block may assume a role, and so leave the account that is named beside it.
  const accountId = isAccountId(named) && !settings.dynamic ? named : undefined;
  const secrets = [...credentialsOf(settings), accountId ? undefined : named, settings.dynamic];
  const given = secrets.filter((one) => one !== undefined);
  const { profile, access_key: key } = settings;
  if (typeof key === 'string' && key.startsWith(STORED_KEY)) {
    return { credentials: key.slice(STORED_KEY.length), accountId };
  }
  if (given.length === 0) return { credentials: DEFAULT_ACCOUNT, accountId };
  if (given.length === 2 && typeof profile === 'string' && /^[\w.-]+$/.test(profile)) {
    return { credentials: `profile-${profile}`, accountId };
  }
  return { credentials: unnamedCredentials(given), accountId };
}

/** A printable name for the account of one login, given all the logins of its input. */
export function accountOf({ credentials, accountId }: Login, logins: readonly Login[]): string {
  if (accountId !== undefined) return accountId;
  const alike = logins.filter((other) => other.credentials === credentials);
  const numbers = [...new Set(alike.flatMap((other) => other.accountId ?? []))];
  return numbers.length > 1 ? unnamedCredentials(credentials) : (numbers[0] ?? credentials);
}

export function mayBeOneAccount(a: string, b: string): Truth {
  const [first, second] = [a, b].sort();
  return maybe(`same ${first} and ${second}`, Doubt.of('sameAccount', first, second));
}

/** Within one stack, numbers and profiles name different accounts. Keys and variables do not say whose they are. */
export function sameLogin(a: string, b: string): Truth {
  return a === b || ([a, b].some((account) => account.startsWith('credentials-')) && mayBeOneAccount(a, b));
}

/** How the accounts of one input, or of both sides of a comparison, relate. */
export interface Accounts {
  /** The access is in several stacks that may be in several accounts. Otherwise the logins name the accounts. */
  readonly isByStack: boolean;
  readonly same: (a: string, b: string) => Truth;
  /** Two stacks with equal provider settings are often one account, although that proves nothing. */
  readonly areLikelyOne: (a: string, b: string) => boolean;
  readonly stacksOf: (account: string) => readonly string[];
  /** What else a user may write after the `@` of a principal. */
  readonly otherNamesOf: (account: string) => readonly string[];
  /** The account of a stack's site. */
  readonly nameOf: (siteKey: string) => string;
}

export const BY_LOGIN: Accounts = {
  isByStack: false,
  same: sameLogin,
  areLikelyOne: () => false,
  stacksOf: () => [],
  otherNamesOf: () => [],
  nameOf: (key) => key,
};

/** For what one stack gives and another takes by name: a group's grants, or the text of a policy. */
export function likelySame(accounts: Accounts, a: string, b: string): Truth {
  const same = accounts.same(a, b);
  return accounts.areLikelyOne(a, b) ? presumed(same) : same;
}
