import { App } from 'cdktf';
import * as lib from '../../src';
import { CALLS, CLIENTS } from '../../src/datahub/clients';
import { allow, cli, cliJson, deny, documentOf, file, onTopic, policy, TOPICS } from '../support/cli';
import { alice, newStack, publish, synthesized } from '../support/stacks';

const ID = '1234567890123456';
const ORDERS = `acs:dhs:cn-hangzhou:${ID}:projects/shop/topics/orders`;
const NAMES = '--region cn-hangzhou --project shop --topic orders --subscription s1'.split(' ');
const READ = ['dhs:GetTopic', 'dhs:ListShard', 'dhs:GetRecords'];
const OFFICE = { IpAddress: { 'acs:SourceIp': '192.0.2.0/24' } };

/** An export in which each principal has a policy of these statements. */
function exportOf(statements: Record<string, object[]>) {
  const entries = Object.entries(statements).map(([principal, own], index) => ({
    principal,
    own,
    name: `p${index}`,
  }));
  return file({
    format: 'datahub-access-export',
    version: 1,
    accountId: ID,
    policies: entries.map(({ name, own }) => ({
      name,
      type: 'Custom',
      document: JSON.stringify(documentOf(...own)),
    })),
    attachments: entries.map(({ principal, name }) => ({
      principalType: principal.split('/')[0],
      principalName: principal.split('/')[1],
      policyName: name,
      policyType: 'Custom',
    })),
    groups: [],
    roles: [],
  });
}

const account = exportOf({
  'role/NightlyETL': [allow(READ, ORDERS)],
  'user/partner': [allow(READ, ORDERS, OFFICE)],
  'user/writer': [allow('dhs:PutRecords', ORDERS)],
});
const ask = (principal, ...flags) => cliJson('check', account, '--principal', principal, ...NAMES, ...flags);
const reads = (principal, ...flags) => ask(principal, '--operation', 'GetRecords', ...flags);
const outdir = (stack) => synthesized(stack) && App.of(stack).outdir;

describe('the principal', () => {
  test.each([
    `acs:ram::${ID}:role/nightlyetl`,
    `acs:ram::${ID}:role/nightlyetl/job-7`,
    `acs:ram::${ID}:assumed-role/nightlyetl/job-7`,
    `acs:sts::${ID}:assumed-role/NightlyETL/job-7`,
  ])('%s is the role NightlyETL', async (arn) => {
    const { code, principal, notes } = await reads(arn);
    expect([code, principal]).toEqual([0, 'role/NightlyETL']);
    expect(notes.join().includes('a session may have a policy')).toBe(arn.endsWith('job-7'));
  });

  test("a user's ARN has only that user's access", async () => {
    const arn = `acs:ram::${ID}:user/writer`;
    expect([(await ask(arn, '--operation', 'PutRecords')).code, (await reads(arn)).code]).toEqual([0, 1]);
  });

  test.each([
    ['acs:ram::42:role/nightlyetl', `is in the account 42, but this input is of ${ID}`],
    [`acs:ram::${ID}:root`, 'is the account itself'],
    [`acs:ram::${ID}:policy/p0`, 'is not the ARN of a principal'],
    ['user/writer@prod', `does not have. Use one of user/writer, user/writer@${ID}.`],
  ])('%s is refused', async (principal, message) => {
    await expect(reads(principal)).rejects.toThrow(message);
  });

  test.each([
    ['role/nightly-etl', 'role/NightlyETL'],
    ['user/NightlyETL', 'role/NightlyETL'],
    [`acs:ram::${ID}:user/writter`, 'user/writer'],
    ['user/somebody', undefined],
  ])('the unknown %s gets the near name, %s, and no grant', async (principal, meant) => {
    const { code, didYouMean, grant } = await reads(principal);
    expect([code, didYouMean, grant]).toEqual([1, meant, undefined]);
  });

  test('an export gives the account, unless --account names another', async () => {
    expect(await reads('role/NightlyETL')).toMatchObject({ code: 0, resource: ORDERS });
    expect((await reads('role/NightlyETL', '--account', '42')).code).toBe(1);
  });

  test('an ARN gives the account of code that names none', async () => {
    const stack = newStack();
    publish(stack, { principals: [lib.Principal.role('Loader')], accountId: ID });
    const put = (id) =>
      cliJson('check', outdir(stack), '--principal', `acs:ram::${id}:role/loader`, ...onTopic());
    expect(await put(ID)).toMatchObject({ code: 0, notes: [expect.stringContaining(`taken to be ${ID}`)] });
    expect((await put('42')).code).toBe(1);
  });

  test("a stack's name, or an ARN, chooses between two accounts", async () => {
    const dev = newStack('dev');
    const prod = newStack('prod', App.of(dev));
    lib.DataHubReview.set(dev, { account: '42' });
    lib.DataHubReview.set(prod, { account: ID });
    publish(dev, { topics: ['samples'] });
    publish(prod);
    const path = outdir(prod);
    const code = async (principal) =>
      (await cli(['check', path, '--principal', principal, ...onTopic()])).code;
    const names = ['prod', 'stack-prod', 'dev', 'test'].map((name) => `user/alice@${name}`);
    const arns = [ID, '42', '43'].map((id) => `acs:ram::${id}:user/alice`);
    expect(await Promise.all([...names, ...arns].map(code))).toEqual([0, 0, 1, 2, 0, 1, 2]);
  });
});

