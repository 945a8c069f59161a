// What `--only-datahub` keeps and leaves out, in `snapshot`, `diff` and `drift`.
import { Account, account } from './exports';
import { allow, cli, cliJson, deny, file } from '../support/cli';
import {
  attached,
  Block,
  config,
  defined,
  FULL,
  holds,
  joins,
  never,
  one,
  put,
  role,
  stacks,
  trusts,
} from '../support/configs';

const FLAG = '--only-datahub';
const OSS = 'AliyunOSSReadOnlyAccess';
const ECS = trusts({ Service: 'ecs.aliyuncs.com' });
const PARTNER = trusts({ RAM: 'acs:ram::999:root' });
const group = (name): Block => ['alicloud_ram_group', { group_name: name }];
const user = (name): Block => ['alicloud_ram_user', { name }];
const assumes = (name) => allow('sts:AssumeRole', `acs:ram:*:*:role/${name}`);
const keysOf = (name) => allow(['ram:CreateAccessKey', 'ram:ListAccessKeys'], `acs:ram:*:*:user/${name}`);
const approve = async (...args) => file((await cli([...args, FLAG])).out);

describe('in code', () => {
  const TEAM: Block[] = [
    group('web'),
    group('writers'),
    user('bob'),
    user('carol'),
    attached('group/web', OSS),
    ...holds('group/writers', put('orders')),
    joins('writers', 'carol'),
    ['alicloud_ram_role', role('Uploader', ECS)[1], 'uploader'],
    attached('role/Uploader', OSS),
    ['alicloud_ram_role', role('Loader', ECS)[1], 'loader'],
    ...holds('role/Loader', put('orders')),
  ];
  /** The exit codes of the snapshot's check and of `diff`. */
  const gate = async (old, next) => [
    (await cli(['snapshot', next, FLAG, '--strict', '--check', await approve('snapshot', old)])).code,
    (await cli(['diff', old, next, FLAG])).code,
  ];
  const bobMay = (...statements) => holds('user/bob', ...statements);

  test.each<[string, Block[]]>([
    ['a hire into a group for OSS', [user('dan'), joins('web', 'dan')]],
    ['a policy for a bucket', bobMay(allow('oss:*', 'acs:oss:*:*:a/*'))],
    ['every action on a bucket', bobMay(allow('*', 'acs:oss:*:*:a/*'))],
    ['a bucket in a variable without a value', bobMay(allow('oss:*', 'acs:oss:*:*:${var.bucket}'))],
    ['reading RAM', bobMay(allow(['ram:Get*', 'ram:List*'], '*'))],
    ['the own keys of a user without access', bobMay(keysOf('bob'))],
    ['the own keys of a user with access', holds('user/carol', keysOf('carol'))],
    [
      'a role for OSS whose name has a variable',
      [role('up-${var.env}', ECS), ...bobMay(assumes('up-${var.env}'))],
    ],
    ['assuming a role for OSS', bobMay(assumes('uploader'))],
    ['the same, by its ARN', bobMay(allow('sts:AssumeRole', '${alicloud_ram_role.uploader.arn}'))],
    ['a role for OSS that a partner can assume', [role('share', PARTNER), attached('role/share', OSS)]],
    ['a Deny for OSS', bobMay(deny('oss:DeleteBucket', '*'))],
    ['a policy for OSS that nobody has yet', [defined('later', allow('oss:*', '*'))]],
  ])('%s passes', async (_change, added) => {
    expect(await gate(one(TEAM), one([...TEAM, ...added]))).toEqual([0, 0]);
  });

  test.each<[string, Block[], number]>([
    ['a hire into a group with access', [joins('writers', 'bob')], 1],
    ['a hire into a group that the code does not create', [joins('ops', 'bob')], 3],
    ['DataHub beside OSS in one statement', bobMay(allow(['oss:Get*', 'dhs:Get*'], '*')), 1],
    [
      'a wildcard that spans the service',
      bobMay(allow('dhs:GetRecords', '*:cn-hangzhou:*:projects/shop/topics/a')),
      1,
    ],
    ['all but OSS', bobMay({ Effect: 'Allow', NotAction: 'oss:*', Resource: '*' }), 1],
    ['attaching a policy to oneself', bobMay(allow('ram:AttachPolicyToUser', 'acs:ram:*:*:user/bob')), 1],
    ['the keys of a member of a group with access', bobMay(keysOf('carol')), 1],
    ['the keys of a user that the code does not create', bobMay(keysOf('root')), 1],
    ['assuming a role with access, in lower case', bobMay(assumes('loader')), 1],
    ['the same, by its ARN', bobMay(allow('sts:AssumeRole', '${alicloud_ram_role.loader.arn}')), 3],
    ['assuming a role that the code does not create', bobMay(assumes('legacy')), 1],
    ['assuming a role in a variable', bobMay(assumes('${var.role}')), 3],
    ['passing any role', bobMay(allow('ram:PassRole', '*')), 1],
    ['a policy whose text we lack', [attached('user/bob', 'by-hand')], 3],
  ])('%s fails', async (_change, added, diffCode) => {
    expect(await gate(one(TEAM), one([...TEAM, ...added]))).toEqual([1, diffCode]);
  });

  test('a role comes into scope with its first access, and so does each step that leads to it', async () => {
    const chain = [
      ...TEAM,
      role('hop', PARTNER),
      ...holds('role/hop', assumes('uploader')),
      ...bobMay(assumes('hop')),
    ];
    const approved = await approve('snapshot', one(chain));
    const { added } = await cliJson(
      'snapshot',
      one([...chain, attached('role/Uploader', FULL)]),
      '--check',
      approved,
    );
    expect(added).toEqual([
      'role/Uploader can be assumed by Service ecs.aliyuncs.com',
      `role/Uploader has the system policy ${FULL}`,
      'role/hop can be assumed by RAM acs:ram::999:root',
      'role/hop can do sts:AssumeRole on acs:ram:*:*:role/uploader',
      'user/bob can do sts:AssumeRole on acs:ram:*:*:role/hop',
    ]);
  });

  test('a Deny of DataHub and its members stay in scope, since the console may have the Allow', async () => {
    const limited = [...TEAM, group('guests'), ...holds('group/guests', never('*'))];
    expect(await gate(one([...limited, joins('guests', 'bob')]), one(limited))).toEqual([1, 3]);
  });

  test('beside a module that may attach policies, every member is in scope', async () => {
    const module = { module: { ram: { source: 'acme/ram/alicloud', version: '1.0.0' } } };
    expect((await gate(one(TEAM, module), one([...TEAM, joins('web', 'bob')], module)))[0]).toBe(1);
  });

  test('a new stack needs no declared account, unless it has something in scope', async () => {
    const withStack = (policy) =>
      stacks({
        main: config(TEAM),
        site: config([role('cdn', ECS), attached('role/cdn', policy), ...holds('user/kim', keysOf('kim'))]),
      });
    const old = stacks({ main: config(TEAM) });
    expect([await gate(old, withStack(OSS)), await gate(old, withStack(FULL))]).toEqual([
      [0, 0],
      [1, 1],
    ]);
    expect((await cli(['diff', old, withStack(OSS), FLAG])).out).toBe('Nothing gained.\n');
  });

  test("the file's first line decides the scope of a check", async () => {
    const [old, next] = [one(TEAM), one([...TEAM, joins('web', 'bob')])];
    const scoped = await cliJson('snapshot', next, '--check', await approve('snapshot', old));
    expect(scoped).toMatchObject({ code: 0, command: expect.stringContaining(FLAG) });
    const whole = await cliJson('snapshot', next, FLAG, '--check', file((await cli(['snapshot', old])).out));
    expect(whole).toMatchObject({ code: 1, notes: [expect.stringContaining(`written without ${FLAG}`)] });
  });
});

