import { Condition } from '../ram/condition';
import { TIME_KEY } from '../ram/condition-keys';
import { parseTime } from '../ram/time';

/** Whether the condition's last second is past. `now` is in milliseconds, as `Date.now()` gives it. */
export function isExpired(condition: Condition, now: number): boolean {
  return condition.some(
    ({ operator, key, values }) =>
      key === TIME_KEY &&
      /^Date(LessThan|LessThanEquals|Equals)$/.test(operator) &&
      values.every((value) => (parseTime(value) ?? Infinity) + 1 < now / 1000),
  );
}
