import { account } from './exports';
import { allow, cli, cliJson, deny, file, onTopic, TOPICS } from '../support/cli';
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
  textOf,
  trusts,
} from '../support/configs';

/** An account in which one principal has these statements. */
const giving = (who, ...statements) => account({ policies: { p: statements }, attachments: [[who, 'p']] });

const state = (...blocks: Block[]) =>
  file({
    format_version: '1.0',
    values: {
      root_module: {
        resources: blocks.map(([type, values], index) => ({
          address: `${type}.r${index}`,
          mode: 'managed',
          type,
          values,
        })),
      },
    },
  });

async function drift(...args) {
  const { code, lines } = await cliJson('drift', ...args);
  return [code, ...lines.map((line) => line.replace(' in every region', '').replace(/#\w{16}/, ''))];
}
const approve = async (...args) => file((await cli(['drift', ...args])).out);
const check = async (approved, ...args) => (await cli(['drift', ...args, '--check', approved])).code;
const [ALICE, FC] = ['user/alice', trusts({ Service: 'fc.aliyuncs.com' })];

test('an account that has what the code gives has no line, however its policies are written', async () => {
  const code = holds(ALICE, allow('dhs:PutRecords', [`${TOPICS}a`, `${TOPICS}b`]));
  expect(await drift(giving(ALICE, put('b'), put('a')), one(code))).toEqual([0]);
  expect(await cli(['drift', giving(ALICE, put('b'), put('a')), state(...code)])).toEqual({
    code: 0,
    out: '# datahub-access drift, format 1, account 111\n',
    err: expect.stringContaining('has the DataHub access of the code'),
  });
});

test('Allows and Denies are extra or missing', async () => {
  expect(
    await drift(
      giving(ALICE, put('a'), put('b'), never('x')),
      one(holds(ALICE, put('a'), put('c'), never('y'))),
    ),
  ).toEqual([
    1,
    'extra user/alice can PutRecords on shop/b',
    'extra user/alice is denied PutRecords on shop/x',
    'missing user/alice can PutRecords on shop/c',
    'missing user/alice is denied PutRecords on shop/y',
  ]);
});

test('access that the code revokes is not left approved', async () => {
  const both = account({
    policies: { ours: [put('a')], old: [put('a')] },
    attachments: [
      [ALICE, 'ours'],
      [ALICE, 'old'],
    ],
  });
  const approved = await approve(both, one(holds(ALICE, put('a'))));
  expect([
    await check(approved, account({}), one([])),
    await check(approved, giving(ALICE, put('a')), one([])),
  ]).toEqual([0, 1]);
});

test('a pattern is told apart from its operations, so revoking one of them shows', async () => {
  const [records, read] = ['dhs:*Records', 'dhs:GetRecords'].map((action) => allow(action, `${TOPICS}a`));
  const old = giving(ALICE, records);
  const beyond = 'extra user/alice can do dhs:*Records on shop/a, beyond the known operations';
  expect(await drift(old, one(holds(ALICE, read, put('a'))))).toEqual([1, beyond]);
  expect(await drift(old, one(holds(ALICE, read)))).toEqual([
    1,
    'extra user/alice can PutRecords on shop/a',
    beyond,
  ]);
  expect(await drift(old, one([]))).toEqual([1, 'extra user/alice can do dhs:*Records on shop/a']);
});

describe('a deploy needs no new file', () => {
  const deployed = (...statements) => {
    const links =
      statements.length > 0
        ? [
            ['group/staff', 'p'],
            ['role/job', 'p'],
          ]
        : [];
    const exported = account({
      policies: {
        p: statements.length > 0 ? statements : [put('unused')],
        AdministratorAccess: [allow('*', '*')],
      },
      attachments: [['user/root', 'AdministratorAccess'], ...links],
      groups: { staff: ['alice'] },
      roles: statements.length > 0 ? { job: [FC] } : {},
    });
    return [
      exported,
      state(
        ...(links.length > 0 ? [defined('p', ...statements)] : []),
        ...links.map(([who]) => attached(who, 'p')),
      ),
    ];
  };

  test('the file has what stays outside the code', async () => {
    expect(await drift(...deployed(put('a')))).toEqual([
      1,
      'extra role/job can be assumed by Service fc.aliyuncs.com',
      'extra user/alice is in group/staff',
      'extra user/root has the system policy AdministratorAccess',
    ]);
  });

  test.each([[[put('b')]], [[put('*'), never('a')]], [[]]])(
    'when the grants become %j',
    async (statements) => {
      expect(await check(await approve(...deployed(put('a'))), ...deployed(...statements))).toBe(0);
    },
  );
});

test('a member who comes or goes is drift, but not in a group that has no bearing on DataHub', async () => {
  const code = one([...holds('group/staff', put('a')), joins('staff')]);
  const having = (staff, files) =>
    account({
      policies: { p: [put('a')], oss: [allow('oss:*', '*')] },
      attachments: [
        ['group/staff', 'p'],
        ['group/files', 'oss'],
      ],
      groups: { staff, files },
    });
  expect(await drift(having(['alice'], ['eve']), code)).toEqual([0]);
  expect(await drift(having(['eve'], []), code)).toEqual([
    1,
    'extra user/eve is in group/staff',
    'missing user/alice is in group/staff',
  ]);
});

test('the text of a policy that the code only names is in the file, so widening it shows', async () => {
  const code = one([attached(ALICE, 'p')]);
  const [narrow, wide] = ['a', '*'].map((topic) => giving(ALICE, put(topic)));
  const approved = await approve(narrow, code);
  expect([await check(approved, narrow, code), await check(approved, wide, code)]).toEqual([0, 1]);
  expect(await drift(account({}), code)).toEqual([
    1,
    'missing user/alice has the policy p, whose text is not here',
  ]);
  const diff = async (...args) => (await cli(['diff', code, ...args, '--only-datahub'])).code;
  expect([
    await diff(narrow, '--with', narrow),
    await diff(wide, '--with', narrow),
    await diff(wide),
  ]).toEqual([0, 1, 3]);
});

test('a policy that the code named and then revoked is not left approved', async () => {
  const exported = giving(ALICE, put('a'));
  const approved = await approve(exported, state(attached(ALICE, 'p')));
  expect(await drift(exported, state(attached(ALICE, 'p')))).toEqual([
    1,
    'extra user/alice can PutRecords on shop/a, through a policy that the code attaches by name',
  ]);
  expect(await check(approved, exported, state())).toBe(1);
});

describe('what remains of a missing rule is in the file', () => {
  test('so a narrowed Deny cannot be removed unseen', async () => {
    const code = one(holds(ALICE, put('*'), never('*')));
    const narrowed = giving(ALICE, put('*'), never('cards'));
    expect(await drift(narrowed, code)).toEqual([
      1,
      'missing user/alice is denied PutRecords on shop/*',
      'remaining user/alice is denied PutRecords on shop/cards',
    ]);
    expect(await check(await approve(narrowed, code), giving(ALICE, put('*')), code)).toBe(1);
  });

  test('so a narrowed Allow cannot be widened unseen, and no other access is repeated', async () => {
    const read = allow('dhs:GetRecords', `${TOPICS}*`);
    const code = one(holds(ALICE, allow(['dhs:GetRecords', 'dhs:PutRecords'], `${TOPICS}*`)));
    const having = (...topics) => giving(ALICE, read, never('x'), ...topics.map(put));
    expect(await drift(having('a'), code)).toEqual([
      1,
      'extra user/alice is denied PutRecords on shop/x',
      'missing user/alice can PutRecords on shop/*',
      'remaining user/alice can PutRecords on shop/a',
    ]);
    expect(await check(await approve(having('a'), code), having('a', 'b'), code)).toBe(1);
  });

  test('also of trust', async () => {
    const code = one([role('job', trusts({ RAM: 'acs:ram::111:root' })), ...holds('role/job', put('a'))]);
    const trusting = (user) =>
      account({
        policies: { p: [put('a')] },
        attachments: [['role/job', 'p']],
        roles: { job: [trusts({ RAM: `acs:ram::111:user/${user}` })] },
      });
    const approved = await approve(trusting('ann'), code);
    expect([
      await check(approved, trusting('ann'), code),
      await check(approved, trusting('eve'), code),
    ]).toEqual([0, 1]);
  });
});

test.each([
  ['is unknown', { policy_document: '${file("policy.json")}' }],
  [
    'Terraform ignores',
    { policy_document: textOf(put('a')), lifecycle: { ignore_changes: ['policy_document'] } },
  ],
])('a text that %s is a doubt, and a change of it shows', async (_name, block) => {
  const code = one([['alicloud_ram_policy', { policy_name: 'p', ...block }], attached(ALICE, 'p')]);
  const [narrow, wide] = ['a', '*'].map((topic) => giving(ALICE, put(topic)));
  const approved = await approve(narrow, code);
  expect((await drift(narrow, code))[0]).toBe(3);
  expect([await check(approved, narrow, code), await check(approved, wide, code)]).toEqual([0, 1]);
});

test('an unknown value fits only a value of its own key', async () => {
  const fromOffice = (block) =>
    allow('dhs:PutRecords', `${TOPICS}a`, { IpAddress: { 'acs:SourceIp': block } });
  const code = one(holds(ALICE, fromOffice('${var.office}')), { variable: { office: {} } });
  expect(await drift(giving(ALICE, fromOffice('192.0.2.0/24')), code)).toEqual([
    3,
    'assumed ${var.office} is 192.0.2.0/24',
  ]);
});

test('a note says that what a module attaches counts as extra', async () => {
  const { notes } = await cliJson(
    'drift',
    giving(ALICE, put('a')),
    one([], { module: { ram: { source: 'a' } } }),
  );
  expect(notes).toEqual([expect.stringContaining('whatever module.ram attaches counts as extra')]);
});

test('a system policy goes by its name, and an attachment within a resource group says so', async () => {
  const having = (...attachments) => account({ policies: { [FULL]: [allow('dhs:*', '*')] }, attachments });
  const code = one([attached(ALICE, FULL)]);
  expect(await drift(having([ALICE, FULL]), code)).toEqual([0]);
  expect(await drift(having([ALICE, FULL, 'rg-a']), code)).toEqual([
    1,
    `missing user/alice has the system policy ${FULL}`,
    `remaining user/alice has the system policy ${FULL}, within resource group rg-a`,
  ]);
  expect(await drift(having([ALICE, FULL, 'rg-a']), one([]))).toEqual([
    1,
    `extra user/alice has the system policy ${FULL}, within resource group rg-a`,
  ]);
});

describe('an unknown name is one name', () => {
  const code = one(holds(ALICE, put('${var.topic}')), { variable: { topic: {} } });
  const having = (...topics) => giving(ALICE, ...topics.map(put));

  test('which the file holds, so that another one shows', async () => {
    expect(await drift(having('a'), code)).toEqual([3, 'assumed ${var.topic} is a']);
    expect(await drift(having('a'), code, '--var', 'topic=a')).toEqual([0]);
    const approved = await approve(having('a'), code);
    expect([await check(approved, having('a'), code), await check(approved, having('b'), code)]).toEqual([
      0, 1,
    ]);
  });

  test.each([[['*']], [['a*']], [['a', 'b']]])('and never %j', async (topics) => {
    expect((await drift(having(...topics), code))[0]).toBe(1);
    expect((await cli(['diff', code, having(...topics), '--with', having('a')])).code).toBe(1);
  });

  test('also for diff with an approved export', async () => {
    expect((await cli(['diff', code, having('a'), '--with', having('a')])).code).toBe(0);
  });

  test("also a principal's", async () => {
    const named = one([defined('p', put('a')), attached('user/etl-${var.env}', 'p')]);
    expect(await drift(giving('user/etl-prod', put('a')), named)).toEqual([3, 'assumed ${var.env} is prod']);
    expect((await drift(giving('user/eve', put('a')), named))[0]).toBe(1);
  });
});

test("the export gives the account's own number, and a module is no doubt", async () => {
  const code = one(
    [
      role('job', trusts({ RAM: 'acs:ram::${data.alicloud_account.me.id}:root' })),
      ...holds('role/job', put('a')),
    ],
    {
      data: { alicloud_account: { me: {} } },
      module: { vpc: { source: 'a' } },
    },
  );
  const trusting = (id) =>
    account({
      policies: { p: [put('a')] },
      attachments: [['role/job', 'p']],
      roles: { job: [trusts({ RAM: `acs:ram::${id}:root` })] },
    });
  expect([await drift(trusting('111'), code), await drift(trusting('999'), code)]).toEqual([
    [0],
    [
      1,
      'extra role/job can be assumed by RAM acs:ram::999:root',
      'missing role/job can be assumed by RAM acs:ram::111:root',
    ],
  ]);
  const diff = async (id) => (await cli(['diff', code, trusting(id), '--only-datahub'])).code;
  expect([await diff('111'), await diff('999')]).toEqual([0, 1]);
});

test.each([
  [ALICE, allow('ram:AttachPolicyToUser', '*'), 1],
  [ALICE, allow('sts:AssumeRole', 'acs:ram::222:role/job'), 1],
  [ALICE, allow('ram:PassRole', '*'), 1],
  [ALICE, allow('ram:*', '*'), 1],
  [ALICE, { Effect: 'Allow', NotAction: 'dhs:*', Resource: '*' }, 1],
  [ALICE, deny('*', '*'), 1],
  [ALICE, allow(['ram:Get*', 'ram:List*', 'ram:GenerateCredentialReport'], '*'), 0],
  [ALICE, allow(['log:*', 'ram:CreateServiceLinkedRole'], '*'), 0],
  ['role/AliyunServiceRoleForNatgw', allow(['vpc:*', 'ram:PassRole', 'ram:DeleteServiceLinkedRole'], '*'), 0],
  ['role/AliyunServiceRoleForDts', put('*'), 1],
])(
  'of other services, only what can lead to DataHub counts: %s with %j exits %i',
  async (who, statement, code) => {
    const exported = giving(who, statement);
    expect((await drift(exported, one([])))[0]).toBe(code);
    if (statement.Effect === 'Allow') {
      expect((await cli(['diff', one([]), exported, '--only-datahub'])).code).toBe(code);
    }
  },
);

test("every action on another service's resource is no drift", async () => {
  expect(await drift(giving(ALICE, allow('*', 'acs:oss:*:*:bucket/*')), one([]))).toEqual([0]);
});

describe('of an app with several stacks', () => {
  const stack = (topic, declared?) =>
    config(
      holds(ALICE, put(topic)).map(([type, block]): Block => [type, { ...block, policy_name: topic }]),
      { '//': { 'datahub-access': { version: 1, account: declared } } },
    );
  const prod = giving(ALICE, put('a'));

  test("it takes those with the export's number", async () => {
    expect(await drift(prod, stacks({ dev: stack('b', '222'), prod: stack('a', '111') }))).toEqual([0]);
  });

  test.each([
    [undefined, undefined],
    ['dev', 'prod'],
  ])('or asks for --stack, with the accounts %s and %s', async (first, second) => {
    const app = stacks({ dev: stack('b', first), prod: stack('a', second) });
    expect(await cli(['drift', prod, app])).toMatchObject({
      code: 2,
      out: '',
      err: expect.stringContaining('--stack'),
    });
    expect([
      await drift(prod, app, '--stack', 'prod'),
      (await drift(prod, app, '--stack', 'dev'))[0],
    ]).toEqual([[0], 1]);
  });

  test('--stack may not leave out a stack of the same account', async () => {
    const app = stacks({ dev: stack('b', 'dev'), prod: stack('a', 'prod'), guard: stack('c', 'prod') });
    expect(await cli(['drift', prod, app, '--stack', 'prod'])).toMatchObject({
      code: 2,
      err: expect.stringContaining('Add --stack guard,'),
    });
    expect((await drift(prod, app, '--stack', 'prod', '--stack', 'guard'))[0]).toBe(1);
  });

  test('but it may leave out one that shares only another account', async () => {
    const withAudit = (topic, declared) => {
      const own = stack(topic, declared);
      const audit = {
        provider: 'alicloud.audit',
        user_name: declared,
        policy_name: FULL,
        policy_type: 'System',
      };
      Object.assign(own.resource.alicloud_ram_user_policy_attachment, { audit });
      return {
        ...own,
        provider: { alicloud: [{}, { alias: 'audit', assume_role: { role_arn: 'acs:ram::999:role/a' } }] },
      };
    };
    const app = stacks({ dev: withAudit('b', 'dev'), prod: withAudit('a', 'prod') });
    expect(await drift(prod, app, '--stack', 'prod')).toEqual([0]);
  });

  test('several states, or several stacks that the user names, are one account', async () => {
    const both = giving(ALICE, put('a'), put('b'));
    expect(
      await drift(both, stacks({ x: stack('a'), y: stack('b') }), '--stack', 'x', '--stack', 'y'),
    ).toEqual([0]);
    expect(await drift(prod, state(defined('p', put('a'))), state(attached(ALICE, 'p')))).toEqual([0]);
  });
});

test("another account's export is refused", async () => {
  const [ours, theirs] = [giving(ALICE, put('a')), account({ id: '222' })];
  const [code, numbered] = [
    one([]),
    one(holds(ALICE, put('a')), { provider: { alicloud: [{ account_id: '111' }] } }),
  ];
  for (const args of [
    ['drift', theirs, code, '--check', await approve(ours, code)],
    ['drift', theirs, numbered],
    ['diff', code, theirs, '--with', ours],
  ]) {
    expect(await cli(args)).toMatchObject({ code: 2, err: expect.stringMatching(/111.*222|222.*111/) });
  }
});

test.each([
  ['the code first', () => [one([]), account({})], 'is not an export'],
  ['an export as the code', () => [account({}), account({})], 'cannot stand for the code'],
  [
    'a snapshot as the file',
    () => [account({}), one([]), '--check', file('# datahub-access snapshot, format 1\n')],
    'does not start with',
  ],
  [
    'a newer file',
    () => [account({}), one([]), '--check', file('# datahub-access drift, format 2, account 111\n')],
    'Upgrade the package',
  ],
])('%s is refused', async (_name, args, message) => {
  expect(await cli(['drift', ...args()])).toMatchObject({
    code: 2,
    out: '',
    err: expect.stringContaining(message),
  });
});

describe('diff tells operations and patterns apart', () => {
  const having = (...actions) => one(holds(ALICE, allow(actions, `${TOPICS}a`)));
  const [pattern, list, short] = [
    having('dhs:*Records'),
    having('dhs:GetRecords', 'dhs:PutRecords'),
    having('dhs:GetRecords'),
  ];
  const said = async (...args) => (await cli(['diff', ...args])).out;

  test('a list in place of a pattern loses no known operation', async () => {
    expect(await said(pattern, list)).toMatch(
      /narrows +whatever matches dhs:\*Records[^]*Nothing gained; no known operation is lost/,
    );
  });

  test('a real loss stands out', async () => {
    expect(await said(pattern, short)).toMatch(
      /loses +PutRecords on shop\/a[^]*Nothing gained; access lost by 1 user\.\n$/,
    );
    expect(await said(having('dhs:FetchConfig', 'dhs:GetRecords'), short)).toContain('access lost by 1 user');
  });

  test('a gain beyond the catalogue is a gain', async () => {
    expect((await cli(['diff', list, pattern])).code).toBe(1);
  });

  test.each(['AdministratorAccess', 'own-admin'])(
    'an administrator with %s, which no import replaces, loses nothing',
    async (name) => {
      const admin = account({
        policies: { [name]: [allow('*', '*')] },
        attachments: [[ALICE, name]],
      });
      expect(await said(admin, one([]))).toMatch(/taken to stay\.\n[^]*Nothing gained\.\n$/);
    },
  );
});

test('a name keeps its own @', async () => {
  const exported = giving('user/carol@corp.com', put('orders'));
  const asking = async (who) => (await cli(['check', exported, '--principal', who, ...onTopic()])).code;
  expect([
    await asking('user/carol@corp.com'),
    await asking('user/carol@corp.com@111'),
    await asking('user/carol'),
  ]).toEqual([0, 0, 1]);
  expect(await drift(exported, one([]))).toEqual([
    1,
    'extra user/"carol@corp.com" can PutRecords on shop/orders',
  ]);
});

test('the value that a sensitive variable is taken to have is not printed, but its change shows', async () => {
  const code = one(holds('user/alice', put('${var.topic}')), { variable: { topic: { sensitive: true } } });
  const textFor = async (topic) => {
    const exported = account({ policies: { own: [put(topic)] }, attachments: [['user/alice', 'own']] });
    const { out, err } = await cli(['drift', exported, code]);
    return out + err;
  };
  const text = await textFor('hunter2');
  expect(text).toContain('assumed ${var.topic');
  expect(text).not.toMatch(/hunter2|vars:/);
  expect(await textFor('hunter3')).not.toBe(text);
});