describe('in the console', () => {
  const APPROVED = {
    policies: { write: [put('*')], hide: [never('cards')], site: [allow('oss:*', '*')] },
    attachments: [
      ['group/writers', 'write'],
      ['group/guests', 'hide'],
      ['group/web', 'site'],
      ['role/Uploader', 'site'],
      ['role/Loader', 'write'],
    ],
    groups: { writers: ['ann', 'tim'], guests: ['tim', 'bob'], web: ['bob'] },
    roles: { Uploader: [ECS], Loader: [ECS] },
  };
  const edited = ({ policies, attachments = [], groups, roles }: Account) =>
    account({
      policies: { ...APPROVED.policies, ...policies },
      attachments: [...APPROVED.attachments, ...attachments],
      groups: { ...APPROVED.groups, ...groups },
      roles: { ...APPROVED.roles, ...roles },
    });
  const bobMay = (...statements): Account => ({
    policies: { own: statements },
    attachments: [['user/bob', 'own']],
  });
  const check = async (edit: Account, code = one([]), oldCode = code) =>
    cliJson('drift', edited(edit), code, '--check', await approve('drift', edited({}), oldCode));

  test.each<[string, Account]>([
    ['a hire without access into a group with a Deny', { groups: { guests: ['tim', 'bob', 'eve'] } }],
    ['a leaver without access', { groups: { guests: ['tim'], web: [] } }],
    ['a new policy for OSS', bobMay(allow('oss:*', '*'))],
    ['the own keys of a user without access', bobMay(keysOf('bob'))],
    ['assuming roles for OSS', bobMay(assumes('up*'))],
    ['new trust in a role for OSS', { roles: { Uploader: [PARTNER] } }],
    ['a Deny that limits nothing', bobMay(deny('*', '*'))],
  ])('%s passes', async (_edit, edit) => {
    expect(await check(edit)).toMatchObject({ code: 0 });
  });

  test.each<[string, Account, string]>([
    ['a hire with access', { groups: { writers: ['ann', 'tim', 'eve'] } }, 'user/eve is in group/writers'],
    ["leaving a Deny's group", { groups: { guests: ['bob'] } }, 'user/tim is in group/guests'],
    [
      'a narrower Deny',
      { policies: { hide: [never('none')] } },
      'group/guests is denied PutRecords on shop/cards',
    ],
    ['assuming roles, one of which has access', bobMay(assumes('*oader')), 'user/bob can do sts:AssumeRole'],
    ['the keys of a user with access', bobMay(keysOf('ann')), 'user/bob can do ram:CreateAccessKey'],
    [
      'new trust in a role with access',
      { roles: { Loader: [ECS, PARTNER] } },
      'role/Loader can be assumed by RAM',
    ],
  ])('%s is marked as a gain', async (_edit, edit, line) => {
    expect(await check(edit)).toMatchObject({ code: 1, gains: [expect.stringContaining(line)] });
  });

  test("deleting a Deny's group is marked as a gain", async () => {
    const { guests: _, ...groups } = APPROVED.groups;
    const attachments = APPROVED.attachments.filter(([who]) => who !== 'group/guests');
    const approved = await approve('drift', edited({}), one([]));
    expect(
      await cliJson('drift', account({ ...APPROVED, groups, attachments }), one([]), '--check', approved),
    ).toMatchObject({ code: 1, gains: [expect.stringContaining('extra group/guests is denied')] });
  });

  test('detaching the Deny of a role that the code names in lower case is marked as a gain', async () => {
    const code = one(holds('role/loader', never('cards')));
    const approved = await approve('drift', edited({ attachments: [['role/Loader', 'hide']] }), code);
    expect(await cliJson('drift', edited({}), code, '--check', approved)).toMatchObject({
      gains: [expect.stringMatching(/^missing role\/loader is denied/i)],
    });
  });

  test('getting back what the code gives is drift, and no gain', async () => {
    const code = one(holds('user/bob', put('a')));
    const approved = await approve('drift', edited({}), code);
    expect(await cliJson('drift', edited(bobMay(put('a'))), code, '--check', approved)).toMatchObject({
      code: 1,
      removed: [expect.stringMatching(/^missing user\/bob can/)],
      gains: [],
    });
  });

  test('a leaver who had access and a Deny is drift, and no gain', async () => {
    expect(await check({ groups: { writers: ['ann'], guests: ['bob'] } })).toMatchObject({
      code: 1,
      gains: [],
    });
  });

  test('a member that no snapshot shows is drift, if the console gives its group access', async () => {
    const [old, next] = [one([group('writers')]), one([group('writers'), joins('writers', 'eve')])];
    expect((await cli(['snapshot', next, '--check', await approve('snapshot', old)])).code).toBe(0);
    const { gains } = await check({ groups: { writers: ['ann', 'tim', 'eve'] } }, next, old);
    expect(gains).toEqual(['extra user/eve is in group/writers']);
  });

  test('a policy for OSS that the code attaches by name is no drift', async () => {
    expect(await check({}, one([attached('group/web', 'site')]), one([]))).toMatchObject({ code: 0 });
  });

  test('--stack may leave out a stack of the account, unless it has something in scope', async () => {
    const declared = { '//': { 'datahub-access': { version: 1, account: 'prod' } } };
    const app = (policy) =>
      stacks({
        main: config([attached('role/Loader', OSS)], declared),
        site: config([attached('role/cdn', policy)], declared),
      });
    const run = async (policy) =>
      (await cli(['drift', account({}), app(policy), '--stack', 'main', FLAG])).code;
    expect([await run(OSS), await run(FULL)]).toEqual([0, 2]);
  });

  test.each([
    ['AliyunFCFullAccess', []],
    ['AliyunNewProductAccess', [FLAG]],
  ])('the approved %s is drift once its text reaches DataHub', async (name, flags) => {
    const having = (...more) =>
      account({
        policies: { [name]: [allow('ram:AttachPolicyToRole', '*'), ...more] },
        attachments: [['user/bob', name]],
      });
    for (const code of [one([]), one([attached('user/bob', name)])]) {
      const approved = file((await cli(['drift', having(), code, ...flags])).out);
      const { gains } = await cliJson('drift', having(put('a')), code, '--check', approved);
      expect(gains).toEqual([
        `extra user/bob can PutRecords on shop/a in every region, through the system policy ${name}`,
      ]);
    }
  });
});
