import { allow, configWith, deny, documentOf, TOPICS } from '../support/cli';
import { exportOf, imported, importedPolicy } from '../support/imported';
import { allowed } from '../support/reference';
import { statementsOf } from '../support/stacks';

const put = (topic) => allow('dhs:PutRecords', `${TOPICS}${topic}`);
const UNWRITABLE_DENY = deny('dhs:PutRecords', `${TOPICS}*_raw`);
const writes = (resources, topic, principal = 'user/alice') =>
  allowed(statementsOf(resources, principal), { topic }).includes('PutRecords');

test.each([
  [0, allow('dhs:FetchConfig', '*'), 'the catalogue lacks dhs:FetchConfig'],
  [0, allow('dhs:Future', `${TOPICS}a`), 'the catalogue lacks dhs:Future'],
  [
    0,
    { Effect: 'Allow', NotAction: 'ram:*', Resource: '*' },
    'one pattern allows DataHub and other services',
  ],
  [3, put('*_raw'), `no construct has the pattern ${TOPICS}*_raw`],
  [3, put('Orders'), `${TOPICS}Orders has a name in upper case`],
  [3, { Effect: 'Allow', Action: 'dhs:GetTopic', NotResource: `${TOPICS}a` }, 'no construct has NotResource'],
  [
    3,
    allow('dhs:GetTopic', '*', { StringEquals: { 'acs:SourceVpc': 'vpc-1' } }),
    'no grant has the condition StringEquals acs:SourceVpc vpc-1',
  ],
  [
    3,
    allow('dhs:GetTopic', '*', { IpAddress: { 'acs:SourceIp': '192.0.2.7/24' } }),
    'no grant has the condition',
  ],
  [
    3,
    allow('dhs:GetTopic', '*', {
      DateLessThan: { 'acs:CurrentTime': '2030-01-01T00:00:00Z' },
      DateLessThanEquals: { 'acs:CurrentTime': '2040-01-01T00:00:00Z' },
    }),
    'no grant has the condition',
  ],
])('it exits %i for %j, which stays in its policy, with the reason', async (expected, statement, reason) => {
  const { exitCode, cut } = await imported(
    exportOf({ old: [put('a'), statement] }, { 'user/alice': ['old'] }),
  );
  expect(cut).toMatchObject([{ policy: 'policy/old', reasons: [expect.stringContaining(reason)] }]);
  const left = JSON.parse(cut[0].document).Statement;
  const keys = Object.keys(statement).filter((key) => statement[key] !== undefined);
  expect(left.map(Object.keys)).toEqual([keys]);
  expect(allowed(left, { topic: 'x_raw' })).toEqual(allowed([statement], { topic: 'x_raw' }));
  expect(exitCode).toBe(expected);
});

test.each([
  [allow('dhs:*Records', '*'), "today's operations in place of dhs:*Records"],
  [allow('dhs:GetCursor', `${TOPICS}*`), 'left out: dhs:GetCursor (policy/old)'],
  [
    allow('dhs:GetRecords', 'acs:dhs:*:*:projects/shop'),
    'left out: dhs:GetRecords on acs:dhs:*:*:projects/shop',
  ],
])('%j gets a note, and is no reason to keep a policy', async (statement, note) => {
  const { exitCode, header, detach, code } = await imported(
    exportOf({ old: [put('a'), statement] }, { 'user/alice': ['old'] }),
  );
  expect([exitCode, detach.length, header]).toEqual([0, 1, expect.stringContaining(note)]);
  expect(code).not.toContain('Operation.custom');
});

test('a time in another form is named as the cause', async () => {
  const condition = { DateLessThan: { 'acs:CurrentTime': '2030-01-01 00:00' } };
  const { exitCode, header } = await importedPolicy(allow('dhs:GetTopic', '*', condition));
  expect([exitCode, header]).toEqual([
    3,
    expect.stringContaining('is not a real time with a zone. Use ISO 8601'),
  ]);
});

