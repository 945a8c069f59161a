// Values, instances and accounts in synthesized stacks.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App, TerraformStack, TerraformVariable } from 'cdktf';
import { Construct } from 'constructs';
import * as lib from '../../src';
import { cli, cliJson, TOPICS } from '../support/cli';
import {
  attached,
  Block,
  check,
  config,
  defined,
  diff,
  FULL,
  holds,
  joins,
  never,
  one,
  put,
  stacks,
  textOf,
} from '../support/configs';
import { scratch } from '../support/scratch';
import { ownResource, publish } from '../support/stacks';

const alice = attached('user/alice', 'p');
const providers = (...alicloud) => ({ provider: { alicloud } });

describe('instances', () => {
  const developers = (more) => one([attached('user/dev${count.index}', FULL, more)]);

  test('a smaller count gains nothing, and a larger one gains', async () => {
    const [three, two] = [3, 2].map((count) => developers({ count }));
    expect([await diff(three, two), await diff(two, three)]).toEqual([0, 1]);
    expect([await check(two, 'dev1'), await check(two, 'dev2')]).toEqual([0, 1]);
  });

  test("a known for_each is followed, also into another resource's instances", async () => {
    const path = one([
      ['alicloud_ram_user', { for_each: '${toset(["bob", "eve"])}', name: 'team-${each.value}' }, 'u'],
      attached('user/${alicloud_ram_user.u[each.key].name}', FULL, { for_each: { bob: 1 } }),
    ]);
    expect([await check(path, 'team-bob'), await check(path, 'team-eve')]).toEqual([0, 1]);
  });

  test.each([
    [false, 1],
    [true, 0],
    ['${var.on}', 3],
  ])("OpenTofu's enabled = %s gives exit %i", async (enabled, code) => {
    expect(await check(one([attached('user/alice', FULL, { lifecycle: { enabled } })]))).toBe(code);
  });

  test('switching a Deny off with enabled is a gain', async () => {
    const [on, off] = [true, false].map((enabled) =>
      one([
        attached('user/alice', FULL),
        defined('p', never('*')),
        attached('user/alice', 'p', { lifecycle: { enabled } }),
      ]),
    );
    expect(await diff(on, off)).toBe(1);
  });
});

describe('what RAM may hold although the code does not say so', () => {
  test('an Allow that is forgotten stays, while its Deny goes', async () => {
    const old = one([attached('user/alice', FULL), ...holds('user/alice', never('*'))]);
    const removed = (destroy) =>
      one([], { removed: [{ from: 'alicloud_ram_user_policy_attachment.r0', lifecycle: { destroy } }] });
    expect([await diff(old, removed(false)), await diff(old, removed(true))]).toEqual([3, 0]);
  });

  test('a document takes effect when ignore_changes no longer holds it back', async () => {
    const ignoring = (...names) =>
      one([
        ['alicloud_ram_policy', { ...defined('p', put('*'))[1], lifecycle: { ignore_changes: names } }],
        alice,
      ]);
    expect([
      await diff(ignoring('policy_document'), ignoring()),
      await diff(ignoring('tags', 'policy_name'), ignoring()),
    ]).toEqual([3, 0]);
  });

  test('another Terraform file in the folder of a stack is not read', async () => {
    const [plain, more] = [0, 1].map(() => stacks({ shop: config([]) }));
    writeFileSync(join(more, 'stacks/shop/extra.tf'), 'resource "x" "y" {}');
    expect([await diff(plain, more), await diff(more, more)]).toEqual([3, 0]);
  });

  test('a membership resource may remove the members that it does not list', async () => {
    const base = [attached('user/alice', FULL), ...holds('group/limited', never('*')), joins('limited')];
    const owned = (...user_names) =>
      one([...base, ['alicloud_ram_group_membership', { group_name: 'limited', user_names }]]);
    expect([await diff(one(base), owned()), await diff(one(base), owned('alice'))]).toEqual([3, 0]);
  });

  test('a spelling that may be null does not hide the next one', async () => {
    const both = (topic) =>
      one([
        [
          'alicloud_ram_policy',
          { policy_name: 'p', policy_document: '${var.json}', document: textOf(put(topic)) },
        ],
        alice,
      ]);
    expect([await diff(both('a'), both('*')), await diff(both('a'), both('a'))]).toEqual([3, 0]);
  });

  test("Resource Manager's policies count, and so does a version once it is the default", async () => {
    const policy = (topic): Block => ['alicloud_resource_manager_policy', defined('p', put(topic))[1]];
    const version = (is_default_version): Block => [
      'alicloud_resource_manager_policy_version',
      { ...defined('p', put('*'))[1], is_default_version },
    ];
    const old = one([policy('a'), alice]);
    const changes = [[policy('*')], [policy('a'), version(true)], [policy('a'), version(false)]];
    expect(await Promise.all(changes.map((blocks) => diff(old, one([...blocks, alice]))))).toEqual([1, 3, 0]);
  });
});

