// Turns the `dependsOn` of grants into the addresses that their policies and attachments wait for.
import { ITerraformDependable, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { Declaration } from './declaration';
import { waitsFor } from './deny-order';
import { Grantees } from './grantees';
import { PackedGrantee, principalLabel } from './packed';
import { locate } from './references';
import { getOrAdd, sortedSet } from '../util/collections';
import { refuse, withErrorPrefix } from '../util/input';

const ADDRESS = /^\$\{([^\s{}()]+)\}$/;

/** The address of something that is no grant of this stack. `depends_on` cannot leave a stack; its order can. */
function addressOf({ stack, readings }: Grantees, prop: string, target: ITerraformDependable): string[] {
  const scopes = Construct.isConstruct(target) ? target.node.scopes : [];
  let home = scopes.filter(TerraformStack.isStack).at(-1) ?? stack;
  if (home === stack) {
    const fqn = readings.take(stack, target, (config) => config.resolve(target.fqn));
    const expression = ADDRESS.exec(`${fqn}`)?.[1];
    if (!expression) refuse(prop, fqn, 'is not an address', 'Pass a resource, data source, module or grant.');
    home = locate(stack, expression).stack;
    if (home === stack) return [expression];
  }
  stack.addDependency(home);
  return [];
}

/**
 * For each grantee, what any of its grants waits for: they share its policies.
 *
 * `denyWaits` are the grantees that each waits for already.
 */
export function dependenciesOf(
  source: Grantees,
  grantees: readonly PackedGrantee[],
  denyWaits: ReadonlyMap<PackedGrantee, PackedGrantee[]>,
): Map<PackedGrantee, string[]> {
  const waiting = grantees.filter(({ grants }) => grants.some(({ dependsOn }) => dependsOn !== undefined));
  if (waiting.length === 0) return new Map();
  const grantOf = new Map<unknown, { declaration: Declaration; heldBy: Set<PackedGrantee> }>();
  for (const grantee of grantees) {
    for (const declaration of grantee.grants) {
      getOrAdd(grantOf, declaration.owner, () => ({ declaration, heldBy: new Set() })).heldBy.add(grantee);
    }
  }

  const waits = new Map(denyWaits);
  const addressesOf = (grantee: PackedGrantee, prop: string, target: ITerraformDependable): string[] => {
    const grant = grantOf.get(target);
    if (!grant) return addressOf(source, prop, target);
    // Two grants of one principal are in the same policies, and come into force together.
    if (grant.heldBy.has(grantee)) return [];
    for (const other of grant.heldBy) {
      if (!waitsFor(waits, other, grantee, new Set())) continue;
      const [own, theirs] = [grantee, other].map(({ principal }) => principalLabel(principal));
      const problem = `makes a cycle: the policies of ${theirs} already wait for those of ${own}`;
      refuse(prop, grant.declaration.owner.node.path, problem, 'Remove it, or deploy the grants in turn.');
    }
    waits.set(grantee, [...(waits.get(grantee) ?? []), ...grant.heldBy]);
    return source.addressesOf(grant.declaration);
  };
  return new Map(
    waiting.map((grantee) => {
      const all = grantee.grants.flatMap(({ owner, dependsOn = [] }) =>
        withErrorPrefix(owner.node.path, () =>
          dependsOn.flatMap((target, index) => addressesOf(grantee, `dependsOn[${index}]`, target)),
        ),
      );
      return [grantee, sortedSet(all)];
    }),
  );
}
