import { Testing, TerraformStack } from 'cdktf';
import { AlicloudProvider, DataHubDefaults, Operation } from '../../src';
import { ACTIONS } from '../../src/datahub/catalogue';
import { allow, cli, deny, file, TOPICS } from '../support/cli';
import { constructIn, exportOf, imported, importedPolicy } from '../support/imported';
import { allowed } from '../support/reference';
import { newStack, resourcesOf, statementsOf } from '../support/stacks';

const PUBLISH = ['dhs:GetTopic', 'dhs:ListShard', 'dhs:PutRecords'];
const SUBSCRIBE = ['dhs:GetTopic', 'dhs:ListShard', 'dhs:GetRecords'];
const OFFICE = { 'acs:SourceIp': ['192.0.2.0/24'] };

test('topics and principals are gathered, and conditions and Denies are kept', async () => {
  const { exitCode, code } = await imported(
    exportOf(
      {
        orders: [allow(PUBLISH, `${TOPICS}orders`)],
        refunds: [allow(PUBLISH, `${TOPICS}refunds`)],
        billing: [
          allow(
            [...SUBSCRIBE, 'dhs:GetSubscription'],
            [`${TOPICS}orders`, `${TOPICS}orders/subscriptions/s1`],
            {
              DateLessThan: { 'acs:CurrentTime': '2031-01-01T08:00:00+08:00' },
            },
          ),
          deny('dhs:GetRecords', `${TOPICS}*`, { NotIpAddress: OFFICE }),
          deny('dhs:GetRecords', `${TOPICS}*`, { Bool: { 'acs:SecureTransport': 'false' } }),
        ],
      },
      {
        'user/alice': ['orders', 'refunds'],
        'role/checkout': ['refunds', 'orders'],
        'group/billing': ['billing'],
      },
    ),
  );
  expect(exitCode).toBe(0);
  expect(code.match(/new \w+\(this, '.*'/g)).toEqual([
    "new ConsumerGrant(this, 'billing-consumes-orders'",
    "new DataHubDeny(this, 'billing-denied-shop'",
    "new PubSubGrant(this, 'orders-publishes-shop'",
  ]);
  expect(code).toMatchSnapshot();
});

test.each([
  [['dhs:*'], ['projects/shop', 'projects/shop/*'], ['DataHubProjectAccess', 'DataHubGrant']],
  [['dhs:*Connector'], ['projects/shop/topics/a/*'], ['ConnectorAdminGrant']],
  [['dhs:PutRecords'], ['projects/shop/topics/a'], ['DataHubGrant']],
  // ShardScalingGrant would also allow a later action, such as ExtendShard.
  [['dhs:ListShard', 'dhs:SplitShard', 'dhs:MergeShard'], ['projects/shop/topics/a'], ['DataHubGrant']],
])('%j on %j is written with %j', async (actions, paths, expected) => {
  const { exitCode, kinds } = await importedPolicy(
    allow(
      actions,
      paths.map((path) => `acs:dhs:*:*:${path}`),
    ),
  );
  expect([exitCode, kinds]).toEqual([0, expected]);
});

test('every action of the catalogue is written with its own constant', async () => {
  const { code } = await importedPolicy(deny('dhs:*', '*'));
  const constants = [...code.matchAll(/Operation\.(\w+)/g)].map(([, name]) => Operation[name].action);
  expect(constants).toEqual(ACTIONS.map(({ action }) => action));
});

test('a principal gets nothing from the topics of another that shares a construct', async () => {
  const { resources } = await imported(
    exportOf(
      { a: [allow(PUBLISH, `${TOPICS}a`)], b: [allow(PUBLISH, `${TOPICS}b`)] },
      { 'user/alice': ['a', 'b'], 'user/bob': ['b'] },
    ),
  );
  expect(allowed(statementsOf(resources, 'user/bob'), { topic: 'a' })).toEqual([]);
  expect(allowed(statementsOf(resources, 'user/alice'), { topic: 'a' })).toContain('PutRecords');
});

test('principals share a construct only if they have the same access from the same custom policies', async () => {
  const text = [allow(PUBLISH, `${TOPICS}a`)];
  const { code } = await imported(
    exportOf(
      { team: text, other: text, AliyunDataHubReadOnlyAccess: [allow('dhs:GetTopic', '*')] },
      {
        ...{ 'user/a': ['team'], 'user/b': ['other'], 'user/c': ['team'] },
        ...{ 'user/d': ['AliyunDataHubReadOnlyAccess'], 'user/e': ['AliyunDataHubReadOnlyAccess'] },
      },
    ),
  );
  expect(code.match(/(?<=this, ')[^']*/g)).toEqual(['team-publishes-a', 'b-publishes-a', 'd-uses', 'e-uses']);
});

test("a region and an account are written once, and the stack's defaults change nothing", async () => {
  const here = 'acs:dhs:cn-beijing:12121312:projects/shop/topics/';
  const { code, resources } = await importedPolicy(
    allow(PUBLISH, [`${here}a`, 'acs:dhs:*:*:projects/shop/topics/c']),
    allow(SUBSCRIBE, [`${here}b`, 'acs:dhs:*:*:projects/shop/topics/d']),
  );
  expect(code.match(/cn-beijing|12121312|region: '\*'/g)).toHaveLength(3);
  const stack = newStack();
  DataHubDefaults.set(stack, { region: 'eu-central-1', accountId: '99' });
  new (constructIn(code))(stack, 'imported');
  expect(resourcesOf(stack)).toEqual(resources);
});

test('with two accounts, the construct takes a provider for each', async () => {
  const attachment = (provider, policy_name) => ({
    provider,
    user_name: 'alice',
    policy_type: 'System',
    policy_name,
  });
  const { out } = await cli([
    'import',
    file({
      provider: { alicloud: [{ account_id: '111' }, { alias: 'b', account_id: '222' }] },
      resource: {
        alicloud_ram_user_policy_attachment: {
          a: attachment(undefined, 'AliyunDataHubFullAccess'),
          b: attachment('alicloud.b', 'AliyunDataHubReadOnlyAccess'),
        },
      },
    }),
  ]);
  const stack = new TerraformStack(Testing.app(), 'shop');
  const providers = {
    111: new AlicloudProvider(stack, 'a', { alias: 'a' }),
    222: new AlicloudProvider(stack, 'b', { alias: 'b' }),
  };
  new (constructIn(out))(stack, 'imported', providers);
  const policies = Object.values<any>(resourcesOf(stack).alicloud_ram_policy);
  const writers = policies.filter(({ policy_document }) => policy_document.includes('PutRecords'));
  expect([policies.length, writers.map(({ provider }) => provider)]).toEqual([2, ['alicloud.a']]);
});

test('names from the input stay text', async () => {
  const hostile = "x'); throw 1; /* `${1}` */\n throw 2;\u2028throw 3;\r@ts-nocheck \u202e";
  const { exitCode, code, kinds } = await imported(
    exportOf(
      {
        [hostile]: [
          allow(PUBLISH, [`${TOPICS}orders`, `${TOPICS}*${hostile}`]),
          allow([`dhs:${hostile}`, `oss:${hostile}`], '*'),
          allow('dhs:GetRecords', '*', { StringEquals: { [hostile]: hostile } }),
        ],
      },
      { 'user/alice': [hostile], [`user/${hostile}`]: [hostile] },
    ),
  );
  expect([exitCode, kinds]).toEqual([3, ['PubSubGrant']]);
  expect(code.split('\n').filter((line) => line.includes('throw') && !/^ *\/\/ /.test(line))).toEqual([]);
  expect(code).not.toMatch(/[\r\u2028\u202e]|@ts-/);
});
