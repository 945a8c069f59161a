// Only what is certainly there may block or excuse access, and what we do not read is not harmless.
import { Operation, StackAccess } from '../../src';
import { allow, cli, cliJson, deny, file, onTopic, TOPICS } from '../support/cli';
import {
  attached,
  Block,
  check,
  defined,
  diff,
  exported,
  FULL,
  holds,
  joins,
  never,
  one,
  plan,
  put,
  textOf,
  unchanged,
} from '../support/configs';
import { created, stackOf } from '../support/declared';
import { alice, newStack, publish } from '../support/stacks';

const snapshotOf = async (...args) => (await cli(['snapshot', ...args])).out;
const checked = async (old, next, ...flags) =>
  cliJson('snapshot', next, ...flags, '--check', file(await snapshotOf(old, ...flags)));
const writes = holds('user/alice', put('orders'));
const blocked = (principal) => [defined('stop', never('orders')), attached(principal, 'stop')];

describe.each([
  ['a Deny', blocked('user/alice'), exported({ stop: [never('orders')] }, [['user/alice', 'stop']])],
  [
    'a membership that brings a Deny',
    [...blocked('group/held'), joins('held')],
    exported({ stop: [never('orders')] }, [['group/held', 'stop']], { held: ['alice'] }),
  ],
])('an export is the past: %s', (_, limit, past) => {
  const [old, next] = [one([...writes, ...limit]), one(writes)];

  test('blocks for certain while the code has it, and not after', async () => {
    expect(await check(old, 'alice', '--with', past)).toBe(1);
    expect([0, 3]).toContain(await check(next, 'alice', '--with', past));
    expect((await cli(['who-can', next, ...onTopic(), '--with', past])).out).toContain('user/alice');
  });

  test('is a gain when the code removes it', async () => {
    expect(await diff(old, next, '--with', past)).toBe(1);
    expect((await checked(old, next, '--with', past)).code).toBe(1);
  });

  test('does not excuse a new Allow', async () => {
    expect([1, 3]).toContain(await diff(one(holds('user/alice', put('logs'))), next, '--with', past));
  });

  test('makes no doubt where nothing changes', async () => {
    expect([
      await diff(next, next, '--with', past),
      (await checked(next, next, '--with', past)).code,
    ]).toEqual([0, 0]);
  });

  test('does not make an assertion of StackAccess pass', () => {
    const stack = newStack();
    publish(stack);
    const access = StackAccess.of(stack, undefined, { with: [past] });
    const request = { operation: Operation.PUT_RECORDS, project: 'shop', topic: 'orders' };
    expect(() => access.assertOnly([], request)).toThrow('user/alice');
    expect(() => access.assertCannot(alice[0], request)).toThrow('only the export has');
  });
});

test('an Allow that only an export has adds access', async () => {
  expect(
    await check(one(writes), 'bob', '--with', exported({ old: [put('orders')] }, [['user/bob', 'old']])),
  ).toBe(0);
});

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

describe('the true scope', () => {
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

test('a moved block may come, and go after its work, but a new subscription is another one', async () => {
  const side = (id, moved?) => {
    const resource = `${TOPICS}orders/subscriptions/\${alicloud_datahub_subscription.${id}.sub_id}`;
    const blocks: Block[] = [
      ['alicloud_datahub_subscription', { project_name: 'shop', topic_name: 'orders' }, id],
      [
        'alicloud_ram_policy',
        { policy_name: 'p', policy_document: textOf(allow('dhs:GetSubscription', resource)) },
      ],
      attached('user/alice', 'p'),
    ];
    return one(blocks, { moved });
  };
  const moving = side('billing', [
    { from: 'alicloud_datahub_subscription.old', to: 'alicloud_datahub_subscription.billing' },
  ]);
  expect([await diff(side('old'), moving), await diff(moving, side('billing'))]).toEqual([0, 0]);
  expect([1, 3]).toContain(await diff(side('old'), side('billing')));
});
