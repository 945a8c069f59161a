// Deploys `User`, `Group` and `Role`: new names, members, and trust from variables.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TerraformVariable } from 'cdktf';
import { useCloud } from './cloud';
import { described, newStack } from './programs';
import { Program } from './project';
import { Group, Project, ProjectAccessLevel, Role, Topic, Trust, User } from '../../src';
import { range, topicName } from '../support/changes';
import { allowed } from '../support/reference';

const cloud = useCloud([]);
const { expectCleanEnd } = cloud;

const deploy = (program: Program) => cloud.project.succeed('deploy', program);
const principals = () => [...cloud.server.principals.keys()].sort();

interface Team {
  readonly user?: string;
  readonly group?: string;
  readonly role?: string;
  /** How many topics the user and the role publish to. */
  readonly topics?: number;
  /** Whether the group stands in a stack before the user's. */
  readonly isSplit?: boolean;
}

/** The user reads the project, but its group hides payments. */
function team({ user = 'alice', group, role, topics = 1, isSplit }: Team): Program {
  return (app) => {
    const first = newStack(app);
    const stack = isSplit ? newStack(app, 'people') : first;
    const project = Project.fromName(first, 'shop', 'shop');
    const member = new User(stack, 'user', { name: user });
    project.grant(member, ProjectAccessLevel.READ);
    const assumedBy = [Trust.service('fc.aliyuncs.com')];
    const publishers = [member, ...(role ? [new Role(stack, 'role', { name: role, assumedBy })] : [])];
    for (const name of range(topics).map(topicName)) {
      const topic = Topic.fromName(first, name, project, name);
      for (const publisher of publishers) topic.grantPublish(publisher);
    }
    if (!group) return;
    const members = new Group(first, 'group', { name: group, members: [member] });
    Topic.fromName(first, 'payments', project, 'payments').denySubscribe(members);
  };
}

describe('a User with a new name ends with its policies, and no call is refused', () => {
  test.each<[string, Team, number]>([
    ['with one policy', {}, 1],
    ['with several policies, in a group', { topics: 150, group: 'staff' }, 3],
    ['in a group of another stack', { group: 'staff', isSplit: true }, 2],
  ])('%s', async (_title, before, count) => {
    await deploy(team(before));
    const documents = cloud.server.documentsForUser('alice').sort();
    expect(documents).toHaveLength(count);
    const renamed = team({ ...before, user: 'alicia' });
    const { calls } = await deploy(renamed);

    expect(described(calls)).not.toContain('UpdateUser');
    expect(cloud.server.documentsForUser('alicia').sort()).toEqual(documents);
    expect(principals()).toEqual([...(before.group ? ['Group/staff'] : []), 'User/alicia']);
    expect([cloud.server.policies.size, cloud.server.refusals]).toEqual([count, []]);
    await expectCleanEnd(renamed);
  });
});

test('a renamed User whose old self has an AccessKey gets its policies, and the deploy fails at once', async () => {
  await deploy(team({ group: 'staff' }));
  const documents = cloud.server.documentsForUser('alice').sort();
  const old = cloud.server.principals.get('User/alice')!;
  old.hasAccessKey = true;
  const renamed = team({ user: 'alicia', group: 'staff' });
  const { ok } = await cloud.project.cdktf('deploy', renamed);
  expect([ok, cloud.server.refusals]).toEqual([false, ['DeleteConflict.User.AccessKey']]);
  expect(cloud.server.documentsForUser('alicia').sort()).toEqual(documents);
  expect(cloud.server.documentsForUser('alice')).toEqual([]);

  old.hasAccessKey = false;
  expect(described((await deploy(renamed)).calls)).toEqual(['DeleteUser']);
});

