import { App, TerraformStack } from 'cdktf';
import * as lib from '../../src';
import { scratch } from '../support/scratch';
import { publish, synthesized, warningsOf } from '../support/stacks';

const { Group, Principal, Project, Topic, User } = lib;
const asRole = (account) => ({ assumeRole: { roleArn: `acs:ram::${account}:role/deployer` } });

/** The stack `base` has a project, a group and a user on an aliased provider. `team` has a user. */
function twoStacks(aliased, usual) {
  const app = new App({ outdir: scratch() });
  const [base, team] = ['base', 'team'].map((id) => new TerraformStack(app, id));
  for (const stack of [base, team]) {
    new lib.AlicloudProvider(stack, 'usual', { region: 'cn-hangzhou', ...usual });
  }
  const provider = new lib.AlicloudProvider(base, 'prod', {
    alias: 'prod',
    region: 'cn-hangzhou',
    ...aliased,
  });
  const project = new Project(base, 'shop', { name: 'shop', provider });
  return {
    base,
    team,
    project,
    topic: new Topic(base, 'orders', { project, name: 'orders' }),
    group: new Group(base, 'admins', { name: 'admins', provider }),
    ann: new User(base, 'ann', { name: 'ann', provider }),
    bob: new User(team, 'bob', { name: 'bob' }),
  };
}

describe.each<[string, (app) => unknown]>([
  ["a method's grant", ({ topic, bob }) => topic.grantSubscribe(bob)],
  ['a membership', ({ group, bob }) => group.addMember(bob)],
  ['a grant in another stack than its user', ({ team, ann }) => publish(team, { principals: [ann] })],
  [
    'a topic in another stack than its project',
    ({ team, project }) => new Topic(team, 't', { project, name: 't' }),
  ],
  [
    'a grant on a topic that is named in another stack',
    ({ team, project }) => Topic.fromName(team, 't', project, 't').grantPublish(Principal.user('x')),
  ],
])('%s', (_name, join) => {
  function warnings(aliased, usual) {
    const app = twoStacks(aliased, usual);
    join(app);
    synthesized(app.base);
    return [app.base, app.team].flatMap(warningsOf);
  }

  test('is refused across two accounts', () => {
    expect(() => warnings(asRole(22), asRole(11))).toThrow('are in two accounts, 22 and 11');
  });

  test('gets a warning if the accounts may differ', () => {
    expect(warnings({ profile: 'prod' }, {})).toEqual([expect.stringContaining('sign in differently')]);
  });

  test('is taken within one account', () => {
    expect([...warnings({ ...asRole(11), profile: 'x' }, asRole(11)), ...warnings({}, {})]).toEqual([]);
  });
});

test('stacks that declare two accounts cannot be joined', () => {
  const { base, team, bob } = twoStacks({}, {});
  lib.DataHubReview.set(base, { account: 'prod' });
  lib.DataHubReview.set(team, { account: 'dev' });
  new Group(base, 'staff', { name: 'staff', members: [bob] });
  expect(() => synthesized(base)).toThrow('base/staff and team/bob are in two accounts, prod and dev');
});

test.each<[string, (stack, first) => void]>([
  ['is removed', (stack) => stack.node.tryRemoveChild('first')],
  ['gets an alias', (_stack, first) => (first.alias = 'first')],
])('grants follow the new default provider when the one that was read before %s', (_name, retire) => {
  const stack = new TerraformStack(new App({ outdir: scratch() }), 'shop');
  const first = new lib.AlicloudProvider(stack, 'first', { region: 'cn-hangzhou' });
  const project = new Project(stack, 'shop', { name: 'shop' });
  new Topic(stack, 'orders', { project, name: 'orders' }).grantPublish(Principal.user('ann'));
  const regions = () => new Set(JSON.stringify(synthesized(stack).resource).match(/(?<=acs:dhs:)[\w-]+/g));
  expect(regions()).toEqual(new Set(['cn-hangzhou']));
  retire(stack, first);
  new lib.AlicloudProvider(stack, 'second', { region: 'cn-beijing' });
  expect(regions()).toEqual(new Set(['cn-beijing']));
});
