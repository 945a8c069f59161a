import { App, Aspects, TerraformOutput, TerraformStack, TerraformVariable, Testing } from 'cdktf';
import fc from 'fast-check';
import { addressOf, shopWithOrders, statementsFor } from './support';
import * as lib from '../../src';
import { SEED } from '../support/arbitraries';
import { allowed } from '../support/reference';
import {
  nameOf,
  newStack,
  ownResource,
  policiesOf,
  resourcesOf,
  statementsOf,
  synthesized,
  warningsOf,
} from '../support/stacks';

const { Group, Principal, Project, ProjectAccessLevel, Role, Subscription, Topic, Trust, User } = lib;
const documentsIn = (resources) => policiesOf(resources).map((policy) => policy.policy_document);

test('a publisher cannot read the topic it writes to, or write to another', () => {
  const { stack, orders } = shopWithOrders();
  const checkout = new User(stack, 'checkout', { name: 'checkout' });
  expect(orders.grantPublish(checkout)).toBeInstanceOf(lib.PubSubGrant);
  const statements = statementsFor(resourcesOf(stack), checkout);
  expect(allowed(statements)).toEqual(['GetTopic', 'ListShard', 'PutRecords']);
  expect(allowed(statements, { topic: 'payments' })).toEqual([]);
});

test('a deny method takes away the records, and nothing else', () => {
  const { stack, shop, orders } = shopWithOrders();
  const staff = Principal.group('staff');
  shop.grant(staff, ProjectAccessLevel.READ_WRITE);
  orders.denySubscribe(staff);
  orders.denyPublish(staff);
  const statements = statementsOf(resourcesOf(stack), 'group/staff');
  const left = allowed(statements);
  const lost = allowed(statements, { topic: 'refunds' }).filter((operation) => !left.includes(operation));
  expect(lost).toEqual(['GetCursor', 'GetRecords', 'PutRecords']);
});

describe('a grant follows a topic whose name is changed from outside', () => {
  const rename = ({ resource }) => resource.addOverride('name', 'refunds');
  test.each([
    ['an override on the resource', rename],
    [
      'an override on the stack',
      (topic, stack) => stack.addOverride(`resource.${addressOf(topic)}.name`, 'refunds'),
    ],
    [
      'an Aspect',
      (topic, stack) => Aspects.of(stack).add({ visit: (node) => node === topic && rename(topic) }),
    ],
  ])('%s', (_, change) => {
    const { stack, orders } = shopWithOrders();
    orders.grantPublish(Principal.user('checkout'));
    change(orders, stack);
    const statements = statementsOf(resourcesOf(stack), 'user/checkout');
    expect(allowed(statements, { topic: 'refunds' })).toContain('PutRecords');
    expect(allowed(statements, { topic: 'orders' })).toEqual([]);
  });
});

