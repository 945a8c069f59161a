// Gives each site of each stack an account.
import { groupsOf, groupsOfBoth, sitesWithAccess } from './joins';
import { SiteGroups } from './site-groups';
import { otherNamesOf, stackAccounts } from './stack-accounts';
import { Accounts, BY_LOGIN, mayBeOneAccount } from '../../evaluator/account';
import { InputError } from '../../evaluator/errors';
import { isAccountId } from '../../ram/account';
import { Facts, withAccounts } from '../facts';

export interface Placing {
  /** The account of an export that is given. A declared number then says which stacks are in it. */
  readonly exported?: string;
  /** Format 1 names one account after each of its logins. */
  readonly isForSnapshot?: boolean;
}

export const takenNote = (id: string): string =>
  `the provider names no account, so it is taken to be the account ${id} of the export`;

/** All access is in one stack or in one account, so the providers' settings name the accounts. */
function loginAccounts(facts: Facts, groups: SiteGroups, { exported, isForSnapshot }: Placing): Accounts {
  const used = sitesWithAccess(facts);
  const names = new Map(
    facts.sites.map(({ key, sharedLogin }) => {
      const group = groups.of(key);
      const [number] = exported ? group.numbers : [];
      const logins = used
        .filter((one) => !isForSnapshot && groups.of(one.key) === group)
        .map((one) => one.sharedLogin);
      return [key, number ?? logins.find(isAccountId) ?? logins[0] ?? sharedLogin];
    }),
  );
  return {
    ...BY_LOGIN,
    stacksOf: () => facts.sites.map(({ stack }) => stack),
    otherNamesOf: (account) => otherNamesOf(facts.sites.filter(({ key }) => names.get(key) === account)),
    nameOf: (key) => names.get(key) ?? key,
  };
}

/**
 * One stack may create a group with an administrator's provider, and grant it with another. It may also just use the
 * name again in another account. So such a reference makes one account likely, but not certain.
 */
function withReferencesInStacks(accounts: Accounts, inputs: readonly Facts[]): Accounts {
  const pairs = inputs
    .flatMap(({ joins }) => joins)
    .filter(([user, owner]) => user.stack === owner.stack)
    .map((sites) => sites.map(({ key }) => accounts.nameOf(key)))
    .filter((pair) => !pair.every(isAccountId));
  const areLinked = (a: string, b: string): boolean =>
    pairs.some((pair) => pair.includes(a) && pair.includes(b));
  return {
    ...accounts,
    same: (a, b) => accounts.same(a, b) || (areLinked(a, b) && mayBeOneAccount(a, b)),
    areLikelyOne: (a, b) => accounts.areLikelyOne(a, b) || areLinked(a, b),
  };
}

function openAccountsNote(accounts: Accounts, facts: Facts): string[] {
  const names = [...new Set(sitesWithAccess(facts).map(({ key }) => accounts.nameOf(key)))].sort();
  const open = names.filter((one) => names.some((other) => typeof accounts.same(one, other) !== 'boolean'));
  const listed =
    open.length > 4 ? `${open.slice(0, 3).join(', ')} and ${open.length - 3} more` : open.join(' and ');
  const note =
    `nothing says whether ${listed} are one account. A Deny in one may not block an Allow in another, and a ` +
    "group's grants in one are taken to reach the members in another. To settle it, add to each stack: " +
    "DataHubReview.set(stack, { account: 'NAME' })";
  return open.length > 0 ? [note] : [];
}

function isByStack(inputs: readonly Facts[], groups: SiteGroups): boolean {
  if (inputs.some(({ stacks }) => stacks.includes('')) && inputs.every(({ stacks }) => stacks.length <= 1)) {
    return false;
  }
  const areSeveral = (values: readonly unknown[]): boolean => new Set(values).size > 1;
  const declared = inputs.flatMap(({ sites }) => sites.filter((site) => site.declared));
  return [inputs.flatMap(sitesWithAccess), declared].some(
    (sites) =>
      areSeveral(sites.map(({ stack }) => stack)) && areSeveral(sites.map(({ key }) => groups.of(key))),
  );
}

/** If only one account of the code has no number, that is the export's. It says whether it has done so. */
function takeExportedNumber(inputs: readonly Facts[], groups: SiteGroups, id: string): boolean {
  const used = new Set(inputs.flatMap(sitesWithAccess).map(({ key }) => groups.of(key)));
  const unnumbered = [...used].filter(({ numbers }) => numbers.size === 0);
  const takes = unnumbered.length === 1 && groups.all.every(({ numbers }) => !numbers.has(id));
  if (takes) unnumbered[0].numbers.add(id);
  return takes;
}

/** One input, or the two sides of a comparison, with an account in place of each site. */
export function placed(inputs: readonly Facts[], placing: Placing): Facts[] {
  const alone = inputs.map(groupsOf);
  const [contradiction] = alone.flatMap(({ contradictions }) => contradictions);
  if (contradiction) {
    throw new InputError(
      `${contradiction}. Correct the accounts or the names, or read one of them with --stack.`,
    );
  }
  const { groups, doubts } =
    inputs.length === 1 ? { groups: alone[0], doubts: [] } : groupsOfBoth(inputs[0], inputs[1]);
  const [byStack, { exported }] = [isByStack(inputs, groups), placing];
  const notes =
    byStack && exported && takeExportedNumber(inputs, groups, exported) ? [takenNote(exported)] : [];
  const shared = byStack && stackAccounts(groups);
  // Both sides of a comparison get this note, so that a new stack alone does not make `diff` print it.
  const open = shared
    ? inputs.flatMap((one) => openAccountsNote(withReferencesInStacks(shared, inputs), one))
    : [];
  return inputs.map((facts) => {
    const accounts = withReferencesInStacks(shared || loginAccounts(facts, groups, placing), inputs);
    const unread = facts.unread.map((part) => ({
      ...part,
      place: part.account && groups.of(part.account).sites[0].key,
    }));
    return {
      ...withAccounts({ ...facts, unread }, accounts.nameOf),
      accounts,
      doubts: [...facts.doubts, ...doubts],
      notes: [...facts.notes, ...notes, ...new Set(open)],
    };
  });
}
