// A right call of each public constructor and method, as data that both languages can run, and ways to spoil it.

/** A constant, such as `Operation.PUT_RECORDS`. */
const constant = (name: string) => ({ $: name });
/** A constructor, such as `PubSubGrant`, or a static method, such as `Principal.user`. */
const call = (name: string, ...args: unknown[]) => ({ $: name, args });
const method = (on: unknown, name: string, ...args: unknown[]) => ({ $: name, on, args });
const property = (on: unknown, name: string) => ({ $: name, on });

const stack = constant('stack');
const variable = (id: string) => call('TerraformVariable', stack, id, {});
const alice = call('Principal.user', 'alice');
const putRecords = constant('Operation.PUT_RECORDS');
const provider = call('AlicloudProvider', stack, 'other', { region: 'cn-beijing', alias: 'other' });
const network = { sourceIps: ['192.0.2.0/24'], requireHttps: true };
const conditions = {
  ...network,
  requireMfa: true,
  notBefore: '2030-01-01T00:00:00Z',
  notAfter: '2031-01-01T00:00:00Z',
};
const dependsOn = [call('TerraformHclModule', stack, 'people', { source: 'acme/people/alicloud' })];
const where = { region: 'cn-shanghai', accountId: '1234567890123456' };
const onTopics = { project: 'shop', topics: ['orders'] };
const onSubscriptions = { project: 'shop', topic: 'orders', subscriptionIds: ['s1'] };
const onOffsets = { operations: [constant('Operation.OP_GET_OFFSET')], ...onTopics, subscriptionIds: ['s1'] };
const request = { operation: putRecords, project: 'shop', topic: 'orders' };

const grant = (name: string, props: object, scope: unknown = stack) =>
  call(name, scope, 'grant', { principals: [alice], ...props });
const publish = grant('PubSubGrant', onTopics);
const access = call('StackAccess.of', stack);
const shop = call('Project', stack, 'shop', { name: 'shop' });
const orders = call('Topic', stack, 'orders', { project: shop, name: 'orders' });
const existingShop = call('Project.fromName', stack, 'shop', 'shop');
const existingOrders = call('Topic.fromName', stack, 'orders', existingShop, 'orders');
const checkout = call('User', stack, 'checkout', { name: 'checkout' });
const role = (trust: unknown) => call('Role', stack, 'billing', { name: 'billing', assumedBy: [trust] });
/** These are spoilt in calls of their own, or are not ours. */
const HELPERS: unknown[] = [
  alice,
  provider,
  ...dependsOn,
  shop,
  orders,
  existingShop,
  existingOrders,
  checkout,
];

