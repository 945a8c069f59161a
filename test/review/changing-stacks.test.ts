// Apps whose stacks come, go, are renamed, or are read one at a time.
import { cli, cliJson, file } from '../support/cli';
import { attached, Block, check, defined, diff, exported, joins, put, stacks } from '../support/configs';
import { created, stackOf } from '../support/declared';

const has = (policy, topic, principal = 'user/alice') => [
  defined(policy, put(topic)),
  attached(principal, policy),
];
const declaring = (declared, blocks: Block[] = [], more = {}) => stackOf(blocks, { declared, ...more });
const gate = async (old, next) => {
  const approved = file((await cli(['snapshot', old])).out);
  return [await diff(old, next), (await cli(['snapshot', next, '--check', approved])).code];
};
const VPC = { module: { vpc: { source: 'a' } } };

test('an export beside a stack that comes or goes gives an answer', async () => {
  const prod = stackOf([created('user/alice'), ...has('p', 'a')]);
  const [alone, both] = [
    stacks({ prod }),
    stacks({ dev: declaring({ account: '222' }, has('d', 'b')), prod }),
  ];
  const withExport = ['--with', exported({}, [])];
  expect([await diff(alone, both, ...withExport), await diff(both, alone, ...withExport)]).toEqual([1, 0]);
  expect((await cliJson('snapshot', both, ...withExport)).lines).toContainEqual(
    expect.stringContaining('user/alice@111 can'),
  );
});

test('with --stack, a stack that is left out may give a group its grants, unless it is in another account', async () => {
  const app = (account, ...members: Block[]) =>
    stacks({
      people: declaring({ account: 'main' }, [created('group/staff'), ...members]),
      streams: declaring({ account }, has('p', 'a', 'group/staff')),
    });
  const joining = (account, ...flags) =>
    diff(app(account), app(account, joins('staff')), '--stack', 'people', ...flags);
  expect([
    await joining('main'),
    await joining('other'),
    await joining('main', '--unrelated', 'stack.streams'),
  ]).toEqual([3, 0, 0]);
  expect(await cliJson('diff', app('main'), app('main'), '--stack', 'people')).toMatchObject({
    code: 0,
    notes: [expect.stringContaining('stack.streams is left out')],
  });
});

test.each<[string, (account: string) => object, number]>([
  ['the only grant', (account) => declaring({ account }, has('p', 'a')), 1],
  ['the only module', (account) => declaring({ account }, [], VPC), 3],
])('%s does not move from dev to prod unseen', async (_name, having, code) => {
  const inOnly = (env) =>
    stacks(
      Object.fromEntries(
        ['dev', 'prod'].map((one) => [one, one === env ? having(one) : declaring({ account: one })]),
      ),
    );
  expect(await gate(inOnly('dev'), inOnly('prod'))).toEqual([code, 1]);
});

test('a type that dev declares unrelated is not unrelated in prod', async () => {
  const app = (...blocks: Block[]) =>
    stacks({ dev: declaring({ unrelated: ['alicloud_ros_stack'] }, has('p', 'a')), prod: stackOf(blocks) });
  expect(await diff(app(), app(['alicloud_ros_stack', {}]))).toBe(3);
});

test.each([true, false])(
  "a stack that turns from dev's user to prod's may be in another account (declared: %s)",
  async (isDeclared) => {
    const environment = (account) =>
      declaring(isDeclared ? { account } : {}, [created('user/alice')], {
        output: { name: { value: '${alicloud_ram_user.alice.name}' } },
      });
    const app = (owner) =>
      stacks({
        dev: environment('dev'),
        prod: environment('prod'),
        audit: stackOf(
          has(
            'p',
            'a',
            `user/\${data.terraform_remote_state.cross-stack-reference-input-${owner}.outputs.name}`,
          ),
        ),
      });
    expect([await diff(app('dev'), app('prod')), await diff(app('dev'), app('dev'))]).toEqual([3, 0]);
  },
);

test("a group that an administrator's provider creates, and another grants, reaches its members", async () => {
  const byAdmin = ([type, block, id]: Block): Block => [type, { ...block, provider: 'alicloud.admin' }, id];
  const path = (name) =>
    file({
      ...stackOf([
        byAdmin(created('group/staff')),
        byAdmin(joins('staff')),
        ...has('p', 'orders', `group/${name}`),
      ]),
      provider: { alicloud: [{}, { alias: 'admin', profile: 'admin' }] },
    });
  expect([await check(path('${alicloud_ram_group.staff.name}')), await check(path('staff'))]).toEqual([0, 1]);
});

test('a declared value does not hide a new default, and a value that no access uses may change', async () => {
  const app = (usual, size) =>
    stacks({
      shop: declaring({ vars: { topic: 'a', size } }, has('p', '${var.topic}'), {
        variable: { topic: { default: usual }, size: {} },
      }),
    });
  expect([await gate(app('a', 1), app('b', 1)), await gate(app('a', 1), app('a', 2))]).toEqual([
    [3, 1],
    [0, 0],
  ]);
});

test('a stack keeps its declared account when it is renamed or split, but a new one cannot claim that of another', async () => {
  const [dev, prod] = ['dev', 'prod'].map((account) => declaring({ account }, has('p', account)));
  const main = (...blocks: Block[]) => declaring({ account: 'main' }, blocks);
  expect([
    await diff(stacks({ dev, prod }), stacks({ dev, production: prod })),
    await diff(
      stacks({ a: main(...has('p', 'a'), ...has('q', 'b')) }),
      stacks({ a: main(...has('p', 'a')), b: main(...has('q', 'b')) }),
    ),
    await diff(
      stacks({ dev, prod }),
      stacks({ dev, prod, more: declaring({ account: 'dev' }, has('q', 'dev')) }),
    ),
  ]).toEqual([0, 0, 3]);
});

test('an empty stack changes no snapshot, and an unrelated module may be deleted with its declaration', async () => {
  const shop = declaring({ unrelated: ['module.vpc'] }, has('p', 'a'), VPC);
  expect(await gate(stacks({ shop }), stacks({ shop, dns: stackOf([]) }))).toEqual([0, 0]);
  expect(await diff(stacks({ shop }), stacks({ shop: stackOf(has('p', 'a')) }))).toBe(0);
});
