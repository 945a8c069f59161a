// Addresses and policy names are in users' Terraform state. Any change to what this file returns replaces
// their policies, so `test/terraform/naming.test.ts` pins it.
import { createHash } from 'node:crypto';
import { PrincipalName } from '../ram/principal';
import { HASH_LENGTH } from '../terraform-rules/own-policies';
import { sortedSet } from '../util/collections';
import { hasUnknown, unknownValue, unknownExpressions, replaceUnknowns } from '../util/unknown';
import { ValueRule } from '../util/value-rule';

export const DEFAULT_PREFIX = 'datahub';

export const PREFIX: ValueRule = {
  what: 'the start of a RAM policy name',
  fix: 'Use 1 to 32 letters, digits or "-", starting with a letter or a digit.',
  legal: /^[A-Za-z0-9][A-Za-z0-9-]{0,31}$/,
  fragment: /^[A-Za-z0-9-]*$/,
  maxBytes: 32,
};

/** Leaves room in RAM's 128 characters for our hash, a slot and a content hash. */
const MAX_STEM = 100;

const OWN_PRINCIPAL = new RegExp(
  `^alicloud_ram_(user|group|role)\\.datahub_\\1_\\w*[0-9a-f]{${HASH_LENGTH}}\\.`,
);

export function hash(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, HASH_LENGTH);
}

/** A name, or the expression that stands for it. */
export function withExpressions(name: string): string {
  return replaceUnknowns(name, (expression) => `\${${expression}}`);
}

function stem(words: readonly (string | undefined)[], separator: string, length: number = MAX_STEM): string {
  return words
    .join(separator)
    .replace(/[^A-Za-z0-9]+/g, separator)
    .slice(0, length)
    .replace(/^[-_]|[-_]$/g, '');
}

// Both end in a hash even where nothing was translated. The separator is legal inside the parts, so stack
// "a" with user "b-user-c" would otherwise share a name with stack "a-user-b" with user "c".

export function logicalId({ kind, name }: PrincipalName, alias: string | undefined): string {
  const written = withExpressions(name);
  return `${stem(['datahub', kind, written, alias], '_')}_${hash([kind, written, alias ?? ''])}`;
}

/** The logical id of a stream, a principal or a membership, from a key such as `topic shop/orders`. */
export function resourceId(key: string): string {
  return `${stem(['datahub', key], '_')}_${hash(key)}`;
}

/** Whether an address is that of an attribute of a `User`, `Group` or `Role`. */
export function isOfOwnPrincipal(address: string): boolean {
  return OWN_PRINCIPAL.test(address);
}

export function policyName(
  prefix: string,
  stack: string,
  { kind, name }: PrincipalName,
  alias: string | undefined,
): string {
  const parts = [prefix, stack, kind, withExpressions(name), alias ?? ''];
  const start = hasUnknown(prefix)
    ? `${prefix}-${stem(parts.slice(1), '-', MAX_STEM - PREFIX.maxBytes - 1)}`
    : stem(parts, '-');
  return `${start}-${hash(parts)}`;
}

/** The logical id of the attachment of a system policy. */
export function systemId(id: string, systemPolicy: string): string {
  return `${id}_${systemPolicy}`;
}

/** The logical id of a grantee's policy and attachment number `slot`, from 1. */
export function slotId(id: string, slot: number): string {
  return slot === 1 ? id : `${id}_${slot}`;
}

export function handoverId(id: string): string {
  return `${id}_handover`;
}

/** The name of a spare copy of a first policy, where Terraform has to create it. */
export function copyName(name: string, id: string): string {
  return `${name}-${hash(id)}`;
}

/**
 * The first policy keeps its name. A later one is named by its content, so a change makes a new policy beside
 * the old; the slot keeps two of them apart when content moves. Terraform hashes what only it knows.
 */
export function slotName(name: string, slot: number, document: string): string {
  if (slot === 1) return name;
  const values = sortedSet(unknownExpressions(document));
  const known = hash(withExpressions(document));
  if (values.length === 0) return `${name}-${slot}-${known}`;
  return `${name}-${slot}-${unknownValue(`substr(sha256(jsonencode(["${known}", ${values.join(', ')}])), 0, ${HASH_LENGTH})`, HASH_LENGTH)}`;
}
