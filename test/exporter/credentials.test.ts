import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEndpoint } from '../../src/exporter/endpoint';
import { FAULTS, reply } from '../deploy/server/gateway';
import { Account, KEYS } from '../support/account';
import { scratch } from '../support/scratch';

const CONFIG = '/home/u/.aliyun/config.json';
const role = (name) => `acs:ram::1234567890123456:role/${name}`;
const PROVIDER = 'acs:ram::1234567890123456:oidc-provider/ci';
const OIDC = {
  ALIBABA_CLOUD_ROLE_ARN: role('ci'),
  ALIBABA_CLOUD_OIDC_PROVIDER_ARN: PROVIDER,
  ALIBABA_CLOUD_OIDC_TOKEN_FILE: '/run/token',
};
const keysOf = (id) => ({ access_key_id: id, access_key_secret: 'dummy-secret' });
const PROFILES = JSON.stringify({
  current: 'main',
  profiles: [
    { name: 'main', mode: 'AK', ...keysOf('main-id'), sts_token: '' },
    { name: 'sts', mode: 'StsToken', ...keysOf('sts-id'), sts_token: 'dummy-token' },
    {
      name: 'role',
      mode: 'RamRoleArn',
      ...keysOf('role-id'),
      ram_role_arn: role('audit'),
      external_id: 'e-1',
      sts_region: 'cn-hangzhou',
    },
    { name: 'chain', mode: 'ChainableRamRoleArn', source_profile: 'role', ram_role_arn: role('prod') },
    {
      name: 'oidc',
      mode: 'OIDC',
      oidc_provider_arn: PROVIDER,
      oidc_token_file: '/run/token',
      ram_role_arn: role('ci'),
    },
    { name: 'sso', mode: 'CloudSSO', ...keysOf('sso-id'), sts_token: 'dummy-token', sts_expiration: 2 ** 40 },
    { name: 'expired', mode: 'OAuth', ...keysOf('old-id'), sts_token: 'dummy-token', sts_expiration: 1 },
    { name: 'loop', mode: 'ChainableRamRoleArn', source_profile: 'loop', ram_role_arn: role('prod') },
    { name: 'half', mode: 'AK', access_key_secret: 'dummy-secret' },
    { name: 'ecs', mode: 'EcsRamRole', ram_role_name: 'instance' },
    { name: 'external', mode: 'External', process_command: 'echo dummy-secret' },
  ],
});
const files = { [CONFIG]: PROFILES, '/run/token': 'dummy-jwt\n' };

let account: Account;
beforeEach(async () => (account = await Account.start()));

/** Who signed each call to STS. */
const signers = () =>
  account.gateway.calls
    .filter(({ Action }) => !Action.startsWith('List'))
    .map(({ Action, keyId, token }) => [Action, keyId, token].filter(Boolean).join(' '));

const CLI_KEYS = { ALICLOUD_ACCESS_KEY_ID: 'cli-id', ALICLOUD_ACCESS_KEY_SECRET: 'dummy-secret' };
const BY_OIDC = ['AssumeRoleWithOIDC', 'GetCallerIdentity STS.ci token-of-ci'];

test.each([
  ['keys, before OIDC and a profile', { env: { ...KEYS, ...OIDC } }, ['GetCallerIdentity dummy-id']],
  ['an STS token', { env: { ...KEYS, ALIBABA_CLOUD_SECURITY_TOKEN: 't' } }, ['GetCallerIdentity dummy-id t']],
  ['OIDC, before a profile', { env: OIDC }, BY_OIDC],
  ['the current profile', { env: { ALIBABA_CLOUD_ACCESS_KEY_ID: '' } }, ['GetCallerIdentity main-id']],
  [
    'ALIBABA_CLOUD_PROFILE',
    { env: { ALIBABA_CLOUD_PROFILE: 'sts' } },
    ['GetCallerIdentity sts-id dummy-token'],
  ],
  ['--profile, before keys', { profile: 'main' }, ['GetCallerIdentity main-id']],
  [
    "the current profile, before the CLI's own key variables",
    { env: CLI_KEYS },
    ['GetCallerIdentity main-id'],
  ],
  [
    "the CLI's own key variables, where the CLI ignores its profile",
    { env: { ...CLI_KEYS, ALICLOUD_SECURITY_TOKEN: 't', ALIBABA_CLOUD_IGNORE_PROFILE: 'TRUE' } },
    ['GetCallerIdentity cli-id t'],
  ],
  ['an OIDC profile', { profile: 'oidc' }, BY_OIDC],
  ['a signed-in CloudSSO profile', { profile: 'sso' }, ['GetCallerIdentity sso-id dummy-token']],
  [
    'a chain of roles',
    { profile: 'chain' },
    ['AssumeRole role-id', 'AssumeRole STS.audit token-of-audit', 'GetCallerIdentity STS.prod token-of-prod'],
  ],
  [
    'a profile file in another place',
    { env: { ALIBABA_CLOUD_CONFIG_FILE: '/etc/a.json' }, files: { '/etc/a.json': PROFILES } },
    ['GetCallerIdentity main-id'],
  ],
])('it signs with %s, and asks STS at --endpoint', async (_name, options, expected) => {
  await account.read({ files, ...options });
  expect(signers()).toEqual(expected);
});

