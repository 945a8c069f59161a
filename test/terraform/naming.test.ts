import { App, TerraformVariable } from 'cdktf';
import { Construct } from 'constructs';
import fc from 'fast-check';
import * as lib from '../../src';
import { SEED } from '../support/arbitraries';
import { newStack, policiesOf, publish, resourcesOf, synthesized } from '../support/stacks';

const { Principal } = lib;

// Users have these in their Terraform state. If this snapshot changes, an upgrade replaces their policies.
test('addresses and policy names are the released ones', () => {
  const stack = newStack();
  const provider = new lib.AlicloudProvider(stack, 'eu', { alias: 'eu', region: 'eu-central-1' });
  const variable = new TerraformVariable(stack, 'who', {}).stringValue;
  publish(stack, {
    principals: [Principal.user('first.last_1'), Principal.group('ops'), Principal.role(variable)],
  });
  publish(stack, { provider });
  const stored = Object.entries<object>(resourcesOf(stack)).flatMap(([type, blocks]) =>
    Object.entries(blocks).map(
      ([id, block]) => `${type}.${id}${block.policy_document ? ` ${block.policy_name}` : ''}`,
    ),
  );
  expect(stored).toMatchSnapshot();
});

test('names are legal and distinct, however alike their stacks and principals', () => {
  const app = App.of(newStack('first'));
  const names = [
    'a',
    'a-user-b',
    'a_user_b',
    '商店',
    '商城',
    `${'x'.repeat(200)}1`,
    `${'x'.repeat(200)}2`,
  ].flatMap((id) => {
    const stack = newStack(id, app);
    publish(stack, { principals: ['c', 'C', 'b-user-c', 'b.user.c', '_', '.'].map(Principal.user) });
    return policiesOf(resourcesOf(stack)).map((policy) => policy.policy_name);
  });
  expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(42);
  for (const name of names) expect(name).toMatch(/^[A-Za-z0-9-]{1,128}$/);
});

const grant = fc.record({
  principals: fc.subarray(['alice', 'bob', '$who'], { minLength: 1 }),
  topics: fc.shuffledSubarray(['a', 'ab', 'a*', 'b', '$one', '$two'], { minLength: 1 }),
  mode: fc.constantFrom(...Object.values(lib.PubSubMode)),
  sourceIps: fc.option(fc.shuffledSubarray(['192.0.2.1', '192.0.2.0/24', '$one'], { minLength: 1 }), {
    nil: undefined,
  }),
});

function output(grants, nested) {
  const stack = newStack();
  const variables = Object.fromEntries(
    ['who', 'one', 'two'].map((id) => [`$${id}`, new TerraformVariable(stack, id, {})]),
  );
  const read = (text) => variables[text]?.stringValue ?? text;
  const order = (list) => (nested ? [...list].reverse() : list).map(read);
  grants.forEach(({ principals, topics, mode, sourceIps }, index) =>
    publish(nested ? new Construct(stack, `team${index}`) : stack, {
      principals: order(principals).map(Principal.user),
      topics: order(topics),
      mode,
      conditions: { sourceIps: sourceIps && order(sourceIps) },
    }),
  );
  return JSON.stringify(synthesized(stack).resource);
}

test('shuffling, repeating, renaming and nesting grants changes no resource', () => {
  const cases = fc
    .array(grant, { minLength: 1, maxLength: 5 })
    .chain((grants) =>
      fc.tuple(
        fc.constant(grants),
        fc.shuffledSubarray([...grants, ...grants], { minLength: grants.length * 2 }),
      ),
    );
  fc.assert(
    fc.property(cases, ([grants, shuffled]) => {
      expect(output(shuffled, true)).toBe(output(grants, false));
    }),
    { seed: SEED, numRuns: 60 },
  );
});
