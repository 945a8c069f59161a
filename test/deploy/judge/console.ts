// What people do in the console of a deployed account. Nothing here knows what `drift` makes of it.
import { Random } from './random';
import { documentOf, OFFICE, PRINCIPALS, Team, TOPICS, TRUSTED, trusting } from './team';
import { RamServer } from '../server/ram-server';

const SYSTEM = ['AliyunDataHubFullAccess', 'AliyunDataHubReadOnlyAccess'];
const ACTIONS = ['dhs:PutRecords', 'dhs:GetRecords', 'dhs:*Records', 'dhs:Get*', 'dhs:*'];
const IN_OFFICE = { IpAddress: { 'acs:SourceIp': [OFFICE] } };

const anyTopic = (random: Random) =>
  `acs:dhs:*:*:projects/shop/topics/${random.pick([...TOPICS, 'cards_*', '*'])}`;
const anyStatement = (random: Random, Effect: string) => ({
  Effect,
  Action: random.pick(ACTIONS),
  Resource: anyTopic(random),
  ...(random.chance(0.2) && { Condition: IN_OFFICE }),
});

export function attachNew(account: RamServer, key: string, name: string, statement: object) {
  account.policies.set(name, { versions: [documentOf([statement])], description: '', tags: {} });
  return account.principals.get(key)!.policies.add(name);
}

/** Gives a copy of a deployed account the access that stays outside the code. Equal choices give equal access. */
export function addOutsideAccess(account: RamServer, team: Team, random: Random) {
  const { principals } = account;
  // The principals for other services come and go, so the choices leave them out.
  const ofCode = [...principals.keys()]
    .filter((key) => PRINCIPALS.some((one) => key.includes(`-${one.split('/')[1]}`)))
    .sort();
  for (const user of ['root', 'carol', 'dave']) principals.create('User', user);
  for (const group of ['admins', 'support']) principals.create('Group', group);
  for (const role of ['AliyunServiceRoleForDts', 'AliyunServiceRoleForNatgw']) {
    principals.create('Role', role);
  }
  const join = (user: string, group: string) => principals.get(user)!.groups.add(principals.get(group)!);

  attachNew(account, 'Group/admins', 'administer', { Effect: 'Allow', Action: '*', Resource: '*' });
  join('User/root', 'Group/admins');
  principals.get('Group/support')!.policies.add('AliyunDataHubReadOnlyAccess');
  join('User/dave', 'Group/support');
  attachNew(account, 'Role/AliyunServiceRoleForDts', 'dts', anyStatement(random, 'Allow'));
  const network = { Effect: 'Allow', Action: ['vpc:*', 'ram:PassRole'], Resource: '*' };
  attachNew(account, 'Role/AliyunServiceRoleForNatgw', 'nat', network);
  attachNew(account, random.pick(ofCode), 'by-hand', anyStatement(random, 'Allow'));
  if (random.chance(0.3)) attachNew(account, random.pick(ofCode), 'guard', anyStatement(random, 'Deny'));

  // A resource that lists all members of a group would remove any other member at the next deploy.
  const listsMembers = team.membership === 'list' && team.versions[0].stacks.some(({ creates }) => creates);
  for (const key of ofCode) if (key.startsWith('Group/') && !listsMembers) join('User/carol', key);
  for (const { fields } of principals.ofKind('Role')) {
    fields.AssumeRolePolicyDocument ??= documentOf([trusting(TRUSTED[0])]);
  }
}

/** A policy that a principal had after an earlier deploy, with the text that it had then. */
export interface PastPolicy {
  key: string;
  name: string;
  document: string;
}

export function customPoliciesIn({ principals, policies }: RamServer): PastPolicy[] {
  return [...principals]
    .flatMap(([key, one]) =>
      [...one.policies].filter((name) => policies.has(name)).map((name) => [key, name]),
    )
    .sort()
    .map(([key, name]) => ({ key, name, document: policies.documentOf(name) }));
}

export interface Editing {
  random: Random;
  account: RamServer;
  past: PastPolicy[];
  /** A name that no policy or principal has yet. */
  name: string;
}

/** Changes the account in place. It gives something false if it does not apply to it. */
export type Edit = (editing: Editing) => unknown;

/** Nobody can edit a service-linked role. The order in which Terraform made the others must not matter. */
export const keysOf = ({ principals }: RamServer, kind = '') =>
  [...principals.keys()].filter((key) => key.startsWith(kind) && !key.includes('AliyunServiceRole')).sort();

type PrincipalEdit = (principal, editing: Editing, key: string) => unknown;

export function onPrincipal(kind: string, edit: PrincipalEdit, names = /./): Edit {
  return (editing) => {
    const key = editing.random.pick(keysOf(editing.account, kind).filter((one) => names.test(one)));
    return key && edit(editing.account.principals.get(key), editing, key);
  };
}

