import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { say, useCloud } from './cloud';
import { versions } from './project';
import { SEED } from '../support/arbitraries';
import { allowedCount, Configuration, faults, randomConfigurations, range } from '../support/changes';
import { cliJson, file } from '../support/cli';
import { expectMeaningOf } from '../support/plan-meaning';
import { allowed } from '../support/reference';

const PRINCIPALS = [
  ...['alice', 'checkout'].map((name) => `User/${name}`),
  ...['staff', 'analysts', 'shop-engineers', 'billing-engineers'].map((name) => `Group/${name}`),
  ...['billing', 'shop-service', 'billing-service'].map((name) => `Role/${name}`),
];

const cloud = useCloud(PRINCIPALS);
const { expectCleanEnd, expectSafeDeploy, statementsOf } = cloud;

beforeAll(async () => say(await versions()));

test('the example for existing topics deploys, plans no change, and is destroyed whole', async () => {
  await cloud.project.succeed('deploy', 'existing-topics');
  expect(allowed(statementsOf('User/checkout'))).toEqual(['GetTopic', 'ListShard', 'PutRecords']);
  await expectCleanEnd('existing-topics');
});

test('the quick start deploys, plans no change, and is not destroyed', async () => {
  cloud.server.principals.delete('User/checkout');
  await cloud.project.succeed('deploy', 'quickstart');
  expect(allowed(statementsOf('User/checkout'))).toEqual(['GetTopic', 'ListShard', 'PutRecords']);
  await cloud.expectEmptyPlan('quickstart');
  const { ok, calls, output } = await cloud.project.cdktf('destroy', 'quickstart');
  expect([ok, calls]).toEqual([false, []]);
  expect(output).toContain('prevent_destroy');
});

test('an app with every kind of grant deploys, plans no change, and is destroyed whole', async () => {
  await cloud.project.succeed('deploy', '../test/fixtures/apps/platform');
  const cards = { region: 'cn-shanghai', project: 'billing', topic: 'cards_raw' };
  expect(allowed(statementsOf('Group/analysts'), cards)).toContain('GetRecords');
  expect(allowed(statementsOf('Group/analysts'), { ...cards, ip: '203.0.113.1' })).not.toContain(
    'GetRecords',
  );
  await expectCleanEnd('../test/fixtures/apps/platform');
});

test('seven edits in a row succeed, and keep their conditions', async () => {
  for (const edit of range(8)) {
    await expectSafeDeploy({ topics: range(edit + 1), office: true });
    const topic = `topic_000${edit}`;
    expect(allowed(statementsOf('User/alice'), { topic })).toContain('PutRecords');
    expect(allowed(statementsOf('User/alice'), { topic, ip: '203.0.113.1' })).not.toContain('PutRecords');
  }
  expect([...cloud.server.policies.values()].map(({ versions: kept }) => kept.length)).toEqual([5]);
});

test('25 random changes across one to five policies have no lapse and no leak', async () => {
  const series = randomConfigurations(SEED + 1, 26);
  const sizes: number[] = [];
  const seen: string[][] = [];
  for (const configuration of series) {
    const { moments } = await expectSafeDeploy(configuration);
    const { topics, secrets = 0, office } = configuration;
    const outside = office ? 0 : topics.filter((number) => number % 5 === 0).length;
    expect(allowedCount(moments.at(-1)!)).toBe(topics.length + outside + (secrets && 132 - secrets));
    sizes.push(cloud.server.policies.size);
    seen.push(...moments);
  }
  const denying = series.filter(({ secrets, office }) => secrets || office).length;
  const peak = Math.max(...seen.map((moment) => moment.length));
  say(
    `policies: ${sizes.join(' ')}; ${denying} with a Deny; ${seen.length} moments judged; at most ${peak} attached`,
  );
  expect([...new Set(sizes)].sort()).toEqual([1, 2, 3, 4, 5]);
  expect(cloud.server.refusals).toEqual([]);
  await expectCleanEnd(series.at(-1)!);
});

test.each(['system', 'group denies'] as const)(
  'an Allow comes after its Deny and goes before it: %s',
  async (variant) => {
    const guarded = { topics: [], secrets: 4, variant };
    await expectSafeDeploy(guarded);
    await expectCleanEnd(guarded);
  },
);

