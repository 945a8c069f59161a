// The fixture lists every resource type of the eight families in provider 1.246.0, 1.289.0 and 2.0.0-beta3.
import { HARMLESS_TYPES, isUnreadType, READ_TYPES } from '../../src/readers/resources/resource-types';
import TYPES from '../fixtures/provider-identity-types.json';
import { cliJson, onTopic } from '../support/cli';
import { attached, Block, diff, FULL, one, plan } from '../support/configs';

test('every type in our table exists in the provider, and is sorted only once', () => {
  const sorted = [...READ_TYPES.keys(), ...HARMLESS_TYPES.keys()];
  expect(sorted.filter((type) => !TYPES.includes(type))).toEqual([]);
  expect(
    TYPES.filter(
      (type) => sorted.filter((other) => other === type).length + Number(isUnreadType(type)) !== 1,
    ),
  ).toEqual([]);
});

test.each([
  'alicloud_cloud_sso_access_assignment',
  'alicloud_ims_oidc_provider',
  'alicloud_resource_manager_control_policy',
  'alicloud_ros_stack',
  'alicloud_ram_type_of_next_year',
])('%s is a doubt when it comes, changes or goes, and not when it stays or is renamed', async (type) => {
  const [none, first, second, renamed] = (
    [[], [[type, { a: 1 }]], [[type, { a: 2 }]], [[type, { a: 1, description: 'new' }, 'other']]] as Block[][]
  ).map((blocks) => one(blocks));
  expect(
    await Promise.all([diff(none, first), diff(first, second), diff(first, none), diff(first, renamed)]),
  ).toEqual([3, 3, 3, 0]);
  expect(await diff(first, second, '--unrelated', `${type}.r0`)).toBe(0);

  const change = { address: `${type}.a`, before: { a: 1 } };
  expect(await diff(plan([{ ...change, actions: ['update'], after: { a: 1 }, unknown: { b: true } }]))).toBe(
    3,
  );
  expect(await diff(plan([{ ...change, actions: ['no-op'] }]))).toBe(0);
});

test('every other answer notes what is not read', async () => {
  const path = one([attached('user/alice', FULL), ['alicloud_ros_stack', {}, 'legacy']]);
  for (const args of [['report'], ['lint'], ['check', ...onTopic()], ['who-can', ...onTopic()]]) {
    expect((await cliJson(args[0], path, ...args.slice(1))).notes).toEqual([
      'alicloud_ros_stack.legacy is not read',
    ]);
  }
});
