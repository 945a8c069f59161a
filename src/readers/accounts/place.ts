// Gives each site of each stack an account. The two sides of a comparison are placed together, because a stack
// keeps its account through a change.
import { Site } from './site';
import { SiteGroup, SiteGroups, whyApart } from './site-groups';
import { Accounts, BY_LOGIN, mayBeOneAccount, sameLogin } from '../../evaluator/account';
import { InputError } from '../../evaluator/errors';
import { Truth } from '../../evaluator/truth';
import { isAccountId } from '../../ram/account';
import { getOrAdd, groupBy } from '../../util/collections';
import { Facts, withAccounts } from '../facts';

export interface Placing {
  /** An export is given, so a declared number is needed to find the stacks that are in its account. */
  readonly hasExport: boolean;
  /** Format 1 names one account after each of its logins. */
  readonly isForSnapshot?: boolean;
}

/** The sites that one stack has on only one of the two sides, if they are one site with new settings. */
function joinAcrossChange(groups: SiteGroups, [before, after]: readonly Facts[]): void {
  const [old, next] = [before, after].map(({ sites }) => groupBy(sites, ({ stack }) => stack));
  // A single file may not know the name of its stack.
  const isOneStack =
    old.size <= 1 && next.size <= 1 && [before, after].some(({ stacks }) => stacks.includes(''));
  for (const [stack, sites] of next) {
    const earlier = (isOneStack ? [...old.values()][0] : old.get(stack)) ?? [];
    const lacks =
      (others: readonly Site[]) =>
      (site: Site): boolean =>
        others.every(({ key }) => key !== site.key);
    const [gone, come] = [earlier.filter(lacks(sites)), sites.filter(lacks(earlier))];
    for (const site of come) {
      const logins = [...(after.credentials.get(site.key) ?? [])];
      const same = gone.filter(
        ({ key }) =>
          gone.length + come.length === 2 || logins.some((one) => before.credentials.get(key)?.has(one)),
      );
      if (same.length === 1) groups.join(site.key, same[0].key, 'they are one stack');
    }
  }
}

function groupsOf(inputs: readonly Facts[]): SiteGroups {
  const groups = new SiteGroups(inputs);
  if (inputs.length === 2) joinAcrossChange(groups, inputs);
  for (const [user, owner] of inputs.flatMap(({ joins }) => joins)) {
    groups.join(user, owner, 'one refers to a principal of the other');
  }
  groups.joinNamesakes();
  return groups;
}

function sitesWithAccess({ policies, attachments, memberships, trusts }: Facts): Set<string> {
  const owners = [
    ...policies,
    ...memberships,
    ...attachments.map(({ principal }) => principal),
    ...trusts.map(({ role }) => role),
  ];
  return new Set(owners.map(({ account }) => account));
}

/** The accounts of an app whose access is in several stacks, which may be in several accounts. */
class StackAccounts implements Accounts {
  public readonly isByStack: boolean = true;
  private readonly byName: Map<string, SiteGroup> = new Map();
  private readonly names: Map<SiteGroup, string> = new Map();
  private readonly truths: Map<string, Truth> = new Map();

  constructor(private readonly groups: SiteGroups) {
    const byStack = groupBy(groups.all, ({ sites }) => sites[0].stack);
    for (const group of groups.all) {
      const { stack, login } = group.sites[0];
      const isMain = byStack.get(stack)!.length === 1 || login === 'default';
      const wanted = [...group.numbers, ...group.labels][0] ?? `stack-${stack}${isMain ? '' : `-${login}`}`;
      const name = this.byName.has(wanted) && !isAccountId(wanted) ? `${wanted}-${this.names.size}` : wanted;
      this.names.set(group, name);
      this.byName.set(name, group);
    }
  }

  public nameOf(key: string): string {
    return this.names.get(this.groups.of(key)) ?? key;
  }

  public same(a: string, b: string): Truth {
    return a === b || getOrAdd(this.truths, `${a}\n${b}`, () => this.mayBeOne(a, b) && mayBeOneAccount(a, b));
  }

  public haveEqualSettings(a: string, b: string): boolean {
    return this.sitesOf(a).some((ours) =>
      this.sitesOf(b).some((theirs) => ours.sharedLogin === theirs.sharedLogin),
    );
  }

  public stacksOf(account: string): string[] {
    return this.sitesOf(account).map(({ stack }) => stack);
  }

