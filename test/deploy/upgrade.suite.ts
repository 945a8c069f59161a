// Starts from state that an earlier release made, and deploys the same app with this one.
import { App } from 'cdktf';
import { say, useCloud } from './cloud';
import { buildRelease } from './releases';
import * as lib from '../../src';
import { SEED } from '../support/arbitraries';
import { allowedCount, faults, randomConfigurations, range } from '../support/changes';
import { apply, faultsOf } from '../support/orders';
import { scratch } from '../support/scratch';
import { declareShop, Shop } from '../support/shop';
import { synthesized } from '../support/stacks';

const cloud = useCloud(['Group/staff']);
let library: string;
beforeAll(() => void (library = buildRelease('55a0fc2')));

const byAttribute = (count, rest: Partial<Shop> = {}): Shop => ({
  user: 'attribute',
  topicResources: true,
  topics: range(count),
  ...rest,
});
const DENIES = { secrets: 4, office: true };
const SYSTEM = 'AliyunDataHubReadOnlyAccess';
const UPDATES = ['CreatePolicyVersion', 'UpdatePolicyDescription'];

/** What the app is, how many policies Alice has before and after, and what changes along with the upgrade. */
const CASES: [string, Shop, [number, number], Partial<Shop>?][] = [
  ['one policy', byAttribute(3), [1, 1]],
  ['one policy with Denies', byAttribute(3, DENIES), [1, 1]],
  ['three policies that become one', byAttribute(80), [3, 1]],
  ['five policies with Denies that become two', byAttribute(140, DENIES), [5, 2]],
  ['policies that stay several', { user: 'attribute', topics: range(150), secrets: 130 }, [3, 3]],
  ['a system policy under a Deny', byAttribute(3, { secrets: 4, variant: 'system' }), [1, 1]],
  ['a user named by attribute and by literal', byAttribute(3, { user: 'and literal', ...DENIES }), [2, 2]],
  ['the same with several policies each', byAttribute(50, { user: 'and literal', secrets: 130 }), [4, 3]],
  ['a user named by attribute and by local', byAttribute(50, { user: 'and local', ...DENIES }), [3, 2]],
  [
    'a stack that gains MigrateIds',
    byAttribute(3, { secrets: 4, variant: 'system' }),
    [1, 1],
    { migrateIds: true },
  ],
  ['a user who moves in the same deploy', byAttribute(50, DENIES), [2, 1], { moved: true }],
  [
    'a user of another stack, who moves too',
    byAttribute(3, { user: 'other stack' }),
    [1, 1],
    { moved: true },
  ],
];

const configOf = (release, shop: Shop) =>
  synthesized(declareShop(release, new App({ outdir: scratch() }), shop));
const policyNames = () => [...cloud.server.policies.keys()].sort();
const firstPolicies = () => policyNames().filter((name) => !/-\d-[0-9a-f]{10}$/.test(name));

async function deployFirstRelease(shop: Shop) {
  // In that release, the attachment for a literal name does not wait for the user.
  if (shop.user === 'and literal') {
    await cloud.project.succeed('deploy', { user: 'attribute', topics: [], library });
  }
  await cloud.project.succeed('deploy', { ...shop, library });
}

