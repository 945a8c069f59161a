// The changes that teams make every day. A gate that doubts these gets switched off.
import { App, TerraformVariable } from 'cdktf';
import { Construct } from 'constructs';
import * as lib from '../../src';
import { cli } from '../support/cli';
import { textOf, trusts } from '../support/configs';
import { newStack, ownResource, publish, synthesized } from '../support/stacks';

const USUAL = {
  topics: ['orders', 'refunds'],
  grantedTopics: ['orders', 'refunds'],
  users: ['alice', 'bob', 'carol'],
  writers: ['alice'],
  members: ['bob', 'carol'],
  systemPolicies: ['AliyunOSSReadOnlyAccess', 'AliyunLogFullAccess'],
  networks: ['main'],
  stacks: ['jobs'],
  comment: 'first',
  team: 'team',
};

function platform(change) {
  const { topics, grantedTopics, users, writers, members, systemPolicies, networks, stacks, comment, team } =
    { ...USUAL, ...change };
  const stack = newStack();
  const scope = new Construct(stack, team);
  const named = (type, names, attributes = {}, parent: Construct = stack) =>
    Object.fromEntries(
      names.map((name) => [
        name,
        ownResource(parent, type, `${type}_${name}`, { name, ...attributes }).getStringAttribute('name'),
      ]),
    );
  const topic = named('alicloud_datahub_topic', topics, { comment }, scope);
  const user = named('alicloud_ram_user', users, { comments: comment }, scope);
  const { analysts } = named('alicloud_ram_group', ['analysts']);
  const { job } = named('alicloud_ram_role', ['job'], {
    description: comment,
    document: textOf(trusts({ Service: ['fc.aliyuncs.com'] })),
  });
  named('alicloud_vpc', networks);
  for (const name of stacks) named('alicloud_vpc', ['other'], {}, newStack(name, App.of(stack)));
  for (const name of members) {
    ownResource(scope, 'alicloud_ram_user_group_attachment', name, {
      group_name: analysts,
      user_name: user[name],
    });
  }
  for (const name of systemPolicies) {
    ownResource(scope, 'alicloud_ram_role_policy_attachment', name, {
      role_name: job,
      policy_name: name,
      policy_type: 'System',
    });
  }

  const { Principal } = lib;
  const principals = [Principal.role(job), ...writers.map((name) => Principal.user(user[name]))];
  publish(scope, { principals, topics: grantedTopics.map((name) => topic[name]) }, 'writes');
  const subscription = ownResource(stack, 'alicloud_datahub_subscription', 'main', {
    topic_name: 'orders',
    comment,
  });
  const subscriptionIds = [subscription.getStringAttribute('sub_id')];
  new lib.ConsumerGrant(scope, 'consumes', {
    principals: [principals[0]],
    project: 'shop',
    topic: 'orders',
    subscriptionIds,
  });
  const readers = { principals: [Principal.group(analysts)], project: 'shop' };
  new lib.DataHubProjectAccess(scope, 'reads', { ...readers, level: lib.ProjectAccessLevel.READ });
  const unless = { sourceIps: new TerraformVariable(stack, 'offices', {}).listValue };
  new lib.DataHubDeny(scope, 'cards', {
    ...readers,
    operations: [lib.Operation.GET_RECORDS],
    topics: ['cards_*'],
    unless,
  });
  synthesized(stack);
  return App.of(stack).outdir;
}

const usual = platform({});
const withDave = [...USUAL.users, 'dave'];

test.each<[string, number, object]>([
  ['add a topic', 0, { topics: [...USUAL.topics, 'new'] }],
  [
    'add a topic and grant it',
    1,
    { topics: [...USUAL.topics, 'new'], grantedTopics: [...USUAL.topics, 'new'] },
  ],
  ['drop a topic', 0, { topics: ['orders'], grantedTopics: ['orders'] }],
  ['add a user', 0, { users: withDave }],
  ['add a user with a grant', 1, { users: withDave, writers: ['alice', 'dave'] }],
  ['drop a user', 0, { users: ['bob', 'carol'], writers: [] }],
  ['drop a user who is a member', 0, { users: ['alice', 'bob'], members: ['bob'] }],
  ['add a member', 1, { members: USUAL.users }],
  ['drop a member', 0, { members: ['bob'] }],
  ['add a stack', 0, { stacks: ['jobs', 'web'] }],
  ['drop a stack', 0, { stacks: [] }],
  ['add a VPC', 0, { networks: ['main', 'second'] }],
  ['drop a VPC', 0, { networks: [] }],
  [
    "add another service's system policy",
    1,
    { systemPolicies: [...USUAL.systemPolicies, 'AliyunVPCFullAccess'] },
  ],
  ["drop another service's system policy", 0, { systemPolicies: ['AliyunLogFullAccess'] }],
  ['edit a comment', 0, { comment: 'second' }],
  ['rename a construct', 0, { team: 'squad' }],
])('%s exits %i', async (_name, code, change) => {
  const { code: exit, out } = await cli(['diff', usual, platform(change)]);
  expect([exit, out.includes('may gain')]).toEqual([code, false]);
});

test("with --only-datahub, another service's system policy gains nothing", async () => {
  const next = platform({ systemPolicies: [...USUAL.systemPolicies, 'AliyunVPCFullAccess'] });
  expect((await cli(['diff', usual, next, '--only-datahub'])).code).toBe(0);
});
