import { findCredentials } from '../../src/exporter/find-credentials';
import { reply } from '../deploy/server/gateway';
import { Account } from '../support/account';

// A key id, or the name of a role, starts with the name of its account.
const ACCOUNTS = { dev: '1111', prod: '2222' };
const role = (account) => `acs:ram::${ACCOUNTS[account]}:role/${account}-role`;
const keysOf = (id) => ({ access_key_id: id, access_key_secret: 'dummy-secret' });
const config = (...profiles) => JSON.stringify({ current: profiles[0].name, profiles });
const PROD_OIDC = {
  mode: 'OIDC',
  ram_role_arn: role('prod'),
  oidc_provider_arn: 'acs:ram::2222:oidc-provider/ci',
  oidc_token_file: '/run/token',
};
const files = {
  '/home/u/.aliyun/config.json': config(
    { name: 'dev', mode: 'AK', ...keysOf('dev-profile') },
    { name: 'prod', mode: 'AK', ...keysOf('prod-profile') },
    { name: 'hop', mode: 'RamRoleArn', ...keysOf('dev-hop'), ram_role_arn: role('prod') },
    { name: 'no-mode', ...keysOf('dev-hop'), ram_role_arn: role('prod') },
    { name: 'empty-mode', mode: '', ...keysOf('dev-hop'), ram_role_arn: role('prod') },
    { name: 'session', ...keysOf('dev-session'), sts_token: 'dummy-token' },
    {
      name: 'session-hop',
      mode: 'RamRoleArn',
      ...keysOf('STS.dev'),
      sts_token: 't',
      ram_role_arn: role('prod'),
    },
    {
      name: 'leftover',
      mode: 'RamRoleArn',
      ...keysOf('LTAIdev'),
      sts_token: 't',
      ram_role_arn: role('prod'),
    },
    { name: 'session-with-role', ...keysOf('dev-session'), sts_token: 't', ram_role_arn: role('prod') },
    { name: 'oidc', ...PROD_OIDC },
    { name: 'oidc-once-dev', ...PROD_OIDC, ...keysOf('dev-leftover') },
    { name: 'oidc-once-prod', ...PROD_OIDC, ...keysOf('prod-leftover') },
    { name: 'twice', mode: 'AK', ...keysOf('dev-first') },
    { name: 'twice', mode: 'AK', ...keysOf('prod-last') },
  ),
  '/home/u/other.json': config({ name: 'dev', mode: 'AK', ...keysOf('prod-other') }),
  '/home/u/sdk.ini': '[default]\ntype = access_key\n',
  '/home/u/broken.json': '{',
  '/run/token': 'dummy-jwt',
};
const sdkKeys = (id) => ({
  ALIBABA_CLOUD_ACCESS_KEY_ID: id,
  ALIBABA_CLOUD_ACCESS_KEY_SECRET: 'dummy-secret',
});
const providerKeys = (id) => ({ ALICLOUD_ACCESS_KEY: id, ALICLOUD_SECRET_KEY: 'dummy-secret' });
const DEV = sdkKeys('dev-key');
const DEV_OIDC = {
  ALIBABA_CLOUD_ROLE_ARN: role('dev'),
  ALIBABA_CLOUD_OIDC_PROVIDER_ARN: 'acs:ram::1111:oidc-provider/ci',
  ALIBABA_CLOUD_OIDC_TOKEN_FILE: '/run/token',
};

let account: Account;
beforeEach(async () => {
  account = await Account.start();
  account.gateway.spoil = ({ Action, keyId }) => {
    if (Action !== 'GetCallerIdentity') return false;
    const AccountId = ACCOUNTS[/dev|prod/.exec(keyId)?.[0] ?? ''];
    return AccountId ? reply(200, { AccountId }) : reply(404, { Code: 'InvalidAccessKeyId.NotFound' });
  };
});

const signerOf = (action) => {
  const call = account.gateway.calls.find(({ Action }) => Action === action);
  return call && [call.keyId, call.token].filter(Boolean).join(' ');
};

