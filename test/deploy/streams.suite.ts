// Edits of streams that must delete nothing, and the ways to take over what exists.
import { TerraformVariable } from 'cdktf';
import { Construct } from 'constructs';
import { useCloud } from './cloud';
import { described, newStack, unwrapped } from './programs';
import { Program } from './project';
import {
  ConsumerGrant,
  FieldType,
  Group,
  Principal,
  Project,
  ProjectAccessLevel,
  Role,
  Subscription,
  Topic,
  Trust,
  User,
} from '../../src';
import { allowed } from '../support/reference';
import { nameOf, ownResource } from '../support/shop';

const cloud = useCloud([]);
const { expectCleanEnd, expectEmptyPlan, statementsOf } = cloud;

const deploy = async (program: Program, stack?: string) =>
  described((await cloud.project.succeed('deploy', program, stack)).calls);

const FIELDS = { id: FieldType.BIGINT, item: FieldType.STRING };
const subscriptionId = () => [...cloud.server.dataHub.values()].find(({ SubId }) => SubId)!.SubId;
const columnsOf = (topic) =>
  Object.fromEntries(
    JSON.parse(cloud.server.dataHub.get(topic)!.RecordSchema as string).fields.map(({ name, type }) => [
      name,
      type,
    ]),
  );

/** `prefix` starts the id of each construct. */
function declareStreams(scope, topicProps = {}, projectProps = {}, prefix = '') {
  const project = new Project(scope, `${prefix}shop`, { name: 'shop', ...projectProps });
  const topic = new Topic(scope, `${prefix}orders`, {
    project,
    name: 'orders',
    fields: FIELDS,
    ...topicProps,
  });
  const subscription = new Subscription(scope, `${prefix}invoices`, { topic, name: 'invoices' });
  return { project, topic, subscription };
}

function declarePeople(scope, { project, topic, subscription }, prefix = '') {
  const flink = new User(scope, `${prefix}flink`, { name: 'flink' });
  subscription.grantConsume(flink);
  const analysts = new Group(scope, `${prefix}analysts`, { name: 'analysts', members: [flink] });
  project.grant(analysts, ProjectAccessLevel.READ);
  const assumedBy = [
    Trust.service('fc.aliyuncs.com'),
    Trust.account('6543210987654321', { externalId: 'a-1' }),
  ];
  topic.grantPublish(new Role(scope, `${prefix}checkout`, { name: 'checkout', assumedBy }));
}

function expectPeopleServed() {
  expect(allowed(statementsOf('User/flink'), { subscription: subscriptionId() })).toContain('CommitOffset');
  expect(allowed(statementsOf('User/flink'), { subscription: 'other' })).not.toContain('CommitOffset');
  expect(allowed(statementsOf('Role/checkout'))).toEqual(['GetTopic', 'ListShard', 'PutRecords']);
  expect(cloud.server.documentsForUser('flink')).toHaveLength(2);
  expect(cloud.server.refusals).toEqual([]);
}

test('more shards, a longer retention, a split outside Terraform and a refactor change nothing', async () => {
  const shop =
    (topicProps, isRefactored = false): Program =>
    (app) => {
      const stack = newStack(app);
      const [scope, prefix] = isRefactored ? [new Construct(stack, 'team'), 'new-'] : [stack, ''];
      declarePeople(scope, declareStreams(scope, topicProps, {}, prefix), prefix);
    };
  await deploy(shop({ initialShards: 8 }));
  await expectEmptyPlan(shop({ initialShards: 9, initialRetentionDays: 7 }));
  // More than the provider would make.
  cloud.server.dataHub.get('shop/orders')!.ShardCount = 16;
  await expectEmptyPlan(shop({ initialShards: 8 }));
  const reordered = { item: FIELDS.item, id: FIELDS.id };
  await expectEmptyPlan(shop({ name: 'Orders', fields: reordered }, true));

  expect(await deploy(shop({ initialShards: 9, comment: 'What was sold' }))).toEqual([
    'UpdateTopic shop/orders',
  ]);
  expect(cloud.server.dataHub.get('shop/orders')).toMatchObject({ ShardCount: 16, Lifecycle: 3 });
});

test.each(['JSON', 'HCL'])('streams in one stack and people in another deploy as %s', async (format) => {
  cloud.project.inHcl = format === 'HCL';
  const comment = 'Costs ${0} or 100%{x}, "quoted" \\ 订单';
  const fields = Object.fromEntries(
    Object.values(FieldType).map((type) => [`a_${type.toLowerCase()}`, type]),
  );
  const shop =
    (deletionProtection: boolean): Program =>
    (app) => {
      const streams = declareStreams(newStack(app), { comment, fields }, { deletionProtection });
      declarePeople(newStack(app, 'people'), streams);
    };
  await deploy(shop(true));
  expectPeopleServed();
  expect([cloud.server.dataHub.get('shop/orders')!.Comment, columnsOf('shop/orders')]).toEqual([
    comment,
    fields,
  ]);
  const refused = await cloud.project.cdktf('destroy', shop(true), 'shop');
  expect([refused.ok, refused.calls]).toEqual([false, []]);
  expect(refused.output).toContain('prevent_destroy');

  expect(await deploy(shop(false), 'shop')).toEqual([]);
  await expectCleanEnd(shop(false), 'people');
});