describe('methods and released grants give the same policies', () => {
  const network = fc.constantFrom(undefined, { sourceIps: ['192.0.2.0/24'] }, { requireHttps: true });
  const call = fc.record({
    method: fc.constantFrom(
      'grantPublish',
      'grantSubscribe',
      'denyPublish',
      'denySubscribe',
      'grantConsume',
      'grant',
    ),
    who: fc.constantFrom('user', 'group', 'role'),
    topic: fc.constantFrom('orders', 'Refunds', 'a'),
    level: fc.constantFrom(...Object.values(ProjectAccessLevel)),
    network,
  });

  function platform(made) {
    const stack = newStack();
    const shop = made
      ? new Project(stack, 'shop', { name: 'shop' })
      : Project.fromName(stack, 'shop', 'shop');
    const streams = Object.fromEntries(
      ['orders', 'Refunds', 'a'].map((name) => {
        const topic = made
          ? new Topic(stack, name, { project: shop, name })
          : Topic.fromName(stack, name, shop, name);
        const subscription = made
          ? new Subscription(topic, 'main', { topic, name: 'main' })
          : Subscription.fromId(topic, 'main', topic, `Id_${name}`);
        return [name, { topic, subscription }];
      }),
    );
    return { stack, shop, streams };
  }

  function throughMethods(calls, made) {
    const { stack, shop, streams } = platform(made);
    const own = made && {
      user: new User(stack, 'user', { name: 'x' }),
      group: new Group(stack, 'group', { name: 'x' }),
      role: new Role(stack, 'role', { name: 'x', assumedBy: [Trust.service('fc.aliyuncs.com')] }),
    };
    for (const { method, who, topic, level, network: limit } of calls) {
      const grantee = own ? own[who] : Principal[who]('x');
      const options = method.startsWith('deny') ? { unless: limit } : { conditions: limit };
      if (method === 'grant') shop.grant(grantee, level, options);
      else streams[topic][method === 'grantConsume' ? 'subscription' : 'topic'][method](grantee, options);
    }
    return resourcesOf(stack).alicloud_ram_policy;
  }

  function throughGrants(calls, made) {
    const { stack, streams } = platform(made);
    calls.forEach(({ method, who, topic, level, network: conditions }, index) => {
      const shared = { principals: [Principal[who]('x')], project: 'shop' };
      const deny = (operation) => [
        lib.DataHubDeny,
        { topics: [topic], operations: [operation], unless: conditions },
      ];
      const [Grant, props]: any[] = {
        grantPublish: [lib.PubSubGrant, { topics: [topic], mode: lib.PubSubMode.PUBLISH, conditions }],
        grantSubscribe: [lib.PubSubGrant, { topics: [topic], mode: lib.PubSubMode.SUBSCRIBE, conditions }],
        denyPublish: deny(lib.Operation.PUT_RECORDS),
        denySubscribe: deny(lib.Operation.GET_RECORDS),
        grantConsume: [
          lib.ConsumerGrant,
          { topic, subscriptionIds: [streams[topic].subscription.subscriptionId], conditions },
        ],
        grant: [lib.DataHubProjectAccess, { level, conditions }],
      }[method];
      new Grant(stack, `grant${index}`, { ...shared, ...props });
    });
    return resourcesOf(stack).alicloud_ram_policy;
  }

  test('byte for byte, at the same addresses', () => {
    fc.assert(
      fc.property(fc.array(call, { minLength: 1, maxLength: 8 }), fc.boolean(), (calls, made) => {
        expect(JSON.stringify(throughMethods(calls, made))).toBe(JSON.stringify(throughGrants(calls, made)));
      }),
      { seed: SEED, numRuns: 60 },
    );
  });
});

test('a grant stands in the stack of its user, and names the region of the project', () => {
  const { stack: streams, orders } = shopWithOrders({}, {}, newStack('streams'));
  const team = new TerraformStack(App.of(streams), 'team');
  new lib.AlicloudProvider(team, 'alicloud', { region: 'eu-central-1' });
  lib.DataHubDefaults.set(team, { region: '*' });
  const invoices = new Subscription(streams, 'invoices', { topic: orders, name: 'invoices' });
  const billing = new User(team, 'billing', { name: 'billing' });
  invoices.grantConsume(billing);
  orders.grantSubscribe(Principal.user('alice'));

  const [ofTeam] = documentsIn(synthesized(team).resource);
  expect(ofTeam).toContain('"acs:dhs:cn-hangzhou:*:projects/shop/topics/orders"');
  expect(ofTeam).toContain('data.terraform_remote_state.cross-stack-reference-input-streams');
  expect(allowed(statementsOf(synthesized(streams, false).resource))).toContain('GetRecords');
  expect([team.dependencies, streams.dependencies].map((list) => list.map(String))).toEqual([
    ['streams'],
    [],
  ]);
});

