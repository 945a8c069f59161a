// Resources that span services, and attachments within a resource group.
import { cli, cliJson, deny, file } from '../support/cli';
import { attached, Block, check, defined, diff, holds, never, one, put } from '../support/configs';
import { created } from '../support/declared';

const snapshotOf = async (...args) => (await cli(['snapshot', ...args])).out;
const checked = async (old, next, ...flags) =>
  cliJson('snapshot', next, ...flags, '--check', file(await snapshotOf(old, ...flags)));
const writes = holds('user/alice', put('orders'));
const blocked = (principal) => [defined('stop', never('orders')), attached(principal, 'stop')];

describe('where a statement applies', () => {
  test.each(['*', 'acs:dhs:*:*:*'])(
    'when a Deny on %s goes, the gain is on the topic that is allowed',
    async (resource) => {
      const user = created('user/alice');
      const old = one([user, ...holds('user/alice', put('orders'), deny('dhs:*', resource))]);
      const { code, out } = await cli(['diff', old, one([user, ...writes])]);
      expect([code, out]).toEqual([1, expect.stringContaining('shop/orders')]);
      expect(out).not.toContain('every resource');
    },
  );

  const inGroup = (name, statement, resource_group_id): Block[] => [
    defined(name, statement),
    [
      'alicloud_resource_manager_policy_attachment',
      {
        policy_name: name,
        policy_type: 'Custom',
        principal_type: 'IMSUser',
        principal_name: 'alice@111.onaliyun.com',
        resource_group_id,
      },
    ],
  ];

  test('a Deny within a resource group does not beat an Allow for the whole account', async () => {
    const limited = inGroup('stop', never('orders'), 'rg-a');
    expect(await check(one([...writes, ...limited]))).toBe(0);
    expect(await diff(one(limited), one([...writes, ...limited]))).toBe(1);
    expect(await check(one([...writes, ...inGroup('stop', never('orders'), '111')]))).toBe(1);
  });

  test('it beats an Allow within the same resource group, as a Deny for the whole account does', async () => {
    const allowed = inGroup('go', put('orders'), 'rg-a');
    expect(await check(one(allowed))).toBe(3);
    expect(await check(one([...allowed, ...inGroup('stop', never('orders'), 'rg-a')]))).toBe(1);
    expect(await check(one([...allowed, ...blocked('user/alice')]))).toBe(1);
  });

  test('it is a gain when a Deny for the whole account shrinks to a resource group', async () => {
    const [old, next] = ['111', 'rg-a'].map((scope) =>
      one([...writes, ...inGroup('stop', never('orders'), scope)]),
    );
    expect([await diff(old, next), (await checked(old, next)).code]).toEqual([1, 1]);
  });
});
