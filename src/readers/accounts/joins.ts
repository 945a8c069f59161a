// Finds the sites that are certainly one account. The two sides of a comparison are taken together, because a
// stack keeps its account through a change.
import { Site, SiteJoin } from './site';
import { SiteGroup, SiteGroups } from './site-groups';
import { Doubt } from '../../evaluator/doubt';
import { groupBy } from '../../util/collections';
import { accountsWithAccess, Facts } from '../facts';

const BY_REFERENCE = 'one refers to a principal of the other';

export function sitesWithAccess(facts: Facts): Site[] {
  const keys = accountsWithAccess(facts);
  return facts.sites.filter(({ key }) => keys.has(key));
}

type SitePair = readonly [old: Site, next: Site];

/** Each site of the new side, with the site that it was. Its provider may have new settings. */
function sitesAcrossChange(before: Facts, after: Facts): SitePair[] {
  const isOneStack = before.stacks.length <= 1 && after.stacks.length <= 1;
  // A single file has no folder, and may not know the name of its stack.
  const isSameStack = (old: Site, next: Site): boolean =>
    old.stack === next.stack ||
    ([old.stack, next.stack].includes('') &&
      (old.stackName === next.stackName ||
        (isOneStack && before.stacks.includes(old.stack) && after.stacks.includes(next.stack))));
  const onlyIn = (sites: readonly Site[], others: readonly Site[]): Site[] =>
    sites.filter((site) => others.every(({ key }) => key !== site.key));
  return [...groupBy(after.sites, ({ stack }) => stack).values()].flatMap((sites) => {
    const earlier = before.sites.filter((old) => isSameStack(old, sites[0]));
    const [gone, come] = [onlyIn(earlier, sites), onlyIn(sites, earlier)];
    return sites.flatMap((site): SitePair[] => {
      const logins = [...(after.credentials.get(site.key) ?? [])];
      const same = come.includes(site)
        ? gone.filter(
            ({ key }) =>
              gone.length + come.length === 2 || logins.some((one) => before.credentials.get(key)?.has(one)),
          )
        : earlier.filter(({ key }) => key === site.key);
      return same.length === 1 ? [[same[0], site]] : [];
    });
  });
}

const acrossStacks = ({ joins }: Facts): SiteJoin[] =>
  joins.filter(([user, owner]) => user.stack !== owner.stack);

/** For one input. Its `contradictions` are errors. */
export function groupsOf(facts: Facts): SiteGroups {
  const groups = new SiteGroups([facts]);
  for (const [user, owner] of acrossStacks(facts)) groups.join(user.key, owner.key, BY_REFERENCE);
  groups.joinNamesakes();
  return groups;
}

/**
 * Asks each side alone where a site is, with all that this side declares. The answers can differ without any change
 * of the site's own declaration, as when the stack that it refers to declares another account.
 */
function signsOfMoving(before: Facts, after: Facts, pairs: readonly SitePair[], both: SiteGroups): Doubt[] {
  const [earlier, later] = [before, after].map((facts) =>
    groupsOf({ ...facts, sites: facts.sites.map((site) => ({ ...site, declared: site.claimed })) }),
  );
  const namesOf = ({ labels, numbers }: SiteGroup): string[] => [...labels, ...numbers];
  const credentialsOf = (facts: Facts, sites: readonly Site[]): string[] =>
    sites.flatMap(({ key }) => [...(facts.credentials.get(key) ?? [])]);
  return pairs.flatMap(([old, next]) => {
    // Sites that the comparison keeps apart need no doubt: all their access counts as new.
    if (both.of(old.key) !== both.of(next.key)) return [];
    const [from, to] = [namesOf(earlier.of(old.key)), namesOf(later.of(next.key))];
    if (from.length > 0 && to.length > 0 && !from.some((name) => to.includes(name))) {
      return Doubt.of('newDeclaredAccount', next.stackName, from[0], to[0]);
    }
    // The comparison of an account's credentials misses those that a site takes over from a stack which it now joins.
    const [own, known, pooled] = [[old], earlier.of(old.key).sites, both.of(old.key).sites].map((sites) =>
      credentialsOf(before, sites),
    );
    const taken = credentialsOf(after, [next]).filter((one) => pooled.includes(one) && !known.includes(one));
    if (own.length === 0 || taken.length === 0) return [];
    return Doubt.of('newCredentials', own.join(', '), taken.join(', '));
  });
}

/** For a comparison. A stack that now refers into another account may have moved there, which is a doubt. */
export function groupsOfBoth(before: Facts, after: Facts): { groups: SiteGroups; doubts: Doubt[] } {
  const groups = new SiteGroups([before, after]);
  const pairs = sitesAcrossChange(before, after);
  for (const [old, next] of pairs) groups.join(next.key, old.key, 'they are one stack');
  groups.joinNamesakes();
  const earlier = acrossStacks(before);
  for (const [user, owner] of earlier) groups.join(user.key, owner.key, BY_REFERENCE);
  const later = acrossStacks(after);
  const isKept = ([user, owner]: SiteJoin): boolean =>
    later.some(([one, other]) => one.stack === user.stack && other.stack === owner.stack);
  const doubts = later.flatMap(([user, owner]) => {
    if (groups.of(user.key) === groups.of(owner.key)) return [];
    const hasLeftAnother = earlier.some((join) => join[0].stack === user.stack && !isKept(join));
    if (!hasLeftAnother) groups.join(user.key, owner.key, BY_REFERENCE);
    return groups.of(user.key) === groups.of(owner.key) ? [] : Doubt.of('newOwner', user.stack, owner.stack);
  });
  return { groups, doubts: [...doubts, ...signsOfMoving(before, after, pairs, groups)] };
}
