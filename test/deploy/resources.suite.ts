// Deploys apps that create their own users and topics.
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { useCloud } from './cloud';
import { generateBindings } from './project';
import { allowedCount, faults, range } from '../support/changes';
import { allowed } from '../support/reference';
import { run } from '../support/run';
import { ROOT, scratch } from '../support/scratch';
import { Shop } from '../support/shop';

const cloud = useCloud([]);
const { expectCleanEnd, expectSafeDeploy, statementsOf } = cloud;
const actionsOf = (calls) => calls.map(({ Action }) => Action);

test('the example with generated bindings type-checks, deploys and is destroyed whole', async () => {
  const folder = scratch();
  cpSync(join(ROOT, 'test/deploy/two-stacks'), folder, {
    recursive: true,
    filter: (path) => !path.endsWith('.gen'),
  });
  mkdirSync(join(folder, 'node_modules'));
  for (const name of ['cdktf', 'constructs', '@types']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  }
  symlinkSync(ROOT, join(folder, 'node_modules/cdktf-alicloud-datahub-access'));
  await generateBindings(folder);
  const options = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'node16', '--types', 'node'];
  run(folder, join(ROOT, 'node_modules/.bin/tsc'), [...options, 'main.ts']);

  await cloud.project.succeed('deploy', folder);
  const { policies, dataHub, refusals } = cloud.server;
  expect([...policies].map(([name, { tags }]) => [name.slice(0, -11), tags]).sort()).toEqual(
    ['group-analysts', 'role-billing', 'user-checkout'].map((who) => [
      `datahub-streams-${who}`,
      { team: 'shop' },
    ]),
  );
  const subscription = [...dataHub.values()].find(({ SubId }) => SubId)!.SubId;
  expect(allowed(statementsOf('User/checkout'))).toEqual(['GetTopic', 'ListShard', 'PutRecords']);
  expect(allowed(statementsOf('Role/billing'), { subscription })).toContain('CommitOffset');
  expect(allowed(statementsOf('Role/billing'), { subscription: 'other' })).not.toContain('CommitOffset');
  expect(allowed(statementsOf('Group/analysts'))).toContain('GetRecords');
  expect(allowed(statementsOf('Group/analysts'), { topic: 'payments' })).not.toContain('GetRecords');
  expect(refusals).toEqual([]);
  await cloud.expectEmptyPlan(folder, 'people');
  await expectCleanEnd(folder, 'streams');
});

test.each(['attribute', 'other stack'] as const)('moving a user makes no RAM call: %s', async (user) => {
  const shop: Shop = { user, topics: range(150), secrets: 4 };
  await expectSafeDeploy(shop);
  expect(cloud.server.policies.size).toBe(2);
  expect((await expectSafeDeploy({ ...shop, moved: true })).calls).toEqual([]);
  await expectCleanEnd({ ...shop, moved: true }, 'shop');
});

test('a topic is replaced while its principal has several policies', async () => {
  const shop: Shop = { user: 'attribute', topicResources: true, topics: range(120) };
  await expectSafeDeploy(shop);
  expect(cloud.server.policies.size).toBe(2);
  const { calls } = await expectSafeDeploy({ ...shop, shards: 2 });
  expect(actionsOf(calls)).toEqual(['DeleteTopic', 'CreateTopic']);
  expect(cloud.server.dataHub.get('shop/topic_0000')).toMatchObject({ ShardCount: 2 });
  await expectCleanEnd({ ...shop, shards: 2 });
});

test('tags are edited in place', async () => {
  const shop: Shop = { user: 'attribute', topics: range(150), tags: { team: 'shop', old: 'x', kept: 'y' } };
  await expectSafeDeploy(shop);
  const tags = { team: 'sales', kept: 'y', added: '${not.evaluated}' };
  const { calls } = await expectSafeDeploy({ ...shop, tags });
  expect([...new Set(actionsOf(calls))].sort()).toEqual(['TagResources', 'UntagResources']);
  expect([...cloud.server.policies.values()].map((policy) => policy.tags)).toEqual([tags, tags]);
  await expectCleanEnd({ ...shop, tags });
});

test('with dependsOn, a user who is named by a literal is created before the attachments', async () => {
  const shop: Shop = { user: 'literal after her', topics: range(150) };
  cloud.server.slowAction = 'CreateUser';
  const { calls } = await expectSafeDeploy(shop);
  expect([calls[0].Action, cloud.server.refusals]).toEqual(['CreateUser', []]);
  await expectCleanEnd(shop);
});