describe('the region of a project', () => {
  const regionOf = (stack, project) => {
    project.grant(Principal.user('alice'), ProjectAccessLevel.VIEW);
    return /acs:dhs:(.*?):\*:/.exec(documentsIn(resourcesOf(stack))[0])![1];
  };
  const withDefault = (region) => {
    const stack = newStack();
    lib.DataHubDefaults.set(stack, { region });
    return stack;
  };

  test('is that of its provider, which may come later, and not the default of grants', () => {
    const stack = new TerraformStack(Testing.app(), 'shop');
    lib.DataHubDefaults.set(stack, { region: 'cn-beijing' });
    const shop = new Project(stack, 'shop', { name: 'shop' });
    new TerraformOutput(stack, 'url', { value: shop.endpoints.publicUrl });
    new lib.AlicloudProvider(stack, 'alicloud', { region: 'cn-shanghai' });
    expect(regionOf(stack, shop)).toBe('cn-shanghai');
    expect(JSON.parse(Testing.synth(stack)).output.url.value).toBe('https://dh-cn-shanghai.aliyuncs.com');
  });

  test('is checked by Terraform if it is a variable', () => {
    const stack = new TerraformStack(Testing.app(), 'shop');
    new lib.AlicloudProvider(stack, 'alicloud', {
      region: new TerraformVariable(stack, 'region', {}).stringValue,
    });
    expect(regionOf(stack, new Project(stack, 'shop', { name: 'shop' }))).toMatch(
      /^\$\{regex\(.*var\.region\)\}$/,
    );
  });

  test('that exists is the one given, or else that of any grant', () => {
    const [first, second] = [withDefault('cn-beijing'), withDefault('cn-beijing')];
    expect(regionOf(first, Project.fromName(first, 'p', 'shop'))).toBe('cn-beijing');
    expect(regionOf(second, Project.fromName(second, 'p', 'shop', { region: 'cn-shenzhen' }))).toBe(
      'cn-shenzhen',
    );
  });

  test('is never every region', () => {
    const stack = withDefault('*');
    expect(() => regionOf(stack, Project.fromName(stack, 'p', 'shop'))).toThrow(
      'Pass { region } to Project.fromName',
    );
    expect(() => Project.fromName(stack, 'q', 'shop', { region: '*' })).toThrow(
      'region "*" is not a region id',
    );
  });

  test('must be that of the provider which makes its topics', () => {
    const stack = newStack();
    const project = Project.fromName(stack, 'p', 'shop', { region: 'cn-beijing' });
    new Topic(stack, 'orders', { project, name: 'orders' });
    expect(() => synthesized(stack)).toThrow(
      "is in cn-beijing, but this stack's provider would make this in cn-hangzhou",
    );
  });
});

test("topics, subscriptions and plain principals use the project's provider, and a user's grants its own", () => {
  const stack = newStack();
  const provider = new lib.AlicloudProvider(stack, 'eu', { alias: 'eu', region: 'eu-central-1' });
  const { orders } = shopWithOrders({}, { provider }, stack);
  new Subscription(stack, 'main', { topic: orders, name: 'main' });
  orders.grantPublish(Principal.role('etl'));
  const [here, there] = [{ name: 'here' }, { name: 'there', provider }].map(
    (props) => new User(stack, props.name, props),
  );
  orders.grantPublish(here);
  new lib.ConsoleAccess(stack, 'console', { principals: [there] });

  const resources = resourcesOf(stack);
  const providersOf = (type) => Object.values<any>(resources[type]).map((block) => block.provider);
  for (const type of ['project', 'topic', 'subscription']) {
    expect(providersOf(`alicloud_datahub_${type}`)).toEqual(['alicloud.eu']);
  }
  expect(providersOf('alicloud_ram_role_policy_attachment')).toEqual(['alicloud.eu']);
  expect(providersOf('alicloud_ram_user_policy_attachment')).toEqual([undefined, 'alicloud.eu']);
  expect(allowed(statementsFor(resources, here), { region: 'eu-central-1' })).toContain('PutRecords');
  expect(() => new lib.ConsoleAccess(stack, 'both', { principals: [here, there] })).toThrow(
    'different providers',
  );
});

