// Terraform builds the graph of each apply, over built-in resources with our dependencies and lifecycles. The
// tests then judge the orders that the graph permits, so that no outcome hangs on timing.
import * as lib from '../../src';
import { SEED } from '../support/arbitraries';
import { Configuration, declare, faults, randomConfigurations, range } from '../support/changes';
import { SYSTEM_POLICIES } from '../support/reference';
import { scratch } from '../support/scratch';
import { newStack, ownResource, publish, synthesized } from '../support/stacks';
import { describeWithTerraform, terraform, withBuiltIns, writeConfig } from '../support/terraform';

function configOf(configuration: Configuration) {
  const stack = newStack();
  declare(lib, stack, configuration);
  return synthesized(stack);
}

/** Applies a config, and gives its planned changes and, for each step, all the steps that it waits for. */
function apply(folder, config, edit = (_block) => {}) {
  const builtIns = withBuiltIns({ resource: {}, ...config }, (type, block, input) => {
    // What makes the provider replace a resource.
    block.triggers_replace = type === 'alicloud_ram_policy' ? input.policy_name : input;
  });
  Object.values(builtIns.resource.terraform_data).forEach(edit);
  builtIns.resource.terraform_data.never_empty = {};
  writeConfig(folder, builtIns);
  const [, plan, graph] = [
    terraform(folder, 'plan', '-out=plan'),
    terraform(folder, 'show', '-json', 'plan'),
    terraform(folder, 'graph', '-plan=plan'),
    terraform(folder, 'apply', 'plan'),
  ].map(({ ok, stdout, stderr }) => {
    if (!ok) throw new Error(stderr);
    return stdout;
  });
  const edges = [...graph.matchAll(/"\[root\] (.+)" -> "\[root\] (.+)"/g)].map((edge) =>
    edge.slice(1).map((node) => node.replace(/ \(destroy deposed \w+\)/, ' (destroy)')),
  );
  const needs = (step, seen = new Set<string>()) => {
    for (const [from, to] of edges) if (from === step && !seen.has(to)) needs(to, seen.add(to));
    return seen;
  };
  return { changes: JSON.parse(plan).resource_changes, needs };
}

function faultsOf({ changes, needs }: ReturnType<typeof apply>) {
  const steps = changes.flatMap(({ address, change: { actions } }) =>
    actions
      .filter((action) => action !== 'no-op')
      .map((action) => (action === 'delete' ? `${address} (destroy)` : address)),
  );
  const inForce = (done: string[]) => {
    const live = changes.flatMap(({ address, change: { actions, before, after } }) => {
      const [made, gone] = [done.includes(address), done.includes(`${address} (destroy)`)];
      return [!gone && !(made && actions[0] === 'update') && before, made && after].flatMap(
        (one) => one?.input ?? [],
      );
    });
    return live
      .filter((input) => input.policy_type)
      .map(({ policy_name, policy_type }) =>
        policy_type === 'System'
          ? JSON.stringify({ Statement: SYSTEM_POLICIES[policy_name] })
          : live.find((input) => input.policy_document && input.policy_name === policy_name).policy_document,
      );
  };
  // The extremes: one step as early as it can be, as late as it can be, and one of each together.
  const waits = new Map<string, Set<string>>(steps.map((step) => [step, needs(step).add(step)]));
  const early = steps.map((step) => steps.filter((other) => waits.get(step)!.has(other)));
  const late = steps.map((step) => steps.filter((other) => !waits.get(other)!.has(step)));
  const pairs = early.flatMap((one) => early.map((other) => [...one, ...other]));
  return faults(inForce([]), inForce(steps), [...late, ...pairs].map(inForce));
}

function faultsAlong(configurations: Configuration[], edit?) {
  const folder = scratch();
  return configurations.flatMap((configuration) => faultsOf(apply(folder, configOf(configuration), edit)));
}

const NONE = { topics: [] };
const FEW = { topics: range(5) };