test('a Group and a Role with new names end with their members and policies', async () => {
  await deploy(team({ group: 'staff', role: 'billing' }));
  const inForce = (role) => [cloud.server.documentsForUser('alice').sort(), cloud.server.documentsOf(role)];
  const before = inForce('Role/billing');
  const renamed = team({ group: 'crew', role: 'Invoicing' });
  await deploy(renamed);
  expect(inForce('Role/Invoicing')).toEqual(before);
  expect([principals(), cloud.server.refusals]).toEqual([['Group/crew', 'Role/Invoicing', 'User/alice'], []]);
  await expectCleanEnd(renamed);
});

test('a Group keeps a member that the console added, also when its own last member leaves', async () => {
  const staff =
    (hasMember: boolean): Program =>
    (app) => {
      const stack = newStack(app);
      const alice = new User(stack, 'alice', { name: 'alice' });
      const group = new Group(stack, 'staff', { name: 'staff', members: hasMember ? [alice] : [] });
      Project.fromName(stack, 'shop', 'shop').grant(group, ProjectAccessLevel.READ);
    };
  const mayRead = (user) =>
    allowed(cloud.server.documentsForUser(user).flatMap((text) => JSON.parse(text).Statement)).includes(
      'GetRecords',
    );
  await deploy(staff(true));
  cloud.server.actions.CreateUser({ UserName: 'bob' });
  cloud.server.actions.AddUserToGroup({ UserName: 'bob', GroupName: 'staff' });
  expect(['alice', 'bob'].map(mayRead)).toEqual([true, true]);
  await deploy(staff(false));
  expect(['alice', 'bob'].map(mayRead)).toEqual([false, true]);
});

describe('a trust from a variable', () => {
  const ACCOUNT = '6543210987654321';
  const PODS = {
    providerArn: 'acs:ram::1234567890123456:oidc-provider/ack-rrsa-c1',
    issuer: 'https://oidc.example.com/c1',
    namespace: 'shop',
    name: 'billing',
  };
  /** Each place in a trust, with a good value. It has a role and a variable of its own. */
  const PLACES: [place: string, good: string, trust: (value: string) => Trust][] = [
    ['service', 'fc.aliyuncs.com', (value) => Trust.service(value)],
    ['account', ACCOUNT, (value) => Trust.account(value)],
    ...['externalId', 'user', 'role'].map((key): (typeof PLACES)[0] => [
      key,
      'carrier',
      (value) => Trust.account(ACCOUNT, { [key]: value }),
    ]),
    ...Object.entries(PODS).map(([key, good]): (typeof PLACES)[0] => [
      key,
      good,
      (value) => Trust.serviceAccount({ ...PODS, [key]: value }),
    ]),
  ];

  const roles =
    (isLiteral = false): Program =>
    (app) => {
      const stack = newStack(app);
      for (const [place, good, trust] of PLACES) {
        const variable = new TerraformVariable(stack, `of_${place}`, { type: 'string', default: good });
        new Role(stack, place, { name: place, assumedBy: [trust(isLiteral ? good : variable.stringValue)] });
      }
    };

  test('fails the plan in every place if it is empty, null, or has a wildcard or a quote', async () => {
    const file = join(cloud.project.folder, 'bad.tfvars.json');
    for (const spoil of [() => '', () => '*', () => null, (good) => `${good}*`, (good) => `${good}","*`]) {
      const values = PLACES.map(([place, good]) => [`of_${place}`, spoil(good)]);
      writeFileSync(file, JSON.stringify(Object.fromEntries(values)));
      const { ok, output } = await cloud.project.cdktf('diff', roles(), 'shop', [
        `-var-file=${file}`,
        '-json',
      ]);
      const messages = output
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
      const blamed = messages.map(
        ({ diagnostic }) => diagnostic?.severity === 'error' && diagnostic.snippet.code,
      );
      expect([ok, messages.filter(({ type }) => type === 'planned_change')]).toEqual([false, []]);
      expect(PLACES.filter(([place]) => !blamed.join().includes(`var.of_${place}`))).toEqual([]);
    }
  });

  test('with a good value is the trust that a literal gives', async () => {
    await deploy(roles());
    expect(principals()).toHaveLength(PLACES.length);
    await cloud.expectEmptyPlan(roles(true));
  });
});
