// Deploys `platform/main.ts` through the cdktf CLI, and runs Alibaba Cloud's Python client under its policies.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { say, useCloud } from './cloud';
import { providerVersion } from './project';
import { ACCOUNT_ID } from './server/principals';
import { MIN_PROVIDER_VERSION } from '../../src/terraform/provider-version';
import { run as runClients } from '../clients/drivers';
import { Role, ROUNDS, Scenario } from '../clients/scenarios';
import { allowed } from '../support/reference';
import { run } from '../support/run';
import { ROOT } from '../support/scratch';

const PLATFORM = join(__dirname, 'platform');
const VERSIONS = [...new Set([providerVersion(`= ${MIN_PROVIDER_VERSION}`), providerVersion()])];

const cloud = useCloud([]);

beforeAll(() => void run(ROOT, 'sh', ['test/clients/install.sh', 'python']));

test('the platform takes at most 35 lines, with its blank ones, and without its imports and outputs', () => {
  const source = readFileSync(join(PLATFORM, 'main.ts'), 'utf8');
  const afterImports = source.split("from 'cdktf-alicloud-datahub-access';")[1];
  const lines = afterImports
    .trim()
    .split('\n')
    .filter((line) => !line.startsWith('new TerraformOutput('));
  say(`The platform has ${lines.length} lines, ${lines.filter(Boolean).length} of them with code.`);
  expect(lines.length).toBeLessThanOrEqual(35);
});

/**
 * Publishes to a deployed topic as `checkout`, and then reads it as another principal, with the settings that the
 * outputs give. Only the endpoint's host is ours: its region decides which policies apply.
 */
async function publishAndRead(outputs, topic, subscription, readers: [principal: string, role: Role][]) {
  const { dataHub } = cloud.server;
  const deployed = {
    region: /^https:\/\/dh-(.+)\.aliyuncs\.com$/.exec(outputs.endpoint)![1],
    accountId: ACCOUNT_ID,
    has: (path) => dataHub.has(path.replace(/(projects|topics|subscriptions)\//g, '')),
  };
  const step = (principal, role) => ({ role, deployed, statements: cloud.statementsOf(principal) });
  const { RecordType, RecordSchema } = dataHub.get(`${outputs.project}/${topic}`)!;
  const scenarios = readers.map(([principal, role]): Scenario => ({
    title: principal,
    language: 'python',
    // The library chooses its own calls, but it cannot read without a subscription.
    layer: role === 'consumer' ? 'library' : 'sdk',
    protocol: 'default',
    kind: RecordType === 'BLOB' ? 'blob' : 'tuple',
    schema: RecordSchema as string,
    steps: [step('User/checkout', 'producer'), step(principal, role)],
  }));
  const outcomes = await runClients(scenarios, { project: outputs.project, topic, subscription });
  return [...outcomes.values()].map(({ steps: [producer, reader], topic: { isCommittedToEnd } }) => {
    expect([producer.error, producer.faults, reader?.faults]).toEqual([undefined, [], []]);
    if (reader.error) return /NoPermission/.test(reader.error) ? 'denied' : reader.error;
    expect([...reader.texts!].sort()).toEqual(ROUNDS.flat());
    return isCommittedToEnd ? 'consumed' : 'read';
  });
}

const trustOf = (role) =>
  JSON.parse(cloud.server.principals.get(`Role/${role}`)!.fields.AssumeRolePolicyDocument as string)
    .Statement;

test.each(VERSIONS)('on provider %s it deploys, plans no change, and serves a client', async (version) => {
  const { project, server, statementsOf } = cloud;
  project.providerVersion = version;
  await project.succeed('deploy', PLATFORM);
  expect(await project.terraform(['version'], 'shop')).toContain(`alicloud v${version}`);
  expect(server.refusals).toEqual([]);
  expect(await project.terraform(['plan', '-no-color'], 'shop')).toContain('No changes.');

  expect(server.dataHub.get('shop/orders')).toMatchObject({ RecordType: 'TUPLE', ShardCount: 2 });
  expect(server.dataHub.get('shop/payments')).toMatchObject({ RecordType: 'BLOB', Lifecycle: 7 });
  const assume = { Effect: 'Allow', Action: 'sts:AssumeRole' };
  expect(trustOf('billing')).toEqual([{ ...assume, Principal: { Service: ['fc.aliyuncs.com'] } }]);
  expect(trustOf('partner')).toEqual([
    {
      ...assume,
      Principal: { RAM: ['acs:ram::6543210987654321:root'] },
      Condition: { StringEquals: { 'sts:ExternalId': 'carrier-7f3a' } },
    },
  ]);

  const outputs = await project.outputs('shop');
  expect(outputs.partner_role).toBe(`acs:ram::${ACCOUNT_ID}:role/partner`);
  const invoices = { region: 'cn-shanghai', account: ACCOUNT_ID, subscription: outputs.invoices_id };
  expect(allowed(statementsOf('Role/billing'), invoices)).toContain('CommitOffset');
  expect(allowed(statementsOf('Role/billing'), { ...invoices, region: 'cn-hangzhou' })).toEqual([]);
  expect(allowed(statementsOf('Role/partner'), invoices)).not.toContain('CommitOffset');

  const [orders, clicks, payments] = await Promise.all([
    publishAndRead(outputs, outputs.invoices_topic, outputs.invoices_id, [
      ['Role/billing', 'consumer'],
      ['Role/partner', 'reader'],
      ['Group/analysts', 'reader'],
      ['User/checkout', 'reader'],
    ]),
    publishAndRead(outputs, outputs.sessions_topic, outputs.sessions_id, [
      ['User/flink', 'consumer'],
      ['Role/partner', 'reader'],
    ]),
    publishAndRead(outputs, 'payments', 'none', [['Group/analysts', 'reader']]),
  ]);
  expect(orders).toEqual(['consumed', 'read', 'read', 'denied']);
  expect(clicks).toEqual(['consumed', 'denied']);
  expect(payments).toEqual(['denied']);
});
