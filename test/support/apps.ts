// Random whole apps: two stacks, three providers, groups, roles and variables. Each app is described once, and
// then both built with the real constructs and judged by the reference evaluator.
import { App, TerraformStack, TerraformVariable } from 'cdktf';
import { Construct } from 'constructs';
import fc from 'fast-check';
import { allows, combinations, request, SYSTEM_POLICIES } from './reference';
import { scratch } from './scratch';
import { ownResource } from './stacks';
import * as lib from '../../src';

/** What each variable may turn out to be. `$key` is the account of an AccessKey in a variable. */
const VALUES = {
  $user: ['alice', 'bob', 'carol'],
  $otherUser: ['alice', 'carol'],
  $group: ['staff', 'ops'],
  $topic: ['a', 'ab', 'c'],
  $key: ['111', '333'],
};

const often = (usual: string[], rare: string[]) =>
  fc.oneof(
    { arbitrary: fc.constantFrom(...usual), weight: 6 },
    { arbitrary: fc.constantFrom(...rare), weight: 1 },
  );
const user = often(['alice', 'bob'], ['$user', '$otherUser']);
const group = often(['staff', 'ops'], ['$group']);
const principal = fc.oneof(
  user.map((name) => `user/${name}`),
  group.map((name) => `group/${name}`),
  fc.constant('role/job'),
);
const place = { stack: fc.constantFrom(0, 0, 1), account: often(['111'], ['222', '$key']) };
const grant = fc.record({
  ...place,
  kind: fc.constantFrom('allow', 'allow', 'deny'),
  principal,
  operation: fc.constantFrom('PutRecords', 'PutRecords', 'GetRecords'),
  topic: often(['a', 'ab', 'a*', '*'], ['$topic', 'a$topic']),
  https: fc.constantFrom(false, false, true),
});

export const item: fc.Arbitrary<any> = fc.oneof(
  { arbitrary: grant, weight: 8 },
  { arbitrary: fc.record({ ...place, kind: fc.constant('member'), user, group }), weight: 3 },
  fc.record({
    ...place,
    kind: fc.constant('system'),
    principal,
    policy: fc.constantFrom('AliyunDataHubFullAccess', 'AliyunOSSReadOnlyAccess'),
  }),
  fc.record({
    ...place,
    kind: fc.constant('trust'),
    trusted: fc.constantFrom('fc.aliyuncs.com', 'acs:ram::9:root', 'acs:ram::9:user/x'),
    externalId: fc.boolean(),
  }),
);

export const items = fc.array(item, { minLength: 1, maxLength: 8, size: 'max' });

/** An app, and the same app after a small edit. */
export const edits = fc
  .tuple(items, fc.array(item, { maxLength: 1 }), fc.array(item, { maxLength: 1 }))
  .map(([kept, removed, added]) => [
    [...removed, ...kept],
    [...kept, ...added],
  ]);

const trustOf = ({ trusted, externalId }) => ({
  Effect: 'Allow',
  Action: 'sts:AssumeRole',
  Principal: { [trusted.startsWith('acs:') ? 'RAM' : 'Service']: [trusted] },
  Condition: externalId ? { StringEquals: { 'sts:ExternalId': 'x' } } : undefined,
});

/** `read` gives the value to write for a topic, or for the name of a principal of some kind. */
export function addItem(scope, one, index, read, provider?) {
  const own = (type, attributes) => ownResource(scope, type, `r${index}`, attributes, { provider });
  const [kind, name] = (one.principal ?? '').split('/');
  if (one.kind === 'member') {
    own('alicloud_ram_user_group_attachment', {
      user_name: read(one.user, 'user'),
      group_name: read(one.group, 'group'),
    });
  } else if (one.kind === 'trust') {
    own('alicloud_ram_role', {
      name: 'job',
      document: JSON.stringify({ Version: '1', Statement: [trustOf(one)] }),
    });
  } else if (one.kind === 'system') {
    own(`alicloud_ram_${kind}_policy_attachment`, {
      [`${kind}_name`]: read(name, kind),
      policy_name: one.policy,
      policy_type: 'System',
    });
  } else {
    const props = {
      provider,
      principals: [lib.Principal[kind](read(name, kind))],
      operations: [lib.Operation.named(one.operation)],
      project: 'shop',
      topics: [read(one.topic)],
    };
    const https = one.https ? { requireHttps: true } : undefined;
    if (one.kind === 'allow') new lib.DataHubGrant(scope, `g${index}`, { ...props, conditions: https });
    else new lib.DataHubDeny(scope, `g${index}`, { ...props, unless: https });
  }
}

