import { App, Fn, TerraformVariable } from 'cdktf';
import * as lib from '../../src';
import { range } from '../support/changes';
import { allows, request } from '../support/reference';
import { scratch } from '../support/scratch';
import {
  alice,
  nameOf,
  newStack,
  ownResource,
  policiesOf,
  publish,
  resourcesOf,
  statementsOf,
  synthesized,
  topicNames,
} from '../support/stacks';
import { applyFolder, describeWithTerraform, withBuiltIns, writeConfig } from '../support/terraform';

const { DataHubDefaults, Principal } = lib;

function stackOf(count, props = {}, stack = newStack()) {
  publish(stack, { topics: topicNames(count), mode: undefined, ...props });
  return stack;
}

test.each(['user', 'group', 'role'])("a whole project's 500 topics fit one %s", (kind) => {
  const resources = resourcesOf(stackOf(500, { principals: [Principal[kind]('alice')] }));
  expect(policiesOf(resources)).toHaveLength(5);
  const statements = statementsOf(resources, `${kind}/alice`);
  const open = topicNames(501).filter((topic) => allows(statements, request('GetRecords', { topic })));
  expect(open).toEqual(topicNames(500));
});

test('they fit by attribute too, in the same documents', () => {
  const stack = newStack();
  const named = (type, name) => nameOf(ownResource(stack, type, name, { name }));
  stackOf(
    0,
    {
      principals: [Principal.user(named('alicloud_ram_user', 'alice'))],
      project: named('alicloud_datahub_project', 'shop'),
      topics: topicNames(500).map((name) => named('alicloud_datahub_topic', name)),
    },
    stack,
  );
  const [byAttribute, byLiteral] = [stack, stackOf(500)].map((one) =>
    policiesOf(resourcesOf(one)).map(({ policy_name, policy_document }) => [policy_name, policy_document]),
  );
  expect(byAttribute).toHaveLength(5);
  expect(byAttribute).toEqual(byLiteral);
});

test('the quota error gives the room kept for variables, where that is the cause', () => {
  const errorWith = (variables, literals) => {
    const stack = newStack();
    const names = new TerraformVariable(stack, 'names', {}).listValue;
    publish(stack, {
      topics: [...range(variables).map((at) => Fn.element(names, at)), ...topicNames(literals)],
    });
    return () => resourcesOf(stack);
  };
  expect(errorWith(200, 0)).toThrow(
    /make 6 policies.* 25600 of those bytes are room kept for variables.*in place of/,
  );
  expect(errorWith(1, 700)).toThrow(/^(?!.*variables).*make 7 policies/);
});

test('the first policy keeps its address and name as a principal grows', () => {
  const [small, large] = [1, 150].map((count) => resourcesOf(stackOf(count)));
  const [id] = Object.keys(small.alicloud_ram_policy);
  expect(large.alicloud_ram_policy[id].policy_name).toBe(small.alicloud_ram_policy[id].policy_name);
  // These too are in users' state.
  for (const policy of policiesOf(large)) delete policy.policy_document;
  expect(large).toMatchSnapshot();
});

test('a sixth policy is refused with the principal, its size, its largest grants and the ways out', () => {
  const stack = newStack();
  publish(stack, { topics: topicNames(100, 500) }, 'small');
  publish(stack, { topics: topicNames(500) }, 'large');
  expect(() => synthesized(stack)).toThrow(
    /shop: user "alice" needs \d+ bytes, which make 6 policies.*up to 11.*allows 10.*shop\/large \(\d+ bytes\), shop\/small.*prefix.*group.*raised/,
  );
  DataHubDefaults.set(stack, { quotas: { policiesPerPrincipal: 11 } });
  expect(policiesOf(synthesized(stack).resource)).toHaveLength(6);
});

test('attachments made elsewhere count, for their principal only', () => {
  const withOthers = (principal, count) => {
    const stack = stackOf(500);
    DataHubDefaults.set(stack, { quotas: { attachedElsewhere: [{ principal, count }] } });
    return () => resourcesOf(stack);
  };
  expect(withOthers(alice[0], 1)).not.toThrow();
  expect(withOthers(alice[0], 2)).toThrow('beside 2 from elsewhere');
  expect(withOthers(Principal.group('alice'), 2)).not.toThrow();
});

test('the stacks of an app share the quotas of an account, and not those of another', () => {
  const twoStacks = (account) => {
    const second = stackOf(300, {}, newStack('second', App.of(stackOf(400))));
    second.allProviders()[0].addOverride('account_id', account);
    return () => synthesized(second);
  };
  expect(twoStacks(undefined)).toThrow('second: user "alice"');
  expect(twoStacks('42')).not.toThrow();
});

test('stacks that declare different accounts have quotas of their own', () => {
  const twoStacks = (...accounts) => {
    const first = stackOf(400);
    const second = stackOf(300, {}, newStack('second', App.of(first)));
    [first, second].forEach((stack, index) => lib.DataHubReview.set(stack, { account: accounts[index] }));
    return () => synthesized(second);
  };
  expect(twoStacks('main', 'main')).toThrow('second: user "alice"');
  expect(twoStacks('dev', 'prod')).not.toThrow();
});

test("the account's quota counts the room for an apply, and others' policies", () => {
  const withQuotas = (quotas) => {
    const stack = stackOf(150);
    publish(stack, { principals: range(7).map((number) => Principal.user(`u${number}`)) });
    DataHubDefaults.set(App.of(stack), { quotas });
    return () => synthesized(stack);
  };
  expect(withQuotas({ otherPoliciesInAccount: 1490 })).not.toThrow();
  expect(withQuotas({ otherPoliciesInAccount: 1491 })).toThrow(
    /room for 1501.*allows 1500.*user "alice" \(2 policies\).*group/,
  );
  expect(withQuotas({ otherPoliciesInAccount: 1491, policiesPerAccount: 2000 })).not.toThrow();
});

test('a system policy that two stacks attach to one principal gets a warning', () => {
  const first = newStack();
  const [, grant] = [first, newStack('second', App.of(first))].map(
    (stack) =>
      new lib.DataHubAccountAccess(stack, 'all', { principals: alice, level: lib.AccountAccessLevel.FULL }),
  );
  synthesized(first);
  expect(grant.node.metadata).toMatchObject([
    { data: expect.stringContaining('the second attachment fails') },
  ]);
});

describeWithTerraform('tokens in several policies', () => {
  test('stay within the limit at their longest, and rename a later policy when they change', () => {
    const stack = newStack();
    const [names, offices] = ['names', 'offices'].map((id) => new TerraformVariable(stack, id, {}).listValue);
    publish(stack, {
      topics: range(50).map((index) => Fn.element(names, index)),
      conditions: { sourceIps: offices },
    });
    const folder = scratch();
    writeConfig(folder, withBuiltIns(synthesized(stack)));
    const [first, second] = ['a', 'b'].map((letter) =>
      applyFolder(folder, {
        names: range(50).map((index) => `t${index}`.padEnd(128, letter)),
        offices: range(32).map((index) => `198.151.${100 + index}.128/25`),
      }).inputs.filter((input) => input.policy_document),
    );
    const largest = Math.max(...first.map((policy) => policy.policy_document.length));
    expect(largest).toBeGreaterThan(6144 - 180);
    expect(largest).toBeLessThanOrEqual(6144);
    expect(first.map(({ policy_name }, slot) => policy_name === second[slot].policy_name)).toEqual([
      true,
      false,
    ]);
  });
});
