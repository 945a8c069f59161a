import { allow, cli, file, policy, TOPICS } from '../support/cli';
import { exportOf, imported } from '../support/imported';

const put = (topic) => allow('dhs:PutRecords', `${TOPICS}${topic}`);

const ACCOUNT = file(exportOf({ a: [put('a')] }, { 'user/alice': ['a'], 'user/bob': ['a'] }));

test('--principal takes a user with its groups, and nobody else', async () => {
  const input = exportOf(
    { a: [put('a')] },
    { 'user/alice': ['a'], 'user/bob': ['a'], 'group/staff': ['a'], 'group/ops': ['a'] },
    { staff: ['alice', 'bob'], ops: ['bob'] },
  );
  const { exitCode, code } = await imported(input, '--principal', 'user/alice');
  expect([exitCode, code.match(/Principal\.\w+\('\w+'\)/g)]).toEqual([
    0,
    ["Principal.group('staff')", "Principal.user('alice')"],
  ]);
});

test.each([
  [[policy(put('a'))], 'Pass --principal user/NAME'],
  [[policy(put('a')), '--principal', 'alice'], '"alice" is not a principal. Use user/NAME'],
  [[policy(put('a')), '--principal', "user/a'b"], 'Use 1 to 64 letters'],
  [[ACCOUNT, '--principal', 'user/carol'], 'Use one of user/alice, user/bob'],
  [[ACCOUNT, '--policies-per-principal', 'ten'], '"ten" is not a count'],
  [[policy({ ...put('a'), Conditions: {} }), '--principal', 'user/alice'], 'Write "Condition"'],
])('bad input %# prints no code', async (args, message) => {
  expect(await cli(['import', ...args])).toEqual({ code: 2, out: '', err: expect.stringContaining(message) });
});

test('--principal finds a name with "@", and says why grants cannot take it', async () => {
  const input = exportOf({ a: [put('a')] }, { 'user/al@12121312': ['a'], 'user/al': ['a'] });
  const { exitCode, kinds, keep } = await imported(input, '--principal', 'user/al@12121312');
  expect([exitCode, kinds]).toEqual([3, []]);
  expect(keep).toMatchObject([
    { principals: ['user/al'], reasons: ['outside this import'] },
    { principals: ['user/al@12121312'], reasons: [expect.stringContaining('Rename the user')] },
  ]);
});
