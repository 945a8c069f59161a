import { Lazy, TerraformLocal, TerraformStack, TerraformVariable, Testing } from 'cdktf';
import { shopWithOrders } from './support';
import * as lib from '../../src';
import { resourcesOf } from '../support/stacks';

const { FieldType, Group, Principal, Project, Role, Subscription, Topic, Trust, User }: any = lib;
const variable = (stack) => new TerraformVariable(stack, 'v', {});

const topic =
  (props) =>
  ({ stack, shop }) =>
    new Topic(stack, 'bad', {
      project: shop,
      name: 'refunds',
      ...(props instanceof Function ? props(stack) : props),
    });

test.each<[string, (made) => unknown]>([
  ['name "a-b" is not a DataHub project name', ({ stack }) => new Project(stack, 'bad', { name: 'a-b' })],
  ['name "shop*" is not a DataHub project name', ({ stack }) => Project.fromName(stack, 'bad', 'shop*')],
  [
    'the stack has project shop already, at shop/shop',
    ({ stack }) => new Project(stack, 'bad', { name: 'SHOP' }),
  ],
  ['comment "" is not a comment', ({ stack }) => new Project(stack, 'bad', { name: 'other', comment: '' })],
  ['the stack has topic shop/orders already, at shop/orders', topic({ name: 'Orders' })],
  ['name "*" is not a DataHub topic name', topic({ name: '*' })],
  [
    'name "a-b" is not a DataHub topic name',
    topic((stack) => ({ name: new TerraformLocal(stack, 'l', 'a-b').asString })),
  ],
  ['name "(a token)" has no text yet', topic({ name: Lazy.stringValue({ produce: () => undefined }) })],
  ['project "shop" is not a Project. Pass a Project, or Project.fromName', topic({ project: 'shop' })],
  ['shards is not a prop here', topic({ shards: 2 })],
  [
    'initialShards 11 is not a number that the provider takes. Use a whole number from 1 to 10',
    topic({ initialShards: 11 }),
  ],
  ['initialShards "2" is not a number', topic({ initialShards: '2' })],
  ['initialRetentionDays 0 is not a number', topic({ initialRetentionDays: 0 })],
  ['initialRetentionDays 1.5 is not a number', topic({ initialRetentionDays: 1.5 })],
  [
    'is not a comment that the provider takes. Use text of 1 to 255 bytes',
    topic({ comment: '订'.repeat(86) }),
  ],
  ['fields {} has no column', topic({ fields: {} })],
  ['fields.id "bigint" is not a FieldType', topic({ fields: { id: 'bigint' } })],
  ['fields "orderId" is not the name of a column', topic({ fields: { orderId: FieldType.BIGINT } })],
  ['fields (a token) is not an object of columns', topic((stack) => ({ fields: variable(stack).value }))],
  ['deletionProtection "false" is not a boolean', topic({ deletionProtection: 'false' })],
  [
    'deletionProtection (a token) is not a boolean',
    topic((stack) => ({ deletionProtection: variable(stack).booleanValue })),
  ],
  [
    'topic "shop/shop" is not a Topic',
    ({ stack, shop }) => new Subscription(stack, 'bad', { topic: shop, name: 'a' }),
  ],
  [
    'name "" is not a name for a subscription',
    ({ stack, orders }) => new Subscription(stack, 'bad', { topic: orders, name: '' }),
  ],
  ['subscriptionId "*" is not', ({ stack, orders }) => Subscription.fromId(stack, 'bad', orders, '*')],
  ['name "a b" is not a RAM user name', ({ stack }) => new User(stack, 'bad', { name: 'a b' })],
  ['assumedBy is not a prop here', ({ stack }) => new User(stack, 'bad', { name: 'a', assumedBy: [] })],
  [
    'name "a_b" is not a RAM role name',
    ({ stack }) => new Role(stack, 'bad', { name: 'a_b', assumedBy: [Trust.account('1')] }),
  ],
  ['assumedBy [] is empty', ({ stack }) => new Role(stack, 'bad', { name: 'a', assumedBy: [] })],
  [
    'assumedBy[0] "fc.aliyuncs.com" is not a Trust',
    ({ stack }) => new Role(stack, 'bad', { name: 'a', assumedBy: ['fc.aliyuncs.com'] }),
  ],
  [
    'members[1] "etl" is a role, and a RAM group holds only users',
    ({ stack }) =>
      new Group(stack, 'bad', { name: 'a', members: [Principal.user('ann'), Principal.role('etl')] }),
  ],
])('%s', (message, make) => {
  const made = shopWithOrders();
  const before = resourcesOf(made.stack);
  expect(() => make(made)).toThrow(new RegExp(`^shop/bad: .*${message.replace(/[^\w\s]/g, '\\$&')}`));
  expect(made.stack.node.tryFindChild('bad')).toBeUndefined();
  expect(resourcesOf(made.stack)).toEqual(before);
});

test("a method's options cannot widen its grant", () => {
  const { stack, orders }: any = shopWithOrders();
  const alice = Principal.user('alice');
  expect(() => orders.grantPublish(alice, { region: '*' })).toThrow(
    'shop/orders: grantPublish: options.region is not a prop',
  );
  expect(() => orders.grantPublish(alice, { unless: { requireHttps: true } })).toThrow(
    'options.unless is not a prop',
  );
  expect(() => orders.denyPublish(alice, { conditions: { requireMfa: true } })).toThrow(
    'options.conditions is not a prop',
  );
  expect(() => orders.grantPublish('alice')).toThrow('the grantee "alice" is not a principal');
  expect(resourcesOf(stack).alicloud_ram_policy).toBeUndefined();
});

test('a stream without a provider is refused, since Terraform would load a wrong one', () => {
  const stack = new TerraformStack(Testing.app(), 'shop');
  new Project(stack, 'shop', { name: 'shop' });
  new lib.AlicloudProvider(stack, 'eu', { alias: 'eu' });
  expect(() => Testing.synth(stack, true)).toThrow('shop/shop: provider is left out');
});

test('a member that is named in two ways is refused', () => {
  const { stack } = shopWithOrders();
  const staff = new Group(stack, 'staff', { name: 'staff', members: [Principal.user('ann')] });
  expect(() => staff.addMember(new User(stack, 'ann', { name: 'ann' }))).toThrow('"ann" is a member already');
});
