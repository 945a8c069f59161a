// `import` compares its result with its input, and prints no code that allows more.
import * as conditions from '../../src/importer/conditions';
import * as gather from '../../src/importer/gather';
import { UnwrittenDenies } from '../../src/importer/unwritten-denies';
import { allow, cli, deny, file, policy, TOPICS } from '../support/cli';
import { exportOf, imported } from '../support/imported';

const put = (topic) => allow('dhs:PutRecords', `${TOPICS}${topic}`);

afterEach(() => jest.restoreAllMocks());

describe('its own check', () => {
  const spoilCalls = (spoil) =>
    jest.spyOn(gather, 'gatherTeams').mockImplementation((teams) => teams.map(spoil));
  const guarded = policy(put('a*'), deny('dhs:PutRecords', `${TOPICS}ab`));
  const run = () => cli(['import', guarded, '--principal', 'user/alice']);

  test.each([
    ['a wider name', (calls) => calls.map((call) => ({ ...call, names: { ...call.names, project: ['*'] } }))],
    ['a lost Deny', (calls) => calls.filter(({ effect }) => effect === 'Allow')],
  ])('prints no code that has %s', async (_name, spoil) => {
    spoilCalls(spoil);
    expect(await run()).toEqual({
      code: 2,
      out: '',
      err: expect.stringContaining('allow more than the input'),
    });
  });

  test.each([
    ['Allow', { requireMfa: true }],
    ['Allow', undefined],
    ['Deny', { requireHttps: true }],
  ])('prints no %s whose condition has become the props %j', async (effect, props) => {
    const office = { 'acs:SourceIp': ['192.0.2.0/24'] };
    const input =
      effect === 'Allow'
        ? policy({ ...put('a'), Condition: { IpAddress: office } })
        : policy(put('a'), { ...deny('dhs:PutRecords', `${TOPICS}a`), Condition: { NotIpAddress: office } });
    const runOnInput = () => cli(['import', input, '--principal', 'user/alice']);
    expect(await runOnInput()).toMatchObject({ code: 0, out: expect.stringContaining('sourceIps') });
    jest
      .spyOn(conditions, 'conditionProps')
      .mockImplementation((own) => (own === effect ? props : undefined));
    expect(await runOnInput()).toEqual({
      code: 2,
      out: '',
      err: expect.stringContaining('allow more than the input'),
    });
  });

  test('prints no pattern that an old Deny limited beyond the catalogue', async () => {
    jest.spyOn(UnwrittenDenies.prototype, 'limiting').mockReturnValue(undefined);
    const input = exportOf(
      { scale: [allow('dhs:*Shard', `${TOPICS}a`)], guard: [deny('dhs:Delete*', '*')] },
      { 'user/alice': ['scale'], 'group/staff': ['guard'] },
      { staff: ['alice'] },
    );
    await expect(imported(input)).rejects.toThrow('allow more than the input');
  });

  test('finds a lost Allow', async () => {
    expect((await run()).code).toBe(0);
    spoilCalls((calls) => calls.filter(({ effect }) => effect === 'Deny'));
    expect((await run()).code).toBe(3);
  });
});

test('the import of a wide Allow and a wide Deny gains nothing, until the Deny is taken out', async () => {
  const office = {
    Effect: 'Deny',
    Action: 'dhs:*',
    Resource: '*',
    Condition: { NotIpAddress: { 'acs:SourceIp': ['192.0.2.0/24'] } },
  };
  const account = exportOf(
    { rw: [allow('dhs:*', `${TOPICS}*`)], office: [office] },
    { 'user/alice': ['rw', 'office'] },
  );
  const compared = async (input) => {
    const { resources } = await imported(input);
    return (await cli(['diff', file(account), file({ resource: resources }), '--only-datahub'])).code;
  };
  const withoutDeny = { ...account, attachments: account.attachments.slice(0, 1) };
  expect([await compared(account), await compared(withoutDeny)]).toEqual([0, 1]);
});
