// Makes each edit that would delete a project, a topic or a subscription.
import { App } from 'cdktf';
import { useCloud } from './cloud';
import { described, newStack, unwrapped } from './programs';
import { Program } from './project';
import { FieldType, Project, Subscription, Topic, User } from '../../src';
import { range, topicName } from '../support/changes';
import { allowed } from '../support/reference';

const cloud = useCloud([]);
const { expectEmptyPlan, statementsOf } = cloud;
beforeEach(() => void (cloud.server.delayed = false));

const deploy = async (program: Program, stack?: string) =>
  described((await cloud.project.succeed('deploy', program, stack)).calls);

/** The deploy fails in its plan, changes nothing, and its error has `name`. */
async function expectRefused(
  program: Program,
  name: string | RegExp,
  command: 'deploy' | 'destroy' = 'deploy',
) {
  const { ok, calls, output } = await cloud.project.cdktf(command, program, 'shop');
  expect([ok, calls]).toEqual([false, []]);
  const errors = unwrapped(output.slice(output.indexOf('Error: ')));
  expect(errors).toContain('prevent_destroy');
  expect(errors).toMatch(name);
}

const FIELDS = { id: FieldType.BIGINT };
const MORE_FIELDS = { ...FIELDS, note: FieldType.STRING };

/** Each edit has a stream of its own, which is named after it. */
type Edit = 'renamed' | 'removed' | 'moved' | 'widened' | 'untyped';

interface Level {
  readonly kind: string;
  readonly edits: Edit[];
  readonly calls: string[];
  /** Makes the stream. `stack` is its own, and `home` that of the streams which hold it. */
  make(stack, home, name: string, props): void;
  /** How Terraform's refusal names the stream: by its key in the guard, or by its address. */
  named(name: string): string;
}

const LEVELS: Level[] = [
  {
    kind: 'project',
    edits: ['renamed', 'removed', 'moved'],
    make: (stack, _home, name, { deletionProtection }) => {
      const project = new Project(stack, name, { name, deletionProtection });
      const topic = new Topic(stack, `${name}-topic`, { project, name: 'orders' });
      new Subscription(stack, `${name}-subscription`, { topic, name: 'invoices' });
    },
    named: (name) => `(?=.*"project ${name}")(?=.*"topic ${name}/orders")`,
    calls: ['Project %', 'Topic %/orders', 'Subscription %/orders'].flatMap((what) => [
      ...['renamed', 'removed', 'moved'].map((name) => `Delete${what.replace('%', name)}`),
      ...['renamed_2', 'moved'].map((name) => `Create${what.replace('%', name)}`),
    ]),
  },
  {
    kind: 'topic',
    edits: ['renamed', 'removed', 'moved', 'widened', 'untyped'],
    make: (stack, { project }, name, props) => void new Topic(stack, name, { project, name, ...props }),
    named: (name) => `"topic shop/${name}"|datahub_topic_shop_${name}_`,
    calls: [
      ...['renamed', 'removed', 'moved', 'widened', 'untyped'].map((name) => `DeleteTopic shop/${name}`),
      ...['renamed_2', 'moved', 'widened', 'untyped'].map((name) => `CreateTopic shop/${name}`),
    ],
  },
  {
    kind: 'subscription',
    edits: ['renamed', 'removed', 'moved'],
    make: (stack, { topic }, name, { deletionProtection }) =>
      void new Subscription(stack, name, { topic, name, deletionProtection }),
    named: (name) => `"subscription shop/orders/${name}"`,
    calls: [
      ...Array(3).fill('DeleteSubscription shop/orders'),
      ...Array(2).fill('CreateSubscription shop/orders'),
    ],
  },
];

function streams(level: Level, done: Edit[], deletionProtection?: boolean): Program {
  return (app) => {
    const stack = newStack(app);
    const project = new Project(stack, 'shop', { name: 'shop' });
    const home = { project, topic: new Topic(stack, 'orders', { project, name: 'orders' }) };
    for (const edit of level.edits) {
      const is = (one: Edit) => edit === one && done.includes(one);
      if (is('removed')) continue;
      const fields = is('widened') ? MORE_FIELDS : is('untyped') ? undefined : FIELDS;
      const name = is('renamed') ? 'renamed_2' : edit;
      level.make(is('moved') ? newStack(app, 'other') : stack, home, name, { fields, deletionProtection });
    }
  };
}

test.each(LEVELS)(
  'each edit that deletes a $kind is refused, and works after a deploy without protection',
  async (level) => {
    await deploy(streams(level, []));
    for (const edit of level.edits) {
      await expectRefused(streams(level, [edit]), new RegExp(level.named(edit)));
    }

    expect(await deploy(streams(level, [], false))).toEqual([]);
    const edited = streams(level, level.edits, false);
    expect((await deploy(edited)).sort()).toEqual([...level.calls].sort());
    expect(cloud.server.refusals).toEqual([]);
    await expectEmptyPlan(edited, 'shop');
  },
);