describe('accounts', () => {
  const split = (first, second) =>
    one(
      [
        attached('group/admins', FULL),
        [joins('admins')[0], { ...joins('admins')[1], provider: 'alicloud.b' }],
      ],
      providers(first, { ...second, alias: 'b' }),
    );

  test.each([
    [{ profile: 'p' }, { profile: 'p', account_id: '111' }, 0],
    [{}, { account_id: '111', region: 'cn-beijing' }, 0],
    [{ access_key: 'k', account_id: null }, { access_key: 'k' }, 0],
    [{ account_id: '111' }, { account_id: '222' }, 1],
    [{ profile: 'p' }, { profile: 'q' }, 1],
    [{ access_key: '${var.keys["dev"]}' }, { access_key: '${var.keys["prod"]}' }, 3],
    [{}, { dynamic: { assume_role: { for_each: '${var.roles}' } } }, 3],
  ])('a group under %j and a member under %j give exit %i', async (first, second, code) => {
    expect(await check(split(first, second))).toBe(code);
  });

  test('new credentials are a doubt, also beside the same account_id, and a number alone is not', async () => {
    const under = (settings) => one([attached('user/alice', FULL)], providers(settings));
    const [dev, prod] = ['dev', 'prod'].map((profile) => under({ profile, account_id: '111' }));
    expect([await diff(dev, prod), await diff(under({ profile: 'dev' }), dev)]).toEqual([3, 0]);
    expect(await diff(dev, prod, '--unrelated', 'provider.alicloud')).toBe(0);
  });

  test("a policy's text counts only in its own account", async () => {
    const path = one(
      [defined('p', put('other')), attached('user/alice', 'p', { provider: 'alicloud.b' })],
      providers({ account_id: '111' }, { alias: 'b', account_id: '222' }),
    );
    expect(await check(path)).toBe(3);
  });

  test('an account id as the resource group means the whole account', async () => {
    const scoped = {
      policy_name: FULL,
      policy_type: 'System',
      principal_type: 'IMSUser',
      principal_name: 'alice@1.onaliyun.com',
    };
    const codes = ['1234', '${data.alicloud_account.own.id}', 'rg-a'].map((resource_group_id) =>
      check(one([['alicloud_resource_manager_policy_attachment', { ...scoped, resource_group_id }]])),
    );
    expect(await Promise.all(codes)).toEqual([0, 0, 3]);
  });
});

describe('names', () => {
  function app(build) {
    const root = new App({ outdir: scratch() });
    build((path) => {
      const ids = path.split('/');
      const stack = new TerraformStack(
        ids.slice(0, -1).reduce((scope, id) => new Construct(scope, id), root),
        ids.at(-1),
      );
      new lib.AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
      return stack;
    });
    root.synth();
    return root.outdir;
  }

  test.each(['base', 'prod/base', 'base.prod', 'a.b/c-d/base'])(
    'a reference into the stack %s is followed',
    async (path) => {
      const naming = (name) =>
        app((stack) => {
          const topic = ownResource(stack(path), 'alicloud_datahub_topic', 't', { name }).getStringAttribute(
            'name',
          );
          const own = stack('shop');
          ownResource(own, 'alicloud_ram_policy', 'p', {
            policy_name: 'p',
            policy_document: textOf(put(topic)),
          });
          ownResource(own, alice[0], 'a', alice[1]);
        });
      expect([await check(naming('orders')), await diff(naming('orders'), naming('cards'))]).toEqual([0, 1]);
    },
  );

  test('the text around a variable is kept', async () => {
    const path = app((stack) => {
      const own = stack('shop');
      publish(own, { project: `billing_${new TerraformVariable(own, 'env', {}).stringValue}` });
    });
    expect((await cli(['report', path])).out).toContain('publish to billing_${var.env}/orders');
    expect([await check(path), await check(path, 'alice', '--project', 'billing_prod')]).toEqual([1, 3]);
  });

  test('a changed default is shown, unless it is sensitive', async () => {
    const using = (value, sensitive) =>
      one(holds('user/alice', put('${var.t}')), { variable: { t: { default: value, sensitive } } });
    expect(await cliJson('diff', using('a', false), using('b', false))).toMatchObject({
      code: 3,
      notes: expect.arrayContaining(['the default of var.t changes from "a" to "b"']),
    });
    expect((await cli(['diff', using('first', true), using('second', true)])).out).not.toMatch(
      /first|second/,
    );
  });

  test('a renamed variable invents no gain, and its value settles the doubt', async () => {
    const [old, next] = ['a', 'b'].map((name) => one([attached(`user/\${var.${name}}`, FULL)]));
    const given = (value) => diff(old, next, '--var', 'a=alice', '--var', `b=${value}`);
    expect([await diff(old, next), await given('alice'), await given('bob')]).toEqual([3, 0, 1]);
  });

  test('a moved resource keeps the value that only an apply knows, and a new one does not', async () => {
    const using = (id, more?) =>
      one(
        [
          ['alicloud_datahub_subscription', { topic_name: 'a' }, id],
          ...holds('user/alice', put(`\${alicloud_datahub_subscription.${id}.sub_id}`)),
        ],
        more,
      );
    const moved = [{ from: 'alicloud_datahub_subscription.a', to: 'alicloud_datahub_subscription.b' }];
    expect([await diff(using('a'), using('b', { moved })), await diff(using('a'), using('b'))]).toEqual([
      0, 3,
    ]);
  });

  test('a policy document data source is read, with its conditions', async () => {
    const condition = [{ operator: 'Bool', variable: 'acs:SecureTransport', values: ['true'] }];
    const statement = [{ action: ['dhs:PutRecords'], resource: [`${TOPICS}orders`], condition }];
    const path = one(
      [
        [
          'alicloud_ram_policy',
          { policy_name: 'p', policy_document: '${data.alicloud_ram_policy_document.d.document}' },
        ],
        alice,
      ],
      { data: { alicloud_ram_policy_document: { d: { statement } } } },
    );
    expect([
      await check(path, 'alice', '--https', 'true'),
      await check(path, 'alice', '--https', 'false'),
    ]).toEqual([0, 1]);
  });
});
