// Where an input leaves open who is who, or shows only part of a change, the answer may not be a certain "no".
import { cli, cliJson, deny } from '../support/cli';
import {
  attached,
  Block,
  check,
  config,
  defined,
  diff,
  FULL,
  holds,
  joins,
  never,
  one,
  put,
  stacks,
} from '../support/configs';

const analysts = holds('group/analysts', put('*'), never('orders'));

test.each<[string, Block[], Block[]]>([
  [
    'joining a group that a variable may name',
    [attached('group/${var.g}', FULL)],
    [attached('group/${var.g}', FULL), ...holds('group/a', never('x')), joins('a')],
  ],
  [
    'joining the group in a variable',
    [attached('group/a', FULL)],
    [attached('group/a', FULL), joins('${var.g}')],
  ],
  ['joining a group whose policies are elsewhere', [], [joins('admins')]],
  [
    'losing a Deny that limited no Allow here',
    holds('group/everyone', never('*')),
    holds('group/everyone', never('a')),
  ],
  [
    "a group's Deny leaving while a user has the Allow",
    [attached('user/alice', FULL), ...analysts],
    [attached('user/alice', FULL)],
  ],
  [
    "a user's Deny leaving while an unnamed user has the Allow",
    [attached('user/${var.u}', FULL), ...holds('user/alice', put('*'), never('a'))],
    [attached('user/${var.u}', FULL)],
  ],
  [
    'widening a policy that is attached by another spelling',
    [defined('app-${var.env}', put('a')), attached('user/alice', 'app-prod')],
    [defined('app-${var.env}', put('*')), attached('user/alice', 'app-prod')],
  ],
  ['widening a policy that is attached elsewhere', [defined('p', put('a'))], [defined('p', put('*'))]],
])('%s may gain, though no change would not', async (_name, old, next) => {
  expect([await diff(one(old), one(next)), await diff(one(next), one(next))]).toEqual([3, 0]);
});

test.each<[string, Block[], Block[]]>([
  ['removing an Allow with the Deny that limited it', analysts, []],
  ['narrowing an Allow in place of its Deny', analysts, holds('group/analysts', put('refunds'))],
  [
    "removing them beside a role's Allow",
    [attached('role/etl', FULL), ...analysts],
    [attached('role/etl', FULL)],
  ],
  [
    'moving a Deny from a group to its members',
    [attached('user/alice', FULL), joins('a'), ...holds('group/a', never('*'))],
    [attached('user/alice', FULL), joins('a'), ...holds('user/alice', never('*'))],
  ],
  ['adding a policy that nothing attaches', [], [defined('p', put('*'))]],
])('%s gains nothing', async (_name, old, next) => {
  expect(await diff(one(old), one(next))).toBe(0);
});

test('names that share a variable but differ in their text are different principals', async () => {
  const path = one(
    [
      attached('user/etl-${var.env}', FULL),
      ...['web-${var.env}', 'etl-${var.env}-ro', 'etl-${var.other}'].map((name) =>
        attached(`user/${name}`, 'none'),
      ),
    ].concat([defined('none', put('x'))]),
  );
  const names = ['web-${var.env}', 'etl-${var.env}-ro', 'etl-${var.other}', 'etl-prod', 'web'];
  expect(await Promise.all(names.map((name) => check(path, name)))).toEqual([1, 1, 3, 3, 1]);
});

test("two resources' iterators are not one value, and each is unchanged only while its list is", async () => {
  const iterated = (admins) =>
    one(
      [
        attached('user/${each.value}', FULL, { for_each: '${var.admins}' }),
        attached('user/${each.value}', 'none', { for_each: '${var.others}' }),
        defined('none', deny('*', '*')),
      ],
      { variable: { admins: { default: admins }, others: {} } },
    );
  const [bob, both] = [iterated({ x: 'bob' }), iterated({ x: 'bob', y: 'eve' })];
  expect([await check(bob, 'bob'), await diff(bob, bob), await diff(bob, both)]).toEqual([3, 0, 3]);
});

test('stacks with keys in variables or with two profiles may share an account, and those with two numbers do not', async () => {
  const answer = (first, second) =>
    check(
      stacks({
        groups: config([attached('group/admins', FULL)], { provider: { alicloud: [first] } }),
        people: config([joins('admins')], { provider: { alicloud: [second] } }),
      }),
    );
  const key = { access_key: '${var.key}' };
  expect([
    await answer(key, key),
    await answer({ profile: 'dev' }, { profile: 'prod' }),
    await answer({ account_id: '111' }, { account_id: '222' }),
  ]).toEqual([3, 3, 1]);
});

test('other credentials may reach another account', async () => {
  const [dev, prod] = ['dev', 'prod'].map((profile) =>
    one([attached('user/alice', FULL)], { provider: { alicloud: [{ profile }] } }),
  );
  expect(await diff(dev, prod)).toBe(3);
});

test('a module may allow what nothing else does, but not past a Deny', async () => {
  const more = { module: { iam: { source: 'x' } } };
  const answers = [put('orders'), put('other'), never('orders')].map((statement) =>
    check(one(holds('user/alice', statement), more)),
  );
  expect(await Promise.all(answers)).toEqual([0, 3, 1]);
  expect(await diff(one([], more), one([defined('p', put('*'))], more))).toBe(3);
});

test('an attachment within a resource group counts for its principal alone', async () => {
  const scoped = {
    principal_type: 'IMSUser',
    principal_name: 'alice@1.onaliyun.com',
    resource_group_id: 'rg',
  };
  const path = one([
    ['alicloud_resource_manager_policy_attachment', { policy_name: FULL, policy_type: 'System', ...scoped }],
  ]);
  expect([await check(path), await check(path, 'bob'), await diff(one([]), path)]).toEqual([3, 1, 3]);
});

test('a document from a file may have changed, and an unknown count is taken as unchanged with a note', async () => {
  const read = one([
    ['alicloud_ram_policy', { policy_name: 'p', policy_document: '${data.local_file.p.content}' }],
    attached('user/alice', 'p'),
  ]);
  expect(await diff(read, read)).toBe(3);
  const counted = one([attached('user/alice', FULL, { count: '${var.copies}' })]);
  expect(await cliJson('diff', counted, counted)).toMatchObject({
    code: 0,
    notes: [expect.stringContaining('unchanged')],
  });
});

test('check takes the example of diff where two stacks have a variable of one name', async () => {
  const granting = (topic) => config([defined(topic, put(topic)), attached('user/${var.user}', topic)]);
  const next = stacks({ a: granting('a'), b: granting('b') });
  const { principals } = await cliJson('diff', one([]), next);
  const checks = principals.map(({ gained }) => cli(['check', next, ...gained[0].example.checkArguments]));
  expect(await Promise.all(checks)).toMatchObject([{ code: 0 }, { code: 0 }]);
});
