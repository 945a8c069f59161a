// `snapshot --check --strict`: what a deploy could change while the snapshot stays the same is a doubt.
import { cli, cliJson, file } from '../support/cli';
import { attached, Block, holds, joins, put, stacks } from '../support/configs';
import { created, stackOf } from '../support/declared';

const shop = (blocks: Block[], more?) => stacks({ shop: stackOf(blocks, more) });

/** Checks an input against its own snapshot. Without `--strict` that always passes. */
async function strictCheck(path, ...flags) {
  const check = ['snapshot', path, ...flags, '--check', file((await cli(['snapshot', path, ...flags])).out)];
  expect((await cli(check)).code).toBe(0);
  return { ...(await cliJson(...check, '--strict')), text: (await cli([...check, '--strict'])).out };
}

const member = (more): Block => [joins('staff')[0], { ...joins('staff')[1], ...more }];
const withDocument = (policy_document): Block[] => [
  ['alicloud_ram_policy', { policy_name: 'own', policy_document }],
  attached('user/alice', 'own'),
];

describe.each<[string, Block[], object, string]>([
  ['a topic', holds('user/alice', put('${var.v}')), {}, 'orders'],
  ['a user', holds('user/${var.v}', put('orders')), {}, 'alice'],
  ['a local', holds('user/alice', put('${local.topic}')), { locals: { topic: 'a_${lower(var.v)}' } }, 'b'],
  ['the count of a member', [...holds('group/staff', put('a')), member({ count: '${var.v}' })], {}, '1'],
  [
    'an input of a module',
    [],
    { module: { ram: { source: 'acme/ram/alicloud', version: '1.2.3', users: '${var.v}' } } },
    'bob',
  ],
])('a variable in %s', (_, blocks, more, value) => {
  const app = (declared?) =>
    shop(blocks, { ...more, declared, variable: { v: { default: value }, size: {} } });

  test('is a doubt that names it, also with a default', async () => {
    const { code, dependsOn, text } = await strictCheck(app());
    expect([code, dependsOn]).toEqual([3, [expect.stringContaining('var.v in the stack shop,')]]);
    expect(text).toContain('declare its value');
    expect(text).not.toContain('--var');
  });

  test('is settled by a declaration, or by a flag', async () => {
    expect((await strictCheck(app({ vars: { v: value } }))).code).toBe(0);
    expect((await strictCheck(app(), '--var', `v=${value}`)).code).toBe(0);
  });
});

test('a variable that is also the profile is a doubt, and the hint for a secret never asks for its value', async () => {
  const app = (v) =>
    shop(holds('user/alice', put('${var.v}')), { provider: { profile: '${var.v}' }, variable: { v } });
  expect(await strictCheck(app({}))).toMatchObject({
    code: 3,
    text: expect.stringContaining('if it is no secret'),
  });
  expect(await strictCheck(app({ sensitive: true }))).toMatchObject({
    code: 3,
    text: expect.not.stringContaining('its value'),
  });
});

test('a value that dev declares settles nothing in prod', async () => {
  const stack = (declared) =>
    stackOf([created('user/alice'), ...holds('user/alice', put('${var.v}'))], {
      declared,
      variable: { v: {} },
    });
  expect((await strictCheck(stacks({ dev: stack({ vars: { v: 'a' } }), prod: stack({}) }))).code).toBe(3);
});

const dataSource = (type, block) => ({ data: { [type]: { t: block } } });

