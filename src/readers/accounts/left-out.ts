// `--stack` leaves stacks out. One that may be in the same account can still attach policies to its principals.
import { groupsOf, sitesWithAccess } from './joins';
import { mayBeOne } from './stack-accounts';
import { LEFT_OUT_STACK, UnreadPart, withoutUnrelated } from '../../evaluator/unrelated';
import { Facts } from '../facts';

/** `whole` has the facts of all the stacks. Only a `relevant` stack can be missed. */
export function stacksLeftOut(
  whole: Facts,
  chosen: readonly string[],
  relevant: readonly string[],
): UnreadPart[] {
  const groups = groupsOf(whole);
  const ownSites = whole.sites.filter(({ stack }) => chosen.includes(stack));
  const ours = ownSites.map(({ key }) => groups.of(key));
  const withAccess = sitesWithAccess(whole);
  const attachers = withoutUnrelated(whole.unread, whole.unrelated).filter(({ mayAttach }) => mayAttach);
  const mayAttach = whole.sites.filter(({ key }) => attachers.some(({ account }) => account === key));
  const near = [...withAccess, ...mayAttach].filter(
    ({ stack, key }) =>
      !chosen.includes(stack) &&
      relevant.includes(stack) &&
      ours.some((group) => group === groups.of(key) || mayBeOne(group, groups.of(key))),
  );
  return [...new Set(near.map(({ stack }) => stack))].map((stack) => ({
    address: `stack.${stack}`,
    type: LEFT_OUT_STACK,
    problem: 'is left out by --stack, but may have policies and members in the same account',
    fingerprint: '',
    mayAttach: true,
    sharedSites: ownSites
      .filter((own) =>
        withAccess.some((site) => site.stack === stack && groups.of(site.key) === groups.of(own.key)),
      )
      .map(({ key }) => key),
  }));
}