test('a name from a variable is protected when its value changes', async () => {
  const shop: Program = (app) => {
    const stack = newStack(app);
    const env = new TerraformVariable(stack, 'env', { type: 'string', default: 'dev' });
    declarePeople(stack, declareStreams(stack, {}, { name: `shop_${env.stringValue}` }));
  };
  await deploy(shop);
  expect(allowed(statementsOf('Role/checkout'), { project: 'shop_dev' })).toContain('PutRecords');
  await expectEmptyPlan(shop);
  const { ok, calls, output } = await cloud.project.cdktf('deploy', shop, 'shop', ['-var=env=prod']);
  expect([ok, calls]).toEqual([false, []]);
  expect(unwrapped(output)).toMatch(
    /Resource alicloud_datahub_project\S*shop\S* has lifecycle.prevent_destroy/,
  );
});

describe('what exists is taken over, and not replaced', () => {
  test('by import, which refuses fields that differ from those of the topic', async () => {
    const { actions } = cloud.server;
    const fields = Object.entries(FIELDS).map(([name, type]) => ({ name, type, notnull: false }));
    const made = {
      ShardCount: 32,
      Lifecycle: 7,
      RecordType: 'TUPLE',
      RecordSchema: JSON.stringify({ fields }),
    };
    const comment = 'From the console';
    actions.CreateProject({ names: ['shop'], settings: { Comment: comment } });
    actions.CreateTopic({ names: ['shop', 'orders'], settings: { ...made, Comment: comment } });
    actions.CreateSubscription({ names: ['shop', 'orders'], settings: { Comment: comment } });
    const id = subscriptionId();
    const imported =
      (topicProps): Program =>
      (app) => {
        const { project, topic, subscription } = declareStreams(newStack(app), topicProps, { comment });
        project.resource.importFrom('shop');
        topic.resource.importFrom('shop:orders');
        subscription.resource.importFrom(`shop:orders:${id}`);
      };

    const wrong = await cloud.project.cdktf('deploy', imported({ comment, fields: { id: FIELDS.id } }));
    expect([wrong.ok, wrong.calls]).toEqual([false, []]);
    expect(wrong.output).toContain('prevent_destroy');

    // The subscription's comment becomes its name.
    expect(await deploy(imported({ comment }))).toEqual(['UpdateSubscription shop/orders']);
    expect([subscriptionId(), cloud.server.dataHub.get('shop/orders')]).toMatchObject([id, made]);
    await expectEmptyPlan((app) => void declareStreams(newStack(app), { comment }, { comment }));
  });

  test('by a move from generated bindings, with no call to DataHub or RAM', async () => {
    await deploy((app) => {
      const stack = newStack(app);
      const project = nameOf(ownResource(stack, 'alicloud_datahub_project', 'shop', { name: 'shop' }));
      const settings = { project_name: project, name: 'orders', shard_count: 4, record_schema: FIELDS };
      const topic = nameOf(ownResource(stack, 'alicloud_datahub_topic', 'orders', settings));
      const subscription = ownResource(stack, 'alicloud_datahub_subscription', 'invoices', {
        project_name: project,
        topic_name: topic,
        comment: 'invoices',
      });
      new ConsumerGrant(stack, 'consume', {
        principals: [
          Principal.user(nameOf(ownResource(stack, 'alicloud_ram_user', 'flink', { name: 'flink' }))),
        ],
        project,
        topic,
        subscriptionIds: [subscription.getStringAttribute('sub_id')],
      });
    });
    const constructs =
      (hasMoves: boolean): Program =>
      (app) => {
        const stack = newStack(app);
        const { project, topic, subscription } = declareStreams(stack);
        const flink = new User(stack, 'flink', { name: 'flink' });
        subscription.grantConsume(flink);
        if (!hasMoves) return;
        project.resource.moveFromId('alicloud_datahub_project.shop');
        topic.resource.moveFromId('alicloud_datahub_topic.orders');
        subscription.resource.moveFromId('alicloud_datahub_subscription.invoices');
        flink.resource.moveFromId('alicloud_ram_user.flink');
      };
    expect(await deploy(constructs(true))).toEqual([]);
    await expectEmptyPlan(constructs(false));
  });

  test('by another stack, once the first has let go of it', async () => {
    const shop =
      (step: 'protected' | 'unprotected' | 'handed over'): Program =>
      (app) => {
        const stack = newStack(app);
        const project = new Project(stack, 'shop', { name: 'shop' });
        const topic = new Topic(step === 'handed over' ? newStack(app, 'other') : stack, 'orders', {
          project,
          name: 'orders',
          deletionProtection: step !== 'unprotected',
        });
        if (step !== 'handed over') return;
        const from = `${Topic.tfResourceType}.${topic.resource.friendlyUniqueId}`;
        stack.addOverride('removed', [{ from, lifecycle: { destroy: false } }]);
        topic.resource.importFrom('shop:orders');
      };
    await deploy(shop('protected'));
    expect([await deploy(shop('unprotected')), await deploy(shop('handed over'))]).toEqual([[], []]);
    expect(await cloud.project.terraform(['state', 'list'], 'shop')).not.toContain('orders');
    expect(await cloud.project.terraform(['state', 'list'], 'other')).toContain('topic shop/orders');
  });
});
