// Judges the review against deployed accounts. It takes the command's verdicts on generated teams first. Only then
// does it choose each stack's account and values, so no verdict can rest on them. Each account also has
// a drift job, which runs after every deploy, and then after edits in the console. Some changes are for DataHub, and
// some for other services. Each meets the commands with `--only-datahub` and without it.
//
// SEED            other teams
// JUDGE_TEAMS     how many teams
// JUDGED_LIBRARY  the `lib` folder of another build, whose command is judged
// JUDGE_FAILURES  where to leave the failing cases and the false alarms, in place of a temporary folder
import { join } from 'node:path';
import { say } from './cloud';
import { addChanges } from './judge/changes';
import { Deployment, PlacedTeam } from './judge/deployment';
import { DriftJob, driftTable } from './judge/drift';
import { judge, Judgement } from './judge/judgement';
import { ACCOUNTS, place, stacksIn, tell } from './judge/placement';
import { random } from './judge/random';
import { countsOf, isChangeForDataHub, keep, keepDrift, tableOf } from './judge/report';
import {
  changesInCode,
  changesInConsole,
  gainsAmong,
  harmlessAmong,
  missedAmong,
  scopeTable,
  stoppedAmong,
} from './judge/scope';
import { synthesize } from './judge/synthesize';
import { newTeam, Team } from './judge/team';
import { Access, accessIn } from './judge/truth';
import { readsDeclarations, takeVerdicts, Verdicts } from './judge/verdicts';
import { SEED } from '../support/arbitraries';
import { range } from '../support/changes';
import { scratch } from '../support/scratch';

const TEAMS = Number(process.env.JUDGE_TEAMS ?? 21);
// How many are for DataHub, and how many for other services.
const CHANGES_OF_A_TEAM = [5, 3] as const;
const EDITS_OF_AN_ACCOUNT = [9, 4] as const;

/** A team whose versions can all be deployed in at least one way. */
function generate(number: number): Team {
  const choices = random(SEED, 'code', number);
  for (;;) {
    const team = newTeam(choices, number);
    if (!readsDeclarations()) team.declares = 'undeclared';
    addChanges(choices, team, ...CHANGES_OF_A_TEAM);
    const possible = place(choices, team);
    if (!possible) continue;
    tell(choices, team, possible);
    return team;
  }
}

const judgements: Judgement[] = [];
const jobs: DriftJob[] = [];
let deployment: Deployment | undefined;

const inCode = () => changesInCode(judgements, jobs);
const inConsole = () => changesInConsole(jobs);

function keepCases() {
  const failed = judgements.filter(({ faults }) => faults.length > 0);
  if (failed.length > 0) say(`The ${failed.length} failing cases are in ${keep(failed, 'failed')}.`);

  const alarms = judgements.filter((one) => {
    const { whole, scoped } = one.verdicts;
    if (isChangeForDataHub(one)) return one.effect !== 'gain' && whole.diff!.code !== 0;
    return one.effect === 'none' && [scoped.diff, scoped.check].some((answer) => answer && answer.code !== 0);
  });
  if (alarms.length > 0) say(`The harmless changes that were stopped are in ${keep(alarms, 'harmless')}.`);

  const checks = jobs.flatMap(({ team, deploys, edits }) => [
    ...deploys.filter(
      ({ scopedCode }, index) => scopedCode !== 0 && team.versions[index + 1].isForOtherServices,
    ),
    ...edits.filter(({ effect, scopedCode, marksGain, onlyRestores, isForOtherServices }) =>
      effect === 'none'
        ? isForOtherServices && scopedCode !== 0
        : scopedCode === 0 || (effect === 'gain' && !marksGain && !onlyRestores),
    ),
  ]);
  if (checks.length > 0) say(`The misses and false alarms of drift are in ${keepDrift(checks)}.`);
}