/** Most edits here would change nothing on the principals and the policies for other services, so they skip them. */
const onDataHubPrincipal = (kind: string, edit: PrincipalEdit) =>
  onPrincipal(kind, edit, /-(etl|ann|analysts|billing)|\/(root|carol|dave|admins|support)$/);
const isForDataHub = ({ document }: PastPolicy) => /"dhs:|"Action":"\*"/.test(document);

/** Edits a statement of an attached policy, whether the code or a person wrote it. */
function onStatement(effect: string, edit: (statement, random: Random, all: object[]) => unknown): Edit {
  return ({ account, random }) => {
    const editable = keysOf(account);
    const found = random.pick(
      customPoliciesIn(account)
        .filter(isForDataHub)
        .filter(({ key, document }) => editable.includes(key) && document.includes(`"${effect}"`)),
    );
    if (!found) return false;
    const all = JSON.parse(found.document).Statement;
    const before = documentOf(all);
    edit(random.pick(all.filter(({ Effect }) => Effect === effect)), random, all);
    if (all.length === 0) return account.principals.get(found.key)!.policies.delete(found.name);
    return documentOf(all) !== before && account.policies.named(found.name).versions.push(documentOf(all));
  };
}

function widen(statement, random: Random) {
  if (statement.Condition && random.chance(0.5)) delete statement.Condition;
  else if (random.chance(0.5)) statement.Action = [statement.Action, random.pick(ACTIONS)].flat();
  else statement.Resource = [statement.Resource, anyTopic(random)].flat();
}

function narrow(statement, random: Random) {
  const part = random.pick(['Action', 'Resource', 'Condition']);
  const values = [statement[part]].flat();
  const dropped = random.pick(values);
  if (part === 'Condition') statement.Condition ??= IN_OFFICE;
  else if (values.length > 1) statement[part] = values.filter((one) => one !== dropped);
  else if (part === 'Action') statement.Action = dropped.replace(/^(dhs:)?(Get)?\*.*/, 'dhs:GetRecords');
  else statement.Resource = dropped.replace(/topics\/\*$/, `topics/${random.pick(TOPICS)}`);
}

const removeStatement = (statement, _random, all: object[]) => all.splice(all.indexOf(statement), 1);
export const add = <T>(set: Set<T>, item: T) => item && !set.has(item) && set.add(item);
const addPolicy = (effect: string) =>
  (effect === 'Deny' ? onDataHubPrincipal : onPrincipal)('', (_, { account, random, name }, key) =>
    attachNew(account, key, name, anyStatement(random, effect)),
  );

export const CONSOLE_EDITS: Record<string, Edit> = {
  'attach a new policy': addPolicy('Allow'),
  'attach a policy that exists': onPrincipal('', ({ policies }, { account, random }) =>
    add(policies, random.pick([...SYSTEM, ...[...account.policies.keys()].sort()])),
  ),
  'detach a policy': onDataHubPrincipal('', ({ policies }, { random }) =>
    policies.delete(random.pick([...policies].sort())),
  ),
  'widen an Allow': onStatement('Allow', widen),
  'narrow an Allow': onStatement('Allow', narrow),
  'add a Deny': addPolicy('Deny'),
  'widen a Deny': onStatement('Deny', widen),
  'narrow a Deny': onStatement('Deny', narrow),
  'remove a Deny': onStatement('Deny', removeStatement),
  'add a member': onPrincipal('User', ({ groups }, { account, random }) =>
    add(groups, account.principals.get(random.pick(keysOf(account, 'Group')))),
  ),
  'remove a member': onDataHubPrincipal('User', ({ groups }, { account, random }) =>
    groups.delete(account.principals.get(random.pick(keysOf(account, 'Group')))),
  ),
  'change trust': onDataHubPrincipal('Role', ({ fields }, { random }) => {
    const before = JSON.parse(fields.AssumeRolePolicyDocument).Statement;
    const after = [...(random.chance(0.5) ? before : []), trusting(random.pick(TRUSTED))];
    return (fields.AssumeRolePolicyDocument = documentOf(after));
  }),
  'attach a revoked policy again': ({ account, random, past, name }) => {
    const now = customPoliciesIn(account).map((one) => JSON.stringify(one));
    const revoked = random.pick(
      past.filter((one) => isForDataHub(one) && !now.includes(JSON.stringify(one))),
    );
    if (!revoked || !account.principals.has(revoked.key)) return false;
    const free = account.policies.has(revoked.name) ? name : revoked.name;
    account.policies.set(free, { versions: [revoked.document], description: '', tags: {} });
    return account.principals.get(revoked.key)!.policies.add(free);
  },
};
