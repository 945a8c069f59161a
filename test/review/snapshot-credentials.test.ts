// What the keys and profiles of a provider do to a snapshot.
import { allow, cli, cliJson, file, onTopic, TOPICS } from '../support/cli';
import { attached, Block, defined, diff, holds, never, one, plan, put, unchanged } from '../support/configs';
import { stackOf } from '../support/declared';

const snapshotOf = async (...args) => (await cli(['snapshot', ...args])).out;
const checked = async (old, next, ...flags) =>
  cliJson('snapshot', next, ...flags, '--check', file(await snapshotOf(old, ...flags)));
const writes = holds('user/alice', put('orders'));
const blocked = (principal) => [defined('stop', never('orders')), attached(principal, 'stop')];

describe('credentials and the snapshot', () => {
  const keys = (id) => ({ access_key: id, secret_key: 'dummy-secret' });
  const subscribed: Block[] = [
    ['alicloud_datahub_subscription', { project_name: 'shop', topic_name: 'orders' }, 'billing'],
    ...holds(
      'user/alice',
      allow(
        'dhs:GetSubscription',
        `${TOPICS}orders/subscriptions/\${alicloud_datahub_subscription.billing.sub_id}`,
      ),
    ),
  ];
  const INPUTS = {
    stack: (provider) =>
      file(stackOf(subscribed, { provider, module: { vpc: { source: 'alibaba/vpc/alicloud' } } })),
    plan: (provider) => {
      const expressions = Object.fromEntries(
        Object.entries(provider).map(([name, constant_value]) => [name, { constant_value }]),
      );
      return plan(unchanged(...writes), { alicloud: { name: 'alicloud', expressions } });
    },
  };

  describe.each(Object.keys(INPUTS))('of a %s', (kind) => {
    const input = INPUTS[kind];

    test.each([{}, { account_id: '111' }])(
      'a key that is written out leaves no trace, beside %j',
      async (more) => {
        const [laptop, ci] = [input({ ...keys('laptop'), ...more }), input(more)];
        expect(await snapshotOf(laptop)).toContain('user/alice');
        expect(await snapshotOf(laptop)).toBe(await snapshotOf(ci));
        expect([await diff(laptop, ci), await diff(ci, laptop)]).toEqual([0, 0]);
      },
    );

    test('another profile counts, unless the provider is declared unrelated', async () => {
      const [laptop, ci] = [input({ profile: 'laptop' }), input({ profile: 'ci' })];
      const flags = ['--unrelated', 'provider.alicloud'];
      expect([(await checked(laptop, ci)).code, await diff(laptop, ci)]).toEqual([1, 3]);
      expect([(await checked(laptop, ci, ...flags)).code, await diff(laptop, ci, ...flags)]).toEqual([0, 0]);
      expect(await snapshotOf(laptop, ...flags)).toBe(await snapshotOf(input({}), ...flags));
    });
  });

  test('two keys in one stack do not become one account', async () => {
    const providers = { provider: { alicloud: [keys('first'), { ...keys('second'), alias: 'other' }] } };
    const elsewhere = blocked('user/alice').map(([type, attributes]): Block => [
      type,
      { ...attributes, provider: 'alicloud.other' },
    ]);
    expect((await cli(['who-can', one([...writes, ...elsewhere], providers), ...onTopic()])).out).toContain(
      'user/alice',
    );
  });
});