beforeAll(async () => {
  const reviewed: { team: Team; folders: string[]; verdicts: Verdicts[] }[] = [];
  for (const team of range(TEAMS).map(generate)) {
    const folders = team.versions.map(() => join(scratch(), 'cdktf.out'));
    folders.forEach((folder, version) => synthesize(team, version, folder));
    reviewed.push({ team, folders, verdicts: await takeVerdicts(folders) });
  }

  const teams = reviewed.map(({ team, folders }): PlacedTeam => {
    const placement = place(random(SEED, 'deploy', team.id), team);
    if (!placement) throw new Error(`Team ${team.id} found no accounts to deploy to.`);
    return { team, folders, placement };
  });
  deployment = new Deployment(teams);
  for (const { team, placement } of teams) {
    const accounts = new Set(Object.values(placement).map(({ account }) => account));
    jobs.push(...[...accounts].map((account) => new DriftJob(team, account)));
  }
  const access: Access[][] = teams.map(() => []);
  for (const version of teams[0].team.versions.keys()) {
    await deployment.apply(version);
    for (const [index, placed] of teams.entries()) {
      const now = ACCOUNTS.flatMap((_, account) =>
        accessIn(deployment!.accountOf(placed.team, account), account),
      );
      judgements.push(judge(placed, version, reviewed[index].verdicts[version], access[index], now));
      access[index] = now;
    }
    const stateOf = await deployment.states();
    for (const job of jobs) {
      const { team, placement } = teams.find((one) => one.team === job.team)!;
      const states = stacksIn(team, version, placement, job.account).map((stack) => stateOf(team, stack));
      await job.afterDeploy(version, deployment.accountOf(team, job.account), states);
    }
  }
  for (const job of jobs) await job.editInConsole(...EDITS_OF_AN_ACCOUNT);

  const tables = [tableOf(judgements), driftTable(jobs), scopeTable(inCode(), inConsole())];
  say(`Seed ${SEED}, ${TEAMS} teams\n${tables.join('\n\n')}`);
  keepCases();
});

afterAll(() => deployment?.stop());

const faultsOf = (kind: string) =>
  judgements.flatMap(({ placed: { team }, version, faults }) =>
    faults
      .filter((fault) => fault.kind === kind)
      .map(({ detail }) => `${team.id}-${version} (${team.versions[version].change}): ${detail}`),
  );

test('at least 100 changes for DataHub are deployed, and a third of them are real gains', () => {
  const { 'changes for DataHub': changes, 'real gains': gains } = countsOf(judgements);
  expect(changes).toBeGreaterThanOrEqual(100);
  expect(gains).toBeGreaterThanOrEqual(changes / 3);
});

test('no real gain passes diff', () => expect(faultsOf('missed by diff')).toEqual([]));

test('no real gain passes snapshot --check', () => expect(faultsOf('missed by --check')).toEqual([]));

test('who-can leaves out nobody who can', () => {
  expect(countsOf(judgements)['principals that can']).toBeGreaterThan(0);
  expect(faultsOf('left out by who-can')).toEqual([]);
});

test('no command refuses code that deploys', () => expect(faultsOf('refused')).toEqual([]));

test('a deploy needs a new drift file only if it changes the access outside the code', () => {
  const deploys = jobs.flatMap((job) => job.deploys);
  expect(deploys.length).toBeGreaterThanOrEqual(100);
  expect(deploys.filter(({ unexplained }) => unexplained.length > 0)).toEqual([]);
});

test('no console edit that changes access passes drift --check', () => {
  const edits = jobs.flatMap((job) => job.edits).filter(({ effect }) => effect !== 'none');
  expect(edits.length).toBeGreaterThanOrEqual(100);
  expect(
    edits.filter(({ code, scopedCode }) => code !== 1 || scopedCode !== 1).map(({ where }) => where),
  ).toEqual([]);
});

test('drift --check marks a gain for each console edit that is one, unless it restores what the code gives', () => {
  const gains = jobs.flatMap((job) => job.edits).filter(({ effect }) => effect === 'gain');
  const unmarked = gains.filter(({ marksGain }) => !marksGain);
  say(`Of ${gains.length} gains in the console, ${unmarked.length} have no mark.`);
  expect(unmarked.filter(({ onlyRestores }) => !onlyRestores).map(({ where }) => where)).toEqual([]);
});

describe.each([
  ['in code', inCode, ['diff', 'snapshot']],
  ['in the console', inConsole, ['drift']],
])('with --only-datahub, of the changes %s', (_where, changes, commands) => {
  test('no real gain passes', () => {
    expect(gainsAmong(changes()).length).toBeGreaterThanOrEqual(40);
    expect(missedAmong(changes(), commands)).toEqual([]);
  });

  test('at most 1 in 20 of the harmless ones for other services is stopped', () => {
    const harmless = harmlessAmong(changes());
    expect(harmless.length).toBeGreaterThanOrEqual(40);
    expect(stoppedAmong(harmless).length).toBeLessThanOrEqual(harmless.length / 20);
  });
});

test('the states of the stacks have the policies that their accounts have', async () => {
  const stateOf = await deployment!.states();
  for (const { team, placement } of new Set(judgements.map(({ placed }) => placed))) {
    for (const account of ACCOUNTS.keys()) {
      const names = stacksIn(team, team.versions.length - 1, placement, account)
        .flatMap((stack) => stateOf(team, stack).values.root_module.resources)
        .filter(({ address }) => address.startsWith('alicloud_ram_policy.'))
        .map(({ values }) => values.policy_name);
      expect(names.sort()).toEqual([...deployment!.accountOf(team, account).policies.keys()].sort());
    }
  }
});