test.each([
  [providerKeys('prod-key'), 'prod-key'],
  [{ ...providerKeys('prod-key'), ALICLOUD_SECURITY_TOKEN: 't' }, 'prod-key t'],
  [
    {
      ALIBABACLOUD_ACCESS_KEY_ID: 'prod-key',
      ALIBABACLOUD_ACCESS_KEY_SECRET: 's',
      ALIBABACLOUD_SECURITY_TOKEN: 't',
    },
    'prod-key t',
  ],
  [{ ALICLOUD_ACCESS_KEY: 'prod-key', ALIBABA_CLOUD_ACCESS_KEY_SECRET: 's' }, 'prod-key'],
  [{ ALICLOUD_PROFILE: 'prod' }, 'prod-profile'],
  [{ ALIBABACLOUD_PROFILE: 'prod' }, 'prod-profile'],
  [{ ALICLOUD_PROFILE: 'dev', ALICLOUD_SHARED_CREDENTIALS_FILE: '~/other.json' }, 'prod-other'],
  [{ ALICLOUD_PROFILE: 'dev', ALIBABA_CLOUD_CREDENTIALS_FILE: '/home/u/other.json' }, 'prod-other'],
  [{ ALICLOUD_PROFILE: 'hop' }, 'STS.prod-role token-of-prod-role'],
  [{ ALICLOUD_PROFILE: 'no-mode' }, 'STS.prod-role token-of-prod-role'],
  [{ ALICLOUD_PROFILE: 'oidc' }, 'STS.prod-role token-of-prod-role'],
  [{ ALICLOUD_PROFILE: 'oidc-once-prod' }, 'STS.prod-role token-of-prod-role'],
  [{ ...providerKeys('prod-key'), ALIBABA_CLOUD_PROFILE: 'dev' }, 'prod-key'],
])("with %j it reads the deploy's account, and not the current profile's", async (env, signer) => {
  expect((await account.read({ env, files })).accountId).toBe(ACCOUNTS.prod);
  expect(signerOf('ListGroups')).toBe(signer);
});

test.each([
  [{ ...DEV, ...providerKeys('dev-deployer'), ALICLOUD_SECURITY_TOKEN: 't' }, 'dev-key'],
  [{ ...DEV, ALIBABACLOUD_ACCESS_KEY_ID: 'prod-key' }, 'dev-key'],
  [{ ...DEV, ALICLOUD_ASSUME_ROLE_ARN: role('dev') }, 'dev-key'],
  [{ ...DEV, ALICLOUD_PROFILE: 'prod' }, 'dev-key'],
  [{ ...DEV, ALICLOUD_PROFILE: 'missing' }, 'dev-key'],
  [{ ...DEV, ALICLOUD_PROFILE: 'hop', ALICLOUD_SHARED_CREDENTIALS_FILE: '~/broken.json' }, 'dev-key'],
  [{ ...DEV, ALICLOUD_CREDENTIALS_URI: 'unused' }, 'dev-key'],
  [{ ...DEV_OIDC, ALICLOUD_PROFILE: 'dev' }, 'STS.dev-role token-of-dev-role'],
  [{ ALIBABA_CLOUD_CREDENTIALS_FILE: '/home/u/sdk.ini' }, 'dev-profile'],
  [{ ALIBABA_CLOUD_PROFILE: 'session' }, 'dev-session dummy-token'],
  [{ ALIBABA_CLOUD_PROFILE: 'session-with-role' }, 'dev-session t'],
])('%j leads a deploy to no other account, so it reads', async (env, signer) => {
  expect((await account.read({ env, files })).accountId).toBe(ACCOUNTS.dev);
  expect(signerOf('ListGroups')).toBe(signer);
});

