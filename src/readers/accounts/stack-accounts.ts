// How the accounts of an app relate, where its access is in several stacks that may be in several accounts.
import { Site } from './site';
import { SiteGroup, SiteGroups, whyApart } from './site-groups';
import { Accounts, mayBeOneAccount, sameLogin } from '../../evaluator/account';
import { Truth } from '../../evaluator/truth';
import { isAccountId } from '../../ram/account';
import { getOrAdd, groupBy } from '../../util/collections';

export function otherNamesOf(sites: readonly Site[]): string[] {
  return sites.flatMap(({ stack, sharedLogin, declared }) =>
    [`stack-${stack}`, sharedLogin, declared ?? []].flat(),
  );
}

/** A number, a declared label, or else `stack-NAME`. */
function namesOf(groups: readonly SiteGroup[]): Map<string, SiteGroup> {
  const byStack = groupBy(groups, ({ sites }) => sites[0].stack);
  const named = new Map<string, SiteGroup>();
  for (const group of groups) {
    const { stack, stackName, login } = group.sites[0];
    const isMain = byStack.get(stack)!.length === 1 || login === 'default';
    const wanted =
      [...group.numbers, ...group.labels][0] ?? `stack-${stack || stackName}${isMain ? '' : `-${login}`}`;
    named.set(named.has(wanted) ? `${wanted}-${named.size}` : wanted, group);
  }
  return named;
}

export function mayBeOne(first: SiteGroup, second: SiteGroup): boolean {
  // Within one stack, the settings of the providers decide.
  const differInOneStack = first.sites.some((ours) =>
    second.sites.some(
      (theirs) => ours.stack === theirs.stack && sameLogin(ours.login, theirs.login) === false,
    ),
  );
  return !differInOneStack && whyApart(first, second) === undefined;
}

export function stackAccounts(groups: SiteGroups): Accounts {
  const byName = namesOf(groups.all);
  const names = new Map([...byName].map(([name, group]) => [group, name]));
  const sitesOf = (account: string): readonly Site[] => byName.get(account)?.sites ?? [];
  const relate = (a: string, b: string): Truth => {
    const [first, second] = [byName.get(a), byName.get(b)];
    // An account that is not in the code is that of an export or a plan.
    const mayBe = first && second ? mayBeOne(first, second) : !isAccountId(a) || !isAccountId(b);
    return mayBe && mayBeOneAccount(a, b);
  };
  const truths = new Map<string, Truth>();
  return {
    isByStack: true,
    same: (a, b) => a === b || getOrAdd(truths, `${a}\n${b}`, () => relate(a, b)),
    areLikelyOne: (a, b) =>
      sitesOf(a).some((ours) => sitesOf(b).some((theirs) => ours.sharedLogin === theirs.sharedLogin)),
    stacksOf: (account) => sitesOf(account).map(({ stack }) => stack),
    otherNamesOf: (account) => otherNamesOf(sitesOf(account)),
    nameOf: (key) => names.get(groups.of(key)) ?? key,
  };
}
