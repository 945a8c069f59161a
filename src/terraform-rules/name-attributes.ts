// The attributes of resources that hold a name, as the provider treats them.
import { PrincipalKind } from '../ram/principal';

/** One name of a resource, such as a role's. */
export interface NameAttribute {
  readonly type: string;
  /** The arguments that set it, such as `role_name` and the older `name`. The provider fills in the others. */
  readonly names: readonly string[];
  /** The computed attributes that repeat it, such as `id`. */
  readonly repeatedBy?: readonly string[];
  /** What the resource creates in RAM under this name. */
  readonly creates?: PrincipalKind | 'policy';
  /** Whether the provider stores it in lower case. */
  readonly losesCase?: boolean;
  /**
   * Whether a grant that refers to one of `names` gets the name as plain text. Changing this changes the
   * addresses of users' policies.
   */
  readonly inlined?: boolean;
}

const ID = ['id'];

// A provider may store something other than what it was given, so check the provider before you add a row.
const NAME_ATTRIBUTES: readonly NameAttribute[] = [
  { type: 'alicloud_ram_user', names: ['name'], creates: 'user', inlined: true },
  {
    type: 'alicloud_ram_group',
    names: ['group_name', 'name'],
    repeatedBy: ID,
    creates: 'group',
    inlined: true,
  },
  { type: 'alicloud_ram_role', names: ['role_name', 'name'], repeatedBy: ID, creates: 'role', inlined: true },
  { type: 'alicloud_resource_manager_role', names: ['role_name'], repeatedBy: ID, creates: 'role' },
  { type: 'alicloud_ram_policy', names: ['policy_name', 'name'], repeatedBy: ID, creates: 'policy' },
  { type: 'alicloud_resource_manager_policy', names: ['policy_name'], repeatedBy: ID, creates: 'policy' },
  { type: 'alicloud_datahub_project', names: ['name'], repeatedBy: ID, losesCase: true, inlined: true },
  { type: 'alicloud_datahub_topic', names: ['name'], losesCase: true, inlined: true },
  { type: 'alicloud_datahub_topic', names: ['project_name'], losesCase: true, inlined: true },
  { type: 'alicloud_datahub_subscription', names: ['project_name'], losesCase: true, inlined: true },
  { type: 'alicloud_datahub_subscription', names: ['topic_name'], losesCase: true, inlined: true },
  { type: 'terraform_data', names: ['input'], repeatedBy: ['output'], inlined: true },
];

const CREATORS = new Map(NAME_ATTRIBUTES.filter(({ creates }) => creates).map((row) => [row.type, row]));

/** The name that an attribute of this type gives, if it gives one. */
export function nameAttribute(type: string, attribute: string): NameAttribute | undefined {
  return NAME_ATTRIBUTES.find(
    (row) => row.type === type && (row.names.includes(attribute) || row.repeatedBy?.includes(attribute)),
  );
}

/** The name of the principal or policy that a resource of this type creates, if it creates one. */
export const createdName = (type: string): NameAttribute | undefined => CREATORS.get(type);

export const createsPrincipal = (type: string): boolean =>
  (createdName(type)?.creates ?? 'policy') !== 'policy';

export function typesThatCreate(kind: PrincipalKind | 'policy'): string[] {
  return [...CREATORS.values()].filter(({ creates }) => creates === kind).map(({ type }) => type);
}

/** What a block sets these arguments to. It is `undefined` if the block sets none, or if they disagree. */
export function configuredValue(block: Record<string, unknown>, names: readonly string[]): unknown {
  const given = new Set(
    names.filter((name) => Object.hasOwn(block, name)).map((name) => block[name] ?? null),
  );
  given.delete(null);
  return given.size === 1 ? [...given][0] : undefined;
}
