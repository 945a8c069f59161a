// The whole way of docs/existing-accounts.md, with real Terraform, the real provider and Alibaba Cloud's client.
import { join } from 'node:path';
import { App, LocalBackend, TerraformStack } from 'cdktf';
import { loopbackSettings } from './loopback';
import { Project } from './project';
import { AlicloudProvider } from '../../src';
import { Account } from '../support/account';
import { allow, cli, deny, documentOf, file, TOPICS } from '../support/cli';
import { constructIn } from '../support/imported';
import { allowed, allows, combinations, request, SYSTEM_POLICIES } from '../support/reference';

const HERE = 'acs:dhs:cn-hangzhou:12121312:projects/';
const OFFICE = { 'acs:SourceIp': '192.0.2.0/24' };
const READ = ['dhs:GetRecords', 'dhs:GetTopic', 'dhs:ListShard'];

// The server has these system policies too, in this file only.
Object.assign(SYSTEM_POLICIES, {
  AdministratorAccess: [allow('*', '*')],
  ReadOnlyAccess: [allow(['*:Get*', '*:List*'], '*')],
  AliyunOSSFullAccess: [allow('oss:*', '*')],
});

const POLICIES = {
  checkout: [allow(['dhs:*Records', 'dhs:GetTopic', 'dhs:ListShard'], `${HERE}shop/topics/orders`)],
  warehouse: [
    allow([...READ, 'dhs:GetCursor'], `${TOPICS}*`),
    allow('dhs:*Subscription', `${TOPICS}cards/subscriptions/*`),
    allow('oss:PutObject', 'acs:oss:*:*:lake/*'),
  ],
  explore: [allow(['dhs:Get*', 'dhs:List*', 'log:Get*'], '*')],
  'own-shop': [allow('dhs:*', `${HERE}shop*`)],
  supplier: [allow(READ, `${HERE}shop/topics/orders`, { IpAddress: OFFICE })],
  meters: [allow('dhs:PutRecords', `${HERE}Plant/topics/Meters`)],
  'hide-cards': [deny('dhs:GetRecords', `${TOPICS}cards`)],
  'keep-things': [deny(['dhs:Delete*', 'oss:DeleteBucket'], '*')],
  'office-only': [deny('*', '*', { NotIpAddress: OFFICE })],
};
const HOLDERS = {
  'Group/analysts': ['explore', 'hide-cards', 'office-only'],
  'Group/engineers': ['own-shop', 'keep-things', 'AliyunOSSFullAccess'],
  'Role/AliyunReservedSSO-Viewer': ['AliyunDataHubReadOnlyAccess'],
  'Role/checkout': ['checkout'],
  'Role/dashboards': ['AliyunDataHubReadOnlyAccess'],
  'Role/warehouse': ['warehouse'],
  'User/alice': [],
  'User/bob': ['AliyunDataHubFullAccess'],
  'User/carol': [],
  'User/inspector': ['ReadOnlyAccess'],
  'User/meters': ['meters'],
  'User/owner': ['AdministratorAccess'],
  'User/supplier': ['supplier'],
  'User/till': ['checkout'],
};
const MEMBERS = { analysts: ['alice', 'carol'], engineers: ['alice', 'bob'] };
const PLACES = combinations({
  project: ['shop', 'plant', 'other'],
  topic: ['orders', 'cards', 'meters'],
  ip: ['192.0.2.1', '203.0.113.1'],
});
const OTHER_SERVICES = combinations({
  action: ['oss:PutObject', 'oss:DeleteBucket', 'log:GetLogStore', 'ecs:StopInstance'],
  resource: ['acs:oss:cn-hangzhou:12121312:lake/a', 'acs:log:cn-hangzhou:12121312:project/a'],
  context: ['192.0.2.1', '203.0.113.1'].map((ip) => request('GetTopic', { ip }).context),
});

async function accountMadeByHand() {
  const account = await Account.start({ pageSize: 4 });
  for (const [name, statements] of Object.entries(POLICIES)) account.addPolicy(name, ...statements);
  for (const [holder, policies] of Object.entries(HOLDERS)) account.add(holder, ...policies);
  for (const [group, users] of Object.entries(MEMBERS)) for (const user of users) account.join(user, group);
  return account;
}

/** What each principal can do at this moment, in DataHub and elsewhere, by the reference evaluator. */
function accessIn({ server }: Account): Record<string, string[]> {
  const accessOf = (holder) => {
    const groups = Object.keys(MEMBERS).filter((group) =>
      MEMBERS[group].some((user) => holder === `User/${user}`),
    );
    const statements = server
      .documentsOf(holder, ...groups.map((group) => `Group/${group}`))
      .flatMap((document) => JSON.parse(document).Statement);
    return [
      ...PLACES.flatMap((place) =>
        allowed(statements, place).map((name) => `${name} ${Object.values(place)}`),
      ),
      ...OTHER_SERVICES.filter((asked) => allows(statements, asked)).map((asked) => JSON.stringify(asked)),
    ];
  };
  return Object.fromEntries(Object.keys(HOLDERS).map((holder) => [holder, accessOf(holder)]));
}

