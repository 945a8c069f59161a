// Gains that a declaration, a `count` or an unfinished plan could hide.
import { allow, cli, cliJson, file } from '../support/cli';
import {
  attached,
  Block,
  check,
  defined,
  diff,
  FULL,
  holds,
  one,
  plan,
  put,
  stacks,
} from '../support/configs';
import { stackOf } from '../support/declared';

const snapshotCheck = async (old, next) =>
  cli(['snapshot', next, '--check', file((await cli(['snapshot', old])).out)]);

describe('a module that is declared unrelated', () => {
  const withInput = (policies, more = {}) =>
    stacks({
      shop: stackOf([defined('writes', put('a')), attached('user/bob', 'writes')], {
        declared: { unrelated: ['module.job'], vars: { chosen: FULL } },
        module: { job: { source: 'acme/job/alicloud', version: '1.0.0', policies, ...more } },
        variable: { usual: { default: FULL }, chosen: {}, debug: {} },
        locals: { extra: [FULL], team: { policy: FULL, name: 'web' } },
      }),
    });

  test.each([FULL, 'AdministratorAccess', 'dhs:GetRecords', 'writes'])(
    'cannot take %s unseen',
    async (input) => {
      const [old, next] = [withInput([]), withInput([input])];
      expect([
        await diff(old, next, '--unrelated', 'module.job'),
        await check(next),
        await diff(next, next),
      ]).toEqual([3, 3, 0]);
      expect(await snapshotCheck(old, next)).toMatchObject({
        code: 1,
        out: expect.stringMatching(/not read: module #\w+ \(module\.job\)/),
      });
    },
  );

  test.each<[string, object?]>([
    ['${var.usual}'],
    [`\${var.debug ? "${FULL}" : ""}`],
    ['${var.debug ? var.chosen : ""}'],
    ['${var.debug ? local.extra : []}'],
    ['${var.debug ? alicloud_ram_policy.r0.id : ""}'],
    ['${var.debug ? each.value : ""}', { for_each: { a: FULL } }],
    ['${each.value}', { for_each: '${var.debug ? toset(local.extra) : []}' }],
  ])('cannot take them through the unknown %s', async (input, more = {}) => {
    const [old, next] = [withInput([]), withInput(input, more)];
    expect([await diff(old, next), (await snapshotCheck(old, next)).code]).toEqual([3, 1]);
  });

  test('may take any other input', async () => {
    const inputs = ['AliyunOSSFullAccess', 'datahub-logs', '${local.team.name}'];
    const [old, next] = [withInput([]), withInput(inputs, { debug: '${var.debug}' })];
    expect([await diff(old, next), (await snapshotCheck(old, next)).code]).toEqual([0, 0]);
  });
});

test.each([
  [FULL, 3],
  ['AliyunOSSFullAccess', 0],
])('an attachment of %s in a resource group, declared unrelated, exits %i', async (policy_name, code) => {
  const scoped: Block = [
    'alicloud_resource_manager_policy_attachment',
    {
      policy_name,
      policy_type: 'System',
      principal_name: 'ann@x.onaliyun.com',
      principal_type: 'IMSUser',
      resource_group_id: 'rg-1',
    },
    'a',
  ];
  expect(await diff(one([]), one([scoped]), '--unrelated', `${scoped[0]}.a`)).toBe(code);
});

describe('two policies of one name, chosen by a variable', () => {
  const counted = (topic, count): Block => ['alicloud_ram_policy', { ...defined('p', put(topic))[1], count }];
  const app = (usual) =>
    one(
      [counted('a', '${var.all ? 0 : 1}'), counted('*', '${var.all ? 1 : 0}'), attached('user/alice', 'p')],
      {
        variable: { all: { type: 'bool', default: usual } },
      },
    );

  test('a new default shows in diff and in the snapshot', async () => {
    expect([await diff(app(false), app(true)), await diff(app(true), app(true))]).toEqual([3, 0]);
    expect((await snapshotCheck(app(false), app(true))).code).toBe(1);
  });

  test('what may be gained is not also listed as a loss', async () => {
    const allowing = (action, count): Block => [
      'alicloud_ram_policy',
      { ...defined('p', allow(action, '*'))[1], count },
    ];
    const blocks = [allowing('dhs:GetTopic', '${var.all ? 0 : 1}'), allowing('dhs:*', '${var.all ? 1 : 0}')];
    const sides = [false, true].map((usual) =>
      one([...blocks, attached('user/alice', 'p')], { variable: { all: { type: 'bool', default: usual } } }),
    );
    expect((await cli(['diff', ...sides])).out.match(/may gain|may lose|narrows/g)).toEqual(['may gain']);
  });

  test('the snapshot of the release b79ea94 still passes', async () => {
    const stored = `# datahub-access snapshot, format 1
user/alice can PutRecords on shop/* in every region, if something unknown holds #b8af697a03fd0511
user/alice can PutRecords on shop/a in every region, if something unknown holds #de5d41bde56f8d1a
`;
    expect((await cli(['snapshot', app(false), '--check', file(stored)])).code).toBe(0);
  });
});

test.each([
  ['alicloud_ram_user_group_attachment', 3],
  ['alicloud_oss_bucket', 0],
])('a plan that defers an %s exits %i', async (type, code) => {
  const resource_change = {
    address: `${type}.all[*]`,
    mode: 'managed',
    type,
    change: { actions: ['create'], after: {} },
  };
  expect(await diff(plan([], {}, { deferred_changes: [{ resource_change }] }))).toBe(code);
});

test('a doubt blames the policy that is new, and not those that stay', async () => {
  const old = [attached('user/alice', 'AliyunOldAccess'), ...holds('user/alice', put('${var.topic}'))];
  const { principals } = await cliJson(
    'diff',
    one(old),
    one([...old, attached('user/alice', 'AliyunNewAccess')]),
  );
  expect(new Set(principals[0].gained.flatMap(({ dependsOn }) => dependsOn))).toEqual(
    new Set(['the system policy AliyunNewAccess, whose text we lack']),
  );
});
