import { App, Aspects, TerraformProvider, TerraformStack, Testing } from 'cdktf';
import * as cdktn from 'cdktn';
import { Construct } from 'constructs';
import * as lib from '../../src';
import attributes from '../fixtures/provider-1.246.0-attributes.json';
import { allowed } from '../support/reference';
import { scratch } from '../support/scratch';
import {
  alice,
  newStack,
  ownResource,
  policiesOf,
  publish,
  resourcesOf,
  statementsOf,
  synthesized,
} from '../support/stacks';

const { Principal } = lib;

test('a principal gets one policy, which rotates its versions, and one attachment that refers to it', () => {
  const stack = newStack();
  publish(stack);
  publish(stack, { topics: ['refunds'] });
  expect(allowed(statementsOf(resourcesOf(stack)), { topic: 'refunds' })).toContain('PutRecords');
  expect(resourcesOf(stack)).toMatchSnapshot();
});

test('every attribute that we emit is in the provider, and none is deprecated', () => {
  const stack = newStack();
  const assumeRole = { roleArn: 'acs:ram::1:role/x', sessionName: 'ci', externalId: 'abc' };
  const provider = new lib.AlicloudProvider(stack, 'eu', {
    alias: 'eu',
    region: 'eu-central-1',
    profile: 'eu',
    assumeRole,
  });
  const principals = [Principal.user('a'), Principal.group('a'), Principal.role('a')];
  lib.DataHubDefaults.set(stack, { tags: { a: 'b' } });
  publish(stack, { principals, provider });
  new lib.DataHubAccountAccess(stack, 'all', { principals, level: lib.AccountAccessLevel.FULL });

  const check = (block, schema) => {
    for (const [name, value] of Object.entries(block)) {
      if (typeof schema[name] === 'object') {
        check(value, schema[name]);
      } else if (!/^(alias|provider|depends_on|lifecycle)$/.test(name)) {
        expect(`${name} ${schema[name]}`).toMatch(/ (optional|required)$/);
      }
    }
    expect(Object.keys(schema).filter((name) => schema[name] === 'required' && !(name in block))).toEqual([]);
  };
  const config = JSON.parse(Testing.synth(stack));
  expect(Object.keys(config.resource)).toHaveLength(4);
  for (const type in config.resource) {
    Object.values(config.resource[type]).forEach((block) => check(block, attributes[type]));
  }
  config.provider.alicloud.forEach((block) => check(block, attributes.provider));
  expect(config.terraform.required_providers).toEqual({
    alicloud: { source: 'aliyun/alicloud', version: '>= 1.246.0' },
  });
});

test('an aliased provider gets a policy of its own, in its own region', () => {
  const stack = newStack();
  publish(stack);
  publish(stack, {
    provider: new lib.AlicloudProvider(stack, 'eu', { alias: 'eu', region: 'eu-central-1' }),
  });
  const resources = resourcesOf(stack);
  const regions = policiesOf(resources).map((policy) => [
    policy.provider,
    /dhs:([a-z0-9-]+):/.exec(policy.policy_document)![1],
  ]);
  expect(regions).toEqual([
    ['alicloud.eu', 'eu-central-1'],
    [undefined, 'cn-hangzhou'],
  ]);
  expect(
    Object.values<any>(resources.alicloud_ram_user_policy_attachment).map((one) => one.provider),
  ).toEqual(['alicloud.eu', undefined]);
});

describe('a provider from `cdktf get`', () => {
  function stackWith(providerVersion) {
    const stack = new TerraformStack(new App({ outdir: scratch() }), 'shop');
    publish(stack);
    new (class extends TerraformProvider {
      synthesizeAttributes() {
        return { region: 'cn-beijing', profile: undefined };
      }
    })(stack, 'generated', {
      terraformResourceType: 'alicloud',
      terraformProviderSource: 'aliyun/alicloud',
      terraformGeneratorMetadata: { providerName: 'alicloud', providerVersion },
    });
    return stack;
  }

  test('gives its region, even when it comes after the grant', () => {
    expect(
      allowed(statementsOf(synthesized(stackWith('1.289.0')).resource), { region: 'cn-beijing' }),
    ).toHaveLength(3);
  });

  test('is refused if it is too old', () => {
    expect(() => synthesized(stackWith('1.99.0'))).toThrow(/has version 1\.99\.0.*1\.246\.0 or later/);
  });
});

test('every way to synthesize gives the same resources, however often', () => {
  const [direct, tested] = [newStack(), newStack()];
  for (const stack of [direct, tested]) publish(stack);
  const first = direct.toTerraform().resource;
  expect(first).toMatchObject(resourcesOf(tested));
  expect(direct.toTerraform().resource).toEqual(first);
  expect(synthesized(tested).resource).toEqual(JSON.parse(JSON.stringify(first)));
});