/** A project, and in it a topic with a subscription. `false` leaves the topic out. */
function shop(topicProps: object | false, subscriptionProps = {}, then = (_stack, _streams) => {}): Program {
  return (app) => {
    const stack = newStack(app);
    const project = new Project(stack, 'shop', { name: 'shop' });
    if (!topicProps) return;
    const topic = new Topic(stack, 'orders', { project, name: 'orders', fields: FIELDS, ...topicProps });
    const subscription = new Subscription(stack, 'invoices', {
      topic,
      name: 'invoices',
      ...subscriptionProps,
    });
    then(stack, { project, topic, subscription });
  };
}

const UNPROTECTED = { deletionProtection: false };

test('protection is not lifted by a destroy or by the deploy that renames, and it can come back', async () => {
  await deploy(shop({}));
  await expectRefused(shop({}), 'shop_orders', 'destroy');
  await expectRefused(shop({ name: 'sales', ...UNPROTECTED }), 'topic shop/orders');

  expect([await deploy(shop(UNPROTECTED)), await deploy(shop({}))]).toEqual([[], []]);
  await expectRefused(shop(false), 'topic shop/orders');
});

test('a protected subscription keeps its topic from being replaced', async () => {
  const kept = { deletionProtection: true };
  await deploy(shop(UNPROTECTED, kept));
  await expectRefused(shop({ ...UNPROTECTED, fields: MORE_FIELDS }, kept), /shop.orders.invoices/);
});

describe('a replaced topic gets a new subscription, which its consumer can use', () => {
  const WIDENED = { ...UNPROTECTED, fields: MORE_FIELDS };

  const flinkWith =
    (otherTopics: number, consumes = true) =>
    (stack, { project, subscription }) => {
      const flink = new User(stack, 'flink', { name: 'flink' });
      if (consumes) subscription.grantConsume(flink);
      for (const name of range(otherTopics).map(topicName)) {
        Topic.fromName(stack, name, project, name).grantPublish(flink);
      }
    };

  async function expectReplaced(replacing: Program, granting?: Program) {
    expect(await deploy(replacing)).toContain('DeleteTopic shop/orders');
    if (granting) await deploy(granting);
    const [, topic, subscription, ...rest] = cloud.server.dataHub.values();
    expect([topic.RecordSchema, rest]).toEqual([expect.stringContaining('note'), []]);
    expect(allowed(statementsOf('User/flink'), { subscription: subscription.SubId })).toContain(
      'CommitOffset',
    );
    await expectEmptyPlan(granting ?? replacing);
  }

  test('in one deploy, even in the one that lifts the protection', async () => {
    await deploy(shop({}, {}, flinkWith(0)));
    await expectReplaced(shop(WIDENED, {}, flinkWith(0)));
  });

  test('if the consumer has several policies, only after a deploy without its grant', async () => {
    await deploy(shop(UNPROTECTED, {}, flinkWith(150)));
    // A later policy is created before the old one is destroyed, and Terraform then does so for all that it uses.
    const { ok, calls } = await cloud.project.cdktf('deploy', shop(WIDENED, {}, flinkWith(150)));
    expect([ok, calls, cloud.server.refusals]).toEqual([false, [], ['TopicAlreadyExist']]);
    await deploy(shop(UNPROTECTED, {}, flinkWith(150, false)));
    await expectReplaced(shop(WIDENED, {}, flinkWith(150, false)), shop(WIDENED, {}, flinkWith(150)));
  });
});

test('a stack that loses its only subscription is refused while it has a principal', async () => {
  const team =
    (hasSubscription: boolean): Program =>
    (app) => {
      const base = newStack(app, 'streams');
      const project = new Project(base, 'shop', { name: 'shop' });
      const topic = new Topic(base, 'orders', { project, name: 'orders' });
      const stack = newStack(app);
      const flink = new User(stack, 'flink', { name: 'flink' });
      if (hasSubscription) {
        new Subscription(stack, 'invoices', { topic, name: 'invoices' }).grantConsume(flink);
      }
    };
  await deploy(team(true));
  await expectRefused(team(false), 'subscription shop/orders/invoices');
});

test('the limit: when the last of our constructs leaves a stack, the guard goes too, and nothing refuses', async () => {
  await deploy(shop({}));
  expect(await deploy((app: App) => void newStack(app))).toEqual([
    'DeleteSubscription shop/orders',
    'DeleteTopic shop/orders',
    'DeleteProject shop',
  ]);
});

test('at that limit, a deployer who may not delete loses nothing', async () => {
  await deploy(shop({}));
  cloud.server.failWhen = ({ Action, names }) => names && Action.startsWith('Delete');
  const { ok, calls } = await cloud.project.cdktf('deploy', (app) => void newStack(app));
  expect([ok, calls, cloud.server.dataHub.size]).toEqual([false, [], 3]);
  // The guard may be gone by now, so this shows that it comes back.
  expect(await deploy(shop({}))).toEqual([]);
  await expectRefused(shop(false), 'topic shop/orders');
});
