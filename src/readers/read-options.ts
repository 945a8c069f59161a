// How to read an input: what the user has given, and what the reading is for.
import { isNamedBy } from '../evaluator/unrelated';
import { Move } from '../terraform-rules/addresses';

/** Something that can change while `cdktf.out` stays the same. */
export interface OutsideSource {
  readonly kind: 'variable' | 'sensitive variable' | 'data source' | 'function' | 'module';
  readonly stack: string;
  /** As `--unrelated` takes it: `var.env`, `data.TYPE.NAME`, `file()` or `module.NAME`. */
  readonly name: string;
}

export interface ReadOptions {
  /** The values of Terraform variables, as `-var` takes them. A key is `NAME`, or `STACK:NAME`. */
  readonly variables?: ReadonlyMap<string, string>;
  /** Says which values from outside the files to read as if they had changed. */
  readonly hasChanged?: (source: OutsideSource) => boolean;
  /** Differs between the two sides of a comparison, so that what comes from a file never counts as unchanged. */
  readonly side?: 'old' | 'new';
  /** The stacks on the other side of a comparison, if it has stacks. */
  readonly otherSide?: ReadonlyMap<string, unknown>;
  /** The only stacks to read. Their references into the others are still followed. */
  readonly stacks?: readonly string[];
  /** A stack with nothing in the scope of `--only-datahub` is as good as absent. */
  readonly skipsUnrelatedStacks?: boolean;
  /** A `Subscription` has an unknown id in place of its name, as an input with real ids needs. */
  readonly subscriptionsById?: boolean;
  /** The account of the export that the stacks are compared with. */
  readonly accountId?: string;
  /**
   * Reads as the first release of snapshot format 1 did, to check a file that it wrote: keys count, parameters
   * are not read, and no `count` chooses a policy's text. `keyMark` is how the file knows the provider's key.
   */
  readonly asStored?: { readonly keyMark?: string };
  /** What the user declares to have no bearing on access. */
  readonly unrelated?: readonly string[];
}

/** The same for one stack, with what its declarations and its other side add. */
export interface StackOptions extends ReadOptions {
  /** Those of the values that a declaration gives, with their JSON types. */
  readonly declaredValues?: ReadonlyMap<string, unknown>;
  /** The variables to which only one side of a comparison gives another value than their default. */
  readonly changedVariables?: readonly string[];
  /** The moves that the old side of this stack has made. */
  readonly earlierMoves?: readonly Move[];
}

export const isDeclaredUnrelated = (address: string, { unrelated = [] }: ReadOptions): boolean =>
  unrelated.some((name) => isNamedBy(address, name));
