// Each doubt names a flag, and that flag settles it.
import { TerraformHclModule, TerraformVariable } from 'cdktf';
import * as lib from '../../src';
import { allow, cli, cliJson, deny, file, onTopic, policy, TOPICS } from '../support/cli';
import {
  attached,
  check,
  defined,
  diff,
  exported,
  FULL,
  holds,
  joins,
  never,
  one,
  put,
  textOf,
} from '../support/configs';
import { alice, newStack, ownResource, publish, synthesized } from '../support/stacks';

const said = async (...args) => (await cli(args)).out;
const reply = (PolicyName, PolicyType, ...statements) =>
  file({
    Policy: { PolicyName, PolicyType },
    DefaultPolicyVersion: { PolicyDocument: textOf(...statements) },
  });

test.each([
  ['AdministratorAccess', 0, 0],
  ['PowerUserAccess', 0, 0],
  ['AliyunDTSRolePolicy', 0, 0],
  ['ReadOnlyAccess', 1, 0],
  ['AliyunOSSReadOnlyAccess', 1, 1],
  ['AliyunFCFullAccess', 1, 1],
  ['AliyunDataWorksFullAccess', 3, 3],
])(
  'with %s, writing exits %i and reading %i, and a grant beside it is certain',
  async (name, write, read) => {
    const path = one([attached('user/alice', name)]);
    expect([await check(path), await check(path, 'alice', '--operation', 'GetRecords')]).toEqual([
      write,
      read,
    ]);
    expect(await check(one([attached('user/alice', name), ...holds('user/alice', put('*'))]))).toBe(0);
    expect(await diff(path, one([]))).toBe(0);
  },
);

test('an unknown system policy is settled by its text, or by the word of the user, which is printed', async () => {
  const name = 'AliyunStreamFullAccess';
  const path = one([attached('user/alice', name)]);
  expect(await said('check', path, ...onTopic())).toContain(
    `(give --with FILE, or give --unrelated ${name})`,
  );
  expect(await check(path, 'alice', '--with', reply(name, 'System', put('*')))).toBe(0);
  expect(await check(path, 'alice', '--with', reply(name, 'Custom', put('*')))).toBe(3);
  expect(await cliJson('check', path, ...onTopic(), '--unrelated', name)).toMatchObject({
    code: 1,
    notes: [`${name} is declared to have no bearing on access`],
  });
});

test('--unrelated hides nothing that we can read', async () => {
  const path = one([defined('p', put('*')), attached('user/alice', 'p')]);
  const names = ['p', 'alicloud_ram_policy.r0', 'alicloud_ram_user_policy_attachment.r1'];
  expect(await diff(one([]), path, ...names.flatMap((name) => ['--unrelated', name]))).toBe(1);
  expect(await cli(['report', path, '--unrelated', FULL])).toMatchObject({
    code: 2,
    err: expect.stringContaining('cannot be declared'),
  });
});

test('--with does not replace a text that the input has', async () => {
  const path = one([defined('p', put('*')), attached('user/alice', 'p')]);
  expect(await check(path, 'alice', '--with', reply('p', 'Custom', never('*')))).toBe(0);
  expect((await cli(['report', path, '--with', policy(put('a'))])).err).toContain('does not name its policy');
});

test.each<[string, string, string]>([
  [
    'a module that changes',
    one([], { module: { vpc: { source: 'a' } } }),
    one([], { module: { vpc: { source: 'b' } } }),
  ],
  [
    'a group that is left beside a module',
    ...([[joins('a')], []].map((more) =>
      one([...holds('group/a', put('a')), ...more], { module: { vpc: {} } }),
    ) as [string, string]),
  ],
  ['a group that is defined elsewhere', one([]), one([joins('admins')])],
  ['leaving such a group', one([joins('limited')]), one([])],
  ['a policy that is attached elsewhere', one([defined('p', put('a'))]), one([defined('p', put('*'))])],
  ['a Deny for Allows elsewhere', one(holds('user/alice', never('*'))), one([])],
  ['a policy that is defined elsewhere', one([]), one([attached('user/alice', 'legacy')])],
])('the flag that diff names for %s settles it', async (_name, old, next) => {
  const { code, out } = await cli(['diff', old, next]);
  const [, name] = /--unrelated ([^\s,)]+)/.exec(out)!;
  expect([code, await diff(old, next, '--unrelated', name)]).toEqual([3, 0]);
});

