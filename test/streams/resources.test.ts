import {
  App,
  Aspects,
  Fn,
  TerraformLocal,
  TerraformOutput,
  TerraformResource,
  TerraformStack,
  TerraformVariable,
  Testing,
} from 'cdktf';
import { Construct } from 'constructs';
import { addressOf, blockOf, shopWithOrders } from './support';
import * as lib from '../../src';
import { scratch } from '../support/scratch';
import { newStack, policiesOf, resourcesOf, synthesized } from '../support/stacks';
import {
  applyFolder,
  describeWithTerraform,
  terraform,
  withBuiltIns,
  writeConfig,
} from '../support/terraform';

const { FieldType, Group, Principal, Project, Role, Subscription, Topic, Trust, User } = lib;

function platform(scope, ids = (id) => id) {
  const shop = new Project(scope, ids('shop'), { name: 'Shop', comment: 'The shop' });
  const orders = new Topic(scope, ids('orders'), {
    project: shop,
    name: 'orders',
    fields: { total: FieldType.DECIMAL, id: FieldType.BIGINT },
    initialShards: 4,
    initialRetentionDays: 7,
  });
  new Topic(scope, ids('clicks'), { project: shop, name: 'clicks', deletionProtection: false });
  new Subscription(scope, ids('invoices'), { topic: orders, name: 'invoices' });
  const user = new User(scope, ids('ann'), { name: 'ann.lee' });
  new Group(scope, ids('staff'), { name: 'staff', members: [user, Principal.user('bob')] });
  new Role(scope, ids('billing'), { name: 'billing', assumedBy: [Trust.service('fc.aliyuncs.com')] });
}

// Users have these addresses and keys in their Terraform state. Another one replaces a resource or fails every plan.
test('the resources have the released addresses', () => {
  const stack = newStack();
  platform(stack);
  const { resource, locals, moved } = JSON.parse(Testing.synth(stack));
  expect({ resource, locals, moved }).toMatchSnapshot();
});

test('ids and places in the tree change nothing', () => {
  const [flat, nested] = [newStack(), newStack()];
  platform(flat);
  platform(new Construct(nested, 'team'), (id) => `new-${id}`);
  expect(resourcesOf(nested)).toEqual(resourcesOf(flat));
});

test('a name that the app fixes gives the address of the literal, and a variable one of its own', () => {
  const address = (name) => {
    const stack = newStack();
    return addressOf(new Project(stack, 'p', { name: name(stack) }));
  };
  const literal = address(() => 'shop_dev');
  expect(address((stack) => `shop_${new TerraformLocal(stack, 'env', 'dev').asString}`)).toBe(literal);
  expect(address((stack) => `shop_${new TerraformVariable(stack, 'env', {}).stringValue}`)).toMatch(
    /_shop_var_env_/,
  );
  expect(address(() => 'shop_${terraform.workspace}')).toMatch(/_shop_terraform_workspace_/);
});

test('a comment stays text, apart from its tokens', () => {
  const stack = newStack();
  const owner = new TerraformVariable(stack, 'owner', {}).stringValue;
  const shop = new Project(stack, 'shop', { name: 'shop', comment: `"\${file("x")}" of ${owner}` });
  expect(blockOf(resourcesOf(stack), shop).comment).toBe('"$${file("x")}" of ${var.owner}');
  expect(Testing.synthHcl(stack)).toContain('comment = "\\"$${file(\\"x\\")}\\" of ${var.owner}"');
});

test('HCL has the names of columns in quotes, since one may be a keyword', () => {
  const { stack } = shopWithOrders({ fields: { for: FieldType.STRING } });
  expect(Testing.synthHcl(stack)).toContain('record_schema = {"for" = "STRING"}');
});

test('the initial numbers may be tokens', () => {
  const stack = newStack();
  const count = new TerraformVariable(stack, 'n', {});
  const { orders } = shopWithOrders(
    { initialShards: count.numberValue, initialRetentionDays: count.value },
    {},
    stack,
  );
  expect(blockOf(resourcesOf(stack), orders)).toMatchObject({
    shard_count: '${var.n}',
    life_cycle: '${var.n}',
  });
});

