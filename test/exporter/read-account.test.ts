import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ACTIONS } from '../../src/exporter/actions';
import { CALLS_IN_FLIGHT } from '../../src/exporter/calls';
import { FAULTS, reply } from '../deploy/server/gateway';
import { Account, TRUST } from '../support/account';
import { range } from '../support/changes';
import { allow, cli, file, onTopic, TOPICS } from '../support/cli';
import { ROOT } from '../support/scratch';

const VERSION_1 = join(ROOT, 'test/fixtures/export-version-1.json');
const READS = ['ListPolicyAttachments', 'GetPolicy', 'ListGroups', 'ListUsersForGroup', 'GetRole'];

async function smallAccount({ pageSize = 1000, reversed = false } = {}) {
  const account = await Account.start({
    pageSize,
    inResourceGroups: [['User/bob', 'write-orders', 'rg-acfm1']],
  });
  account.addPolicy('write-orders', allow('dhs:PutRecords', `${TOPICS}orders`));
  account.addPolicy('unattached', allow('dhs:*', '*'));
  const principals = [
    ['User/alice', 'write-orders'],
    ['User/bob'],
    ['User/carol'],
    ['Group/readers', 'AliyunDataHubReadOnlyAccess'],
    ['Group/empty'],
    ['Role/etl', 'write-orders', 'AliyunDataHubReadOnlyAccess'],
    ['Role/idle'],
  ];
  for (const [name, ...policies] of reversed ? principals.reverse() : principals) {
    account.add(name, ...policies);
  }
  for (const user of ['carol', 'alice']) account.join(user, 'readers');
  return account;
}

const countsOf = ({ gateway }: Account) =>
  gateway.calls.reduce((counts, { Action }) => ({ ...counts, [Action]: (counts[Action] ?? 0) + 1 }), {});

function spoilFirst(account: Account, action, fault, times = 1) {
  account.gateway.spoil = ({ Action }) => Action === action && times-- > 0 && fault;
}

test('an export has the attachments, their policies, the members of groups and the trust of roles', async () => {
  const { accountId, attachments, policies, groups, roles } = await (await smallAccount()).read();
  expect(accountId).toBe('1234567890123456');
  expect(attachments.map((attachment) => Object.values(attachment).join(' '))).toEqual([
    'group readers AliyunDataHubReadOnlyAccess System',
    'role etl AliyunDataHubReadOnlyAccess System',
    'role etl write-orders Custom',
    'user alice write-orders Custom',
    'user bob write-orders Custom rg-acfm1',
  ]);
  expect(policies.map(({ name, document }) => [name, JSON.parse(document).Statement[0].Action])).toEqual([
    ['AliyunDataHubReadOnlyAccess', ['dhs:List*', 'dhs:Get*']],
    ['write-orders', 'dhs:PutRecords'],
  ]);
  expect(groups).toEqual([
    { name: 'empty', members: [] },
    { name: 'readers', members: ['alice', 'carol'] },
  ]);
  expect(roles).toEqual([{ name: 'etl', trustPolicy: TRUST }]);
});

test.each([{}, { pageSize: 1 }, { pageSize: 2, reversed: true }])(
  'the command writes the pinned file of version 1, whatever the pages and their order: %j',
  async (options) => {
    const { code, out, err } = await (await smallAccount(options)).command();
    expect([code, err]).toEqual([
      0,
      'datahub-access: read account 1234567890123456 with the keys in ALIBABA_CLOUD_ACCESS_KEY_ID.\n',
    ]);
    expect(out).toBe(readFileSync(VERSION_1, 'utf8'));
  },
);

test('the pinned file of version 1 stays readable', async () => {
  const exitCodeFor = async (principal, operation) =>
    (await cli(['check', VERSION_1, '--principal', principal, ...onTopic(operation)])).code;
  expect(await exitCodeFor('user/alice', 'PutRecords')).toBe(0);
  expect(await exitCodeFor('user/carol', 'GetRecords')).toBe(0);
  expect(await exitCodeFor('user/carol', 'PutRecords')).toBe(1);
  // Bob's attachment holds only within a resource group.
  expect(await exitCodeFor('user/bob', 'PutRecords')).toBe(3);
  expect((await cli(['report', VERSION_1])).out).toContain('fc.aliyuncs.com');
});