describe('after an apply that fails midway', () => {
  const nth = (action, count) => (call) => call.Action.startsWith(action) && --count === 0;
  const old = { topics: range(300), secrets: 4 };
  const grown = { topics: range(330, 20), secrets: 130 };

  async function failMidway(next: Configuration, failWhen) {
    await cloud.project.succeed('deploy', old);
    cloud.server.failWhen = failWhen;
    const { ok, moments } = await cloud.project.cdktf('deploy', next);
    expect([ok, cloud.server.refusals]).toEqual([false, ['NoPermission']]);
    return moments;
  }

  test.each<[string, number, Configuration]>([
    ['CreatePolicy', 2, grown],
    ['AttachPolicyToUser', 3, grown],
    ['CreatePolicyVersion', 1, grown],
    ['CreatePolicyVersion', 1, { topics: range(60, 100) }],
    ['DetachPolicyFromUser', 1, grown],
  ])('at %s number %i, no kept access drops, and the next apply completes', async (action, count, next) => {
    const failed = await failMidway(next, nth(action, count));
    // A slow update of the first policy loses any race that the retry leaves open.
    cloud.server.slowAction = 'CreatePolicyVersion';
    const { moments } = await cloud.project.succeed('deploy', next);
    expect(faults(failed[0], moments.at(-1)!, [...failed, ...moments])).toEqual([]);
    await expectCleanEnd(next);
  });

  test('going straight back fails safely, and works once the new configuration has been completed', async () => {
    const failed = await failMidway(grown, nth('CreatePolicyVersion', 1));
    const back = await cloud.project.cdktf('deploy', old);
    expect([back.ok, cloud.server.refusals.at(-1)]).toEqual([false, 'EntityAlreadyExists.Policy']);
    const forward = await cloud.project.succeed('deploy', grown);
    const again = await cloud.project.succeed('deploy', old);
    expect(
      faults(failed[0], again.moments[0], [failed, back.moments, forward.moments, again.moments].flat()),
    ).toEqual([]);
    expect(again.moments.at(-1)!.sort()).toEqual([...failed[0]].sort());
    await expectCleanEnd(old);
  });

  test('going straight back works for a principal with one policy', async () => {
    const { moments } = await cloud.project.succeed('deploy', { topics: range(5) });
    cloud.server.failWhen = nth('CreatePolicyVersion', 1);
    expect((await cloud.project.cdktf('deploy', grown)).ok).toBe(false);
    expect((await expectSafeDeploy({ topics: range(5) })).moments.at(-1)).toEqual(moments.at(-1));
  });
});

describe('the command', () => {
  test('reads the plan and the state of hand-written policies', async () => {
    const fixtures = join(__dirname, '../fixtures/terraform');
    copyFileSync(join(fixtures, 'main.tf'), join(cloud.project.folder, 'main.tf'));
    await cloud.project.terraform(['init']);
    await cloud.project.terraform(['apply', '-auto-approve', '-var=next=false']);
    await cloud.project.terraform(['plan', '-out=plan', '-var=next=true']);
    const shown = {
      plan: await cloud.project.terraform(['show', '-json', 'plan']),
      state: await cloud.project.terraform(['show', '-json']),
    };
    if (process.env.UPDATE_FIXTURES) {
      for (const [name, json] of Object.entries(shown)) writeFileSync(join(fixtures, `${name}.json`), json);
    }
    await expectMeaningOf(file(shown.plan), file(shown.state));
  });

  test('finds exactly the changed topics in the plan of a repack', async () => {
    cloud.project.throughCli = true;
    await cloud.project.succeed('deploy', { topics: range(300), office: true });
    await cloud.project.succeed('diff', { topics: range(200, 101), office: true });
    const plan = file(await cloud.project.terraform(['show', '-json', 'plan'], 'shop'));
    const [{ gained, lost }] = (await cliJson('diff', plan)).principals;
    expect(gained.map(({ resource }) => resource)).toEqual(['shop/topic_0300 in cn-hangzhou']);
    expect(lost).toHaveLength(101);
  });
});
