// An attribute or a type that we do not read is not taken as harmless.
import { cli, cliJson, file } from '../support/cli';
import { attached, check, defined, diff, FULL, holds, never, one, plan, put } from '../support/configs';

const snapshotOf = async (...args) => (await cli(['snapshot', ...args])).out;
const checked = async (old, next, ...flags) =>
  cliJson('snapshot', next, ...flags, '--check', file(await snapshotOf(old, ...flags)));
const writes = holds('user/alice', put('orders'));

describe('what we do not read', () => {
  const withAttribute = (more) => one([defined('p', put('orders')), attached('user/alice', 'p', more)]);

  test('an unknown attribute is a doubt when it comes, changes or goes, and not while it stays', async () => {
    const [none, first, second] = [{}, { valid_until: '2030' }, { valid_until: '2040' }].map(withAttribute);
    for (const [old, next] of [
      [none, first],
      [first, second],
      [first, none],
    ]) {
      expect([1, 3]).toContain(await diff(old, next));
      expect((await checked(old, next)).code).toBe(1);
    }
    expect(await diff(first, first)).toBe(0);
    expect(
      await diff(none, withAttribute({ valid_until: null, depends_on: ['a.b'], timeouts: { create: '1m' } })),
    ).toBe(0);
  });

  test('a Deny whose attachment has an unknown attribute does not block for certain', async () => {
    expect(
      await check(
        one([
          ...writes,
          defined('stop', never('orders')),
          attached('user/alice', 'stop', { valid_until: '2030' }),
        ]),
      ),
    ).toBe(3);
  });

  test('in a plan, it is a doubt when the code changes or drops it, and not when the provider computes it', async () => {
    const [type, before] = attached('user/alice', FULL, { valid_until: '2030' });
    const planned = (valid_until, more?) =>
      diff(
        plan([
          {
            address: `${type}.a`,
            actions: ['delete', 'create'],
            before,
            after: { ...before, valid_until },
            ...more,
          },
        ]),
      );
    expect(await planned('2040', { expressions: { valid_until: { constant_value: '2040' } } })).toBe(3);
    expect(await planned(null)).toBe(3);
    expect(await planned(undefined, { unknown: { valid_until: true } })).toBe(0);
    expect(await planned('2030')).toBe(0);
  });

  test.each([
    ['st-alicloud_ram_policy', 3],
    ['alibabacloudstack_ram_role_policy_attachment', 3],
    ['alicloud_ros_stack', 3],
    ['alicloud_oos_execution', 3],
    ['alicloud_cloud_control_resource', 3],
    ['alicloud_oos_parameter', 0],
    ['alicloud_oos_secret_parameter', 0],
    ['aws_ram_resource_share', 0],
    ['alicloud_oss_bucket', 0],
  ])('a new %s makes diff exit %i, and the snapshot agrees', async (type, code) => {
    const [old, next] = [one(writes), one([...writes, [type, { name: 'x' }]])];
    expect([await diff(old, next), (await checked(old, next)).code]).toEqual([code, code && 1]);
  });
});