test('a grant takes effect after a first synthesis, and from an Aspect', () => {
  const stack = newStack();
  publish(stack);
  resourcesOf(stack);
  publish(stack, { topics: ['later'] });
  Aspects.of(stack).add({ visit: (node) => void (node === stack && publish(stack, { topics: ['aspect'] })) });
  expect(statementsOf(synthesized(stack).resource)[0].Resource).toHaveLength(3);
});

test('a grant follows a region that an Aspect gives its provider', () => {
  const stack = newStack();
  publish(stack);
  Aspects.of(stack).add({ visit: () => stack.allProviders()[0].addOverride('region', 'cn-beijing') });
  expect(statementsOf(synthesized(stack).resource)[0].Resource).toEqual([
    'acs:dhs:cn-beijing:*:projects/shop/topics/orders',
  ]);
});

describe('a removed grant gives nothing', () => {
  const onlyOrders = (resource) =>
    expect(policiesOf(resource).map((one) => JSON.parse(one.policy_document).Statement[0].Resource)).toEqual([
      ['acs:dhs:cn-hangzhou:*:projects/shop/topics/orders'],
    ]);

  function stackWithTeam() {
    const stack = newStack();
    publish(stack);
    const team = new Construct(stack, 'team');
    const grant = publish(
      team,
      { principals: [...alice, Principal.user('bob')], topics: ['secret'] },
      'grant',
    );
    return { stack, team, grant };
  }

  test('whether it or its scope is removed, before or after a first synthesis', () => {
    for (const synthesize of [resourcesOf, (stack) => synthesized(stack).resource]) {
      const [early, late] = [stackWithTeam(), stackWithTeam()];
      early.team.node.tryRemoveChild('grant');
      onlyOrders(synthesize(early.stack));
      synthesize(late.stack);
      late.stack.node.tryRemoveChild('team');
      onlyOrders(synthesize(late.stack));
    }
  });

  test('when an Aspect removes it', () => {
    const { stack, team } = stackWithTeam();
    Aspects.of(team).add({ visit: () => void team.node.tryRemoveChild('grant') });
    onlyOrders(synthesized(stack).resource);
  });

  test('and cannot be waited for', () => {
    const { stack, grant } = stackWithTeam();
    ownResource(stack, 'alicloud_fc_function', 'job', {}, { dependsOn: [grant] });
    stack.node.tryRemoveChild('team');
    expect(() => synthesized(stack)).toThrow('shop/team/grant: this grant was removed');
  });

  test('in a session policy', () => {
    const session = new lib.SessionPolicy();
    for (const topic of ['orders', 'secret']) publish(session, { region: '*', topics: [topic] }, topic);
    session.node.tryRemoveChild('secret');
    expect(JSON.parse(session.toJson()).Statement[0].Resource).toEqual([
      'acs:dhs:*:*:projects/shop/topics/orders',
    ]);
  });
});

test('two copies of the library fill one policy', () => {
  const stack = newStack();
  publish(stack);
  jest.isolateModules(() => {
    const copy = jest.requireActual('../../src');
    new copy.DataHubGrant(stack, 'copy', {
      principals: alice,
      operations: [lib.Operation.GET_PROJECT],
      project: 'shop',
    });
  });
  expect(policiesOf(resourcesOf(stack))).toHaveLength(1);
  expect(allowed(statementsOf(resourcesOf(stack)))).toEqual([
    'GetProject',
    'GetTopic',
    'ListShard',
    'PutRecords',
  ]);
});

test('a cdktn stack under a true cdktf is refused with the alias', () => {
  const stack = new cdktn.TerraformStack(new cdktn.App({ outdir: scratch() }), 'shop');
  expect(() => publish(stack)).toThrow('npm install cdktf@npm:cdktn');
  expect(() => new lib.AlicloudProvider(stack, 'alicloud')).toThrow('npm install cdktf@npm:cdktn');
});

describe('a grant in dependsOn', () => {
  const dependent = (scope, grant) =>
    ownResource(scope, 'alicloud_fc_function', 'job', {}, { dependsOn: [grant] });
  const attachments = (resource) =>
    Object.keys(resource.alicloud_ram_user_policy_attachment).map(
      (id) => `alicloud_ram_user_policy_attachment.${id}`,
    );

  test('waits for its attachment', () => {
    const stack = newStack();
    dependent(stack, publish(stack));
    const { resource } = synthesized(stack);
    expect(resource.alicloud_fc_function.job.depends_on).toEqual(attachments(resource));
  });

  test('waits for the attachments of all its principals', () => {
    const stack = newStack();
    dependent(stack, publish(stack, { principals: [...alice, Principal.user('bob')] }));
    const { resource } = synthesized(stack);
    const [type, id] = resource.alicloud_fc_function.job.depends_on[0].split('.');
    expect(resource[type][id].depends_on).toEqual(attachments(resource));
  });

  test('orders the stacks when it is in another one', () => {
    const stack = newStack();
    const other = newStack('jobs', App.of(stack));
    dependent(other, publish(stack));
    expect(synthesized(other).resource.alicloud_fc_function.job.depends_on).toEqual([]);
    expect(other.dependsOn(stack)).toBe(true);
  });
});
