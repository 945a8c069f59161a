import { Attachment } from '../evaluator/identity';
import { isOwnAttachment, mayBeOwnName } from '../terraform-rules/own-policies';

/**
 * Whether grants of this library made the attachment. In the same stack, the imported grants get the same
 * addresses, so they take it over and add no second one.
 */
export function isOwnOutput({ address = '', system, policy }: Attachment): boolean {
  // An export has no Terraform addresses. Were we to miss our policies there, we would say to detach them.
  const name = system ? '' : (policy?.name ?? '');
  return isOwnAttachment(address) || (mayBeOwnName(name) && /-(user|group|role)-/.test(name));
}