/** The steps of the lists at the end of the code, in the order that they ask for. */
function stepsIn(code: string) {
  const list = (title) =>
    code
      .split(`// ${title}:\n`)[1]
      .split('\n//\n')[0]
      .replace(/\n\/\/ {3}/g, ' ')
      .split('\n');
  const steps = [...list('Detach these'), ...list('Cut these down to this text')].map((line) => {
    const [, PolicyName, last, from, PolicyDocument] =
      /^\/\/ - (?:policy\/)?([\w-]+)( \(last\))?(?:, from (.*)|: (.*))$/.exec(line)!;
    return { PolicyName, last, from: from?.split(', ') ?? [], PolicyDocument };
  });
  return [...steps.filter(({ last }) => !last), ...steps.filter(({ last }) => last)];
}

async function exported(account: Account) {
  const { code, out } = await account.command();
  expect(code).toBe(0);
  return file(out);
}

function synthesize(code: string, outdir: string, endpoint: string) {
  const app = new App({ outdir });
  const stack = new TerraformStack(app, 'shop');
  new LocalBackend(stack, { path: 'terraform.tfstate' });
  const provider = new AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
  for (const [name, value] of Object.entries(loopbackSettings(endpoint))) provider.addOverride(name, value);
  new (constructIn(code))(stack, 'imported');
  app.synth();
}

test('hand-made policies come under code with no gain and no lapse, and then the code decides', async () => {
  const account = await accountMadeByHand();
  const { server, ramEndpoint } = account;
  const project = new Project(server, ramEndpoint);
  const outdir = join(project.folder, 'cdktf.out');
  const state = async () => file(await project.terraform(['show', '-json'], 'shop'));
  const edit = (PolicyName, PolicyDocument) =>
    server.actions.CreatePolicyVersion({ PolicyName, PolicyDocument });

  // One policy has names in upper case. The import says how to spell them.
  const first = await cli(['import', await exported(account)]);
  const [, lowerCase] = /add (\S+) to the statement/.exec(first.out.replace(/\n\/\/ +/g, ' '))!;
  expect(first.code).toBe(3);
  edit('meters', JSON.stringify(documentOf(allow('dhs:PutRecords', lowerCase))));

  const atStart = accessIn(account);
  expect(Object.keys(HOLDERS).filter((holder) => atStart[holder].length === 0)).toEqual([]);
  const moments: object[] = [];
  const record = () => moments.push(accessIn(account));
  server.onChange = record;

  const before = await exported(account);
  const { code: exitCode, out: code } = await cli(['import', before]);
  expect(exitCode).toBe(0);
  synthesize(code, outdir, ramEndpoint);
  expect(await cli(['diff', before, outdir, '--only-datahub'])).toMatchObject({ code: 0 });
  await project.terraform(['init'], 'shop');
  await project.terraform(['apply', '-auto-approve'], 'shop');
  expect(server.refusals).toEqual([]);

  for (const { PolicyName, from, PolicyDocument } of stepsIn(code)) {
    if (PolicyDocument) edit(PolicyName, PolicyDocument);
    for (const [kind, name] of from.map((label) =>
      label.replace(/^./, (one) => one.toUpperCase()).split('/'),
    )) {
      server.actions[`DetachPolicyFrom${kind}`]({ [`${kind}Name`]: name, PolicyName });
      record();
    }
    record();
  }
  expect(moments.length).toBeGreaterThan(30);
  for (const moment of moments) expect(moment).toEqual(atStart);

  const after = await exported(account);
  expect(await cli(['diff', before, after])).toMatchObject({ code: 0 });
  const { out: driftText } = await cli(['drift', after, await state()]);
  // The code makes neither groups nor roles, so their members and their trust are in the file too.
  const lines = driftText.trim().split('\n').slice(1);
  expect(lines.filter((line) => !/^extra \S+ (is in|can be assumed by) /.test(line))).toEqual([
    'extra group/analysts is denied * on *, from outside 192.0.2.0/24, beyond the known operations',
    'extra role/AliyunReservedSSO-Viewer has the system policy AliyunDataHubReadOnlyAccess',
    'extra user/inspector has the system policy ReadOnlyAccess',
    'extra user/owner has the system policy AdministratorAccess',
  ]);
  const driftFile = file(driftText);

  // Revoke one principal whose policy was detached, and one whose policy was cut down.
  const revoked = code.replace(/^ {4}\/\/ (user\/supplier|role\/warehouse): from .*?\n(\n|(?= {2}}))/gms, '');
  synthesize(revoked, outdir, ramEndpoint);
  await project.terraform(['apply', '-auto-approve'], 'shop');
  expect(accessIn(account)).toEqual({
    ...atStart,
    'User/supplier': [],
    'Role/warehouse': atStart['Role/warehouse'].filter((line) => line.includes('oss:PutObject')),
  });
  const deployed = await state();
  const check = async () => cli(['drift', await exported(account), deployed, '--check', driftFile]);
  expect(await check()).toMatchObject({ code: 0 });

  account.add('User/supplier', 'supplier');
  expect(await check()).toMatchObject({ code: 1, out: expect.stringContaining('user/supplier') });
});
