// A team's ordinary changes to `test/fixtures/apps/environments`, which declares its accounts, values and modules.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli } from '../support/cli';
import { Edit, EXAMPLE, synthesizedExample } from '../support/environments';

const APPROVED = join(EXAMPLE, 'access.txt');
const LAST_STEP = '    if (settings.hiddenFromAnalysts.length > 0) {';

const setting = (from, to): Edit[] => [['settings', from, to]];
const code = (from, to): Edit[] => [['shop-stack', from, to]];
const added = (text) => code(LAST_STEP, `${text};\n${LAST_STEP}`);
const resource = (type, attributes) =>
  added(`new Resource(this, 'new_${type}', 'alicloud_${type}', ${attributes})`);
const inMain = (text): Edit[] => [['main', 'app.synth();', `${text};\napp.synth();`]];
const renamedUsers = code('`user_${name}`', '`person_${name}`');
const movedUser = added(`this.addOverride('moved', [
  { from: 'alicloud_ram_user.user_checkout', to: 'alicloud_ram_user.person_checkout' },
  { from: 'alicloud_ram_user.user_reports', to: 'alicloud_ram_user.person_reports' },
  { from: 'alicloud_ram_user.user_loadtest', to: 'alicloud_ram_user.person_loadtest' }])`);
const bucket = resource('oss_bucket', '{ bucket: `shop-${env}-archive` }');
const logModule = `const logs = new TerraformHclModule(this, 'logs', { source: 'terraform-alicloud-modules/sls/alicloud' })`;

/** Each has its edits, and then the edits that its old side has, if any. */
const HARMLESS: Record<string, [after: Edit[], before?: Edit[]]> = {
  'more shards in prod': [setting('shards: 8', 'shards: 16')],
  'more shards in dev': [setting('shards: 1', 'shards: 2')],
  'a longer retention': [code('shard_count: shards', 'shard_count: shards, life_cycle: 7')],
  'a comment on the project': [code('{ name: `shop_${env}` }', "{ name: `shop_${env}`, comment: 'Shop' }")],
  'a new topic without a grant': [
    setting('payments: { shards: 4 }', 'payments: { shards: 4 }, returns: { shards: 1 }'),
  ],
  'tags on the role': [code("name: 'billing',", "name: 'billing', tags: { team: 'billing', env },")],
  'a description of the role': [code("name: 'billing',", "name: 'billing', description: 'Bills orders',")],
  'longer sessions of the role': [code("name: 'billing',", "name: 'billing', max_session_duration: 7200,")],
  'display names of users': [
    code("'alicloud_ram_user', { name }", "'alicloud_ram_user', { name, display_name: name, force: true }"),
  ],
  'a comment on the group': [
    code("{ group_name: 'analysts' }", "{ group_name: 'analysts', comments: 'BI' }"),
  ],
  'an Aspect that tags everything': [
    inMain(`cdktf.Aspects.of(app).add({ visit: (one) =>
      /_(role|policy|user)$/.test(one.terraformResourceType) && one.addOverride('tags', { owner: 'shop' }) })`),
  ],
  'another address block for the VPC': [setting('10.2.0.0/16', '10.3.0.0/16')],
  'a new input of the VPC module': [code('create: true,', "create: true, vswitch_cidrs: ['10.1.1.0/24'],")],
  'a new version of the VPC module': [code("'~> 1.0'", "'~> 2.0'")],
  'the VPC module goes': [
    [...code('const vpc = new TerraformHclModule(', 'void ('), ...code('unrelated: [vpc],', '')],
  ],
  'a new module, declared unrelated': [added(`${logModule}; DataHubReview.set(this, { unrelated: [logs] })`)],
  'a publisher loses a topic': [setting("checkout: ['orders', 'payments']", "checkout: ['orders']")],
  'billing loses a topic': [setting("billingReads: ['orders', 'payments']", "billingReads: ['payments']")],
  'the load test goes, with its user': [setting(", loadtest: ['orders']", '')],
  'an analyst leaves': [setting("analysts: ['reports']", 'analysts: []')],
  'another topic is hidden from analysts': [
    setting("hiddenFromAnalysts: ['payments']", "hiddenFromAnalysts: ['payments', 'orders']"),
  ],
  'dev hides payments too': [setting('hiddenFromAnalysts: [],', '')],
  'publishers need HTTPS': [
    code('mode: PubSubMode.PUBLISH,', 'mode: PubSubMode.PUBLISH, conditions: { requireHttps: true },'),
  ],
  'analysts only view': [code('ProjectAccessLevel.READ', 'ProjectAccessLevel.VIEW')],
  'topics in another order': [
    setting("checkout: ['orders', 'payments']", "checkout: ['payments', 'orders']"),
  ],
  'stacks in another order': [
    [['main', "new ShopStack(app, 'dev', DEV);", ''], ...inMain("new ShopStack(app, 'dev', DEV)")],
  ],
  'a grant is renamed': [code("'billing-reads'", "'billing-subscribes'")],
  'a Deny is renamed': [code("'hidden-from-analysts'", "'no-payments'")],
  'a grant moves into a construct': [
    code(
      "new PubSubGrant(this, 'billing-reads'",
      "new PubSubGrant(new (require('constructs').Construct)(this, 'jobs'), 'billing-reads'",
    ),
  ],
  'the constructs of topics are renamed': [code('`topic_${name}`', '`stream_${name}`')],
  'the construct of the role is renamed': [
    code("new Resource(this, 'billing',", "new Resource(this, 'billing_role',"),
  ],
  'the constructs of users are renamed': [renamedUsers],
  'users move, with moved blocks': [[...renamedUsers, ...movedUser]],
  'the moved blocks go': [renamedUsers, [...renamedUsers, ...movedUser]],
  'a literal replaces a reference': [code('Principal.role(billing.name)', "Principal.role('billing')")],
  'a local names the project': [
    code(
      '{ name: `shop_${env}` }',
      "{ name: new cdktf.TerraformLocal(this, 'name', `shop_${env}`).asString }",
    ),
  ],
  'a new bucket': [bucket],
  'a bucket goes': [[], bucket],
  'a new function with the billing role': [
    resource('fcv3_function', "{ function_name: 'bill', role: billing.getStringAttribute('arn') }"),
  ],
  'a new subscription': [
    resource('datahub_subscription', "{ project_name: project, topic_name: topic('orders') }"),
  ],
  'a new parameter': [
    resource('oos_parameter', "{ parameter_name: 'project', type: 'String', value: project }"),
  ],
  'a new user without access': [added("user('intern')")],
  'a new access key': [resource('ram_access_key', "{ user_name: 'checkout' }")],
  'a provider for a second region': [
    added(`new AlicloudProvider(this, 'backup', { region: 'cn-shanghai', alias: 'backup' });
      new Resource(this, 'copy', 'alicloud_oss_bucket', { bucket: 'copy', provider: 'alicloud.backup' })`),
  ],
  'the version of the provider is pinned': [
    added("this.addOverride('terraform.required_providers.alicloud.version', '1.246.0')"),
  ],
  'a new variable for shards': [
    code(
      'shard_count: shards',
      'shard_count: new TerraformVariable(this, `${name}_shards`, { default: shards }).value',
    ),
  ],
  'a new secret variable': [added("new TerraformVariable(this, 'db_password', { sensitive: true })")],
  'a new variable, with a declared value': [
    added("new TerraformVariable(this, 'zone', {}); DataHubReview.set(this, { vars: { zone: 'h' } })"),
  ],
  'a description of the variable': [
    code("{ type: 'string' }", "{ type: 'string', description: 'dev or prod' }"),
  ],
  'a new output': [added("new cdktf.TerraformOutput(this, 'project_name', { value: project })")],
  'a remote backend': [added("new cdktf.OssBackend(this, { bucket: 'state', key: id })")],
  'the project is protected from deletion': [
    code('{ name: `shop_${env}` }', '{ name: `shop_${env}`, lifecycle: { prevent_destroy: true } }'),
  ],
  'a new stack without access': [
    inMain(`const dns = new cdktf.TerraformStack(app, 'dns'); new lib.AlicloudProvider(dns, 'alicloud', { region: 'cn-hangzhou' });
      new (require('./resource').Resource)(dns, 'zone', 'alicloud_alidns_domain', { domain_name: 'example.com' })`),
  ],
  'dev is taken down': [[['main', "new ShopStack(app, 'dev', DEV);", '']]],
};