test('a name keeps its own "@", in an export and in a stack', async () => {
  const account = await smallAccount();
  account.add('User/carol@corp.com', 'write-orders');
  const exported = await account.read();
  const writers = exported.attachments.filter(({ policyName }) => policyName === 'write-orders');
  expect(writers.map(({ principalName }) => principalName)).toEqual([
    'etl',
    'alice',
    'bob',
    'carol@corp.com',
  ]);

  const attachment = {
    policy_name: 'AliyunDataHubFullAccess',
    policy_type: 'System',
    principal_name: 'carol@corp.com@example.onaliyun.com',
    principal_type: 'IMSUser',
    resource_group_id: '1234567890123456',
  };
  const stack = { resource: { alicloud_resource_manager_policy_attachment: { attachment } } };
  for (const input of [exported, stack]) {
    const path = file(JSON.stringify(input));
    expect((await cli(['who-can', path, '--operation', 'PutRecords'])).out).toContain('user/carol@corp.com');
    expect((await cli(['check', path, '--principal', 'user/carol', ...onTopic('PutRecords')])).code).not.toBe(
      0,
    );
  }
});

test('an empty account gives empty lists', async () => {
  expect(await (await Account.start()).read()).toMatchObject({
    policies: [],
    attachments: [],
    groups: [],
    roles: [],
  });
});

test('1,000 users take no call each, through small pages, throttling and a dropped connection', async () => {
  const account = await Account.start({ pageSize: 25 });
  for (const n of range(20)) account.addPolicy(`team-${n}`, allow('dhs:PutRecords', `${TOPICS}t${n}`));
  for (const n of range(10)) account.add(`Group/g${n}`, 'AliyunDataHubReadOnlyAccess');
  for (const n of range(5)) account.add(`Role/r${n}`, `team-${n}`);
  for (const n of range(1000)) {
    account.add(`User/u${n}`, `team-${n % 20}`);
    account.join(`u${n}`, `g${n % 10}`);
  }

  const calm = await account.command();
  expect(countsOf(account)).toEqual({
    GetCallerIdentity: 1,
    ListPolicyAttachments: 41,
    GetPolicy: 21,
    ListGroups: 1,
    ListUsersForGroup: 40,
    GetRole: 5,
  });
  expect(account.gateway.mostInFlight).toBeGreaterThan(1);
  expect(account.gateway.mostInFlight).toBeLessThanOrEqual(CALLS_IN_FLIGHT);
  const { attachments, groups } = JSON.parse(calm.out);
  expect([attachments.length, groups.flatMap(({ members }) => members).length]).toEqual([1015, 1000]);
  expect(calm.out).not.toMatch(/@|1860000|dummy/);

  let number = 0;
  account.gateway.calls.length = 0;
  account.gateway.spoil = () => (++number === 33 ? FAULTS.dropped : number % 10 === 0 && FAULTS.throttled);
  expect(await account.command()).toEqual(calm);
  expect(account.gateway.calls).toHaveLength(109 + 1 + 12);

  account.gateway.spoil = ({ RoleName }) => RoleName === 'r4' && FAULTS.denied;
  expect(await account.command()).toEqual({
    code: 2,
    out: '',
    err: expect.stringMatching(/GetRole r4 failed \(NoPermission, request r-1\).*permission ram:GetRole\b/),
  });
});

test.each(['throttled', 'unavailable', 'errorPage', 'dropped', 'cutShort'])(
  'a call that is %s is tried again, but not for ever',
  async (fault) => {
    const account = await smallAccount();
    const whole = await account.read();
    spoilFirst(account, 'ListGroups', FAULTS[fault], 3);
    expect(await account.read()).toEqual(whole);
    spoilFirst(account, 'ListGroups', FAULTS[fault], 4);
    await expect(account.read()).rejects.toThrow('ListGroups failed 4 times');
  },
);

