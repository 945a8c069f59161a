// What people do in the console for other services: they hire, let people leave, and edit policies and roles.
import { add, attachNew, Edit, Editing, keysOf, onPrincipal } from './console';
import {
  assuming,
  ATTACHING_POLICIES,
  BUCKETS,
  managingKeysOf,
  NO_DELETED_BUCKETS,
  onBucket,
  OTHER_SYSTEM_POLICIES,
  SERVICES,
} from './other-services';
import { documentOf, trusting } from './team';
import { RamServer } from '../server/ram-server';

const join = ({ principals }: RamServer, user: string, group: string) =>
  principals.get(user)!.groups.add(principals.get(group)!);

function createRole(account: RamServer, name: string, service: string) {
  account.principals.create('Role', name, { AssumeRolePolicyDocument: documentOf([trusting(service)]) });
  return attachNew(account, `Role/${name}`, name, onBucket(BUCKETS[0]));
}

/** Adds people and a role that no code has. Contractors are kept from DataHub, and Dave is one who also reads it. */
export function addOtherServicesByHand(account: RamServer) {
  const { principals } = account;
  for (const group of ['machines', 'contractors']) principals.create('Group', group);
  principals.get('Group/machines')!.policies.add('AliyunECSReadOnlyAccess');
  attachNew(account, 'Group/contractors', 'no-records', {
    Effect: 'Deny',
    Action: 'dhs:GetRecords',
    Resource: '*',
  });
  for (const user of ['erin', 'frank', 'grace']) principals.create('User', user);
  for (const user of ['erin', 'frank']) join(account, `User/${user}`, 'Group/machines');
  for (const user of ['frank', 'grace', 'dave']) join(account, `User/${user}`, 'Group/contractors');
  createRole(account, 'archive', SERVICES[0]);
}

const nameIn = (key: string) => key.split('/')[1];
const rolesForOss = (account: RamServer) => keysOf(account, 'Role').filter((key) => !key.includes('billing'));

function hire({ account, random, name }: Editing, groups: RegExp) {
  account.principals.create('User', name);
  return join(
    account,
    `User/${name}`,
    random.pick(keysOf(account, 'Group').filter((key) => groups.test(key))),
  );
}

const addStatement = (kind: string, statement: (editing: Editing, key: string) => object) =>
  onPrincipal(kind, (_, editing, key) =>
    attachNew(editing.account, key, editing.name, statement(editing, key)),
  );

/** Their author means to touch only other services. They fall on any principal, also on one with DataHub access. */
export const OTHER_CONSOLE_EDITS: Record<string, Edit> = {
  'hire for another service': (editing) => hire(editing, /machines|contractors|-ops/),
  'let somebody leave': onPrincipal('User', (_, { account }, key) => account.principals.delete(key)),
  'let somebody rotate keys': addStatement('User', (_, key) => managingKeysOf(nameIn(key))),
  'let somebody assume a role for OSS': addStatement('User', ({ account, random }) =>
    assuming(nameIn(random.pick(rolesForOss(account)))),
  ),
  'attach a policy for OSS': addStatement('', ({ random }) =>
    random.pick([NO_DELETED_BUCKETS, ...BUCKETS.map(onBucket)]),
  ),
  'attach or detach a system policy': onPrincipal('', ({ policies }, { random }) => {
    const name = random.pick(OTHER_SYSTEM_POLICIES);
    return policies.delete(name) || add(policies, name);
  }),
  'add a bucket to a policy': ({ account: { policies }, random }) => {
    const name = random.pick(
      [...policies.keys()].sort().filter((one) => policies.documentOf(one).includes('oss:')),
    );
    const { Statement } = JSON.parse(policies.documentOf(name));
    return policies.named(name).versions.push(documentOf([...Statement, onBucket(random.pick(BUCKETS))]));
  },
  'add or remove a role': ({ account, random, name }) => {
    const roles = rolesForOss(account);
    return roles.length > 1 && random.chance(0.4)
      ? account.principals.delete(random.pick(roles))
      : createRole(account, name, random.pick(SERVICES));
  },
  "change a role's trust": ({ account, random }) => {
    const { fields } = account.principals.get(random.pick(rolesForOss(account)))!;
    const before = fields.AssumeRolePolicyDocument;
    return (fields.AssumeRolePolicyDocument = documentOf([trusting(random.pick(SERVICES))])) !== before;
  },
};

/** These look like the edits above, but can give access to DataHub. */
export const LEADING_CONSOLE_EDITS: Record<string, Edit> = {
  'hire into a group for DataHub': (editing) => hire(editing, /support|admins|analysts/),
  'let somebody assume any one role': addStatement('User', ({ account, random }) =>
    assuming(nameIn(random.pick(keysOf(account, 'Role')))),
  ),
  "let somebody make another's keys": addStatement('User', ({ account, random }) =>
    managingKeysOf(nameIn(random.pick(keysOf(account, 'User')))),
  ),
  'let somebody attach policies': addStatement('', () => ATTACHING_POLICIES),
  'take somebody out of the contractors': onPrincipal('User', ({ groups }, { account }) =>
    groups.delete(account.principals.get('Group/contractors')),
  ),
};