describe('a call', () => {
  const everything = policy(allow('dhs:*', '*'));

  test.each(CALLS.filter(({ basis }) => basis === 'assumed'))(
    '$name says that its action is assumed',
    async ({ name, checkedAs }) => {
      const flags = ['--operation', name, ...NAMES];
      const { code, out } = await cli(['check', policy(allow(checkedAs!.action, '*')), ...flags]);
      expect([code, out]).toEqual([0, expect.stringContaining(`${checkedAs!.action} (assumed)`)]);
      expect(
        (await cli(['check', policy(allow('dhs:*', '*'), deny(checkedAs!.action, '*')), ...flags])).code,
      ).toBe(1);
      expect((await cliJson('who-can', account, ...flags)).notes.join()).toContain('we assume');
    },
  );

  test('a documented call assumes nothing', async () => {
    expect((await cli(['check', everything, ...onTopic('GetCursor')])).out).not.toContain('assum');
  });

  test.each(CALLS.filter(({ basis }) => basis === 'unknown'))(
    '$name gets no guess and no grant',
    async ({ name }) => {
      const { code, grant, dependsOn } = await ask('user/writer', '--operation', name);
      expect([code, grant, dependsOn]).toEqual([3, undefined, [expect.stringContaining(name)]]);
      await expect(cliJson('who-can', account, '--operation', name)).rejects.toThrow(
        'whose action we do not know',
      );
    },
  );

  test.each([
    [['--operation', 'JoinGruop', ...NAMES], 'Did you mean JoinGroup?'],
    [['--client', 'consumr', ...NAMES], 'Did you mean consumer?'],
    [['--client', 'mainframe', ...NAMES], 'Use one of producer, '],
    [['--client', 'consumer', ...NAMES.slice(0, -2)], '--client consumer needs --subscription'],
    [['--client', 'producer', ...onTopic()], 'give either'],
  ])('%j is bad usage', async (flags, message) => {
    expect(await cli(['check', everything, ...flags])).toEqual({
      code: 2,
      out: '',
      err: expect.stringContaining(message),
    });
  });
});

describe('a client', () => {
  test.each(CLIENTS)(
    'the grants that are suggested for $name allow every call that we can judge',
    async ({ name, calls }) => {
      const stack = newStack();
      publish(stack, { project: 'other' });
      const check = () => cliJson('check', outdir(stack), '--client', name, ...NAMES);
      const { code, grants } = await check();
      expect(code).toBe(1);
      new Function('stack', ...Object.keys(lib), grants.join('\n'))(stack, ...Object.values(lib));
      const after = await check();
      expect([after.code, after.grants]).toEqual([calls.every(({ checkedAs }) => checkedAs) ? 0 : 3, []]);
    },
  );

  test('a reader that starts to commit lacks only the subscription', async () => {
    expect((await ask('role/NightlyETL', '--client', 'reader')).code).toBe(0);
    const { code, requests, grants } = await ask('role/NightlyETL', '--client', 'consumer');
    const denied = requests.filter(({ decision }) => decision === 'denied').map(({ action }) => action);
    expect([code, denied]).toEqual([1, ['dhs:GetSubscription']]);
    expect(grants).toEqual([expect.stringMatching(/^new SubscriptionCommitGrant.*'NightlyETL'.*\['s1'\]/)]);
  });

  test('one denied call denies the client', async () => {
    const path = policy(allow('dhs:*', '*'), deny('dhs:ListShard', `${TOPICS}*`));
    const { code, out } = await cli(['check', path, '--client', 'producer', ...NAMES]);
    expect([code, out]).toEqual([1, expect.stringContaining('These calls fail: ListShard.')]);
    expect(out).not.toContain('to allow');
  });
});

