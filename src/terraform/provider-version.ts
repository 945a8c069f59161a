// Which versions of the alicloud provider we accept.
import { refuse } from '../util/input';

/** In earlier versions a new description replaces the policy, and old policy versions block its deletion. */
export const MIN_PROVIDER_VERSION = '1.246.0';

/** One condition of a constraint, such as `~> 1.289`. */
const CONDITION = /^\s*(=|!=|>=?|<=?|~>)?\s*(\d+(?:\.\d+){0,2}(?:-[\w.]+)?)\s*$/;

export function isBelowMinimum(version: string): boolean {
  // To Terraform, "1.246" is "1.246.0".
  return `${version}.0`.localeCompare(MIN_PROVIDER_VERSION, 'en', { numeric: true }) < 0;
}

/** The `version` prop of our provider. */
export function checkVersionConstraint(value: unknown): string | undefined {
  if (value === undefined) return undefined;
  const conditions = typeof value === 'string' ? value.split(',').map((one) => CONDITION.exec(one)) : [null];
  if (conditions.includes(null)) {
    const fix = 'Use one such as "1.289.0" or "~> 1.289". Terraform takes no token here.';
    refuse('version', value, 'is not a version constraint', fix);
  }
  const lowerBounds = conditions.filter((one) => !/^[!<]/.test(one![1] ?? '')).map((one) => one![2]);
  if (lowerBounds.every(isBelowMinimum)) {
    const problem = `admits providers before ${MIN_PROVIDER_VERSION}, which cannot update policies safely`;
    refuse('version', value, problem, `Start it at ${MIN_PROVIDER_VERSION} or later.`);
  }
  return value as string;
}