describe.each<[string, Block[], object]>([
  ['file()', withDocument('${file("policy.json")}'), {}],
  ['templatefile()', withDocument('${templatefile("${path.module}/policy.tpl", { a = 1 })}'), {}],
  ['file()', withDocument('${"%{ if true }${file("policy.json")}%{ endif }"}'), {}],
  ['var.v', holds('user/${var.v}', put('a')), { variable: { v: { sensitive: true } } }],
  [
    'data.external.t',
    holds('user/alice', put('${data.external.t.result.topic}')),
    dataSource('external', {}),
  ],
  [
    'data.alicloud_ram_users.t',
    [
      ...holds('group/staff', put('a')),
      member({ for_each: '${data.alicloud_ram_users.t.names}', user_name: '${each.key}' }),
    ],
    dataSource('alicloud_ram_users', { name_regex: '^bi-' }),
  ],
  [
    'data.terraform_remote_state.t',
    holds('user/${data.terraform_remote_state.t.outputs.user}', put('a')),
    dataSource('terraform_remote_state', { backend: 'oss' }),
  ],
  ['module.ram', [], { module: { ram: { source: 'acme/ram/alicloud', version: '~> 1.0' } } }],
  ['module.ram', [], { module: { ram: { source: 'git::https://example.com/ram.git?ref=main' } } }],
  ['module.ram', [], { module: { ram: { source: '../../../ram' } } }],
])('access that depends on %s', (name, blocks, more) => {
  test('is a doubt that names it', async () => {
    expect(await strictCheck(shop(blocks, more))).toMatchObject({
      code: 3,
      dependsOn: [expect.stringContaining(`${name} in the stack shop,`)],
    });
  });

  test('passes with the declaration in the hint, which the owners of the snapshot must approve', async () => {
    const [, declaration] = /unrelated: \['(.*?)'\]/.exec((await strictCheck(shop(blocks, more))).text)!;
    const accepted = shop(blocks, { ...more, declared: { unrelated: [declaration] } });
    expect((await strictCheck(accepted)).code).toBe(0);
    const earlier = file((await cli(['snapshot', shop(blocks, more)])).out);
    expect((await cli(['snapshot', accepted, '--check', earlier])).code).toBe(1);
  });
});

test.each([
  { source: 'acme/ram/alicloud', version: '= 1.2.3' },
  { source: 'git::https://example.com/ram.git?ref=v1.2.3' },
  { source: `./assets/__cdktf_module_asset_26CE565C/${'A1'.repeat(16)}/ram` },
])('the module %j cannot change unseen', async (ram) => {
  expect((await strictCheck(shop([], { module: { ram } }))).code).toBe(0);
});

test('keys from CI, other resources, an unrelated module and a computed id are no doubt', async () => {
  const path = shop(
    [
      ['alicloud_datahub_subscription', { project_name: 'shop', topic_name: 'orders' }, 'main'],
      ['alicloud_instance', { instance_type: '${var.size}', user_data: '${file("start.sh")}' }],
      ...holds('user/alice', put('orders/subscriptions/${alicloud_datahub_subscription.main.sub_id}')),
    ],
    {
      declared: { unrelated: ['module.vpc'] },
      provider: { access_key: '${var.key_id}', secret_key: '${var.key_secret}' },
      module: { vpc: { source: 'alibaba/vpc/alicloud', vpc_cidr: '${var.cidr}' } },
      variable: { size: {}, cidr: {}, key_id: {}, key_secret: { sensitive: true } },
    },
  );
  expect(await strictCheck(path)).toMatchObject({ code: 0, dependsOn: [] });
});

test('a line that differs still exits 1', async () => {
  const side = (topic) => shop(holds('user/alice', put('${var.v}'), put(topic)), { variable: { v: {} } });
  const approved = file((await cli(['snapshot', side('a')])).out);
  expect((await cli(['snapshot', side('b'), '--check', approved, '--strict'])).code).toBe(1);
});

test('--strict without --check is refused', async () => {
  expect(await cli(['snapshot', shop([]), '--strict'])).toMatchObject({
    code: 2,
    err: expect.stringContaining('Add --check FILE'),
  });
});

test('an accepted function does not hide another one in the same expression', async () => {
  const path = shop(withDocument('${timestamp() > "2030" ? file("a.json") : file("b.json")}'));
  const { code, dependsOn } = await strictCheck(path, '--unrelated', 'timestamp()');
  expect([code, dependsOn]).toEqual([3, [expect.stringContaining('file() in the stack shop')]]);
});