  public otherNamesOf(account: string): string[] {
    return otherNames(this.sitesOf(account));
  }

  private sitesOf(account: string): readonly Site[] {
    return this.byName.get(account)?.sites ?? [];
  }

  private mayBeOne(a: string, b: string): boolean {
    const [first, second] = [this.byName.get(a), this.byName.get(b)];
    if (!first || !second) return !isAccountId(a) || !isAccountId(b);
    // Within one stack, the settings of the providers decide.
    const differInOneStack = first.sites.some((ours) =>
      second.sites.some(
        (theirs) => ours.stack === theirs.stack && sameLogin(ours.login, theirs.login) === false,
      ),
    );
    return !differInOneStack && whyApart(first, second) === undefined;
  }
}

function otherNames(sites: readonly Site[]): string[] {
  return sites.flatMap(({ stack, sharedLogin, declared }) =>
    [`stack-${stack}`, sharedLogin, declared ?? []].flat(),
  );
}

/** All access is in one stack or in one account, so the providers' settings name the accounts. */
function placedByLogin(facts: Facts, groups: SiteGroups, { hasExport, isForSnapshot }: Placing): Facts {
  const own = new Map(facts.sites.map((site) => [site.key, site]));
  const used = sitesWithAccess(facts);
  const nameOf = (key: string): string => {
    if (!own.has(key)) return key;
    const { sites, numbers } = groups.of(key);
    if (hasExport && numbers.size > 0) return [...numbers][0];
    const logins = sites.filter((one) => used.has(one.key)).map((one) => own.get(one.key)!.sharedLogin);
    return (!isForSnapshot && (logins.find(isAccountId) ?? logins[0])) || own.get(key)!.sharedLogin;
  };
  const names = new Map([...own.keys()].map((key) => [key, nameOf(key)]));
  const accounts: Accounts = {
    ...BY_LOGIN,
    stacksOf: () => facts.sites.map(({ stack }) => stack),
    otherNamesOf: (account) => otherNames(facts.sites.filter(({ key }) => names.get(key) === account)),
    nameOf: (key) => names.get(key) ?? key,
  };
  return { ...withAccounts(facts, accounts.nameOf), accounts };
}

function noteOn(accounts: StackAccounts, facts: Facts): string[] {
  const names = [...new Set([...sitesWithAccess(facts)].map((key) => accounts.nameOf(key)))].sort();
  const open = names.filter((one) => names.some((other) => typeof accounts.same(one, other) !== 'boolean'));
  const listed =
    open.length > 4 ? `${open.slice(0, 3).join(', ')} and ${open.length - 3} more` : open.join(' and ');
  return open.length === 0
    ? []
    : [
        `nothing says whether ${listed} are one account. A Deny in one may not block an Allow in another, and a ` +
          "group's grants in one are taken to reach the members in another. To settle it, add to each stack: " +
          "DataHubReview.set(stack, { account: 'NAME' })",
      ];
}

/** The same inputs, with an account in place of each site. */
export function placed(inputs: readonly Facts[], placing: Placing): Facts[] {
  const alone = inputs.map((facts) => groupsOf([facts]));
  const [contradiction] = alone.flatMap(({ contradictions }) => contradictions);
  if (contradiction) {
    throw new InputError(
      `${contradiction}. Correct the accounts or the names, or read one of them with --stack.`,
    );
  }
  const groups = inputs.length === 1 ? alone[0] : groupsOf(inputs);
  const sites = inputs.flatMap((facts) => {
    const used = sitesWithAccess(facts);
    return facts.sites.filter(({ key }) => used.has(key));
  });
  const isOne = (values: readonly unknown[]): boolean => new Set(values).size <= 1;
  const areFiles =
    inputs.some(({ stacks }) => stacks.includes('')) && inputs.every(({ stacks }) => stacks.length <= 1);
  if (areFiles || isOne(sites.map(({ stack }) => stack)) || isOne(sites.map(({ key }) => groups.of(key)))) {
    return inputs.map((facts) => placedByLogin(facts, groups, placing));
  }
  const accounts = new StackAccounts(groups);
  return inputs.map((facts) => ({
    ...withAccounts(facts, (key) => accounts.nameOf(key)),
    accounts,
    notes: [...facts.notes, ...noteOn(accounts, facts)],
  }));
}
