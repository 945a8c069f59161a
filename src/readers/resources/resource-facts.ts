// From Terraform resources to what they say about RAM.
import { asParsed, policyTexts, trustTexts } from './documents';
import { Resource, Resources } from './resource';
import {
  MEMBERSHIP_TYPE,
  POLICY_TYPES,
  ROLE_TYPES,
  SCOPED_ATTACHMENT_TYPE,
  VERSION_TYPE,
} from './resource-types';
import { Doubt } from '../../evaluator/doubt';
import { InputError } from '../../evaluator/errors';
import { DocumentParser, Parsed } from '../../evaluator/policy';
import { displayText, fingerprint, labelledUnknown } from '../../evaluator/unknown-labels';
import { namesDataHub, UnreadPart } from '../../evaluator/unrelated';
import { isAccountId } from '../../ram/account';
import { PRINCIPAL_KINDS, PrincipalKind, withoutDomain } from '../../ram/principal';
import { createdName } from '../../terraform-rules/name-attributes';
import { isOwnDescription } from '../../terraform-rules/own-policies';
import { attachmentType } from '../../terraform-rules/resource-types';
import { groupBy } from '../../util/collections';
import { hasUnknown } from '../../util/unknown';
import {
  AttachmentFact,
  DestroyedFact,
  Facts,
  factsOf,
  Link,
  LinkFact,
  linkKey,
  MadeFact,
  MembershipFact,
  onlyIf,
  PolicyFact,
  Rename,
  storedKeyOf,
  survivalOf,
  TrustFact,
} from '../facts';

const SCOPED_KINDS: Record<PrincipalKind, string> = {
  user: 'IMSUser',
  group: 'IMSGroup',
  role: 'ServiceRole',
};
const ATTACHED_KINDS = new Map(PRINCIPAL_KINDS.map((kind) => [attachmentType({ kind }), kind]));
const OWN_ACCOUNT = /^\$\{data\.alicloud_(account\.id|caller_identity\.account_id)\}$/;

const isName = (value: unknown): boolean =>
  (typeof value === 'string' && value !== '') || typeof value === 'number';

/** The value of an attribute that has several spellings. A known one wins over an unknown. */
function optionalName({ attributes }: Resource, ...spellings: string[]): string | undefined {
  const given = spellings
    .map((name) => attributes[name])
    .filter(isName)
    .map(String);
  return given.find((name) => !hasUnknown(name)) ?? given[0];
}

/** The name of the principal or policy that a resource creates. */
function nameCreatedBy(resource: Resource): string | undefined {
  return optionalName(resource, ...(createdName(resource.type)?.names ?? []));
}

function missing({ address }: Resource, attribute: string): never {
  throw new InputError(`${address} has no ${attribute}. Set it, or remove the resource.`);
}

function nameIn(resource: Resource, attribute: string): string {
  return optionalName(resource, attribute) ?? missing(resource, attribute);
}

/** What RAM may hold in place of a document whose changes Terraform ignores. */
function ignoredText({ ignoresText, type }: Resource, name: string): Parsed[] {
  return ignoresText ? [asParsed(labelledUnknown(`${type}.document`, name))] : [];
}

function policiesIn({ resources, choosesTexts }: Resources, parse: DocumentParser): PolicyFact[] {
  const nameOf = (one: Resource): string =>
    (one.type === VERSION_TYPE ? optionalName(one, 'policy_name') : nameCreatedBy(one)) ?? '';
  const policies = resources.filter(({ type }) => POLICY_TYPES.includes(type));
  // A version that is not the default is not in force.
  const defaults = resources.filter(
    ({ type, attributes }) =>
      type === VERSION_TYPE && !/^(false|null|undefined)$/.test(`${attributes.is_default_version}`),
  );
  return [...policies, ...defaults].map((resource) => {
    const { address, attributes, account, adopted } = resource;
    const version = optionalName(resource, 'default_version');
    const name = nameOf(resource);
    const chosen = version ? [asParsed(labelledUnknown(`${address}.default_version`, [name, version]))] : [];
    return {
      label: address,
      name,
      account,
      texts: [...policyTexts(attributes, parse), ...chosen, ...ignoredText(resource, name)],
      fromGrants: isOwnDescription(attributes.description),
      isCertain: resource.exists === true,
      exists: !choosesTexts || resource.exists,
      // A version changes a policy that exists already.
      adopted: adopted || resource.type === VERSION_TYPE,
    };
  });
}

