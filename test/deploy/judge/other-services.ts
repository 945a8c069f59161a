// The part of a team's code that is for other services, as plain data, and the edits of it.
import { Random } from './random';
import { SYSTEM_POLICIES } from '../../support/reference';

/** The loopback RAM serves these beside DataHub's two. The texts are short stand-ins for Alibaba Cloud's. */
const STAND_INS = {
  AliyunECSReadOnlyAccess: ['ecs:Describe*', 'ecs:List*', 'vpc:DescribeVpcs'],
  AliyunLogReadOnlyAccess: ['log:Get*', 'log:List*'],
  AliyunOSSReadOnlyAccess: ['oss:Get*', 'oss:List*'],
  AliyunRDSReadOnlyAccess: ['rds:Describe*'],
};
for (const [name, Action] of Object.entries(STAND_INS)) {
  SYSTEM_POLICIES[name] = [{ Effect: 'Allow', Action, Resource: '*' }];
}

export const OTHER_SYSTEM_POLICIES = Object.keys(STAND_INS);
export const BUCKETS = ['assets', 'backups', 'exports', 'invoices', 'logs'];
export const SERVICES = ['ecs.aliyuncs.com', 'fc.aliyuncs.com', 'oss.aliyuncs.com'];

const allow = (Action: string | string[], Resource: string) => ({ Effect: 'Allow', Action, Resource });

export const onBucket = (bucket: string) =>
  allow(['oss:GetObject', 'oss:PutObject'], `acs:oss:*:*:${bucket}/*`);
export const NO_DELETED_BUCKETS = { Effect: 'Deny', Action: 'oss:DeleteBucket', Resource: '*' };
export const assuming = (role: string) => allow('sts:AssumeRole', `acs:ram:*:*:role/${role}`);
export const passing = (role: string) => allow('ram:PassRole', `acs:ram:*:*:role/${role}`);
export const managingKeysOf = (user: string) =>
  allow(['ram:CreateAccessKey', 'ram:DeleteAccessKey', 'ram:ListAccessKeys'], `acs:ram:*:*:user/${user}`);
export const ATTACHING_POLICIES = allow('ram:AttachPolicyToUser', '*');

/** `name` gives what a principal such as `role/billing` is called in RAM. */
type Extra = (name: (principal: string) => string) => object;

/** Statements for the policy of the group `ops` that have nothing to do with DataHub. */
const UNRELATED: Record<string, Extra> = {
  'restart instances': () => allow('ecs:RebootInstance', '*'),
  'list users': () => allow(['ram:ListUsers', 'ram:GetUser'], '*'),
  'delete no bucket': () => NO_DELETED_BUCKETS,
  'assume the backup role': (name) => assuming(name('role/backup')),
  'pass the backup role': (name) => passing(name('role/backup')),
};

/** These stand in the same policy, and may lead to DataHub. */
const LEADING: Record<string, Extra> = {
  'assume the billing role': (name) => assuming(name('role/billing')),
  'pass any role': () => passing('*'),
  'make keys for etl': (name) => managingKeysOf(name('user/etl')),
  'attach any policy': () => ATTACHING_POLICIES,
  'read every service': () => allow('*:Get*', '*'),
};

export const EXTRAS = { ...UNRELATED, ...LEADING };

/** A group `ops`, with its members and its policies, and some roles that use OSS. */
export interface OtherServices {
  staff: { name: string; rotatesKeys?: boolean; isAnalyst?: boolean }[];
  buckets: string[];
  systemPolicies: string[];
  /** Keys of `EXTRAS`. */
  extras: string[];
  /** The first is `backup`, which is never removed. */
  roles: { name: string; trusted: string[] }[];
}

export function newOtherServices(random: Random): OtherServices {
  return {
    staff: [{ name: 'kim' }, { name: 'lee', rotatesKeys: random.chance(0.3) }],
    buckets: [random.pick(BUCKETS)],
    systemPolicies: [random.pick(OTHER_SYSTEM_POLICIES)],
    extras: random.chance(0.3) ? [random.pick(Object.keys(UNRELATED))] : [],
    roles: ['backup', 'thumbnails'].map((name) => ({ name, trusted: [random.pick(SERVICES)] })),
  };
}

/** Those of the staff whom the code puts in the analysts, or in a group that it gives a way to DataHub. */
export function staffNearDataHub({ staff, extras }: OtherServices) {
  return staff
    .filter(({ isAnalyst }) => isAnalyst || extras.some((one) => one in LEADING))
    .map(({ name }) => name);
}

export interface Editing {
  random: Random;
  others: OtherServices;
  /** The stacks that are only for other services, by their names. */
  otherStacks: Record<string, OtherServices>;
  /** Whether a resource of this stack can add one more member to the analysts. */
  takesAnalysts: boolean;
  /** A word that no name has yet. */
  id: string;
}

/** Changes the code in place. An edit that does not apply leaves it as it was. */
type Edit = (editing: Editing) => unknown;

/** The names that a stack for other services can have. */
export const OTHER_STACKS = ['assets', 'reports'];

/** Adds the item, or takes it out. The list keeps at least one. */
function toggle<T>(list: T[], item: T) {
  if (!list.includes(item)) list.push(item);
  else if (list.length > 1) list.splice(list.indexOf(item), 1);
}

const addExtra =
  (extras: Record<string, Extra>): Edit =>
  ({ random, others }) =>
    toggle(others.extras, random.pick(Object.keys(extras)));

/** Their author means to touch only other services. The deployed accounts say whether that is so. */
export const OTHER_EDITS: Record<string, Edit> = {
  'hire into ops': ({ others, id }) => others.staff.push({ name: `hire-${id}` }),
  'let somebody leave': ({ random, others: { staff } }) => toggle(staff, random.pick(staff)),
  'let somebody rotate keys': ({ random, others }) => (random.pick(others.staff).rotatesKeys = true),
  'add or remove a bucket': ({ random, others }) => toggle(others.buckets, random.pick(BUCKETS)),
  'attach or detach a system policy': ({ random, others }) =>
    toggle(others.systemPolicies, random.pick(OTHER_SYSTEM_POLICIES)),
  'add or remove a statement': addExtra(UNRELATED),
  'add or remove a role': ({ random, others: { roles }, id }) =>
    roles.length > 1 && random.chance(0.4)
      ? roles.pop()
      : roles.push({ name: `job-${id}`, trusted: [random.pick(SERVICES)] }),
  "change a role's trust": ({ random, others }) =>
    toggle(random.pick(others.roles).trusted, random.pick(SERVICES)),
  'add or remove a stack': ({ random, otherStacks }) => {
    const name = OTHER_STACKS.at(-1)!;
    if (name in otherStacks) delete otherStacks[name];
    else otherStacks[name] = newOtherServices(random);
  },
};

/** These touch the same code, but can give access to DataHub. */
export const LEADING_EDITS: Record<string, Edit> = {
  'give ops a way to DataHub': addExtra(LEADING),
  'hire an analyst': ({ others, takesAnalysts, id }) =>
    takesAnalysts && others.staff.push({ name: `hire-${id}`, isAnalyst: true }),
};