test('STS gets the external id, and an OIDC token outside the URL', async () => {
  await account.read({ files, profile: 'role' });
  expect(account.gateway.calls[0]).toMatchObject({ RoleArn: role('audit'), ExternalId: 'e-1' });
  account.gateway.calls.length = 0;
  await account.read({ files, env: OIDC });
  expect(account.gateway.calls[0]).toMatchObject({
    OIDCToken: 'dummy-jwt',
    OIDCProviderArn: PROVIDER,
    url: expect.not.stringContaining('dummy-jwt'),
  });
});

test.each([
  [{ env: {}, files: {} }, 'there are no credentials'],
  [{ env: { ALIBABA_CLOUD_CLI_PROFILE_DISABLED: 'true' } }, 'there are no credentials'],
  [{ env: { ALIBABA_CLOUD_IGNORE_PROFILE: 'TRUE' } }, 'there are no credentials'],
  [{ env: { ALICLOUD_ACCESS_KEY_ID: 'dummy-id' }, files: {} }, 'but ALICLOUD_ACCESS_KEY_SECRET is not'],
  [{ env: { ALICLOUD_SECURITY_TOKEN: 'dummy-token' } }, 'but ALICLOUD_ACCESS_KEY is not'],
  [{ env: { ALIBABA_CLOUD_ACCESS_KEY_SECRET: 'dummy-secret' } }, 'but ALIBABA_CLOUD_ACCESS_KEY_ID is not'],
  [{ env: { ...OIDC, ALIBABA_CLOUD_ROLE_ARN: '' } }, 'but ALIBABA_CLOUD_ROLE_ARN is not'],
  [{ env: { ...OIDC, ALIBABA_CLOUD_OIDC_TOKEN_FILE: 'dummy-jwt' } }, 'token file is missing or empty'],
  [{ profile: 'prod' }, 'has no profile "prod". Pass --profile with one of: main, sts,'],
  [{ profile: '' }, 'has no profile ""'],
  [{ profile: 'main', files: {} }, 'config.json does not exist'],
  [{ env: {}, files: { [CONFIG]: PROFILES.slice(0, -1) } }, 'is not valid JSON'],
  [{ env: {}, files: { [CONFIG]: '[]' } }, 'has no list of profiles'],
  [{ profile: 'half' }, '"half" has no access_key_id'],
  [{ profile: 'loop' }, 'is its own source_profile'],
  [{ profile: 'expired' }, 'has no valid STS token'],
  [{ profile: 'ecs' }, 'To allow that, set ALIBABA_CLOUD_ECS_METADATA'],
  [{ profile: 'external' }, 'has the mode "External"'],
])('bad credentials %# stop it before any call, and show no secret', async (options, expected) => {
  const { message } = await account.read({ files, ...options }).catch((error) => error);
  expect(message).toContain(expected);
  expect(message).not.toContain('dummy');
  expect(account.gateway.calls).toEqual([]);
});

test("RAM's own words about a bad signature are not shown, since they quote the token", async () => {
  account.gateway.spoil = ({ token }) =>
    reply(400, { Code: 'SignatureDoesNotMatch', Message: `signed: ${token}` });
  await expect(account.read({ files, profile: 'sts' })).rejects.toThrow(
    /^GetCallerIdentity failed \(SignatureDoesNotMatch\). The credentials are wrong or have expired. Renew them.$/,
  );
});

test('a role that may not be assumed is named, with the permission', async () => {
  account.gateway.spoil = () => FAULTS.denied;
  await expect(account.read({ files, profile: 'role' })).rejects.toThrow(
    /role\/audit failed.*sts:AssumeRole/,
  );
});

test('the command exits 2 without credentials, and reads a profile file that Windows saved', async () => {
  const home = scratch();
  expect(await account.command({ env: {}, home })).toEqual({
    code: 2,
    out: '',
    err: expect.stringContaining('there are no credentials'),
  });
  mkdirSync(join(home, '.aliyun'));
  writeFileSync(join(home, '.aliyun/config.json'), `\uFEFF${PROFILES}\r\n`, 'utf16le');
  expect(await account.command({ env: {}, home, args: ['--profile', 'sts'] })).toMatchObject({
    code: 0,
    err: `datahub-access: read account 1234567890123456 with the profile "sts" of ${join(home, '.aliyun/config.json')} (named by --profile).\n`,
  });
  expect(signers()).toEqual(['GetCallerIdentity sts-id dummy-token']);
});

test('--endpoint takes a scheme and a host, and plain HTTP only on loopback', () => {
  expect(parseEndpoint('https://ram.example.com:8443/')).toMatchObject({
    protocol: 'https:',
    host: 'ram.example.com:8443',
  });
  expect(() => parseEndpoint('localhost:8080')).toThrow('"localhost:8080" is not a URL');
  expect(() => parseEndpoint('https://ram.example.com/v1')).toThrow('has a path');
  expect(() => parseEndpoint('https://me:secret@ram.example.com')).toThrow(
    /^--endpoint has a user name or a password/,
  );
  expect(() => parseEndpoint('http://127.0.0.1.example.com')).toThrow('as plain text');
});
