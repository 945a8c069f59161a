import { App, TerraformVariable } from 'cdktf';
import * as lib from '../../src';
import { alice, nameOf, newStack, ownResource, publish, synthesized, warningsOf } from '../support/stacks';

function warnings(stack) {
  synthesized(stack);
  return warningsOf(stack);
}

const WAYS = {
  constructs(stack) {
    const project = new lib.Project(stack, 'shop', { name: 'shop' });
    const [topic] = ['orders', 'payments'].map((name) => new lib.Topic(stack, name, { project, name }));
    return new lib.Subscription(stack, 'main', { topic, name: 'main' }).subscriptionId;
  },
  'generated bindings'(stack) {
    const project_name = nameOf(ownResource(stack, 'alicloud_datahub_project', 'shop', { name: 'Shop' }));
    const [topic] = ['orders', 'Payments'].map((name) =>
      ownResource(stack, 'alicloud_datahub_topic', name, { project_name, name }),
    );
    const attributes = { project_name, topic_name: nameOf(topic) };
    return ownResource(stack, 'alicloud_datahub_subscription', 'main', attributes).getStringAttribute(
      'sub_id',
    );
  },
};

describe.each(Object.entries(WAYS))('with %s', (_name, makeStreams) => {
  describe.each(['the same stack', 'another stack'])('in %s', (where) => {
    function app() {
      const stack = newStack('team');
      return {
        stack,
        subId: makeStreams(where === 'another stack' ? newStack('streams', App.of(stack)) : stack),
      };
    }

    test('a Deny on a misspelt topic gets the nearest name', () => {
      const { stack } = app();
      const names = { project: 'shop', topics: ['orders', 'payment'] };
      new lib.DataHubDeny(stack, 'deny', {
        principals: alice,
        ...names,
        operations: [lib.Operation.GET_RECORDS],
      });
      expect(warnings(stack)).toEqual([
        'topics[1] "payment" is no topic that this app makes in its project "shop". Did you mean "payments"? ' +
          'If the topic is made elsewhere, say so with Topic.fromName.',
      ]);
    });

    test("another topic's subscription gets a warning, and the topic's own gets none", () => {
      const { stack, subId } = app();
      for (const topic of ['orders', 'payments', 'o*']) {
        new lib.ConsumerGrant(stack, `to-${topic}`, {
          principals: alice,
          project: 'shop',
          topic,
          subscriptionIds: [subId],
        });
      }
      expect(warnings(stack)).toEqual([
        expect.stringContaining('is a subscription in the topic "orders", but the grant is for "payments"'),
      ]);
    });
  });

  test('a wildcard, another project and a topic that is made elsewhere get none', () => {
    const stack = newStack();
    makeStreams(stack);
    publish(stack, { topics: ['PAYMENTS', 'later_*', 'legacy'] });
    publish(stack, { project: 'other', topics: ['payment'] });
    lib.Topic.fromName(stack, 'legacy', lib.Project.fromName(stack, 'same', 'shop'), 'legacy');
    expect(warnings(stack)).toEqual([]);
  });

  test('a topic that only Terraform can name may be the one that is meant', () => {
    const stack = newStack();
    makeStreams(stack);
    const name = new TerraformVariable(stack, 'name', {}).stringValue;
    ownResource(stack, 'alicloud_datahub_topic', 'any', { project_name: 'shop', name });
    publish(stack, { topics: ['refunds'] });
    expect(warnings(stack)).toEqual([]);
  });
});

test('a role in the lower case of its ARN, beside its real name, gets a warning', () => {
  const stack = newStack();
  publish(stack, { principals: [lib.Principal.role('BillingETL'), lib.Principal.user('billingetl')] });
  publish(stack, { principals: [lib.Principal.role('billingetl')] });
  expect(warnings(stack)).toEqual([
    expect.stringContaining('the role "billingetl", and another grant names "BillingETL"'),
  ]);
});

test('a project whose name only Terraform knows has its own topics, and hides no slip in another', () => {
  const stack = newStack();
  const [varying, fixed] = ['shop_${terraform.workspace}', 'logs'].map((name, index) => {
    const project = new lib.Project(stack, `project${index}`, { name });
    new lib.Topic(project, 'topic', { project, name: index ? 'clicks' : 'payments' });
    return project.name;
  });
  publish(stack, { project: varying, topics: ['payment'] });
  publish(stack, { project: 'shop_${terraform.workspace}', topics: ['payments', 'clicks'] });
  publish(stack, { project: fixed, topics: ['click'] });
  expect(warnings(stack)).toEqual([
    expect.stringContaining('in its project "shop_${terraform.workspace}". Did you mean "payments"?'),
    expect.stringContaining('topics[1] "clicks" is no topic'),
    expect.stringContaining('in its project "logs". Did you mean "clicks"?'),
  ]);
});

test("a grant in another region than its project gets a warning, and one with the project's region none", () => {
  const stack = newStack();
  const provider = new lib.AlicloudProvider(stack, 'beijing', { alias: 'beijing', region: 'cn-beijing' });
  const shop = new lib.Project(stack, 'shop', { name: 'shop', provider });
  const names = { project: shop.name, topics: ['*'] };
  publish(stack, { ...names, region: shop.region });
  publish(stack, { ...names, region: '*' });
  expect(warnings(stack)).toEqual([]);
  publish(stack, names);
  expect(warnings(stack)).toEqual([
    expect.stringContaining(
      'is for the region cn-hangzhou, but this app makes the project "shop" in cn-beijing',
    ),
  ]);
});
