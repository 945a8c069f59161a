// The resource types that we both write and read.
import { PrincipalKind } from '../ram/principal';

/** The Terraform resource that holds a custom policy. */
export const POLICY_TYPE = 'alicloud_ram_policy';

export function attachmentType({ kind }: { readonly kind: PrincipalKind }): string {
  return `alicloud_ram_${kind}_policy_attachment`;
}