function linkIn(resource: Resource, kind: PrincipalKind, name: string): LinkFact {
  const { address, account, exists, guessedName, stack, unknownAttributes } = resource;
  return { address, principal: { kind, name, account }, exists, guessedName, stack, unknownAttributes };
}

function attachmentsIn(resource: Resource): AttachmentFact[] {
  const { address, type, attributes, policyAddress, isNew } = resource;
  const kind = ATTACHED_KINDS.get(type);
  if (!kind && type !== SCOPED_ATTACHMENT_TYPE) return [];
  const shared = {
    guessedPolicy: isNew && policyAddress !== undefined,
    policyName: nameIn(resource, 'policy_name'),
    policyType: `${attributes.policy_type}`,
    policyLabel: policyAddress,
  };
  if (kind) return [{ ...shared, ...linkIn(resource, kind, nameIn(resource, `${kind}_name`)) }];

  // The principal is written as "name@domain".
  const name = withoutDomain(nameIn(resource, 'principal_name'));
  const group = `${attributes.resource_group_id}`;
  const resourceGroup = isAccountId(group) || OWN_ACCOUNT.test(displayText(group)) ? undefined : group;
  const named = PRINCIPAL_KINDS.filter((one) => SCOPED_KINDS[one] === attributes.principal_type);
  if (named.length === 1) return [{ ...shared, resourceGroup, ...linkIn(resource, named[0], name) }];
  const unknownKind = labelledUnknown(`${address}.principal_type`, [group, attributes.principal_type]);
  return PRINCIPAL_KINDS.map((one) => ({
    ...shared,
    resourceGroup: unknownKind,
    ...linkIn(resource, one, name),
  }));
}

function membersIn(resource: Resource): string[] {
  const { user_names: users, user_name: user } = resource.attributes;
  return [users ?? user].flat().map((name) => (isName(name) ? `${name}` : missing(resource, 'user name')));
}

function membershipsIn(resource: Resource): MembershipFact[] {
  if (![MEMBERSHIP_TYPE, 'alicloud_ram_user_group_attachment'].includes(resource.type)) return [];
  const group = nameIn(resource, 'group_name');
  return membersIn(resource).map((user) => ({ ...linkIn(resource, 'user', user), group }));
}

function principalMadeBy(resource: Resource): MadeFact[] {
  const { address, type, account, place, arn } = resource;
  const [kind, name] = [createdName(type)?.creates, nameCreatedBy(resource)];
  return name && kind && kind !== 'policy'
    ? [{ address, kind, name, account, place, arn, isCertain: resource.exists === true }]
    : [];
}

/** When a plan removes a link, the link is gone, even if a resource that stays still lists it. */
function linksLeft<T extends Link>(
  { resources, replaced }: Resources,
  linksIn: (resource: Resource) => T[],
): T[] {
  const links = resources.flatMap((resource) => linksIn(resource).map((link) => ({ link, resource })));
  if (replaced.length === 0) return links.map(({ link }) => link);
  const kept = new Set(links.map(({ link }) => link.address + linkKey(link)));
  const removed = new Set(
    replaced
      .flatMap(linksIn)
      .filter((link) => !kept.has(link.address + linkKey(link)))
      .map(linkKey),
  );
  const survival = survivalOf(destroyedIn(replaced));
  return links.flatMap(({ link, resource }): T[] => {
    const isRemoved = removed.has(linkKey(link));
    if (!resource.isNew) return isRemoved ? [] : [survival(link)];
    // Terraform does not order the two. If the create comes first, the delete undoes it.
    const { address } = link;
    return [isRemoved ? onlyIf(link, `created last ${address}`, Doubt.of('createAndDelete', address)) : link];
  });
}