test('exit 3 says what is missing, in the code and on standard error', async () => {
  const { header, err } = await imported(exportOf({ old: [put('*_raw')] }, { 'user/alice': ['old'] }));
  for (const text of [header, err]) {
    expect(text).toContain(`user/alice: dhs:PutRecords on ${TOPICS}*_raw (policy/old)`);
  }
});

describe('a Deny that cannot be written', () => {
  test('takes along the Allows that it limits, and no other', async () => {
    const { exitCode, resources, header } = await importedPolicy(
      put('cards*'),
      put('orders'),
      allow('dhs:GetTopic', `${TOPICS}*`),
      UNWRITABLE_DENY,
    );
    expect([exitCode, writes(resources, 'cards_raw'), writes(resources, 'orders')]).toEqual([3, false, true]);
    expect(allowed(statementsOf(resources), { topic: 'cards_raw' })).toEqual(['GetTopic']);
    expect(header).toContain('the code lacks a Deny');
  });

  test('limits a name in any case', async () => {
    const { exitCode, resources } = await importedPolicy(put('cards'), deny('dhs:*', `${TOPICS}Cards`));
    expect([exitCode, writes(resources, 'cards')]).toEqual([3, false]);
  });

  test('reaches from a user to its group, and from a group to the other groups of its members', async () => {
    const { resources } = await imported(
      exportOf(
        { all: [put('*')], guard: [UNWRITABLE_DENY] },
        {
          ...{
            'user/alice': ['guard'],
            'group/guarded': ['guard'],
            'role/etl': ['all'],
            'user/carol': ['all'],
          },
          ...{ 'group/a': ['all'], 'group/b': ['all'], 'group/c': ['all'] },
        },
        { a: ['alice'], b: ['bob'], guarded: ['bob'], c: ['carol'] },
      ),
    );
    const holders = ['group/a', 'group/b', 'group/c', 'user/carol', 'role/etl'];
    expect(holders.filter((holder) => writes(resources, 'x_raw', holder))).toEqual(holders.slice(2));
  });

  test('limits every user, if a stack does not show the members of its group', async () => {
    const config = configWith({ policy_document: JSON.stringify(documentOf(put('*'))) });
    config.resource.alicloud_ram_group_policy_attachment = {
      g: { group_name: 'staff', policy_type: 'Custom', policy_name: 'made-elsewhere' },
    };
    const { exitCode, kinds } = await imported(config);
    expect([exitCode, kinds]).toEqual([3, []]);
    expect((await imported(config, '--unrelated', 'made-elsewhere')).kinds).toEqual(['DataHubGrant']);
  });
});

test('an attachment within a resource group is not spread over the account', async () => {
  const input = exportOf({ old: [put('a')] }, { 'user/alice': ['old'] });
  Object.assign(input.attachments[0], { resourceGroupId: 'rg-1' });
  const { exitCode, kinds, header } = await imported(input);
  expect([exitCode, kinds]).toEqual([3, []]);
  expect(header).toContain('resource group');
});

test('a variable is left out, until --var gives its value', async () => {
  const config = configWith(
    { policy_document: JSON.stringify(documentOf(put('${var.topic}'))) },
    { variable: { topic: {} } },
  );
  expect(await imported(config)).toMatchObject({ exitCode: 3, kinds: [] });
  const { exitCode, resources } = await imported(config, '--var', 'topic=orders');
  expect([exitCode, writes(resources, 'orders')]).toEqual([0, true]);
});

test('a module that may attach policies keeps it from exit 0', async () => {
  const config = configWith(
    { policy_document: JSON.stringify(documentOf(put('a'))) },
    { module: { vpc: { source: 'x' } } },
  );
  expect(await imported(config)).toMatchObject({ exitCode: 3, err: expect.stringContaining('module.vpc') });
  expect((await imported(config, '--unrelated', 'module.vpc')).exitCode).toBe(0);
});
