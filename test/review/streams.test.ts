// What the review says of topics and subscriptions, and of all that the stream constructs write.
import { App, TerraformStack } from 'cdktf';
import { account } from './exports';
import * as lib from '../../src';
import { allow, cli, cliJson, onTopic, TOPICS } from '../support/cli';
import { Block, config, one, plan, stacks } from '../support/configs';
import { scratch } from '../support/scratch';

const { Operation, Principal, StackAccess, Trust } = lib;

describe('diff names the streams that a change deletes', () => {
  const TOPIC = 'alicloud_datahub_topic';
  const topic = (more = {}, id = 't'): Block => [
    TOPIC,
    {
      project_name: 'fleet',
      name: 'trips',
      shard_count: 2,
      record_schema: { a: 'STRING', b: 'BIGINT' },
      ...more,
    },
    id,
  ];
  const subscription = (more = {}): Block => [
    'alicloud_datahub_subscription',
    { project_name: 'fleet', topic_name: 'trips', comment: 'audit', ...more },
    's',
  ];
  const ignoring = { lifecycle: { ignore_changes: ['shard_count'] } };
  const deleted = async (...paths) => {
    const { code, deletedStreams } = await cliJson('diff', ...paths);
    expect(code).toBe(0);
    return deletedStreams.map((it) =>
      `${it.certain ? '' : 'maybe '}${it.name ?? it.topic} ${it.change} ${it.attributes}`.trim(),
    );
  };

  test.each<[string, Block[], object, string[]]>([
    ['more shards', [topic({ shard_count: 3 })], {}, ['fleet/trips replaced shard_count']],
    ['more shards, ignored', [topic({ shard_count: 3, ...ignoring })], {}, []],
    [
      'shards in a variable',
      [topic({ shard_count: '${var.n}' })],
      {},
      ['maybe fleet/trips replaced shard_count'],
    ],
    [
      'a new column',
      [topic({ record_schema: { a: 'STRING', b: 'BIGINT', c: 'STRING' } })],
      {},
      ['fleet/trips replaced record_schema'],
    ],
    ['a new name', [topic({ name: 'rides' })], {}, ['fleet/trips replaced name']],
    [
      'what the provider takes as the same',
      [
        topic({
          name: 'Trips',
          shard_count: '2',
          record_type: 'TUPLE',
          record_schema: { b: 'BIGINT', a: 'STRING' },
          comment: 'new',
        }),
      ],
      {},
      [],
    ],
    ['a removal', [], { provider: {} }, ['fleet/trips deleted']],
    ['a new address', [topic({}, 'u')], {}, ['fleet/trips deleted']],
    ['a new address, moved', [topic({}, 'u')], { moved: [{ from: `${TOPIC}.t`, to: `${TOPIC}.u` }] }, []],
    ['a count of one', [topic({ count: 1 })], {}, []],
    ['a count in a variable', [topic({ count: '${var.n}' })], {}, ['maybe fleet/trips deleted']],
    ['a removed block', [], { removed: [{ from: `${TOPIC}.t`, lifecycle: { destroy: false } }] }, []],
  ])('%s', async (_change, blocks, more, expected) => {
    expect(await deleted(one([topic()]), one(blocks, more))).toEqual(expected);
  });

  test('a topic may have other shards by now, if the old code ignored them', async () => {
    expect(await deleted(one([topic(ignoring)]), one([topic()]))).toEqual([
      'maybe fleet/trips replaced shard_count',
    ]);
  });

  test('a subscription goes alone, or with its topic', async () => {
    const old = one([topic(), subscription()]);
    expect(await deleted(old, one([topic()]))).toEqual(['audit deleted']);
    expect(await deleted(old, one([topic(), subscription({ topic_name: 'fares' })]))).toEqual([
      'audit replaced topic_name',
    ]);
    expect(
      (await cli(['diff', old, one([topic({ shard_count: 3 }), subscription()])])).out.split('\n'),
    ).toEqual([
      'streams',
      `  deletes  the records of the topic fleet/trips: ${TOPIC}.t is replaced, for its shard_count`,
      '  deletes  the offsets of the subscription "audit" of fleet/trips: alicloud_datahub_subscription.s is deleted with its topic',
      '',
      'Nothing gained. The change deletes 1 topic and 1 subscription.',
      '',
    ]);
  });

  test('a move to another stack deletes a topic, and a stack that leaves the app deletes nothing', async () => {
    const old = stacks({ a: config([topic()]), b: config([]) });
    expect(await deleted(old, stacks({ a: config([]), b: config([topic()]) }))).toEqual([
      'fleet/trips deleted',
    ]);
    expect(await deleted(old, stacks({ b: config([]) }))).toEqual([]);
  });

  test.each([
    [['delete'], ['fleet/trips deleted']],
    [['create', 'delete'], ['fleet/trips replaced']],
    [['update'], []],
    [['forget'], []],
  ])('a plan with the actions %j', async (actions, expected) => {
    expect(await deleted(plan([{ address: `${TOPIC}.t`, actions, before: topic()[1] }]))).toEqual(expected);
  });

  test('a plan that deletes a topic deletes the subscriptions that its prior state has', async () => {
    const [type, values] = subscription();
    const resources = [{ address: `${type}.s`, mode: 'managed', type, values }];
    const changes = [{ address: `${TOPIC}.t`, actions: ['delete'], before: topic()[1] }];
    expect(
      await deleted(plan(changes, {}, { prior_state: { values: { root_module: { resources } } } })),
    ).toEqual(['fleet/trips deleted', 'audit deleted with its topic']);
  });
});