/** Each has its steps. Only the last one is spoilt, and its result counts if it is text. */
export const CALLS: unknown[][] = [
  [
    call('Project', stack, 'shop', {
      name: 'shop',
      comment: 'The shop',
      provider,
      deletionProtection: false,
    }),
  ],
  [
    call('Topic', stack, 'orders', {
      project: shop,
      name: 'orders',
      fields: { id: constant('FieldType.BIGINT') },
      initialShards: 2,
      initialRetentionDays: 7,
      comment: 'Orders',
      deletionProtection: false,
    }),
  ],
  [
    call('Subscription', stack, 'invoices', {
      topic: existingOrders,
      name: 'invoices',
      deletionProtection: false,
    }),
  ],
  [call('User', stack, 'checkout', { name: 'checkout', provider })],
  [method(call('Group', stack, 'analysts', { name: 'analysts', members: [checkout] }), 'addMember', alice)],
  [role(call('Trust.service', 'fc.aliyuncs.com'))],
  [role(call('Trust.account', '1234567890123456', { externalId: 'x1', user: 'partner' }))],
  [role(call('Trust.account', '1234567890123456', { role: 'partner' }))],
  [
    role(
      call('Trust.serviceAccount', {
        providerArn: 'acs:ram::1234567890123456:oidc-provider/ack-rrsa-c1',
        issuer: 'https://oidc.example.com/c1',
        namespace: 'shop',
        name: 'billing',
      }),
    ),
  ],
  [method(orders, 'grantPublish', checkout, { conditions: network, dependsOn })],
  [method(existingOrders, 'grantSubscribe', alice)],
  [method(existingOrders, 'denyPublish', alice, { unless: network, dependsOn })],
  [method(orders, 'denySubscribe', checkout, { unless: network })],
  [
    method(
      call('Project.fromName', stack, 'shop', 'shop', { region: 'cn-beijing', provider }),
      'grant',
      alice,
      constant('ProjectAccessLevel.VIEW'),
    ),
  ],
  [method(call('Topic.fromName', stack, 'orders', shop, 'orders'), 'grantPublish', checkout)],
  [method(call('Subscription.fromId', stack, 'invoices', orders, 's1'), 'grantConsume', checkout)],
  [property(property(property(existingOrders, 'project'), 'endpoints'), 'publicUrl')],

  [grant('PubSubGrant', { ...onTopics, principals: [call('Principal.user', 'bob'), checkout] })],
  [
    grant('PubSubGrant', {
      ...onTopics,
      ...where,
      mode: constant('PubSubMode.PUBLISH'),
      conditions,
      provider,
      dependsOn,
    }),
  ],
  [grant('ConsumerGrant', onSubscriptions)],
  [grant('SubscriptionCommitGrant', onSubscriptions)],
  [grant('SubscriptionAdminGrant', onTopics)],
  [grant('ShardScalingGrant', onTopics)],
  [grant('ConnectorAdminGrant', { ...onTopics, createServiceLinkedRole: true })],
  [grant('ConsoleAccess', { createTopicsIn: ['shop'] })],
  [grant('DataHubProjectAccess', { project: 'shop', level: constant('ProjectAccessLevel.READ') })],
  [grant('DataHubAccountAccess', { level: constant('AccountAccessLevel.READ_ONLY') })],
  [grant('DataHubGrant', onOffsets)],
  [grant('DataHubDeny', { ...onOffsets, unless: network })],
  [
    grant('DataHubGrant', {
      principals: [call('Principal.group', 'analysts'), call('Principal.role', 'etl')],
      operations: [
        call('Operation.named', 'GetRecords'),
        call('Operation.custom', 'dhs:FetchConfig', constant('ResourceForm.TOPIC')),
      ],
      ...onTopics,
    }),
  ],
  [
    method(
      property(
        property(grant('PubSubGrant', { ...onTopics, ...where }, call('SessionPolicy')), 'node'),
        'scope',
      ),
      'toJson',
    ),
  ],
  [
    call('AlicloudProvider', stack, 'other', {
      region: 'cn-beijing',
      alias: 'other',
      profile: 'deploy',
      assumeRole: { roleArn: 'acs:ram::1234567890123456:role/deployer', sessionName: 'ci', externalId: 'x1' },
    }),
  ],
  [call('AlicloudProvider', stack, 'pinned', { alias: 'pinned', version: '1.246.0' })],
  [
    grant('PubSubGrant', {
      ...onTopics,
      conditions: { sourceIps: property(variable('offices'), 'listValue') },
    }),
    call('DataHubDefaults.set', stack, {
      tags: call('Token.asStringMap', property(variable('tags'), 'value')),
      policyNamePrefix: 'shop-${terraform.workspace}',
    }),
  ],
  [
    publish,
    call('DataHubDefaults.set', stack, {
      ...where,
      policyNamePrefix: 'shop',
      tags: { team: 'shop' },
      quotas: {
        policiesPerPrincipal: 20,
        policiesPerAccount: 2000,
        otherPoliciesInAccount: 3,
        attachedElsewhere: [{ principal: alice, count: 2 }],
      },
    }),
  ],
  [
    variable('limits'),
    call('DataHubReview.set', stack, {
      account: 'prod',
      vars: { limits: { shards: [2] } },
      unrelated: ['module.vpc', ...dependsOn],
    }),
  ],
  [
    call('DataHubArn.of', constant('ResourceForm.SUBSCRIPTION'), {
      ...where,
      project: 'shop',
      topic: 'orders',
      subscriptionId: 's1',
    }),
  ],
  [property(call('DataHubEndpoints.of', 'cn-hangzhou'), 'vpcUrl')],
  [property(call('DataHubEndpoints.of2019', 'cn-hangzhou'), 'vpcUrl')],

  [
    grant('PubSubGrant', { project: 'shop', topics: [property(variable('topic'), 'stringValue')] }),
    method(
      call('StackAccess.of', stack, null, {
        withFiles: [`${__dirname}/../promises/inputs/legacy-reply.json`],
        with: [`${__dirname}/../promises/inputs/role-reply.json`],
        unrelated: ['module.vpc'],
        vars: { topic: 'orders' },
      }),
      'snapshot',
      { onlyDatahub: true },
    ),
  ],
  [
    grant('DataHubGrant', { ...onOffsets, ...where, conditions }),
    property(
      method(access, 'ask', alice, {
        ...request,
        ...where,
        operation: constant('Operation.COMMIT_OFFSET'),
        subscriptionId: 's1',
        sourceIp: '192.0.2.7',
        time: '2030-06-01T00:00:00Z',
        https: true,
        mfa: true,
      }),
      'explanation',
    ),
  ],
  [publish, method(access, 'assertCan', alice, request)],
  [publish, method(access, 'assertCannot', alice, { ...request, topic: 'cards' })],
  [publish, method(access, 'assertOnly', [alice], request)],
  [
    grant('DataHubGrant', onOffsets),
    method(access, 'assertCanOnly', alice, [{ ...onOffsets, region: 'cn-hangzhou' }]),
  ],
];

