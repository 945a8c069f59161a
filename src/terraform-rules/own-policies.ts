// How we know the policies that this library wrote. Users' accounts and states hold these texts, so they
// cannot change. `terraform/naming.ts` makes the names and addresses.
import { PrincipalName } from '../ram/principal';

/** The number of hexadecimal digits in the hash that ends each of our names. */
export const HASH_LENGTH = 10;

const HASH = `[0-9a-f]{${HASH_LENGTH}}`;
const OWN_NAME = new RegExp(`-${HASH}$`);
const OWN_ATTACHMENT = new RegExp(
  `_policy_attachment\\.datahub_(user|group|role)_\\w*${HASH}(_\\d+|_AliyunDataHub\\w+)?$`,
);

export function ownDescription({ kind, name }: PrincipalName, stackPath: string): string {
  return `DataHub access of ${kind} ${name}, from CDKTF stack ${stackPath}`;
}

export function isOwnDescription(description: unknown): boolean {
  return /^DataHub access of .* from CDKTF stack /s.test(`${description}`);
}

/** An export has no descriptions, so there the hash at the end of a name is the only sign. */
export const mayBeOwnName = (policyName: string): boolean => OWN_NAME.test(policyName);

export const isOwnAttachment = (address: string): boolean => OWN_ATTACHMENT.test(address);
