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

describe('a stack that refers to another', () => {
  const fromStack = (name) =>
    `\${data.terraform_remote_state.cross-stack-reference-input-${name}.outputs.name}`;
  const owner = (more) =>
    stackOf([created('user/alice')], {
      output: { name: { value: '${alicloud_ram_user.alice.name}' } },
      ...more,
    });
  const audit = (name, more = {}) => stackOf(has('p', 'a', `user/${name}`), more);

  test('moves with its declared account, also if --stack leaves that one out', async () => {
    const app = (account) =>
      stacks({ people: owner({ declared: { account } }), audit: audit(fromStack('people')) });
    const from = (account) => diff(app(account), app('prod'), '--stack', 'audit');
    expect([await from('dev'), await from('prod')]).toEqual([3, 0]);
  });

  test('may trade the reference for a declaration of the same account, but not of another', async () => {
    const app = (stack) => stacks({ dev: owner({ declared: { account: 'dev' } }), audit: stack });
    const referring = app(audit(fromStack('dev')));
    const inAccount = (account) => app(audit('alice', { declared: { account } }));
    expect([
      await diff(referring, inAccount('dev')),
      await diff(referring, inAccount('prod')),
      await diff(inAccount('prod'), referring),
    ]).toEqual([0, 3, 3]);
  });

  test('does not take over its credentials unseen', async () => {
    const app = (name, profile) =>
      stacks({
        prod: owner({ provider: { profile: 'prod' } }),
        audit: audit(name, { provider: { profile } }),
      });
    const joined = app(fromStack('prod'), 'prod');
    expect([await diff(app('alice', 'dev'), joined), await diff(app('alice', 'prod'), joined)]).toEqual([
      3, 0,
    ]);
  });

  test('gets the new declared value of a stack that --stack leaves out', async () => {
    const app = (topic) =>
      stacks({
        base: declaring({ vars: { topic } }, [], {
          variable: { topic: {} },
          output: { name: { value: '${var.topic}' } },
        }),
        shop: stackOf(has('p', fromStack('base'))),
      });
    const to = (topic) => diff(app('a'), app(topic), '--stack', 'shop');
    expect([await to('b'), await to('a')]).toEqual([1, 0]);
  });
});

const inAccountByRole = (id) => ({ provider: { assume_role: { role_arn: `acs:ram::${id}:role/ci` } } });

test("a stack that takes over another's role may have moved to that account", async () => {
  const app = (more) =>
    stacks({ prod: stackOf(has('p', 'a'), inAccountByRole(222)), tools: stackOf(has('q', 'b'), more) });
  expect(await diff(app({ provider: { profile: 'dev' } }), app(inAccountByRole(222)))).toBe(3);
});

test('a new declared value changes the module that reads it, and no other', async () => {
  const app = (size, module) =>
    stacks({ shop: declaring({ vars: { size } }, has('p', 'a'), { variable: { size: {} }, module }) });
  const reading = { vpc: { source: 'a', size: '${var.size}' } };
  expect([
    await diff(app(1, reading), app(2, reading)),
    await diff(app(1, VPC.module), app(2, VPC.module)),
  ]).toEqual([3, 0]);
});

test('a change cannot declare that a stack which --stack leaves out is in another account', async () => {
  const app = (account, ...members: Block[]) =>
    stacks({
      people: declaring({ account: 'main' }, [created('group/staff'), ...members]),
      streams: declaring({ account }, has('p', 'a', 'group/staff')),
    });
  expect(await diff(app('main'), app('other', joins('staff')), '--stack', 'people')).toBe(3);
});

test('a single file is the stack of its name in a folder of several', async () => {
  const named = (stackName, topic) => ({ ...stackOf(has('p', topic)), '//': { metadata: { stackName } } });
  const folder = stacks({ dev: named('dev', 'b'), prod: named('prod', 'a') });
  expect([
    await diff(folder, file(named('prod', 'a'))),
    await diff(folder, file(named('prod', 'b'))),
  ]).toEqual([0, 1]);
});

test('beside numbered accounts, the line of a module names no stack, as in the first files of format 1', async () => {
  const [dev, prod] = [111, 222].map((id) => stackOf(has('p', 'a'), inAccountByRole(id)));
  const { lines } = await cliJson('snapshot', stacks({ dev, prod, network: stackOf([], VPC) }));
  expect(lines).toContainEqual(expect.stringMatching(/^not read: module #\w+$/));
});

test('with --stack, a module in a stack that is left out may give a group its grants', async () => {
  const app = (declared, ...members: Block[]) =>
    stacks({ people: stackOf([created('group/staff'), ...members]), streams: declaring(declared, [], VPC) });
  const joining = (declared, ...flags) =>
    diff(app(declared), app(declared, joins('staff')), '--stack', 'people', ...flags);
  expect([
    await joining({}),
    await joining({ unrelated: ['module.vpc'] }),
    await joining({}, '--unrelated', 'module.vpc'),
  ]).toEqual([3, 0, 0]);
});
