import { Holders } from './holders';
import { entriesOf, Packed } from './packed';
import { SYSTEM_POLICIES } from '../datahub/system-policies';
import { OverlapIndex } from '../ram/overlap';

function waitsFor(guards: Map<Packed, Packed[]>, from: Packed, to: Packed, seen: Set<Packed>): boolean {
  if (from === to) return true;
  if (seen.has(from)) return false;
  seen.add(from);
  return (guards.get(from) ?? []).some((next) => waitsFor(guards, next, to, seen));
}

/**
 * For each holder, the others whose Denies must be in force before its Allows are.
 *
 * RAM pools a user's policies with those of its groups. Grants do not say who is in a group, so any user may
 * be in any. Where two holders each limit the other, only one can go first, and it is the group.
 */
export function guardsOf(source: Holders, holders: readonly Packed[]): Map<Packed, Packed[]> {
  if (!holders.some(({ hasDeny }) => hasDeny)) return new Map();
  const denies = { user: new OverlapIndex<Packed>(), group: new OverlapIndex<Packed>() };
  const [users, groups] = (['user', 'group'] as const).map((kind) => {
    const ofKind = holders.filter((holder) => holder.principal.kind === kind);
    for (const holder of ofKind.filter(({ hasDeny }) => hasDeny)) {
      for (const entry of entriesOf(source, holder)) {
        if (entry.effect === 'Deny') denies[kind].add(entry, holder);
      }
    }
    return ofKind;
  });

  const guards = new Map<Packed, Packed[]>();
  for (const holder of [...users, ...groups]) {
    const indexes = holder.principal.kind === 'user' ? [denies.group] : [denies.group, denies.user];
    const allows = [
      ...entriesOf(source, holder).filter((entry) => entry.effect === 'Allow'),
      ...holder.systemPolicies.map((name) => ({
        actions: SYSTEM_POLICIES.get(name)!.actions,
        resource: '*',
      })),
    ];
    const limiting = new Set(indexes.flatMap((index) => allows.flatMap((allow) => index.overlapping(allow))));
    guards.set(
      holder,
      [...limiting].filter(
        (other) => other.account === holder.account && !waitsFor(guards, other, holder, new Set()),
      ),
    );
  }
  return guards;
}