describe('deletion protection', () => {
  const keysOf = (stack, guard) => {
    const { resource, locals } = synthesized(stack);
    expect(resource.terraform_data[guard].for_each).toBe(`\${local.${guard}}`);
    return Object.keys(locals[guard]);
  };

  test('follows the project, and then the topic, unless a construct has its own', () => {
    const { stack, shop, orders } = shopWithOrders({}, { deletionProtection: false });
    const kept = new Topic(stack, 'kept', { project: shop, name: 'kept', deletionProtection: true });
    new Subscription(stack, 'a', { topic: orders, name: 'a' });
    new Subscription(stack, 'b', { topic: kept, name: 'b' });
    expect(keysOf(stack, 'datahub_protected')).toEqual(['subscription shop/kept/b', 'topic shop/kept']);
    expect(keysOf(stack, 'datahub_unprotected')).toEqual([
      'project shop',
      'subscription shop/orders/a',
      'topic shop/orders',
    ]);
    expect(blockOf(resourcesOf(stack), orders).lifecycle.prevent_destroy).toBeUndefined();
  });

  test('keeps its guard when nothing is protected any more, since the state may still have keys', () => {
    const { stack } = shopWithOrders({}, { deletionProtection: false });
    expect(synthesized(stack).resource.terraform_data.datahub_protected).toEqual({
      for_each: {},
      lifecycle: { prevent_destroy: true },
    });
  });

  test('keeps its guard beside a principal, when the last stream has left', () => {
    const stack = newStack();
    new User(stack, 'ann', { name: 'ann' });
    expect(resourcesOf(stack).terraform_data.datahub_protected.lifecycle).toEqual({ prevent_destroy: true });
  });

  test.each<[string, (stack, shop, orders) => unknown]>([
    ['Project.fromName', (stack) => Project.fromName(stack, 'shop', 'shop')],
    ['Topic.fromName', (stack, shop) => Topic.fromName(stack, 'orders', shop, 'orders')],
    ['Subscription.fromId', (stack, _shop, orders) => Subscription.fromId(stack, 'main', orders, 'Sub1')],
  ])('keeps its guard when the last stream has become %s', (_name, name) => {
    const { stack: elsewhere, shop, orders } = shopWithOrders();
    const stack = newStack('team', App.of(elsewhere));
    name(stack, shop, orders);
    expect(resourcesOf(stack)).toEqual({
      terraform_data: { datahub_protected: { for_each: {}, lifecycle: { prevent_destroy: true } } },
    });
  });

  test('has no key for a construct that was removed from the tree', () => {
    const { stack } = shopWithOrders();
    stack.node.tryRemoveChild('orders');
    expect(keysOf(stack, 'datahub_protected')).toEqual(['project shop']);
  });

  test("survives an Aspect's lifecycle, and refuses another address", () => {
    const { stack, orders } = shopWithOrders();
    Aspects.of(stack).add({
      visit(node) {
        if (TerraformResource.isTerraformResource(node)) node.lifecycle = { ignoreChanges: ['comment'] };
      },
    });
    expect(blockOf(resourcesOf(stack), orders).lifecycle).toEqual({
      ignore_changes: ['comment', 'life_cycle', 'shard_count'],
      prevent_destroy: true,
    });
    expect(() => orders.resource.overrideLogicalId('orders')).toThrow('use moveFromId');
  });
});

test.each<[string, (resource, provider) => unknown]>([
  ['an override', (resource, provider) => resource.addOverride('provider', provider.fqn)],
  [
    'its stack',
    (resource) =>
      resource.cdktfStack.addOverride(`resource.${addressOf({ resource })}.provider`, 'alicloud.eu'),
  ],
  ['its property', (resource, provider) => (resource.provider = provider)],
])(
  'a provider that is set through %s is refused, since a Deny would stay in the old region',
  (_name, set) => {
    const { stack, shop } = shopWithOrders();
    set(shop.resource, new lib.AlicloudProvider(stack, 'eu', { alias: 'eu', region: 'eu-central-1' }));
    expect(() => synthesized(stack)).toThrow('shop/shop: the provider of its resource was set from outside');
  },
);

test("a Deny follows a name that an Aspect changes in a resource's output", () => {
  const { stack, orders } = shopWithOrders();
  orders.denySubscribe(Principal.user('ann'));
  const write = orders.resource.toTerraform.bind(orders.resource);
  orders.resource.toTerraform = () => JSON.parse(JSON.stringify(write()).replace('"orders"', '"orders_dev"'));
  expect(policiesOf(resourcesOf(stack))[0].policy_document).toContain('projects/shop/topics/orders_dev"');
});

describeWithTerraform("in CDKTF's functions", () => {
  test.each<[string, (stack) => string]>([
    ['a literal', () => 'cn-hangzhou'],
    ['a variable', (stack) => new TerraformVariable(stack, 'region', { default: 'cn-hangzhou' }).stringValue],
    [
      'text and a variable',
      (stack) => `cn-${new TerraformVariable(stack, 'city', { default: 'hangzhou' }).stringValue}`,
    ],
  ])('names, and a region that is %s, are like any other token', (_name, region) => {
    const stack = new TerraformStack(Testing.app(), 'shop');
    new lib.AlicloudProvider(stack, 'alicloud', { region: region(stack) });
    const { shop, orders } = shopWithOrders({}, {}, stack);
    const texts = [shop.region, shop.endpoints.publicUrl, orders.name, `${shop.name}/${orders.name}`];
    new TerraformOutput(stack, 'all', { value: texts.map((text) => Fn.upper(text)) });
    const config = withBuiltIns(JSON.parse(Testing.synth(stack)));
    for (const block of Object.values<any>(config.resource.terraform_data)) delete block.lifecycle;
    const folder = scratch();
    writeConfig(folder, config);
    expect(applyFolder(folder).error).toBeUndefined();
    expect(JSON.parse(terraform(folder, 'output', '-json', 'all').stdout)).toEqual([
      'CN-HANGZHOU',
      'HTTPS://DH-CN-HANGZHOU.ALIYUNCS.COM',
      'ORDERS',
      'SHOP/ORDERS',
    ]);
  });
});

test('a member is added once, in the stack of its User', () => {
  const base = newStack('base');
  const team = newStack('team', App.of(base));
  const ann = new User(team, 'ann', { name: 'ann' });
  const staff = new Group(base, 'staff', { name: 'staff', members: [ann, Principal.user('bob')] });
  staff.addMember(ann);
  staff.addMember(Principal.user('bob'));
  const members = (stack, run) =>
    Object.values<any>(synthesized(stack, run).resource.alicloud_ram_user_group_attachment).map(
      (one) => one.user_name,
    );
  expect([members(base, true), members(team, false)]).toEqual([['bob'], [`\${${addressOf(ann)}.name}`]]);
  expect(base.dependencies).toEqual([]);
});

test("CDKTF's matchers know each construct", () => {
  const stack = newStack();
  platform(stack);
  const output = Testing.synth(stack);
  for (const type of [Project, Topic, Subscription, User, Group, Role]) {
    expect(Testing.toHaveResource(output, type.tfResourceType)).toBe(true);
  }
  expect(Testing.toHaveResourceWithProperties(output, Topic.tfResourceType, { record_type: 'BLOB' })).toBe(
    true,
  );
});
