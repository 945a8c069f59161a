// The three lists: detach, cut down, keep.
import { range } from '../support/changes';
import { allow, cli, configWith, deny, documentOf, file, TOPICS } from '../support/cli';
import { exportOf, imported, statementsLeft } from '../support/imported';
import { allowed, SYSTEM_POLICIES } from '../support/reference';
import { statementsOf } from '../support/stacks';

const put = (topic) => allow('dhs:PutRecords', `${TOPICS}${topic}`);
const OSS = { Effect: 'Allow', Action: ['oss:GetObject'], Resource: ['*'] };
const ADMIN = { AdministratorAccess: [allow('*', '*')] };
const AWAY = { NotIpAddress: { 'acs:SourceIp': ['192.0.2.0/24'] } };
const namesIn = ({ detach, cut, keep }) =>
  [detach, cut, keep].map((list) => list.map(({ policy, principals }) => `${policy} ${principals}`));

test('each policy that bears on DataHub is in one list, and the text prints what the JSON has', async () => {
  const input = exportOf(
    { ...ADMIN, pure: [allow('dhs:Get*', `${TOPICS}a`)], mixed: [put('b'), OSS], oss: [OSS] },
    { 'user/alice': ['pure', 'mixed', 'oss'], 'user/root': ['AdministratorAccess'] },
  );
  const result = await imported(input);
  expect(namesIn(result)).toEqual([
    ['policy/pure user/alice'],
    ['policy/mixed user/alice'],
    ['AdministratorAccess user/root'],
  ]);
  expect(JSON.parse(result.cut[0].document)).toEqual(documentOf(OSS));
  expect(allowed(statementsLeft(input, result, 'user/alice'), { topic: 'b' })).toEqual([]);
  const { code, out } = await cli(['import', file(input)]);
  expect([code, out]).toEqual([0, result.code]);
  expect(out.slice(out.indexOf('// The old policies'))).toMatchSnapshot();
});

test.each([
  ['AdministratorAccess', allow('*', '*')],
  ['ReadOnlyAccess', allow(['*:Get*', '*:List*'], '*')],
  ['AliyunDTSRolePolicy', allow(['dhs:PutRecords', 'rds:Describe*'], '*')],
  ['own-admin', allow('*', '*')],
])('%s is kept, and gets no second grant that would outlive it', async (name, statement) => {
  const { exitCode, kinds, keep } = await imported(
    exportOf({ [name]: [statement] }, { 'user/alice': [name] }),
  );
  expect([exitCode, kinds, keep.length]).toEqual([0, [], 1]);
});

test.each(['AliyunServiceRoleForDTS', 'AliyunReservedSSO-Analyst'])('role/%s is left alone', async (name) => {
  const { exitCode, kinds, keep } = await imported(
    exportOf({ own: [put('*')] }, { [`role/${name}`]: ['own'] }),
  );
  expect([exitCode, kinds]).toEqual([0, []]);
  expect(keep).toMatchObject([{ reasons: [expect.stringContaining('nobody may change it')] }]);
});

test('every action on a topic is an Allow for DataHub alone, and is imported', async () => {
  const result = await imported(
    exportOf({ old: [allow('*', [`${TOPICS}a`, 'acs:oss:*:*:assets/*'])] }, { 'user/alice': ['old'] }),
  );
  expect(allowed(statementsOf(result.resources), { topic: 'a' })).toContain('PutRecords');
  expect(JSON.parse(result.cut[0].document)).toEqual(documentOf(allow(['*'], ['acs:oss:*:*:assets/*'])));
});

test('a policy that somebody outside the import has is not edited', async () => {
  const input = exportOf(
    { pure: [put('a')], mixed: [put('b'), OSS], his: [put('c')] },
    { 'user/alice': ['pure', 'mixed'], 'user/bob': ['pure', 'mixed', 'his'] },
  );
  const result = await imported(input, '--principal', 'user/alice');
  expect(namesIn(result)).toEqual([
    ['policy/pure user/alice'],
    ['policy/mixed user/alice'],
    ['policy/mixed user/bob', 'policy/pure user/bob'],
  ]);
  expect(result.header).toContain('Give them a new policy mixed-rest');
  expect(statementsLeft(input, result, 'user/alice')).toEqual([OSS]);
  expect(allowed(statementsLeft(input, result, 'user/bob'), { topic: 'b' })).toEqual(['PutRecords']);
});