test('--var gives a list its addresses, and refuses a value that would fail the plan', async () => {
  const stack = newStack();
  const [topic, offices] = [
    ['topic', 'string'],
    ['offices', 'list(string)'],
  ].map(([id, type]) => new TerraformVariable(stack, id, { type }));
  publish(stack, { topics: [topic.stringValue], conditions: { sourceIps: offices.listValue } });
  const path = file(synthesized(stack));
  expect(await said('check', path, ...onTopic())).toMatch(
    /give --var topic=VALUE[^]*give --var offices=VALUE/,
  );
  const from = (address, ...pairs) =>
    check(path, 'alice', '--source-ip', address, ...pairs.flatMap((pair) => ['--var', pair]));
  const given = ['topic=Orders', 'offices=["192.0.2.7/32", "10.0.0.0/8"]'];
  expect([await from('192.0.2.7', ...given), await from('192.0.2.8', ...given)]).toEqual([0, 1]);
  expect([
    await from('10.0.0.1', 'topic=*'),
    await from('10.0.0.1', 'offices=10.0.0.1'),
    await from('10.0.0.1', 'topic'),
  ]).toEqual([2, 2, 2]);
  expect(await said('report', path, '--var', 'topik=a')).toContain('topik is not used');
});

describe('an export', () => {
  const everything = [allow('dhs:*', '*')];
  const limited = [defined('limit', never('*')), attached('user/alice', 'limit')];
  const account = exported({ [FULL]: everything, limit: [never('*')] }, [
    ['user/alice', FULL],
    ['user/alice', 'limit'],
  ]);

  test('shows what a removed Deny held back, although it still has that Deny', async () => {
    expect([await diff(one(limited), one([])), await diff(one(limited), one([]), '--with', account)]).toEqual(
      [3, 1],
    );
    expect(
      await diff(
        one(limited),
        one([]),
        '--with',
        exported({ limit: [never('*')] }, [['user/alice', 'limit']]),
      ),
    ).toBe(0);
  });

  test('shows an attachment made outside the code as a gain, with a note on the account', async () => {
    const wider = exported({ p: [put('a')], [FULL]: everything }, [
      ['user/alice', 'p'],
      ['user/bob', FULL],
    ]);
    const code = one([defined('p', put('a')), attached('user/alice', 'p')]);
    expect(await cliJson('diff', code, wider)).toMatchObject({
      code: 1,
      principals: [{ principal: 'user/bob' }],
      notes: [expect.stringContaining('taken to be the account 111')],
    });
    expect([await diff(wider, code), await diff(code, wider, '--with', wider)]).toEqual([0, 0]);
  });

  test("is no stack's account if that names another", async () => {
    const code = one([attached('user/alice', FULL)], { provider: { alicloud: [{ account_id: '222' }] } });
    expect(await diff(exported({ [FULL]: everything }, [['user/alice', FULL]]), code)).toBe(1);
  });

  test('is read by every command', async () => {
    const path = exported({ p: [put('*')] }, [['group/staff', 'p']], { staff: ['alice'] });
    expect(await check(path)).toBe(0);
    expect(await said('who-can', path, ...onTopic())).toContain('through group/staff');
    expect(await said('snapshot', path)).toContain('user/alice@111 is in group/staff@111');
    expect(await said('lint', path)).toContain('incomplete-client');
    expect(await said('report', path)).toContain('2 principals');
  });

  test.each([
    [{ version: 2 }, 'Upgrade the package'],
    [{ accountId: '1', attachments: [{ principalType: 'robot' }] }, 'attachments[0].principalType'],
    [{ accountId: '1' }, 'attachments of this export is not a list'],
  ])('with %j is refused', async (content, message) => {
    expect(
      (await cli(['report', file({ format: 'datahub-access-export', version: 1, ...content })])).err,
    ).toContain(message);
  });
});

test('StackAccess takes the same three, and names them in its failures', () => {
  const stack = newStack();
  publish(stack, { topics: [new TerraformVariable(stack, 'topic', {}).stringValue] });
  new TerraformHclModule(stack, 'vpc', { source: 'acme/vpc/alicloud' });
  ownResource(stack, attached('user/alice', 'legacy')[0], 'a', attached('user/alice', 'legacy')[1]);
  const request = { operation: lib.Operation.PUT_RECORDS, project: 'shop', topic: 'orders' };
  const ask = (options) => lib.StackAccess.of(stack, undefined, options).ask(alice[0], request);
  expect(ask({}).explanation).toMatch(/vars: \{ topic: VALUE \}/);
  const options = {
    with: [reply('legacy', 'Custom', deny('oss:*', '*'), allow('dhs:GetTopic', `${TOPICS}*`))],
    unrelated: ['module.vpc'],
  };
  expect(['orders', 'cards'].map((topic) => ask({ ...options, vars: { topic } }).answer)).toEqual([
    'ALLOWED',
    'DENIED',
  ]);
  expect(() => ask({ with: ['missing.json'] })).toThrow('with[0] "missing.json" cannot be read');
  expect(() => ask({ var: {} })).toThrow('options.var');
});