test.each([
  ['nothing', '11'],
  ['the project', '*'],
  ['the user', '*'],
])('with the default account 11 and an aliased provider for %s, a Deny names %s', (aliased, account) => {
  const stack = newStack();
  lib.DataHubDefaults.set(stack, { accountId: '11' });
  const prod = new lib.AlicloudProvider(stack, 'prod', {
    alias: 'prod',
    region: 'cn-hangzhou',
    profile: 'prod',
  });
  const providerOf = (what) => (what === aliased ? prod : undefined);
  const { orders } = shopWithOrders({}, { provider: providerOf('the project') }, stack);
  orders.denySubscribe(new User(stack, 'ann', { name: 'ann', provider: providerOf('the user') }));
  expect(documentsIn(resourcesOf(stack))[0]).toContain(`acs:dhs:cn-hangzhou:${account}:projects/shop/`);
});

test('a User has one policy and no moved block, also beside its literal name', () => {
  const { stack, orders } = shopWithOrders();
  const alice = new User(stack, 'alice', { name: 'alice' });
  orders.grantPublish(alice);
  orders.grantSubscribe(Principal.user('alice'));
  new lib.DataHubAccountAccess(stack, 'all', {
    principals: [alice],
    level: lib.AccountAccessLevel.READ_ONLY,
  });
  const { moved, resource } = synthesized(stack);
  expect([moved, warningsOf(stack)]).toEqual([undefined, []]);
  expect(policiesOf(resource)).toMatchObject([{ lifecycle: { ignore_changes: ['policy_name'] } }]);
  expect(allowed(statementsFor(resource, alice))).toEqual(
    expect.arrayContaining(['GetRecords', 'PutRecords']),
  );
});

test('a User that takes over a generated binding keeps the moves to its policy', () => {
  const { stack, orders } = shopWithOrders();
  const alice = new User(stack, 'alice', { name: 'alice' });
  alice.resource.moveFromId('alicloud_ram_user.alice');
  orders.grantPublish(alice);
  const sources = JSON.parse(Testing.synth(stack)).moved.map(({ from }) => from);
  expect(sources).toContainEqual(
    expect.stringMatching(/^alicloud_ram_policy.datahub_user_alicloud_ram_user_alice_name_/),
  );
});

test('from… wraps generated bindings, and makes no resource', () => {
  const stack = newStack();
  const [project, topic] = [
    ownResource(stack, 'alicloud_datahub_project', 'p', { name: 'shop' }),
    ownResource(stack, 'alicloud_datahub_topic', 't', { name: 'orders' }),
  ];
  const before = Object.keys(resourcesOf(stack));
  const orders = Topic.fromName(
    stack,
    'orders',
    Project.fromName(stack, 'shop', nameOf(project)),
    nameOf(topic),
  );
  const subscription = Subscription.fromId(stack, 'main', orders, 'Sub1');
  const { terraform_data: guards, ...made } = resourcesOf(stack);
  expect([Object.keys(made), guards.datahub_protected.for_each]).toEqual([before, {}]);
  subscription.grantConsume(Principal.user('alice'));
  const statements = statementsOf(resourcesOf(stack));
  expect(allowed(statements, { subscription: 'Sub1' })).toContain('CommitOffset');
  expect(allowed(statements, { subscription: 'Sub2' })).not.toContain('CommitOffset');
});

test('a grant can wait for a topic, and a session policy can use the methods', () => {
  const { stack, orders } = shopWithOrders();
  orders.grantPublish(Principal.user('alice'), { dependsOn: [orders] });
  expect(policiesOf(resourcesOf(stack))[0].depends_on).toEqual([addressOf(orders)]);

  const session = new lib.SessionPolicy();
  const shop = Project.fromName(session, 'shop', 'shop', { region: 'cn-hangzhou' });
  Topic.fromName(session, 'orders', shop, 'orders').grantPublish(Principal.role('app'));
  expect(allowed(JSON.parse(session.toJson()).Statement)).toEqual(['GetTopic', 'ListShard', 'PutRecords']);
});