test('what has to stay of a system policy goes into a new policy', async () => {
  const input = exportOf(
    { ...SYSTEM_POLICIES, guard: [deny('dhs:PutRecords', `${TOPICS}*_raw`)] },
    { 'user/alice': ['AliyunDataHubFullAccess', 'guard'] },
  );
  const result = await imported(input);
  expect(result.cut).toMatchObject([{ copy: 'AliyunDataHubFullAccess-rest' }]);
  const left = statementsLeft(input, result, 'user/alice');
  expect(['a', 'a_raw'].map((topic) => allowed(left, { topic }))).toEqual([['PutRecords'], []]);
});

test('a pattern that no grant has does not stay where a wider grant gives all of it', async () => {
  const result = await imported(exportOf({ old: [put('*'), put('*_raw')] }, { 'user/alice': ['old'] }));
  expect([result.exitCode, namesIn(result)]).toEqual([0, [['policy/old user/alice'], [], []]]);
});

describe('a Deny', () => {
  const withDeny = (statement, bob: string[] = []) =>
    imported(
      exportOf(
        { ...ADMIN, guard: [statement], write: [allow('dhs:*', `${TOPICS}a`)] },
        { 'group/staff': ['guard', 'write'], 'user/bob': bob },
        { staff: ['bob'] },
      ),
    );

  test('is detached after the Allows', async () => {
    const { detach } = await withDeny(deny('dhs:Delete*', '*'));
    expect(detach.map(({ policy, last }) => [policy, last])).toEqual([
      ['policy/write', false],
      ['policy/guard', true],
    ]);
  });

  test("stays where it limits an administrator's later operations", async () => {
    const { keep } = await withDeny(deny('dhs:Delete*', '*'), ['AdministratorAccess']);
    expect(keep[1]).toMatchObject({ policy: 'policy/guard', reasons: [expect.stringContaining('user/bob')] });
  });

  test('on every service stays, and the code has it too', async () => {
    const { exitCode, keep, kinds } = await withDeny(deny('*', '*', AWAY));
    expect([exitCode, kinds.at(-1)]).toEqual([0, 'DataHubDeny']);
    expect(keep).toMatchObject([{ policy: 'policy/guard', reasons: ['its Deny covers other services too'] }]);
  });

  test('that lists several services is cut down to the others', async () => {
    const { cut } = await withDeny(deny(['dhs:DeleteTopic', 'oss:DeleteBucket'], '*'));
    expect([cut[0].last, JSON.parse(cut[0].document)]).toEqual([
      true,
      documentOf(deny(['oss:DeleteBucket'], ['*'])),
    ]);
  });
});

test('the way that it gives for a name in upper case works', async () => {
  const accountWith = (resources) =>
    exportOf({ old: [allow('dhs:PutRecords', resources)] }, { 'user/alice': ['old'] });
  const first = await imported(accountWith('acs:dhs:*:*:projects/Shop/topics/Orders'));
  const [, lower] = /add (\S+) to the statement/.exec(first.keep[0].reasons[0])!;
  const { exitCode, resources, detach } = await imported(accountWith(lower));
  expect([first.exitCode, exitCode, detach.length]).toEqual([3, 0, 1]);
  expect(allowed(statementsOf(resources))).toEqual(['PutRecords']);
});

test('a second import, after the deploy, does not say to detach the policies of the grants', async () => {
  const { resources } = await imported(exportOf({ old: [put('a')] }, { 'user/alice': ['old'] }));
  const [{ policy_name: name }] = Object.values<any>(resources.alicloud_ram_policy);
  const again = await imported(
    exportOf({ [name]: statementsOf(resources), late: [put('b')] }, { 'user/alice': [name, 'late'] }),
  );
  expect(namesIn(again)).toEqual([['policy/late user/alice'], [], []]);
  expect(allowed(statementsOf(again.resources), { topic: 'a' })).toEqual(['PutRecords']);
});