describe('a condition', () => {
  const [inside, outside] = ['192.0.2.9', '203.0.113.9'].map((address) => ['--source-ip', address]);

  test('where it alone fails, no grant is suggested', async () => {
    expect((await reads('user/partner', ...inside)).code).toBe(0);
    const { code, nearestMiss, grant } = await reads('user/partner', ...outside);
    expect([code, nearestMiss.onlyConditionFails, grant]).toEqual([1, true, undefined]);
    const { out } = await cli([
      'check',
      account,
      '--principal',
      'user/partner',
      '--client',
      'reader',
      ...NAMES,
      ...outside,
    ]);
    expect(out).toContain('Only a condition fails.');
    expect(out).not.toContain('Grant(');
  });

  test('it is found on a pattern of one account, although the request names none', async () => {
    const path = policy(
      allow('dhs:*', `acs:dhs:*:${ID}:*`, OFFICE),
      allow('dhs:PutRecords', `${TOPICS}order`),
    );
    const { code, nearestMiss, grant } = await cliJson('check', path, ...onTopic(), ...outside);
    expect([code, nearestMiss.reason, grant]).toEqual([1, 'it applies only from 192.0.2.0/24', undefined]);
  });

  test('a grant for another action does not free the limited ones', async () => {
    const { grant, notes } = await ask('user/partner', '--operation', 'PutRecords', ...inside);
    expect(grant).toMatch(/^new DataHubGrant.*operations: \[Operation.PUT_RECORDS\]/);
    expect(notes).toEqual([expect.stringContaining('applies only from 192.0.2.0/24')]);
    const { grants } = await ask('user/partner', '--client', 'consumer', ...outside);
    expect(grants).toEqual([expect.stringMatching(/^new SubscriptionCommitGrant/)]);
  });

  test('it is not hidden by a namesake in another account, which an ARN cannot tell apart', async () => {
    const dev = newStack('dev');
    const prod = newStack('prod', App.of(dev));
    lib.DataHubReview.set(dev, { account: 'dev' });
    lib.DataHubReview.set(prod, { account: 'prod' });
    publish(dev, { topics: ['samples'] });
    publish(prod, { conditions: { sourceIps: ['192.0.2.0/24'] } });
    const path = outdir(prod);
    const put = (who) => cliJson('check', path, '--principal', who, ...onTopic(), ...outside);
    const { code, principal, grant } = await put('user/alice');
    expect([code, principal, grant]).toEqual([1, 'user/alice@prod', undefined]);
    await expect(put(`acs:ram::${ID}:user/alice`)).rejects.toThrow('user/alice@dev, user/alice@prod');
  });

  test('StackAccess says the same', () => {
    const stack = newStack();
    publish(stack, { conditions: { sourceIps: ['192.0.2.0/24'] } }, 'office');
    const request = {
      operation: lib.Operation.PUT_RECORDS,
      project: 'shop',
      topic: 'orders',
      sourceIp: outside[1],
    };
    const { answer, explanation } = lib.StackAccess.of(stack).ask(alice[0], request);
    expect([answer, explanation]).toEqual([
      'DENIED',
      expect.stringMatching(/only a condition fails. shop\/office.*from 192/),
    ]);
    expect(explanation).not.toContain('Grant(');
  });
});

test('a number after @ is read like the number in an ARN', async () => {
  const link = { role_name: 'Job', policy_name: 'AliyunDataHubFullAccess', policy_type: 'System' };
  const path = file({ resource: { alicloud_ram_role_policy_attachment: { a: link } } });
  expect(await cliJson('check', path, '--principal', 'role/job@42', ...onTopic())).toMatchObject({
    code: 0,
    notes: [expect.stringContaining('taken to be 42')],
  });
});