const TEXTS = [
  '',
  '*',
  'a "b"',
  property(variable('text'), 'stringValue'),
  // Python prints a number token as a float, by its own rules.
  call('text', 'n', property(variable('number'), 'numberValue')),
];
const USER = call('User', stack, 'bob', { name: 'bob' });
const OTHER_VALUES = [
  null,
  false,
  0,
  1.5,
  [],
  {},
  constant('AccountAccessLevel.FULL'),
  USER,
  property(variable('any'), 'value'),
  property(variable('list'), 'listValue'),
];

export interface Spoilt {
  readonly value: unknown;
  readonly change: string;
  /** Text stands for text, or a `User` for a `Principal`. So Python's types have no reason to refuse it. */
  readonly isWellTyped?: boolean;
}

/** Every way to replace one argument, prop or element inside `value`, or to add a prop that does not exist. */
export function spoil(value, path = ''): Spoilt[] {
  if (typeof value !== 'object' || value === null || value.$ === 'Token.asStringMap') return [];
  const isCall = '$' in value;
  const inside = Object.entries<any>(value).flatMap(([key, inner]) => {
    // The scope and the id are checked by `constructs`.
    if (key === '$' || inner === stack || (value[Number(key) - 1] === stack && typeof inner === 'string')) {
      return [];
    }
    const at = isCall ? `${path}${key === 'args' ? ` ${value.$}` : ''}` : `${path}.${key}`;
    const replacements: Spoilt[] = (isCall ? [] : [...TEXTS, ...OTHER_VALUES]).map((other) => ({
      value: other,
      change: `${at} = ${JSON.stringify(other)}`,
      isWellTyped:
        typeof inner === 'string' ? TEXTS.includes(other as string) : inner === alice && other === USER,
    }));
    return [...replacements, ...(HELPERS.includes(inner) ? [] : spoil(inner, at))].map((one) => ({
      ...one,
      value: Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: one.value }),
    }));
  });
  const isProps = !isCall && !Array.isArray(value);
  return isProps ? [...inside, { value: { ...value, extra: 'x' }, change: `${path}.extra` }] : inside;
}
