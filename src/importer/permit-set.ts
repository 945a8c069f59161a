import { Permit, Place, resourceAt } from './permit';
import { Permission } from '../datahub/catalogue';
import { PatternTree } from '../ram/arn-pattern';
import { Condition, conditionId, weakerConditions } from '../ram/condition';
import { compareText } from '../util/collections';

const keyOf = (action: string, resource: string, condition: Condition): string =>
  `${resource} ${action} ${conditionId(condition)}`;

/** The permits of one principal that have one effect, without those that others cover. */
export class PermitSet {
  public readonly permits: readonly Permit[];
  private readonly byKey: Map<string, Permit> = new Map();
  private readonly index: PatternTree;

  constructor(given: readonly Permit[]) {
    const resources = given.map(({ permission, place }) => resourceAt(permission.resourceForm, place));
    given.forEach((one, at) =>
      this.byKey.set(keyOf(one.permission.action, resources[at], one.condition), one),
    );
    this.index = new PatternTree(resources);
    for (const [key, { permission, place, condition }] of this.byKey) {
      if (this.covering(permission, place, condition).length > 1) this.byKey.delete(key);
    }
    this.permits = [...this.byKey].sort(([a], [b]) => compareText(a, b)).map(([, permit]) => permit);
  }

  /** The permit with exactly this action, place and condition. */
  public find({ action, resourceForm }: Permission, place: Place, condition: Condition): Permit | undefined {
    return this.byKey.get(keyOf(action, resourceAt(resourceForm, place), condition));
  }

  /** Whether a permit has this action, here or on a wider place, and under this condition or a weaker one. */
  public covers(permission: Permission, place: Place, condition: Condition): boolean {
    return this.covering(permission, place, condition).length > 0;
  }

  private covering({ action, resourceForm }: Permission, place: Place, condition: Condition): Permit[] {
    return this.index
      .covering(resourceAt(resourceForm, place))
      .flatMap((resource) =>
        weakerConditions(condition).flatMap(
          (weaker) => this.byKey.get(keyOf(action, resource, weaker)) ?? [],
        ),
      );
  }
}