describe('an app of stream constructs', () => {
  function fleet({ deletionProtection = true, readsBoth = false } = {}) {
    const app = new App({ outdir: scratch() });
    const [streams, team] = ['streams', 'team'].map((id) => new TerraformStack(app, id));
    for (const stack of [streams, team]) {
      new lib.AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
      lib.DataHubReview.set(stack, { account: 'main' });
    }
    const project = new lib.Project(streams, 'shop', { name: 'shop', deletionProtection });
    const topic = new lib.Topic(streams, 'orders', { project, name: 'orders' });
    const [audit, mail] = ['audit', 'mail-eu.v2'].map(
      (name) => new lib.Subscription(streams, name, { topic, name }),
    );
    const job = new lib.Role(team, 'job', { name: 'Job', assumedBy: [Trust.service('fc.aliyuncs.com')] });
    const ann = new lib.User(team, 'ann', { name: 'ann' });
    topic.grantPublish(new lib.Group(team, 'writers', { name: 'writers', members: [ann] }));
    audit.grantConsume(job);
    if (readsBoth) mail.grantConsume(job);
    return { team, job, ann, audit, mail, synth: () => (app.synth(), app.outdir) };
  }
  const [usual, wider] = [fleet().synth(), fleet({ readsBoth: true }).synth()];
  const commits = (path, id) =>
    cliJson('check', path, '--principal', 'role/job', ...onTopic('CommitOffset'), '--subscription', id);

  test('its snapshot has names, and no fingerprint', async () => {
    expect((await cli(['snapshot', wider])).out.split('\n').slice(1, -1)).toEqual([
      'group/writers can publish to shop/orders in cn-hangzhou',
      'role/Job can be assumed by Service fc.aliyuncs.com',
      'role/Job can commit offsets of shop/orders (subscription named audit) in cn-hangzhou',
      'role/Job can commit offsets of shop/orders (subscription named mail-eu.v2) in cn-hangzhou',
      'role/Job can subscribe to shop/orders in cn-hangzhou',
      'user/ann is in group/writers',
    ]);
  });

  test('lint is quiet, and report has no note', async () => {
    expect(await cliJson('lint', wider)).toMatchObject({ findings: [], notes: [] });
    const { out } = await cli(['report', usual]);
    expect(out).toContain('commit offsets of shop/orders (subscription audit)');
    expect(out).not.toMatch(/Note|depending/);
  });

  test('lifting the protection is no change', async () => {
    expect((await cli(['diff', usual, fleet({ deletionProtection: false }).synth(), '--verbose'])).out).toBe(
      'Nothing gained.\n',
    );
  });

  test('one more subscription is a certain gain, whose example check allows', async () => {
    const { code, principals } = await cliJson('diff', usual, wider);
    const [{ resource, example }] = principals[0].gained;
    expect([code, resource]).toEqual([1, 'shop/orders (subscription mail-eu.v2) in cn-hangzhou']);
    expect((await cli(['check', wider, ...example.checkArguments])).code).toBe(0);
  });

  test('check and who-can take a name, and a real id may be that of any subscription', async () => {
    const [own, other, byId] = await Promise.all(
      ['audit', 'mail-eu.v2', '1700000000000AB12C'].map((id) => commits(usual, id)),
    );
    expect([own.code, other.code, byId.code]).toEqual([0, 1, 3]);
    expect(other.grant).toContain('subscriptionIds: [subscription.subscriptionId]');
    const who = async (id) =>
      (await cliJson('who-can', usual, '--operation', 'CommitOffset', '--subscription', id)).principals.map(
        ({ certain }) => certain,
      );
    expect([await who('audit'), await who('mail-eu.v2'), await who('17AB')]).toEqual([[true], [], [false]]);
  });

  test('drift takes the id from the account', async () => {
    const commit = allow(
      'dhs:GetSubscription',
      `${TOPICS.replace('*', 'cn-hangzhou')}orders/subscriptions/17AB`,
    );
    const { lines } = await cliJson(
      'drift',
      account({ policies: { p: [commit] }, attachments: [['role/Job', 'p']] }),
      usual,
    );
    expect(lines.filter((line) => /subscription/.test(line))).toEqual([
      expect.stringMatching(/^assumed \$\{subscription audit#\w+\} is 17AB$/),
    ]);
  });

  test('StackAccess takes the constructs, and a subscription by its name or its id', () => {
    const { team, job, ann, audit, mail } = fleet();
    const access = StackAccess.of(team);
    const orders = { project: 'shop', topic: 'orders' };
    const ask = (subscriptionId) =>
      access.ask(job, { operation: Operation.COMMIT_OFFSET, ...orders, subscriptionId }).answer;
    expect([audit.name, audit.subscriptionId, mail.name, mail.subscriptionId, '17AB'].map(ask)).toEqual([
      'ALLOWED',
      'ALLOWED',
      'DENIED',
      'DENIED',
      'DEPENDS',
    ]);
    access.assertCan(ann, { operation: Operation.PUT_RECORDS, ...orders });
    access.assertOnly([job], { operation: Operation.COMMIT_OFFSET, subscriptionId: 'audit' });
    const canOnly = (id) => () =>
      access.assertCanOnly(Principal.role('job'), [
        {
          operations: [Operation.GET_TOPIC, Operation.LIST_SHARD, Operation.GET_RECORDS],
          project: 'shop',
          topics: ['orders'],
        },
        { operations: [Operation.COMMIT_OFFSET], project: 'shop', topics: ['orders'], subscriptionIds: [id] },
      ]);
    for (const id of [audit.name, audit.subscriptionId]) expect(canOnly(id)).not.toThrow();
    expect(canOnly(mail.name)).toThrow('(subscription audit)');
  });
});
