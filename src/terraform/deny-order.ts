import { Grantees } from './grantees';
import { entriesOf, principalLabel, PackedGrantee } from './packed';
import { SYSTEM_POLICIES } from '../datahub/system-policies';
import { OverlapIndex } from '../ram/overlap';
import { PRINCIPAL_KINDS } from '../ram/principal';
import { getOrAdd } from '../util/collections';

const POOLED_WITH = { user: ['group'], group: ['group', 'user'], role: [] };

/** Two names that differ only in case may be one principal. */
const keyOf = ({ principal }: PackedGrantee): string => principalLabel(principal).toLowerCase();

/** Whether `from` waits for `to`, directly or through others. */
export function waitsFor(
  waits: ReadonlyMap<PackedGrantee, PackedGrantee[]>,
  from: PackedGrantee,
  to: PackedGrantee,
  seen: Set<PackedGrantee>,
): boolean {
  if (from === to) return true;
  if (seen.has(from)) return false;
  seen.add(from);
  return (waits.get(from) ?? []).some((next) => waitsFor(waits, next, to, seen));
}

/**
 * For each grantee, the others whose Denies must be in force before its Allows are.
 *
 * RAM pools a user's policies with those of its groups. Grants do not say who is in a group, so any user may
 * be in any. One principal is also a grantee for each provider that reaches it. Where two grantees each limit the
 * other, only one can go first: of a user and a group, the group.
 */
export function deniesToWaitFor(
  source: Grantees,
  grantees: readonly PackedGrantee[],
): Map<PackedGrantee, PackedGrantee[]> {
  if (!grantees.some(({ hasDeny }) => hasDeny)) return new Map();
  // Each Deny is listed under its grantee's kind, and under its principal.
  const denies = new Map<string, OverlapIndex<PackedGrantee>>();
  for (const grantee of grantees.filter(({ hasDeny }) => hasDeny)) {
    for (const entry of entriesOf(source, grantee).filter(({ effect }) => effect === 'Deny')) {
      for (const key of [grantee.principal.kind, keyOf(grantee)]) {
        getOrAdd(denies, key, () => new OverlapIndex<PackedGrantee>()).add(entry, grantee);
      }
    }
  }

  const waits = new Map<PackedGrantee, PackedGrantee[]>();
  const inTurn = PRINCIPAL_KINDS.flatMap((kind) =>
    grantees.filter(({ principal }) => principal.kind === kind),
  );
  for (const grantee of inTurn) {
    const keys = [...POOLED_WITH[grantee.principal.kind], keyOf(grantee)];
    const indexes = keys.flatMap((key) => denies.get(key) ?? []);
    if (indexes.length === 0) continue;
    const allows = [
      ...entriesOf(source, grantee).filter((entry) => entry.effect === 'Allow'),
      ...grantee.systemPolicies.map((name) => ({
        actions: SYSTEM_POLICIES.get(name)!.actions,
        resource: '*',
      })),
    ];
    const limiting = new Set(indexes.flatMap((index) => allows.flatMap((allow) => index.overlapping(allow))));
    waits.set(
      grantee,
      [...limiting].filter(
        (other) => other.account === grantee.account && !waitsFor(waits, other, grantee, new Set()),
      ),
    );
  }
  return waits;
}
