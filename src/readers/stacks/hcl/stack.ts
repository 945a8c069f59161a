// What the parts of the evaluator know of a stack. `evaluator.ts` implements it.
import { Truth } from '../../../evaluator/truth';
import { StackOptions } from '../../read-options';

/** The values of `each`, `count` and loop variables. */
export type Bindings = ReadonlyMap<string, unknown>;

/** One instance of a resource or a module. A block with `count` or `for_each` may have many. */
export interface BlockInstance {
  readonly key?: string | number;
  /** What follows the block's address, such as `[0]`. */
  readonly suffix: string;
  readonly bindings: Bindings;
  readonly exists: Truth;
}

export interface EvaluatedStack {
  readonly name: string;
  /** The stack's `cdk.tf.json`. */
  readonly config: unknown;
  readonly options: StackOptions;
  /** The variables that some value has needed so far. */
  readonly usedVariables: Set<string>;
  allStacks(): readonly EvaluatedStack[];
  /** A part of `config`, with its expressions worked out. */
  value(json: unknown, bindings?: Bindings): unknown;
  instancesOf(block: unknown): BlockInstance[];
  /** Runs one step of an evaluation, and throws if the steps nest too deeply or the value is too large. */
  nested(work: () => unknown): unknown;
}
