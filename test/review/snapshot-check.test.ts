// What `snapshot --check` says beside the lines that differ.
import { cli, cliJson, file } from '../support/cli';
import { attached, defined, holds, joins, never, one, plan, put, unchanged } from '../support/configs';

const snapshotOf = async (...args) => (await cli(['snapshot', ...args])).out;
const checked = async (old, next, ...flags) =>
  cliJson('snapshot', next, ...flags, '--check', file(await snapshotOf(old, ...flags)));
const writes = holds('user/alice', put('orders'));
const blocked = (principal) => [defined('stop', never('orders')), attached(principal, 'stop')];

describe('snapshot --check', () => {
  test('exits 3 where a plan hides a document, even against its own snapshot', async () => {
    const hidden = plan([
      {
        address: 'alicloud_ram_policy.p',
        actions: ['create'],
        after: { policy_name: 'p' },
        unknown: { policy_document: true, document: true, statement: true },
        expressions: { policy_document: { references: ['alicloud_datahub_subscription.s.sub_id'] } },
      },
      ...unchanged(attached('user/alice', 'p')),
    ]);
    expect(await checked(hidden, hidden)).toMatchObject({ code: 3, matches: false });
    const shown = plan(unchanged(...writes));
    expect(await checked(shown, shown)).toMatchObject({ code: 0, matches: true });
  });

  test('marks a removed Deny as a gain, also where the code has no member of its group', async () => {
    const approved = file(await snapshotOf(one([...writes, ...blocked('group/held')])));
    const { code, out } = await cli(['snapshot', one(writes), '--check', approved]);
    expect([code, out]).toEqual([1, expect.stringMatching(/group\/held is denied .*a gain/)]);
  });

  test('marks the end of a membership that brought a Deny, and no removed Allow', async () => {
    const group = blocked('group/held');
    expect((await checked(one([...group, joins('held'), ...writes]), one(group))).liftedLimits).toEqual([
      'user/alice is in group/held',
    ]);
  });
});