describe('with the real provider', () => {
  test.each(CASES)('%s', async (title, shop, sizes, change = {}) => {
    await deployFirstRelease(shop);
    const [before, first] = [policyNames().length, firstPolicies()];
    // A slow update of a first policy loses any race that is left open.
    cloud.server.slowAction = 'CreatePolicyVersion';
    const next = { ...shop, ...change };
    const { moments, calls } = await cloud.expectSafeDeploy(next);
    say(`${title}: ${before} to ${policyNames().length} policies, ${moments.length} moments judged`);

    expect([before, policyNames().length]).toEqual(sizes);
    expect(allowedCount(moments.at(-1)!)).toBe(allowedCount(moments[0]));
    expect(firstPolicies()).toEqual(first);
    const touchingFirst = calls.filter(({ PolicyName }) => [...first, SYSTEM].includes(PolicyName));
    expect(touchingFirst.filter(({ Action }) => !UPDATES.includes(Action))).toEqual([]);
    expect(cloud.server.refusals).toEqual([]);
    await cloud.expectEmptyPlan(next, 'shop');
  });

  test('an upgrade that fails at the first policy keeps access, and so does its retry', async () => {
    const shop = byAttribute(80);
    await deployFirstRelease(shop);
    cloud.server.failWhen = ({ Action }) => Action === 'CreatePolicyVersion';
    const failed = await cloud.project.cdktf('deploy', shop);
    expect([failed.ok, cloud.server.refusals]).toEqual([false, ['NoPermission']]);
    [cloud.server.failWhen, cloud.server.slowAction] = [undefined, 'CreatePolicyVersion'];
    const { moments } = await cloud.project.succeed('deploy', shop);
    expect(faults(failed.moments[0], moments.at(-1)!, [...failed.moments, ...moments])).toEqual([]);
    await cloud.expectCleanEnd(shop);
  });

  test('afterwards, a move makes no call, a topic can be replaced, and a second name can go', async () => {
    const shop = byAttribute(130, { user: 'and literal', office: true });
    await deployFirstRelease(shop);
    await cloud.expectSafeDeploy(shop);
    expect((await cloud.expectSafeDeploy({ ...shop, moved: true })).calls).toEqual([]);
    const last = { ...shop, moved: true, user: 'attribute', shards: 2 } as const;
    await cloud.expectSafeDeploy(last);
    expect([firstPolicies().length, cloud.server.dataHub.get('shop/topic_0000')!.ShardCount]).toEqual([1, 2]);
    await cloud.expectCleanEnd(last);
  });
});

test('the upgrade from 6e1369f makes no RAM call, and neither do MigrateIds and a move after it', async () => {
  const shop = byAttribute(3, { secrets: 4, variant: 'system' });
  await cloud.project.succeed('deploy', { ...shop, library: buildRelease('6e1369f') });
  for (const next of [shop, { ...shop, migrateIds: true }, { ...shop, moved: true }]) {
    expect((await cloud.expectSafeDeploy(next)).calls).toEqual([]);
  }
});

describe('in any order that Terraform may take', () => {
  test.each(CASES.filter(([, { user }]) => user !== 'other stack'))(
    '%s',
    (_title, shop, _sizes, change = {}) => {
      const folder = scratch();
      apply(folder, configOf(jest.requireActual(library), shop));
      expect(faultsOf(apply(folder, configOf(lib, { ...shop, ...change })))).toEqual([]);
    },
  );

  test('a user named by a literal, whose topics by attribute took three policies', () => {
    const [folder, shop] = [scratch(), byAttribute(80, { user: undefined, ...DENIES })];
    apply(folder, configOf(jest.requireActual(library), shop));
    expect(faultsOf(apply(folder, configOf(lib, shop)))).toEqual([]);
  });

  test('this can fail: without the moved blocks there is a lapse', () => {
    const [folder, shop] = [scratch(), byAttribute(3)];
    apply(folder, configOf(jest.requireActual(library), shop));
    expect(faultsOf(apply(folder, { ...configOf(lib, shop), moved: undefined }))).toEqual(['lapse']);
  });
});

test('for literal names, the output is that of the first release, but a first policy ignores its name', () => {
  const first = jest.requireActual(library);
  const variants = ['system', 'group denies', 'group allows'] as const;
  const shops: Shop[] = [
    ...randomConfigurations(SEED, 20),
    ...variants.map((variant) => ({ topics: range(150), secrets: 4, variant, tags: { team: 'a ${b}' } })),
  ];
  for (const shop of shops) {
    const expected = configOf(first, shop);
    for (const policy of Object.values<any>(expected.resource.alicloud_ram_policy)) {
      // Only the later policies had a lifecycle, for `create_before_destroy`.
      policy.lifecycle ??= { ignore_changes: ['policy_name'] };
    }
    expect(configOf(lib, shop)).toEqual(expected);
  }
});
