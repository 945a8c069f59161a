// Edits that change what a policy would be named: a wrapper around its stack, a new prefix, and a second workspace.
import { TerraformVariable } from 'cdktf';
import { Construct } from 'constructs';
import { useCloud } from './cloud';
import { Program } from './project';
import { buildRelease } from './releases';
import * as lib from '../../src';
import { allowedCount, range } from '../support/changes';
import { allowed } from '../support/reference';
import { declareShop, Shop } from '../support/shop';

const cloud = useCloud(['User/alice', 'Group/staff']);
const { expectSafeDeploy, expectEmptyPlan, statementsOf } = cloud;

const firstPolicies = () =>
  [...cloud.server.policies.keys()].filter((name) => !/-\d-[0-9a-f]{10}$/.test(name));

/** Deploys with no lapse and no leak, and with the same access and the same first policies afterwards. */
async function expectKept(program: Program) {
  const before = firstPolicies();
  const { moments, calls } = await expectSafeDeploy(program);
  expect(allowedCount(moments.at(-1)!)).toBe(allowedCount(moments[0]));
  expect([firstPolicies(), cloud.server.refusals]).toEqual([before, []]);
  const touchingFirst = calls.filter(({ PolicyName }) => before.includes(PolicyName));
  expect(touchingFirst.filter(({ Action }) => /^(Detach|Delete)/.test(Action))).toEqual([]);
}

const withPrefix =
  (shop: Shop, prefix: (stack) => string, isWrapped = false): Program =>
  (app) => {
    const stack = declareShop(lib, isWrapped ? new Construct(app, 'team') : app, shop);
    lib.DataHubDefaults.set(stack, { policyNamePrefix: prefix(stack) });
  };

/** Deploys another topic in a second workspace, and destroys it. Those of the first workspace stay throughout. */
async function expectSecondWorkspace(prefix: (stack) => string, flags: string[] = []) {
  const before = cloud.server.documentsOf('User/alice');
  const staging = withPrefix({ topics: [500] }, prefix);
  await cloud.project.terraform(['workspace', 'new', 'staging'], 'shop');
  const { calls } = await cloud.project.succeed('deploy', staging, 'shop', flags);
  expect(calls.map(({ Action, PolicyName }) => `${Action} ${PolicyName.slice(0, -11)}`)).toEqual([
    'CreatePolicy datahub-staging-shop-user-alice',
    'AttachPolicyToUser datahub-staging-shop-user-alice',
  ]);
  expect(allowed(statementsOf('User/alice'), { topic: 'topic_0500' })).toContain('PutRecords');
  await cloud.project.succeed('destroy', staging, 'shop', flags);
  expect(cloud.server.documentsOf('User/alice')).toEqual(before);
}

// Alice has two policies, and her group has one.
const SHOP: Shop = { topics: range(150), secrets: 4, variant: 'group denies' };

describe.each(['55a0fc2', '6e1369f', 'b79ea94', 'this version'])('from the state of %s', (release) => {
  let library: string | undefined;
  beforeAll(() => void (library = release === 'this version' ? undefined : buildRelease(release)));

  test('a stack moves into a wrapper construct, and then gets a new prefix, with no lapse', async () => {
    // The app makes Alice, so her name is an attribute. That of her group is a literal.
    cloud.server.principals.delete('User/alice');
    const shop: Shop = { ...SHOP, user: 'attribute' };
    await cloud.project.succeed('deploy', { ...shop, library });
    await expectKept((app) => void declareShop(lib, new Construct(app, 'team'), shop));
    const prefixed = withPrefix(shop, () => 'sales', true);
    await expectKept(prefixed);
    await expectEmptyPlan(prefixed);
  });

  test('the prefix gets the workspace with no lapse, and a second workspace of the account deploys', async () => {
    const prefix = () => 'datahub-${terraform.workspace}';
    await cloud.project.succeed('deploy', { ...SHOP, library });
    await expectKept(withPrefix(SHOP, prefix));
    await expectSecondWorkspace(prefix);
  });
});

test('a prefix from a variable keeps two workspaces apart, and a new value of it is no lapse', async () => {
  const prefixOf = (value) => (stack) =>
    new TerraformVariable(stack, 'prefix', { default: value }).stringValue;
  await expectSafeDeploy(withPrefix(SHOP, prefixOf('datahub-dev')));
  await expectKept(withPrefix(SHOP, prefixOf('datahub-test')));
  await expectSecondWorkspace(prefixOf('datahub-test'), ['-var=prefix=datahub-staging']);
});