test('no text is made up for a policy with a variable in it', async () => {
  const policy_document = JSON.stringify(documentOf(allow(['dhs:PutRecords', '${var.action}'], '*')));
  const { detach, cut, keep } = await imported(configWith({ policy_document }, { variable: { action: {} } }));
  expect([detach, cut, keep.length]).toEqual([[], [], 1]);
});

test('a policy whose rest would be too long for RAM is kept, and so is the Deny that limits it', async () => {
  const projects = range(100).map((n) => `acs:dhs:*:*:projects/project${n}/*`);
  const { detach, cut, keep } = await imported(
    exportOf(
      {
        big: [allow('dhs:*', projects)],
        guard: [deny('dhs:Delete*', '*')],
        raw: [deny('dhs:*', 'acs:dhs:*:*:projects/*/topics/*_raw*')],
      },
      { 'user/alice': ['big', 'guard', 'raw'] },
    ),
  );
  expect([detach, cut]).toEqual([[], []]);
  expect(keep[0].reasons.join()).toContain('it still allows what the code gives');
});

test('a Deny of a pattern stays beside a wide Allow that cannot be cut', async () => {
  const statements = [allow('dhs:*', `${TOPICS}a`), allow('oss:GetObject', '${var.bucket}')];
  const config: any = configWith(
    { policy_document: JSON.stringify(documentOf(...statements)) },
    { variable: { bucket: {} } },
  );
  const [attachment] = Object.values<object>(config.resource.alicloud_ram_user_policy_attachment);
  const policy_document = JSON.stringify(documentOf(deny('dhs:Delete*', '*')));
  config.resource.alicloud_ram_policy.guard = { policy_name: 'guard', policy_document };
  config.resource.alicloud_ram_user_policy_attachment.guard = { ...attachment, policy_name: 'guard' };
  const { detach, keep } = await imported(config);
  expect([detach, keep.length]).toEqual([[], 2]);
});

test.each([[['dhs:Fetch*']], [['dhs:Fetch*', 'dhs:PutRecords']]])(
  'of %j, the pattern that matches no known operation stays',
  async (actions) => {
    const input = exportOf({ old: [allow(actions, `${TOPICS}a`)] }, { 'user/alice': ['old'] });
    const result = await imported(input);
    expect(statementsLeft(input, result, 'user/alice')).toMatchObject([{ Action: ['dhs:Fetch*'] }]);
    expect(result.header).toContain('The code cannot revoke what stays');
    expect(result.header).not.toContain('in place of');
  },
);

test.each([
  ['*Records', 1],
  ['d*Topic', 1],
  ['Describe*', 0],
])('%s, which has no colon, is in %i list', async (action, count) => {
  const { keep } = await imported(exportOf({ old: [allow(action, '*')] }, { 'user/alice': ['old'] }));
  expect(keep).toHaveLength(count);
});

test('a policy is not edited if the input does not show all who have it', async () => {
  const { cut } = await imported(documentOf(deny('dhs:DeleteTopic', '*'), OSS), '--principal', 'user/alice');
  expect(cut).toMatchObject([{ copy: expect.stringMatching(/-rest$/) }]);
});

test('it does not say to take a name in upper case out of a Deny', async () => {
  const { keep } = await imported(
    exportOf({ guard: [deny('dhs:PutRecords', `${TOPICS}Secrets`)] }, { 'user/alice': ['guard'] }),
  );
  expect(keep[0].reasons).toEqual([expect.stringContaining('Leave the old spelling in')]);
});

test('a policy that is in no list, because its name looks like ours, is named', async () => {
  const name = 'etl-user-read-2024010112';
  const { header } = await imported(exportOf({ [name]: [put('a')] }, { 'user/alice': [name] }));
  expect(header).toContain(`Detach any that no grant wrote: policy/${name}`);
});
