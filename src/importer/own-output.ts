import { Attachment } from '../evaluator/identity';
import { isOwnAttachment } from '../terraform-rules/own-policies';

/**
 * Whether grants of this library made the attachment. In the same stack, the imported grants get the same
 * addresses, so they take it over and add no second one.
 */
export function isOwnOutput({ address = '' }: Attachment): boolean {
  return isOwnAttachment(address);
}