export function buildApp(all: any[], { nested = false } = {}) {
  const app = new App({ outdir: scratch() });
  const stacks = [
    new TerraformStack(app, 'first'),
    new TerraformStack(new Construct(app, 'team.a'), 'second'),
  ];
  // The second stack takes all its variables from the first.
  const variables = Object.fromEntries(
    Object.keys(VALUES).map((name) => [
      name,
      new TerraformVariable(stacks[0], name.slice(1), { type: 'string' }),
    ]),
  );
  const read = (text) => text.replace(/\$\w+/, (name) => variables[name].stringValue);
  const providers = stacks.map((stack) =>
    Object.fromEntries(
      ['111', '222', '$key'].map((account) => {
        const alias = { 222: 'other', $key: 'keyed' }[account];
        const provider = new lib.AlicloudProvider(stack, `p${alias}`, { region: 'cn-hangzhou', alias });
        provider.addOverride(account === '$key' ? 'access_key' : 'account_id', read(account));
        return [account, provider];
      }),
    ),
  );
  all.forEach((one, index) => {
    const scope = nested ? new Construct(stacks[one.stack], `c${index}`) : stacks[one.stack];
    addItem(scope, one, index, read, providers[one.stack][one.account]);
  });
  return { app, stacks };
}

export function outdirOf(all, options?) {
  const { app } = buildApp(all, options);
  app.synth();
  return app.outdir;
}

/** Every choice of values for the variables that these items use. */
export function worldsOf(all: any[]) {
  const text = JSON.stringify(all);
  return combinations(
    Object.fromEntries(
      Object.entries(VALUES).map(([name, values]) => [name, text.includes(name) ? values : [values[0]]]),
    ),
  );
}

const inWorld = (all, world) => JSON.parse(JSON.stringify(all).replace(/\$\w+/g, (name) => world[name]));

function statementsOf(one) {
  if (one.kind === 'system') {
    return SYSTEM_POLICIES[one.policy] ?? [{ Effect: 'Allow', Action: 'oss:Get*', Resource: '*' }];
  }
  return {
    Effect: one.kind === 'allow' ? 'Allow' : 'Deny',
    Action: `dhs:${one.operation}`,
    Resource: `acs:dhs:cn-hangzhou:*:projects/shop/topics/${one.topic}`,
    Condition: one.https ? { Bool: { 'acs:SecureTransport': `${one.kind === 'allow'}` } } : {},
  };
}

/** What RAM pools for a principal such as `user/alice`, once the variables have their values. */
export function pooled(all, world, who, account) {
  const here = inWorld(all, world).filter((one) => one.account === account);
  const groups = here.filter((one) => `user/${one.user}` === who).map((one) => `group/${one.group}`);
  return here.filter((one) => [who, ...groups].includes(one.principal)).flatMap(statementsOf);
}

export const PRINCIPALS = ['user/alice', 'user/bob', 'user/carol', 'group/staff', 'group/ops', 'role/job'];
export const TOPICS = ['a', 'ab', 'aa', 'aab', 'ac', 'az', 'c', 'z'];

const REQUESTS = [
  ...combinations({ operation: ['PutRecords', 'GetRecords'], topic: TOPICS, https: [true, false] }).map(
    (one) => request(one.operation, one),
  ),
  request('GetTopic'),
  { action: 'oss:GetObject', resource: '*', context: {} },
];

/** All that anyone can do, and every way to assume a role, as texts. */
export function accessOf(all, world) {
  const [access, trust, usefulTrust] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const account of ['111', '222', '333']) {
    for (const who of PRINCIPALS) {
      const statements = pooled(all, world, who, account);
      REQUESTS.forEach((one, index) => allows(statements, one) && access.add(`${who}@${account} ${index}`));
    }
    const hasAccess = [...access].some((text) => text.startsWith(`role/job@${account}`));
    for (const one of inWorld(all, world).filter(
      (other) => other.kind === 'trust' && other.account === account,
    )) {
      const callers = one.trusted.endsWith(':root')
        ? ['acs:ram::9:user/x', 'acs:ram::9:user/y']
        : [one.trusted];
      for (const text of combinations({ callers, id: one.externalId ? ['x'] : ['x', 'y'] })) {
        trust.add(account + JSON.stringify(text));
        if (hasAccess) usefulTrust.add(account + JSON.stringify(text));
      }
    }
  }
  return { access, trust, usefulTrust };
}
