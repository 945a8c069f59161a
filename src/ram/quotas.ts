export const MAX_DOCUMENT_BYTES = 6144;
/** The limit of the `Policy` parameter of STS's AssumeRole. */
export const MAX_SESSION_POLICY_BYTES = 2048;
/** Custom policies of one user, group or role, unless Alibaba Cloud has raised it. */
export const POLICIES_PER_PRINCIPAL = 10;
/** Custom policies of an account, unless Alibaba Cloud has raised it. */
export const POLICIES_PER_ACCOUNT = 1500;

/** While an apply runs, every policy but the first may exist twice. */
export function peakPolicies(policies: number): number {
  return Math.max(0, 2 * policies - 1);
}
