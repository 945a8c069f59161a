// A module that is declared unrelated may change freely, unless it becomes another module or gets RAM resources.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cli, file } from '../support/cli';
import { diff, holds, put, stacks } from '../support/configs';
import { stackOf } from '../support/declared';
import { scratch } from '../support/scratch';

const NETWORK = 'resource "alicloud_vpc" "main" {}\n';
const ATTACHES = (policy) =>
  `resource "alicloud_ram_role_policy_attachment" "logs" { policy_name = "${policy}" }\n`;

const withModule = (vpc) =>
  stacks({
    shop: stackOf(holds('user/alice', put('a')), {
      declared: { unrelated: ['module.vpc'] },
      module: { vpc },
    }),
  });

function write(folder, files) {
  for (const [name, text] of Object.entries({ 'main.tf': NETWORK, ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), `${text}`);
  }
}

let copies = 0;
const LOCAL = {
  copied: (files) => {
    const source = `./assets/${copies++}/vpc`;
    const path = withModule({ source });
    write(join(path, 'stacks/shop', source), files);
    return path;
  },
  'named by an absolute path': (files) => {
    const source = join(scratch(), 'vpc');
    write(source, files);
    return withModule({ source });
  },
};

/** The exit codes of `diff` and of `snapshot --check`. */
async function verdicts(old, next) {
  const approved = file((await cli(['snapshot', old])).out);
  return [await diff(old, next), (await cli(['snapshot', next, '--check', approved])).code];
}

describe.each(Object.keys(LOCAL))('a local module that is %s', (how) => {
  const side = LOCAL[how];

  test.each([
    ['another resource', { 'main.tf': `${NETWORK}resource "alicloud_vswitch" "a" {}` }],
    ['a data source of RAM', { 'roles.tf': 'data "alicloud_ram_roles" "all" {}' }],
    ['a RAM resource in a comment', { 'old.tf': `  # ${ATTACHES('A')}` }],
    [
      'an object with a source',
      { 'code.tf': 'resource "alicloud_oss_bucket_object" "a" { source = "v2.zip" }' },
    ],
    ['an example that nothing calls', { 'examples/main.tf': ATTACHES('A') }],
    [
      'a provider requirement',
      { 'versions.tf': 'terraform { required_providers { alicloud = { source = "aliyun/alicloud" } } }' },
    ],
  ])('may get %s', async (_, files) => {
    expect(await verdicts(side({}), side(files))).toEqual([0, 0]);
  });

  test.each([
    ['an attachment', { 'logs.tf': ATTACHES('A') }],
    ['a member, without quotes', { 'logs.tf': 'resource alicloud_ram_user_group_attachment member {}' }],
    ['a template, in JSON', { 'logs.tf.json': '{"resource": {"alicloud_ros_stack": {"a": {}}}}' }],
    [
      'a module whose source follows a tag',
      {
        'ram.tf': `${NETWORK}module "ram" {\ntags = { source = "tf" }\nsource = "../ram"\n}`,
        '../ram/main.tf': ATTACHES('A'),
      },
    ],
    ['a module from a registry', { 'ram.tf': 'module "ram" { source = "acme/ram/alicloud" }' }],
    [
      'a local module with an attachment',
      { 'ram.tf': 'module "ram" { source = "../ram" }', '../ram/main.tf': ATTACHES('A') },
    ],
  ])('needs a review when it gets %s', async (_, files) => {
    expect(await verdicts(side({}), side(files))).toEqual([3, 1]);
  });

  test.each(['policy.json', 'policies.json/prod/read.json.tmpl', 'main.tf'])(
    'that calls a module with RAM resources needs a review when %s changes',
    async (name) => {
      const calling = { 'ram.tf': 'module "ram" { source = "../ram" }', '../ram/main.tf': ATTACHES('A') };
      expect(await verdicts(side({ ...calling, [name]: 'a' }), side({ ...calling, [name]: 'b' }))).toEqual([
        3, 1,
      ]);
    },
  );

  test('with RAM resources needs a review for each edit, and none while it stays the same', async () => {
    const attaching = (policy, end = '\n') => side({ 'logs.tf': ATTACHES(policy).replace('\n', end) });
    expect(await verdicts(attaching('A'), attaching('A', '\r\n'))).toEqual([0, 0]);
    expect(await verdicts(attaching('A'), attaching('B'))).toEqual([3, 1]);
  });
});

test.each([
  [
    { source: 'alibaba/vpc/alicloud', version: '1.0.0' },
    { source: 'alibaba/vpc/alicloud', version: '2.0.0' },
  ],
  [
    { source: 'git::https://a@example.com/vpc.git?ref=v1' },
    { source: 'git::https://b@example.com/vpc.git?ref=v2' },
  ],
])('%j may become %j', async (old, next) => {
  expect(await verdicts(withModule(old), withModule(next))).toEqual([0, 0]);
});

test('another source is a doubt, which the flag in its hint settles', async () => {
  const sides = ['alibaba/vpc/alicloud', 'acme/ram/alicloud'].map((source) => withModule({ source }));
  expect(await verdicts(sides[0], sides[1])).toEqual([3, 1]);
  expect((await cli(['diff', ...sides])).out).toContain('give --unrelated module.vpc');
  expect(await diff(...sides, '--unrelated', 'module.vpc')).toBe(0);
});

test('the files of a module that is not declared unrelated are not read', async () => {
  const source = scratch();
  symlinkSync(join(source, 'gone'), join(source, 'main.tf'));
  const path = stacks({ shop: stackOf([], { module: { vpc: { source } } }) });
  expect(await diff(path, path)).toBe(0);
});
