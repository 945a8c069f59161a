// Tells which providers reach the same account.
import { Doubt } from './doubt';
import { maybe, Truth } from './truth';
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
  const { profile } = settings;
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

/** Numbers and profiles are taken to name different accounts. Keys and variables do not say whose they are. */
export function sameAccount(a: string, b: string): Truth {
  if (a === b || ![a, b].some((account) => account.startsWith('credentials-'))) return a === b;
  const [first, second] = [a, b].sort();
  return maybe(`same ${first} and ${second}`, Doubt.of('sameAccount', first, second));
}
