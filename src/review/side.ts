import { IdentityName } from '../evaluator/identity';
import { Model, RuleSource } from '../evaluator/model';

/** One principal in one of the two models of a comparison. It has several names where accounts are not kept apart. */
export interface Side {
  readonly model: Model;
  readonly names: readonly IdentityName[];
  /** An unnamed principal's Allows are reported under its own name, but its Denies may limit anyone's. */
  readonly sources: readonly RuleSource[];
}
