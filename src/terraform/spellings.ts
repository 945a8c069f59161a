// The ways in which grants name one principal, and the addresses that the first release gave each of them.
// That release took a token for a principal of its own, named after its expression. Users' state still has
// those addresses, so `moved` blocks lead from them to the address of the name. docs/reference/upgrading.md has the rest.
import { Reference } from './internals';
import { logicalId } from './naming';
import { PrincipalKind } from '../ram/principal';
import { formerAddresses, Move } from '../terraform-rules/addresses';
import { outputId } from '../terraform-rules/cross-stack-names';
import { compareText } from '../util/collections';
import { hasUnknown } from '../util/unknown';

/** One way to name a principal. */
export interface Spelling {
  /** The name itself, or an unknown for the expression that gives it. */
  readonly name: string;
  /** The same unknown as it was before `moved` blocks of the user's gave its resources new addresses. */
  readonly earlier: readonly string[];
  /** The kind of the RAM user, group or role whose attribute it is, if it is one. */
  readonly attributeOf?: PrincipalKind;
  /** Whether it is the name of a `User`, `Group` or `Role`. The first release had none, so no state has its address. */
  readonly isNew?: boolean;
}

/** The ids that one resource may have in a state, oldest first. The last is the id that it has now. */
export type Ids = readonly string[];

/** The addresses that a principal's resources may have in a state, and how its attachments name it. */
export interface Lineage {
  /** What its attachments call it. An attribute makes them wait for the resource. */
  readonly attachAs: string;
  /** The ids of its first policy. */
  readonly ids: Ids;
  /** The ids of the attachments of system policies. RAM attaches a policy once, so a state has at most one. */
  readonly systemIds: Ids;
  /**
   * The first policies of its further spellings. Terraform would detach them before their grants had reached
   * the principal's own policies. So they stay, and hold a copy of its first policy.
   */
  readonly copies: readonly Ids[];
}

/** What an attribute such as `alicloud_ram_user.alice.name` was called before its resource moved, oldest first. */
function earlierAddresses(address: string, moves: readonly Move[]): string[] {
  const [, resource, attribute] = /^(\w+\.[\w-]+)(\.\w+)$/.exec(address) ?? [];
  const earlier: string[] = [];
  for (const former of resource ? formerAddresses(moves, resource).slice(1) : []) {
    // We do not know how a grant referred to an instance, or to a resource in a module.
    if (!/^\w+\.[\w-]+$/.test(former)) break;
    earlier.unshift(former + attribute);
  }
  return earlier;
}

/** What the expression for a reference was before its resource moved, as far as `moves` tell. */
export function earlierExpressions(
  expression: string,
  { address }: Reference,
  moves: readonly Move[],
): string[] {
  return earlierAddresses(address, moves).map((earlier) =>
    // Another stack's attribute comes through an output that is named after it.
    expression === address ? earlier : expression.replace(outputId(address), outputId(earlier)),
  );
}

/** `withPolicies` are the names of the spellings that have grants other than system policies. */
export function lineageOf(
  id: string,
  { kind, alias }: { kind: PrincipalKind; alias: string | undefined },
  spellings: readonly Spelling[],
  withPolicies: ReadonlySet<string>,
): Lineage {
  const idOf = (name: string): string => logicalId({ kind, name }, alias);
  const tokens = spellings
    .filter(({ name }) => hasUnknown(name))
    .sort((a, b) => compareText(a.name, b.name))
    .map((spelling) => ({ ...spelling, ids: [...spelling.earlier, spelling.name].map(idOf) }));
  // Where only Terraform knows the name, the expression's id is the principal's own.
  const leadingHere = (ids: Ids): Ids => [...ids.filter((one) => one !== id), id];
  const released = tokens.filter(({ isNew }) => !isNew);
  const old = released.filter(({ name }) => withPolicies.has(name)).map(({ ids }) => ids);
  // The policy of a literal name, or of a new one, is at the principal's address already.
  const moved = old.length === withPolicies.size ? old.shift() : undefined;
  return {
    attachAs: (tokens.find(({ attributeOf }) => attributeOf === kind) ?? tokens[0] ?? spellings[0]).name,
    ids: leadingHere(moved ?? []),
    systemIds: leadingHere(released.flatMap(({ ids }) => ids)),
    copies: old,
  };
}