describeWithTerraform('in any order that Terraform may take', () => {
  test('random changes across one to five policies have no lapse and no leak', () => {
    const series = randomConfigurations(SEED, 16);
    const sizes = series.map((one) => Object.keys(configOf(one).resource.alicloud_ram_policy).length);
    expect([...new Set(sizes)].sort()).toEqual([1, 2, 3, 4, 5]);
    expect(faultsAlong([...series, NONE])).toEqual([]);
  });

  test('one added topic, which leaves most policies alone, has no lapse', () => {
    expect(faultsAlong([500, 501, 502, 500].map((count) => ({ topics: range(count) })))).toEqual([]);
  });

  test('a system policy is never in force without its Deny', () => {
    const guarded = { secrets: 4, variant: 'system' } as const;
    expect(faultsAlong([{ ...NONE, ...guarded }, NONE, FEW, { ...FEW, ...guarded }, FEW])).toEqual([]);
  });

  test.each(['group denies', 'group allows'] as const)(
    'a new Allow waits for the Deny when a %s',
    (variant) => {
      expect(
        faultsAlong([{ ...NONE, secrets: 4, variant }, NONE, FEW, { ...FEW, secrets: 4, variant }]),
      ).toEqual([]);
    },
  );

  test('these tests can fail: without our dependencies there is a lapse and a leak', () => {
    const series = [{ topics: range(300) }, { topics: range(60, 100) }, { topics: [], secrets: 130 }];
    expect(faultsAlong(series, (block) => delete block.depends_on)).toEqual(['lapse', 'leak']);
  });

  test('a resource that depends on a grant waits for an update of its policies', () => {
    const folder = scratch();
    const [, { changes, needs }] = [['a'], ['a', 'b']].map((topics) => {
      const stack = newStack();
      const grant = publish(stack, { topics, principals: ['alice', 'bob'].map(lib.Principal.user) });
      ownResource(stack, 'terraform_data', 'job', { input: topics }, { dependsOn: [grant] });
      return apply(folder, synthesized(stack));
    });
    const policies = changes
      .map(({ address }) => address)
      .filter((address) => address.includes('alicloud_ram_policy__'));
    expect(policies.map((address) => needs('terraform_data.job').has(address))).toEqual([true, true]);
  });
});

test('a user and a group that each limit the other make no cycle', () => {
  const stack = newStack();
  const principals = [lib.Principal.user('alice'), lib.Principal.group('staff')];
  publish(stack, { principals, topics: ['*'] });
  new lib.DataHubDeny(stack, 'deny', {
    principals,
    operations: [lib.Operation.PUT_RECORDS],
    project: 'shop',
    topics: ['a'],
  });
  const policies = Object.values<any>(synthesized(stack).resource.alicloud_ram_policy);
  expect(policies.map((policy) => policy.depends_on)).toEqual([
    undefined,
    [expect.stringContaining('datahub_group_staff')],
  ]);
});

test.each(['user', 'group', 'role'])(
  "a %s's Allow waits for its Deny under another provider of the account",
  (kind) => {
    const stack = newStack();
    const principals = [lib.Principal[kind]('ops')];
    const provider = new lib.AlicloudProvider(stack, 'beijing', { alias: 'beijing', region: 'cn-beijing' });
    new lib.DataHubAccountAccess(stack, 'all', { principals, level: lib.AccountAccessLevel.FULL });
    const operations = [lib.Operation.PUT_RECORDS];
    new lib.DataHubDeny(stack, 'deny', { principals, provider, operations, project: 'shop', topics: ['a'] });
    const attachments = Object.values<any>(
      synthesized(stack).resource[`alicloud_ram_${kind}_policy_attachment`],
    );
    expect(attachments.find((one) => one.policy_type === 'System').depends_on).toEqual([
      expect.stringContaining(`datahub_${kind}_ops_beijing`),
    ]);
  },
);
