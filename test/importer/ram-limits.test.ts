// The code has to deploy while the old policies are attached: within RAM's quotas, and with no attachment twice.
import { range } from '../support/changes';
import { allow, cli, file, TOPICS } from '../support/cli';
import { exportOf, imported } from '../support/imported';
import { allowed, OPERATIONS, SYSTEM_POLICIES } from '../support/reference';
import { statementsOf } from '../support/stacks';

const put = (topic) => allow('dhs:PutRecords', `${TOPICS}${topic}`);
const attached = (resources) =>
  Object.values<any>(resources.alicloud_ram_user_policy_attachment ?? {}).map(
    ({ policy_type }) => policy_type,
  );

function aliceWith(count) {
  const policies = Object.fromEntries(range(count).map((n) => [`old-${n}`, [put(`t${n}`)]]));
  return exportOf(policies, { 'user/alice': Object.keys(policies), 'user/bob': ['old-0'] });
}

test.each(Object.keys(SYSTEM_POLICIES))('%s is not attached a second time', async (name) => {
  const { exitCode, resources } = await imported(exportOf(SYSTEM_POLICIES, { 'user/alice': [name] }));
  expect([exitCode, attached(resources)]).toEqual([0, ['Custom']]);
  expect(allowed(statementsOf(resources))).toEqual(allowed(SYSTEM_POLICIES[name]));
});

test('a saved reply about a system policy is taken to be attached already', async () => {
  const PolicyDocument = JSON.stringify({ Version: '1', Statement: SYSTEM_POLICIES.AliyunDataHubFullAccess });
  const reply = { Policy: { PolicyType: 'System' }, DefaultPolicyVersion: { PolicyDocument } };
  const { exitCode, resources } = await imported(reply, '--principal', 'user/alice');
  expect([exitCode, attached(resources)]).toEqual([0, ['Custom']]);
});

test('a principal with nine old policies is imported, and one with ten only under a raised quota', async () => {
  expect((await imported(aliceWith(9))).exitCode).toBe(0);

  const { exitCode, resources, header, detach } = await imported(aliceWith(10));
  expect([exitCode, statementsOf(resources)]).toEqual([3, []]);
  expect(statementsOf(resources, 'user/bob')).toHaveLength(1);
  expect(header).toContain('for user/alice: it needs room for 11 custom policies (10 old, 1 new)');
  expect(detach).toEqual([{ policy: 'policy/old-0', principals: ['user/bob'], last: false }]);

  expect((await imported(aliceWith(10), '--policies-per-principal', '11')).exitCode).toBe(0);
});

test("it exits 3 if the old and the new policies do not fit into the account's quota together", async () => {
  const names = range(751).map((n) => `p${n}`);
  const input = exportOf(
    Object.fromEntries(names.map((name) => [name, [put(name)]])),
    Object.fromEntries(names.map((name) => [`user/${name}`, [name]])),
  );
  const { code, err } = await cli(['import', file(input)]);
  expect([code, err]).toEqual([3, expect.stringContaining('room for 1502 custom policies')]);
  expect((await imported(input, '--principal', 'user/p1')).exitCode).toBe(0);
});
