// Finds the principal that `check --principal` means: by its name, its name and account, or its ARN.
import { InputError } from '../evaluator/errors';
import { comparableName, IdentityName } from '../evaluator/identity';
import { markedName, Model } from '../evaluator/model';
import { displayText } from '../evaluator/unknown-labels';
import { isAccountId } from '../ram/account';
import { PrincipalKind } from '../ram/principal';
import { sortedSet } from '../util/collections';
import { refuse } from '../util/input';
import { nearest } from '../util/nearest';
import { hasUnknown } from '../util/unknown';

export interface FoundPrincipal {
  /** Several, if the name is in several accounts. Never empty. */
  readonly candidates: readonly IdentityName[];
  /** Whether the input has this principal. If not, the name may be a typing mistake. */
  readonly isKnown: boolean;
  /** The principal of the input whose name is close to an unknown one. */
  readonly meant?: IdentityName;
  /** The account number in its ARN. */
  readonly accountId?: string;
  readonly notes: readonly string[];
}

const FLAG = '--principal';
// After the name of a role, an ARN may have the name of a session.
const ARN = /^acs:(?:ram|sts)::(\d+):(?:(user|group)\/([^/]+)|(?:assumed-)?role\/([^/]+)(\/[^/]+)?)$/;

function accountsOf({ accounts, input }: Model): string[] {
  return [...new Set([...accounts, ...input.wholeAccounts, ...input.credentials.keys()])];
}

/** The accounts that a text after `@` names. An account's own name comes first, and a stack's name last. */
function accountsNamed(model: Model, text: string): string[] {
  if (model.accounts.has(text)) return [text];
  const having = (name: string): string[] =>
    accountsOf(model).filter((one) => one === name || model.input.accounts.otherNamesOf(one).includes(name));
  const named = having(text);
  return named.length > 0 ? named : having(`stack-${text}`);
}

function nearPrincipal({ identities }: Model, who: IdentityName): IdentityName | undefined {
  // Of names that are equally near, the first wins.
  const rank = (one: IdentityName): number =>
    Number(one.kind !== who.kind) + Number(one.account !== who.account) / 2;
  const ranked = [...identities].sort((a, b) => rank(a) - rank(b));
  const names = ranked.map(({ name }) => name);
  return ranked[names.indexOf(nearest(who.name, names) ?? '')];
}

type Named = Omit<IdentityName, 'account'>;

function lookUp(model: Model, { kind, name }: Named, accounts: readonly string[]): FoundPrincipal {
  const isNamed = (one: IdentityName): boolean =>
    hasUnknown(one.name)
      ? [markedName(one.name), displayText(one.name)].includes(name)
      : comparableName(one) === comparableName({ kind, name });
  const candidates = model.identities.filter(
    (one) => one.kind === kind && isNamed(one) && accounts.includes(one.account),
  );
  if (candidates.length > 0) return { candidates, isKnown: true, notes: [] };
  const asked = (accounts.length > 0 ? accounts : ['']).map((account) => ({ kind, name, account }));
  const made = asked.find((one) => model.makes(one));
  const who = made ?? asked[0];
  return {
    candidates: [who],
    isKnown: made !== undefined,
    meant: made ? undefined : nearPrincipal(model, who),
    notes: [`nothing in this input is attached to ${model.label(who)} by that name`],
  };
}

/** The principal in the account of this number. An account of the input that has no number is taken to be that one. */
function inNumberedAccount(model: Model, who: Named, id: string, flag: string): FoundPrincipal {
  const named = accountsNamed(model, id);
  if (named.length > 0) return lookUp(model, who, named);
  const { accounts, wholeAccounts } = model.input;
  const numbersOf = (account: string): string[] =>
    [account, ...accounts.otherNamesOf(account)].filter(isAccountId);
  const unnumbered = accountsOf(model).filter((one) => numbersOf(one).length === 0);
  const numbers = sortedSet(accountsOf(model).flatMap(numbersOf));
  if (wholeAccounts.length > 0 || (numbers.length > 0 && unnumbered.length === 0)) {
    const fix = `Pass an export or the code of ${id}, or check which credentials the client has.`;
    refuse(FLAG, flag, `is in the account ${id}, but this input is of ${numbers.join(', ')}`, fix);
  }
  const found = lookUp(model, who, unnumbered);
  const note = `the input does not give the number of this principal's account, so it is taken to be ${id}`;
  return { ...found, notes: [...found.notes, note] };
}

function byName(model: Model, flag: string): FoundPrincipal {
  // RAM once allowed `@` in a user's name.
  const isWholeName = model.identities.some(({ kind, name }) => `${kind}/${name}` === flag);
  const [, kind, name, account] =
    (isWholeName ? /^(user|group|role)\/(.+)$/ : /^(user|group|role)\/(.+?)(?:@([^@]+))?$/).exec(flag) ??
    refuse(FLAG, flag, 'is not a principal', 'Use user/NAME, group/NAME, role/NAME or an ARN.');
  const who = { kind: kind as PrincipalKind, name };
  if (isAccountId(account)) return inNumberedAccount(model, who, account, flag);
  const accounts = account === undefined ? accountsOf(model) : accountsNamed(model, account);
  if (account !== undefined && accounts.length === 0) {
    const choices = ['', ...sortedSet(accountsOf(model)).map((one) => `@${one}`)].map(
      (end) => `${kind}/${name}${end}`,
    );
    refuse(FLAG, flag, 'names an account that this input does not have', `Use one of ${choices.join(', ')}.`);
  }
  return lookUp(model, who, accounts);
}

function byArn(model: Model, flag: string): FoundPrincipal {
  if (/^acs:ram::\d+:root$/.test(flag)) {
    refuse(FLAG, flag, 'is the account itself, which has no policies', 'Use the ARN of a user or a role.');
  }
  const fix = 'Use acs:ram::ACCOUNT: and then user/NAME, role/NAME or assumed-role/NAME/SESSION.';
  const [, accountId, kind = 'role', userOrGroup, role, session] =
    ARN.exec(flag) ?? refuse(FLAG, flag, 'is not the ARN of a principal', fix);
  const found = inNumberedAccount(
    model,
    { kind: kind as PrincipalKind, name: userOrGroup ?? role },
    accountId,
    flag,
  );
  const notes = session ? ['a session may have a policy of its own, which narrows what the role allows'] : [];
  return { ...found, accountId, notes: [...found.notes, ...notes] };
}

export function findPrincipal(model: Model, flag: string | undefined): FoundPrincipal {
  if (model.isBarePolicy && model.policies.length === 0) {
    throw new InputError(
      'this is a trust policy, which allows no operation. Use report to see whom it trusts.',
    );
  }
  if (model.isBarePolicy) {
    const accountId = ARN.exec(flag ?? '')?.[1];
    return { candidates: [model.identities[0]], isKnown: true, accountId, notes: [] };
  }
  if (flag !== undefined) return flag.startsWith('acs:') ? byArn(model, flag) : byName(model, flag);
  const candidates = model.identities.filter((one) => one.attachments.length > 0 || one.trust === undefined);
  if (candidates.length === 1) return { candidates, isKnown: true, notes: [] };
  const example = candidates.length > 0 ? model.label(candidates[0]) : 'user/NAME';
  throw new InputError(`give ${FLAG}, such as ${example}.`);
}
