// Finds the sites that are certainly one account. The two sides of a comparison are taken together, because a
// stack keeps its account through a change.
import { Site, SiteJoin } from './site';
import { SiteGroups } from './site-groups';
import { Doubt } from '../../evaluator/doubt';
import { groupBy } from '../../util/collections';
import { Facts } from '../facts';

const BY_REFERENCE = 'one refers to a principal of the other';

export function sitesWithAccess({ sites, policies, attachments, memberships, trusts }: Facts): Site[] {
  const owners = [
    ...policies,
    ...memberships,
    ...attachments.map(({ principal }) => principal),
    ...trusts.map(({ role }) => role),
  ];
  const keys = new Set(owners.map(({ account }) => account));
  return sites.filter(({ key }) => keys.has(key));
}

/** The sites that one stack has on only one of the two sides, if they are one site with new settings. */
function joinAcrossChange(groups: SiteGroups, before: Facts, after: Facts): void {
  const [old, next] = [before, after].map(({ sites }) => groupBy(sites, ({ stack }) => stack));
  // A single file may not know the name of its stack.
  const isOneStack =
    old.size <= 1 && next.size <= 1 && [before, after].some(({ stacks }) => stacks.includes(''));
  const onlyIn = (sites: readonly Site[], others: readonly Site[]): Site[] =>
    sites.filter((site) => others.every(({ key }) => key !== site.key));
  for (const [stack, sites] of next) {
    const earlier = (isOneStack ? [...old.values()][0] : old.get(stack)) ?? [];
    const [gone, come] = [onlyIn(earlier, sites), onlyIn(sites, earlier)];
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

const acrossStacks = ({ joins }: Facts): SiteJoin[] =>
  joins.filter(([user, owner]) => user.stack !== owner.stack);

/** For one input. Its `contradictions` are errors. */
export function groupsOf(facts: Facts): SiteGroups {
  const groups = new SiteGroups([facts]);
  for (const [user, owner] of acrossStacks(facts)) groups.join(user.key, owner.key, BY_REFERENCE);
  groups.joinNamesakes();
  return groups;
}

/** For a comparison. A stack that now refers into another account may have moved there, which is a doubt. */
export function groupsOfBoth(before: Facts, after: Facts): { groups: SiteGroups; doubts: Doubt[] } {
  const groups = new SiteGroups([before, after]);
  joinAcrossChange(groups, before, after);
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
  return { groups, doubts };
}