test.each([
  [
    { ...DEV, ...providerKeys('prod-key') },
    'account 1111 with the keys in ALIBABA_CLOUD_ACCESS_KEY_ID, but a deploy would sign in to account 2222 with the keys in ALICLOUD_ACCESS_KEY.',
  ],
  [{ ALIBABA_CLOUD_PROFILE: 'dev', ALICLOUD_PROFILE: 'prod' }, 'account 2222 with the profile "prod"'],
  [{ ...DEV_OIDC, ALICLOUD_PROFILE: 'prod' }, 'account 2222 with the profile "prod"'],
  [{ ALICLOUD_PROFILE: 'dev', ALIBABA_CLOUD_CONFIG_FILE: '/home/u/other.json' }, 'sign in to account 1111'],
  [{ ALICLOUD_PROFILE: 'empty-mode' }, 'sign in to account 1111'],
  [{ ALICLOUD_PROFILE: 'oidc-once-dev' }, 'sign in to account 1111'],
  [{ ALICLOUD_PROFILE: 'oidc', ALICLOUD_CREDENTIALS_URI: 'dummy-uri' }, 'from ALICLOUD_CREDENTIALS_URI'],
  [{ ALICLOUD_PROFILE: 'twice' }, 'sign in to account 2222'],
  [
    { ...DEV, ALICLOUD_ASSUME_ROLE_ARN: role('prod') },
    'ALICLOUD_ASSUME_ROLE_ARN names a role of account 2222',
  ],
  [{ ALIBABA_CLOUD_ROLE_ARN: role('prod') }, 'ALIBABA_CLOUD_ROLE_ARN names a role of account 2222'],
  [{ ...DEV, ALICLOUD_PROFILE: 'hop' }, '"hop" in ALICLOUD_PROFILE names a role of account 2222'],
  [{ ...DEV, ALICLOUD_ASSUME_ROLE_ARN: 'dummy-secret' }, 'ALICLOUD_ASSUME_ROLE_ARN has no valid ARN'],
  [{ ...DEV, ...providerKeys('revoked') }, 'ALICLOUD_ACCESS_KEY, whose account is not known'],
  [{ ALICLOUD_CREDENTIALS_URI: 'dummy-uri' }, 'from ALICLOUD_CREDENTIALS_URI, which export does not read'],
  [{ ALICLOUD_PROFILE: 'no-mode', ALICLOUD_CREDENTIALS_URI: 'dummy-uri' }, 'from ALICLOUD_CREDENTIALS_URI'],
  [{ ALICLOUD_ACCESS_KEY: 'prod-key' }, 'but ALICLOUD_SECRET_KEY is not'],
  [{ ALICLOUD_SECRET_KEY: 'dummy-secret' }, 'but ALICLOUD_ACCESS_KEY is not'],
  [{ ALICLOUD_PROFILE: 'missing' }, 'has no profile "missing"'],
  [{ ALICLOUD_PROFILE: 'dev', ALIBABA_CLOUD_CREDENTIALS_FILE: '/none' }, '/none does not exist'],
])('%j stops it before it reads RAM, and shows no secret', async (env, expected) => {
  const { message } = await account.read({ env, files }).catch((error) => error);
  expect(message).toContain(expected);
  expect(message).not.toMatch(/dummy|-key/);
  expect(signerOf('ListPolicyAttachments')).toBeUndefined();
});

test('--profile says which account is meant, whatever the variables say', async () => {
  const env = { ...providerKeys('prod-key'), ALICLOUD_ASSUME_ROLE_ARN: role('prod') };
  expect((await account.read({ env, files, profile: 'dev' })).accountId).toBe(ACCOUNTS.dev);
});

test.each([
  ['session-hop', 'STS.dev t'],
  ['leftover', 'LTAIdev'],
])('the profile %s assumes its role as %s', async (profile, signer) => {
  await account.read({ files, profile });
  expect(signerOf('AssumeRole')).toBe(signer);
});

// This only chooses, and does not sign in, since that would ask the metadata service.
test('an ECS role is what a deploy would use, also where export takes the current profile', () => {
  const machine = { env: { ALICLOUD_ECS_ROLE_NAME: 'instance' }, home: '/home/u' };
  const ecs = { kind: 'ecs', roleName: 'instance' };
  expect(findCredentials({ ...machine, readText: () => undefined }).used.source).toEqual(ecs);
  expect(findCredentials({ ...machine, readText: () => files['/home/u/other.json'] })).toMatchObject({
    used: { origin: expect.stringContaining('the current one') },
    ofDeploy: { source: ecs },
  });
});

// These only choose, too.
test('a profile without keys for the provider does not hide its next source', () => {
  const text = config({ name: 'no-mode', ...keysOf('dev') }, { name: 'ecs', mode: 'EcsRamRole' });
  const choose = (env) =>
    findCredentials({ env: { ALICLOUD_ECS_ROLE_NAME: 'instance', ...env }, home: '/', readText: () => text });
  expect(choose({ ALICLOUD_PROFILE: 'no-mode' }).ofDeploy!.source.kind).toBe('ecs');
  expect(() => choose({ ALICLOUD_PROFILE: 'ecs', ALICLOUD_CREDENTIALS_URI: 'unused' })).toThrow('_URI');
});

test('DEBUG does not make the client print its tokens', async () => {
  const { code, err } = await account.command({
    env: { ...DEV, ALIBABA_CLOUD_SECURITY_TOKEN: 'dummy-token', DEBUG: '*' },
  });
  expect([code, err]).toEqual([0, expect.not.stringContaining('dummy-token')]);
});