function destroyedIn(replaced: readonly Resource[]): DestroyedFact[] {
  return replaced
    .filter(({ isDestroyed }) => isDestroyed)
    .flatMap((one): DestroyedFact[] => {
      const name = POLICY_TYPES.includes(one.type) && nameCreatedBy(one);
      return name
        ? [{ address: one.address, kind: 'policy', name, account: one.account }]
        : principalMadeBy(one);
    });
}

function renamesIn({ resources, replaced }: Resources): Rename[] {
  const updated = replaced.filter(({ isDestroyed }) => !isDestroyed).flatMap(principalMadeBy);
  const earlier = new Map(
    updated.filter(({ kind }) => kind === 'user').map((one) => [one.address, one.name]),
  );
  return resources
    .filter(({ address }) => earlier.has(address))
    .flatMap(principalMadeBy)
    .map(({ address, name, account }) => ({ from: earlier.get(address)!, to: name, account }))
    .filter(({ from, to }) => from !== to);
}

function trustsIn(resource: Resource, parse: DocumentParser): TrustFact[] {
  const { address, type, attributes, exists, stack } = resource;
  const texts = ROLE_TYPES.includes(type) ? trustTexts(attributes, parse) : [];
  if (texts.length === 0) return [];
  const made = principalMadeBy(resource)[0] ?? missing(resource, 'name');
  const role = { kind: made.kind, name: made.name, account: made.account };
  const omitted = ['ram_users', 'services'].filter((name) => attributes[name] == null);
  // A plan shows what the provider keeps, and a configuration does not.
  const keptType =
    stack !== undefined && omitted.length === 1 ? (omitted[0] === 'services' ? 'Service' : 'RAM') : undefined;
  return [{ label: address, role, texts: [...texts, ...ignoredText(resource, role.name)], exists, keptType }];
}

/** RAM refuses to attach a policy twice, so a state that does it spans accounts which we cannot tell apart. */
function repeatsIn(attachments: readonly AttachmentFact[]): UnreadPart[] {
  return [...groupBy(attachments, storedKeyOf)].flatMap(([key, same]) =>
    same.slice(1).map(({ address }) => ({
      address,
      type: 'attachment',
      problem: `repeats ${same[0].address}, so it may be in another account`,
      fingerprint: fingerprint(key),
      mayAttach: false,
    })),
  );
}

export function terraformFacts(given: Resources, parse: DocumentParser): Facts {
  const { resources, replaced, isActual, ...details } = given;
  const attachments = linksLeft(given, attachmentsIn);
  const policies = policiesIn(given, parse);
  const forDataHub = (given.unread.length > 0 ? policies : [])
    .filter(({ texts }) => /\bdhs:/i.test(JSON.stringify(texts.map(({ value }) => value))))
    .map(({ name }) => name);
  const unread = given.unread.map(({ inputs = '', ...part }) => ({
    ...part,
    mentionsDataHub: namesDataHub(inputs, forDataHub),
  }));
  return factsOf(given.kind, {
    ...details,
    unread: [...unread, ...(given.kind === 'state' ? repeatsIn(attachments) : [])],
    policies,
    attachments,
    memberships: linksLeft(given, membershipsIn),
    groupOwners: resources
      .filter(({ type }) => type === MEMBERSHIP_TYPE && !isActual)
      .map((one) => ({ group: nameIn(one, 'group_name'), account: one.account, users: membersIn(one) })),
    trusts: resources.flatMap((one) => trustsIn(one, parse)),
    destroyed: destroyedIn(replaced),
    renames: renamesIn(given),
    made: resources.filter(({ adopted }) => !adopted).flatMap(principalMadeBy),
  });
}
