// Sorts the provider's resource types into those that we read, those that cannot bear on access, and the rest.
// `test/readers/resource-types.test.ts` checks this against the provider's own list.
import { typesThatCreate } from '../../terraform-rules/name-attributes';
import { compareText } from '../../util/collections';
import { isRecord } from '../../util/input';

export const POLICY_TYPES = typesThatCreate('policy');
export const ROLE_TYPES = typesThatCreate('role');
export const VERSION_TYPE = 'alicloud_resource_manager_policy_version';
/** Attaches a policy within one resource group. */
export const SCOPED_ATTACHMENT_TYPE = 'alicloud_resource_manager_policy_attachment';
/** Owns a whole group, and removes the members that it does not list. */
export const MEMBERSHIP_TYPE = 'alicloud_ram_group_membership';

const POLICY = ['policy_name', 'policy_type'];

/** The types that we read, each with the only attributes that reach the model. */
export const READ_TYPES: ReadonlyMap<string, readonly string[]> = new Map([
  ['alicloud_ram_policy', ['policy_name', 'name', 'policy_document', 'document', 'statement', 'description']],
  ['alicloud_resource_manager_policy', ['policy_name', 'policy_document', 'default_version']],
  [VERSION_TYPE, ['policy_name', 'policy_document', 'is_default_version']],
  [
    'alicloud_ram_role',
    ['role_name', 'name', 'assume_role_policy_document', 'document', 'services', 'ram_users'],
  ],
  ['alicloud_resource_manager_role', ['role_name', 'assume_role_policy_document']],
  ['alicloud_ram_user_policy_attachment', [...POLICY, 'user_name']],
  ['alicloud_ram_group_policy_attachment', [...POLICY, 'group_name']],
  ['alicloud_ram_role_policy_attachment', [...POLICY, 'role_name']],
  [SCOPED_ATTACHMENT_TYPE, [...POLICY, 'principal_name', 'principal_type', 'resource_group_id']],
  ['alicloud_ram_user_group_attachment', ['group_name', 'user_name']],
  [MEMBERSHIP_TYPE, ['group_name', 'user_names']],
  // These two allow nothing. Their names tell us which principals the input makes.
  ['alicloud_ram_user', ['name']],
  ['alicloud_ram_group', ['group_name', 'name']],
]);

const HARMLESS_BY_REASON: Record<string, readonly string[]> = {
  'it decides who holds keys or can sign in, which is out of scope': [
    'ram_access_key',
    'ram_login_profile',
    'ram_password_policy',
    'ram_account_password_policy',
    'ram_security_preference',
    'ram_role_attachment',
    'cloud_sso_user',
  ],
  'it is a name or a container, and allows nothing': [
    'ram_account_alias',
    'ram_alias',
    'cloud_sso_group',
    'resource_manager_resource_group',
    'resource_manager_folder',
    'oos_application_group',
    'service_catalog_portfolio',
    'service_catalog_product',
  ],
  'it stores or delivers data, and runs nothing': [
    'resource_manager_saved_query',
    'resource_manager_message_contact',
    'resource_manager_delivery_channel',
    'resource_manager_multi_account_delivery_channel',
    'oos_parameter',
    'oos_secret_parameter',
    'oos_patch_baseline',
    'oos_default_patch_baseline',
    'oos_service_setting',
  ],
};

export const HARMLESS_TYPES: ReadonlyMap<string, string> = new Map(
  Object.entries(HARMLESS_BY_REASON).flatMap(([reason, types]) =>
    types.map((type): [string, string] => [`alicloud_${type}`, reason]),
  ),
);

const FAMILIES = /^alicloud_(ram|ims|resource_manager|cloud_sso|ros|oos|service_catalog|governance)_/;

/** These run templates or call any API, and so can create any other resource. */
const CREATES_ANYTHING =
  /^alicloud_((ros|oos|service_catalog|governance)_|cloud_control_resource$|bp_studio_application$|compute_nest_service_instance$)/;

/** RAM through another provider, such as `st-alicloud_ram_policy`. AWS has an unrelated service with that name. */
const OTHER_PROVIDERS =
  /^(?!alicloud_|aws(cc)?_)([^_]+_ram|[^_]*(ali|apsara)[^_]*_(ims|resource_?manager|cloud_?sso|ros))_/;

/** Snapshots of format 1 may list these as not read. */
const PARAMETERS = /^alicloud_oos_(secret_)?parameter$/;

export const mayAttachAnything = (type: string): boolean =>
  CREATES_ANYTHING.test(type) || OTHER_PROVIDERS.test(type);

/** A type that the provider adds to these families later is unread too. */
export function isUnreadType(type: string, asStored?: object): boolean {
  if (asStored && PARAMETERS.test(type)) return true;
  return (
    (FAMILIES.test(type) || mayAttachAnything(type)) && !READ_TYPES.has(type) && !HARMLESS_TYPES.has(type)
  );
}

/** We read it, or we must say that we do not. */
export const bearsOnAccess = (type: string, asStored?: object): boolean =>
  READ_TYPES.has(type) || isUnreadType(type, asStored);

const COSMETIC = ['comment', 'comments', 'description', 'display_name', 'email', 'mobile', 'timeouts'];

/** What the types that we read have beside those attributes, in every provider that we have seen. None gives access. */
const INERT = new Set([
  ...COSMETIC,
  // Terraform's own.
  ...'count for_each provider depends_on lifecycle provisioner connection'.split(' '),
  ...'force tags rotate_strategy max_session_duration version'.split(' '),
  // The provider computes these.
  ...'id arn type policy_type role_id version_id default_version attachment_count create_time create_date update_date'.split(
    ' ',
  ),
]);

/** The attributes of a type that we read which we do not know, and which have a value. */
export function unknownAttributesOf(type: string, attributes: object): Record<string, unknown> {
  const isKnown = (name: string): boolean => INERT.has(name) || READ_TYPES.get(type)!.includes(name);
  const entries = Object.entries(attributes).flatMap(([name, value]): [string, unknown][] =>
    name === 'dynamic' && isRecord(value) ? Object.entries(value) : [[name, value]],
  );
  const unknown = entries.filter(
    ([name, value]) => !isKnown(name) && !/^(null|""|\[\]|\{\})$/.test(JSON.stringify(value ?? null)),
  );
  return Object.fromEntries(unknown.sort(([a], [b]) => compareText(a, b)));
}

/** A resource's attributes, less those whose change is no change of access. */
export function withoutCosmetics(attributes: object): object {
  const entries = Object.entries(attributes).filter(([name]) => !COSMETIC.includes(name));
  return Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b)));
}
