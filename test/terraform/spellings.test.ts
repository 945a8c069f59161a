// The `moved` blocks that lead from the first release's addresses. The deploy suite starts from its state.
import { App, TerraformVariable, Testing } from 'cdktf';
import * as lib from '../../src';
import { range, topicName } from '../support/changes';
import { apply, faultsOf } from '../support/orders';
import { scratch } from '../support/scratch';
import { declareShop, Shop } from '../support/shop';
import {
  nameOf,
  newStack,
  ownResource,
  policiesOf,
  publish,
  synthesized,
  warningsOf,
} from '../support/stacks';
import { describeWithTerraform } from '../support/terraform';

const stackOf = (shop: Partial<Shop>) =>
  declareShop(lib, new App({ outdir: scratch() }), { topics: [1], ...shop });
const movesOf = (stack, type = 'alicloud_ram_policy') =>
  (synthesized(stack).moved ?? [])
    .filter(({ from }) => from.startsWith(`${type}.`))
    .map(({ from, to }) => [from, to].map((address) => address.split('.')[1]));

// The first release gave these ids. If a test of them fails, an upgrade replaces users' policies.
const ALICE = 'datahub_user_alice_fbe38aabaf';
const BY_ATTRIBUTE = 'datahub_user_alicloud_ram_user_alice_name_106b27fd26';
const FROM_OTHER_STACK =
  'datahub_user_data_terraform_remote_state_cross_stack_reference_input_people_outputs_cross_stack_outp_eca108dc7c';

test('a literal name has no moved block, and its policy keeps its name', () => {
  const { moved, resource } = synthesized(stackOf({ topicResources: true }));
  expect([moved, policiesOf(resource)[0].lifecycle]).toEqual([
    undefined,
    { ignore_changes: ['policy_name'] },
  ]);
});

test.each([
  ['attribute', BY_ATTRIBUTE],
  ['other stack', FROM_OTHER_STACK],
] as const)('a user named by %s keeps its policy, its name and its attachments', (user, old) => {
  const stack = stackOf({ user, secrets: 1, variant: 'system' });
  const system = '_AliyunDataHubReadOnlyAccess';
  expect(movesOf(stack)).toEqual([[old, ALICE]]);
  expect(movesOf(stack, 'alicloud_ram_user_policy_attachment')).toEqual([
    [old, ALICE],
    [old + system, ALICE + system],
  ]);
  expect(policiesOf(synthesized(stack).resource)[0].lifecycle).toEqual({ ignore_changes: ['policy_name'] });

  const [[from, via], last] = movesOf(stackOf({ user, moved: true }));
  expect([from, last]).toEqual([old, [via, ALICE]]);
});

test('a user whose name is a variable takes its policy along when it moves', () => {
  const stack = newStack();
  const name = new TerraformVariable(stack, 'name', {}).stringValue;
  const user = ownResource(stack, 'alicloud_ram_user', 'renamed', { name });
  user.moveFromId('alicloud_ram_user.alice');
  publish(stack, { principals: [lib.Principal.user(nameOf(user))] });
  expect(movesOf(stack)).toEqual([
    [BY_ATTRIBUTE, Object.keys(synthesized(stack).resource.alicloud_ram_policy)[0]],
  ]);
});

test('a second way to name a user keeps a copy of the policy at its old address, with a warning', () => {
  const stack = stackOf({ user: 'and literal', office: true });
  const policies = synthesized(stack).resource.alicloud_ram_policy;
  expect(Object.keys(policies).sort()).toEqual([ALICE, BY_ATTRIBUTE].sort());
  expect(policies[ALICE].policy_document).toMatch(/"Allow".*"Deny"/);
  expect(policies[BY_ATTRIBUTE].policy_document).toBe(policies[ALICE].policy_document);
  expect(movesOf(stack)).toEqual([]);
  expect(warningsOf(stack)).toEqual([
    expect.stringContaining('is named as ${alicloud_ram_user.alice.name} and as alice'),
  ]);
});

test('a second way that only a system policy uses needs no copy', () => {
  const stack = stackOf({ user: 'and literal', topics: [], secrets: 1, variant: 'system' });
  expect(Object.keys(synthesized(stack).resource.alicloud_ram_policy)).toEqual([ALICE]);
  expect([movesOf(stack), warningsOf(stack)]).toEqual([[], []]);
});

test('HCL has the moved blocks', () => {
  expect(Testing.synthHcl(stackOf({ user: 'attribute' }))).toContain(
    `moved {\nfrom = alicloud_ram_policy.${BY_ATTRIBUTE}\nto = alicloud_ram_policy.${ALICE}\n}`,
  );
});

describeWithTerraform('in any order that Terraform may take', () => {
  test('ways to name a user come and go, as grants change, with no lapse and no leak', () => {
    const folder = scratch();
    const series: Partial<Shop>[] = [
      { user: 'attribute', secrets: 4 },
      { user: 'and literal', secrets: 130, topics: range(150) },
      { user: 'and literal', secrets: 4, topics: range(250, 20) },
      { user: 'and local', secrets: 130, topics: range(5, 30) },
      { user: 'and local', moved: true, office: true, topics: range(40, 30) },
      { user: 'attribute', moved: true, secrets: 130, topics: range(150) },
      { user: 'attribute', moved: true },
    ];
    expect(series.map((shop) => faultsOf(apply(folder, synthesized(stackOf(shop)))))).toEqual(
      series.map(() => []),
    );
  });

  test("a name that stops being known lapses, unless the manual's three deploys are followed", () => {
    const faultsAlong = (...steps: [known: boolean, alsoByLiteral: boolean][]) => {
      const folder = scratch();
      return steps.flatMap(([known, alsoByLiteral]) => {
        const stack = stackOf({ user: 'attribute', userName: known ? 'alice' : '${lower("Alice")}' });
        if (alsoByLiteral) publish(stack, { topics: [topicName(1)] });
        return faultsOf(apply(folder, synthesized(stack)));
      });
    };
    expect(faultsAlong([true, false], [false, false])).toEqual(['lapse']);
    expect(faultsAlong([true, false], [true, true], [false, true], [false, false])).toEqual([]);
  });
});