test.each(['silent', 'stalled'])('a server that is %s runs into the time limit', async (fault) => {
  const account = await smallAccount();
  account.gateway.spoil = () => FAULTS[fault];
  await expect(account.read({ retries: { tries: 2, firstWaitMs: 1, timeoutMs: 100 } })).rejects.toThrow(
    /^GetCallerIdentity failed 2 times .* can reach 127\.0\.0\.1:\d+\.$/,
  );
});

test.each(READS)('a denied %s is not tried again, and names its permission', async (action) => {
  const account = await smallAccount();
  spoilFirst(account, action, FAULTS.denied);
  await expect(account.read()).rejects.toThrow(`needs the permission ram:${action}.`);
});

test('it only reads, and the policy in the manual allows exactly its calls', async () => {
  const account = await smallAccount();
  await account.read();
  const made = Object.keys(countsOf(account));
  expect(made.filter((action) => !/^(Get|List)/.test(action))).toEqual([]);
  const page = readFileSync(join(ROOT, 'docs/reference/export.md'), 'utf8');
  const [{ Action }] = JSON.parse(/```json\n(\{\s*"Version".*?)```/s.exec(page)![1]).Statement;
  expect(Action.sort()).toEqual(made.flatMap((action) => ACTIONS[action].permission ?? []).sort());
});

test.each([
  ['ListGroups', { IsTruncated: false }, 'no valid Groups.Group'],
  ['ListGroups', { Groups: { Group: [] } }, 'no valid IsTruncated'],
  ['ListGroups', { IsTruncated: true, Groups: { Group: [] } }, 'no valid Marker'],
  ['ListGroups', { IsTruncated: true, Marker: 'm', Groups: { Group: [] } }, 'the same page twice'],
  ['ListPolicyAttachments', {}, 'no valid TotalCount'],
  [
    'ListPolicyAttachments',
    { TotalCount: 3, PolicyAttachments: { PolicyAttachment: [] } },
    '0 of its 3 items',
  ],
  [
    'ListPolicyAttachments',
    {
      TotalCount: 1,
      PolicyAttachments: { PolicyAttachment: [{ ResourceGroupId: '1', PrincipalType: 'Robot' }] },
    },
    'PrincipalType "Robot"',
  ],
  [
    'ListPolicyAttachments',
    { TotalCount: 0, PolicyAttachments: { PolicyAttachment: [{}] } },
    'no valid ResourceGroupId',
  ],
  ['GetPolicy', { Policy: {} }, 'no valid DefaultPolicyVersion.PolicyDocument'],
])('a reply to %s such as %j never passes for an empty one', async (action, body, message) => {
  const account = await smallAccount();
  spoilFirst(account, action, reply(200, body), Infinity);
  await expect(account.read()).rejects.toThrow(message);
});

test('a detachment between two pages hides no other attachment', async () => {
  const account = await smallAccount({ pageSize: 2 });
  account.gateway.spoil = ({ PageNumber }) => {
    if (PageNumber === '2') account.server.principals.get('User/alice')!.policies.clear();
    return false;
  };
  const { attachments } = await account.read();
  expect(attachments.map(({ principalName }) => principalName)).toEqual(['readers', 'etl', 'etl', 'bob']);
});

test('a policy that has gone starts the reading again, three times at most', async () => {
  const account = await smallAccount();
  const gone = reply(404, { Code: 'EntityNotExist.Policy' });
  spoilFirst(account, 'GetPolicy', gone);
  expect((await account.read()).policies).toHaveLength(2);
  account.gateway.spoil = ({ PolicyName }) => PolicyName === 'write-orders' && gone;
  await expect(account.read()).rejects.toThrow('3 readings: GetPolicy write-orders found nothing');
});

test('progress counts every call', async () => {
  const account = await smallAccount();
  const progress = jest.fn();
  await account.read({ progress });
  const { length } = account.gateway.calls;
  expect(progress).toHaveBeenCalledTimes(length);
  expect(progress).toHaveBeenLastCalledWith(length, length);
});