describe('renaming a user', () => {
  test('with one policy lapses for a moment, as the manual says', async () => {
    const shop: Shop = { user: 'attribute', topics: range(3) };
    await expectSafeDeploy(shop);
    const { moments } = await cloud.project.succeed('deploy', { ...shop, userName: 'alicia' });
    expect(faults(moments[0], moments.at(-1)!, moments)).toEqual(['lapse']);
    expect(allowedCount(cloud.server.documentsOf('User/alicia'))).toBe(allowedCount(moments[0]));
    await expectCleanEnd({ ...shop, userName: 'alicia' });
  });

  test('with several policies cannot delete the old ones until they are detached by hand', async () => {
    const shop: Shop = { user: 'attribute', topics: range(150) };
    await expectSafeDeploy(shop);
    const { policies, principals, refusals } = cloud.server;
    const old = [...policies.keys()];
    // The provider retries the deletion for 26 minutes. Meanwhile, do what the manual says.
    cloud.server.failWhen = () => {
      const attached = principals.get('User/alicia')?.policies;
      if (refusals.includes('DeleteConflict.Policy.User') && attached?.size === 2 * old.length) {
        for (const name of old) attached.delete(name);
      }
      return false;
    };
    await expectSafeDeploy({ ...shop, userName: 'alicia' });
    expect(refusals).toContain('DeleteConflict.Policy.User');
    await expectCleanEnd({ ...shop, userName: 'alicia' });
  });
});

describe('replacing a principal', () => {
  const GUARDED: Shop = { user: 'attribute', topics: range(3), secrets: 4, variant: 'system' };
  const USER = 'alicloud_ram_user.alice';

  /** She is new and has all her policies again. Her access stopped meanwhile, but never grew. */
  function expectRestored(moments: string[][], calls, kind = 'User') {
    expect(actionsOf(calls)).toEqual(expect.arrayContaining([`Delete${kind}`, `Create${kind}`]));
    expect([...moments.at(-1)!].sort()).toEqual([...moments[0]].sort());
    expect(faults(moments[0], moments.at(-1)!, moments)).toEqual(['lapse']);
    expect(cloud.server.refusals).toEqual([]);
  }

  test.each<[string, Partial<Shop>, string]>([
    ['a user', {}, USER],
    ['one user of a for_each', { forEach: true }, `${USER}["a"]`],
    ['a role', { role: { force: false } }, 'alicloud_ram_role.alice'],
    ['a role with force', { role: { force: true } }, 'alicloud_ram_role.alice'],
  ])('attaches the policies again in the same apply: %s', async (_title, change, address) => {
    const shop = { ...GUARDED, ...change };
    await expectSafeDeploy(shop);
    const { moments, calls } = await cloud.project.succeed('deploy', shop, 'shop', [`-replace=${address}`]);
    expectRestored(moments, calls, shop.role && 'Role');
    expect(actionsOf(calls).filter((action) => /^(Create|Delete)Policy/.test(action))).toEqual([]);
    await expectCleanEnd(shop);
  });

  test('a user who was deleted by hand comes back with her policies, or is destroyed with the rest', async () => {
    const { moments } = await expectSafeDeploy(GUARDED);
    cloud.server.principals.clear();
    expect((await expectSafeDeploy(GUARDED)).moments.at(-1)).toEqual(moments.at(-1));
    cloud.server.principals.clear();
    await cloud.project.succeed('destroy', GUARDED);
    expect(cloud.server.policies.size).toBe(0);
  });

  test('with several policies fails and changes nothing, and the steps of the manual work', async () => {
    const shop = { ...GUARDED, topics: range(150) };
    await expectSafeDeploy(shop);
    const failed = await cloud.project.cdktf('deploy', shop, 'shop', [`-replace=${USER}`]);
    expect([failed.ok, failed.calls]).toEqual([false, []]);
    expect(cloud.server.refusals.splice(0)).toEqual(['EntityAlreadyExists.User']);
    const gone = await cloud.project.succeed('destroy', shop, 'shop', [`-target=${USER}`]);
    const back = await cloud.project.succeed('deploy', shop);
    expectRestored([...gone.moments, ...back.moments], [...gone.calls, ...back.calls]);
    await expectCleanEnd(shop);
  });

  test('of another stack works by the steps of the manual', async () => {
    const shop: Shop = { ...GUARDED, user: 'other stack' };
    await expectSafeDeploy(shop);
    const addresses = (await cloud.project.terraform(['state', 'list'], 'shop')).split('\n');
    const targets = addresses.filter((one) => one.includes('_attachment.')).map((one) => `-target=${one}`);
    const steps = [
      await cloud.project.succeed('destroy', shop, 'shop', targets),
      await cloud.project.succeed('deploy', shop, 'people', [`-replace=${USER}`]),
      await cloud.project.succeed('deploy', shop, 'shop'),
    ];
    expectRestored(
      steps.flatMap(({ moments }) => moments),
      steps.flatMap(({ calls }) => calls),
    );
  });
});

test('a stack with MigrateIds deploys, and plans no change', async () => {
  const shop: Shop = {
    user: 'attribute',
    topics: range(150),
    secrets: 4,
    variant: 'system',
    migrateIds: true,
  };
  await expectSafeDeploy(shop);
  expect(cloud.server.policies.size).toBe(2);
  await expectCleanEnd(shop);
});