const HARMFUL: Record<string, Edit[]> = {
  'prod gets the load test that dev has': setting(
    "publishers: { checkout: ['orders', 'payments'] }",
    "publishers: { checkout: ['orders', 'payments'], loadtest: ['orders'] }",
  ),
  'prod shows payments to analysts, as dev does': setting(
    "hiddenFromAnalysts: ['payments']",
    'hiddenFromAnalysts: []',
  ),
  'a new analyst': setting("analysts: ['reports']", "analysts: ['reports', 'intern']"),
  'publishers may also read': code('mode: PubSubMode.PUBLISH,', ''),
  'another account may assume the role': code("Service: ['fc.aliyuncs.com']", "RAM: ['acs:ram::999:root']"),
  'a third environment': inMain("new ShopStack(app, 'staging', { ...DEV, environment: 'staging' })"),
};

const usual = synthesizedExample();

test('access.txt is what the command writes', async () => {
  expect(await cli(['snapshot', usual])).toMatchObject({ code: 0, out: readFileSync(APPROVED, 'utf8') });
});

test('no harmless change is a gain, and at most 1 in 20 is a doubt', async () => {
  const flagged: { name: string; code: number; out: string }[] = [];
  for (const [name, [after, before]] of Object.entries(HARMLESS)) {
    const answer = await cli([
      'diff',
      before ? synthesizedExample(before) : usual,
      synthesizedExample(after),
    ]);
    if (answer.code !== 0) flagged.push({ name, ...answer });
  }
  expect(flagged.filter((one) => one.code !== 3)).toEqual([]);
  expect(flagged.slice(Math.floor(Object.keys(HARMLESS).length / 20))).toEqual([]);
});

test.each(Object.keys(HARMFUL))('%s: diff and the snapshot both exit 1', async (name) => {
  const changed = synthesizedExample(HARMFUL[name]);
  expect(await cli(['diff', usual, changed])).toMatchObject({ code: 1 });
  expect(await cli(['snapshot', changed, '--check', APPROVED])).toMatchObject({ code: 1 });
});
