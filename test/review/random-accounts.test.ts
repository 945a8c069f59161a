// As `random-apps.test.ts`, but each stack gets its account only after the verdict.
import fc from 'fast-check';
import { accessOf, pooled, PRINCIPALS } from '../support/apps';
import { SEED } from '../support/arbitraries';
import { cli, cliJson, file, onTopic } from '../support/cli';
import { allows, request } from '../support/reference';
import { deployed, deploymentsOf, outdirOfTeam, teamEdits, teams } from '../support/teams';

const runs = (numRuns) => ({ seed: SEED, numRuns: numRuns * Number(process.env.MORE_RUNS ?? 1) });

function gainsIn(sides, deployment) {
  const [old, next] = sides.map((side) => accessOf(deployed(side, deployment), {}).access);
  return [...next].filter((one) => !old.has(one));
}

test('if diff exits 0 or the snapshot passes, no choice of accounts and values gives a gain', async () => {
  const seen = new Set<string>();
  await fc.assert(
    fc.asyncProperty(teamEdits, async (sides) => {
      const deployments = deploymentsOf(...sides);
      fc.pre(deployments.length > 0);
      const [old, next] = sides.map(outdirOfTeam);
      const { code } = await cliJson('diff', old, next);
      const checked = await cliJson('snapshot', next, '--check', file((await cli(['snapshot', old])).out));
      const gaining = deployments.filter((one) => gainsIn(sides, one).length > 0);
      if (code === 0) expect({ diff: gaining }).toEqual({ diff: [] });
      if (checked.code === 0) expect({ snapshot: gaining }).toEqual({ snapshot: [] });
      seen.add(`diff ${code}`).add(`snapshot ${checked.code}`);
      if (gaining.length > 0 && gaining.length < deployments.length) seen.add('the choice matters');
    }),
    runs(120),
  );
  expect([...seen].sort()).toEqual([
    'diff 0',
    'diff 1',
    'diff 3',
    'snapshot 0',
    'snapshot 1',
    'the choice matters',
  ]);
});

test('who-can leaves nobody out, whatever the accounts and values', async () => {
  let found = 0;
  await fc.assert(
    fc.asyncProperty(teams, fc.constantFrom('a', 'ab', 'c'), async (team, topic) => {
      const deployments = deploymentsOf(team);
      fc.pre(deployments.length > 0);
      const { principals } = await cliJson('who-can', outdirOfTeam(team), ...onTopic('PutRecords', topic));
      for (const deployment of deployments) {
        const { accounts } = deployment;
        // A name without a stack or a declared account stands for every account.
        const accountsOf = (mark) => {
          const named = team.stacks.flatMap(({ account }, index) =>
            [`stack-s${index}`, account ?? ''].includes(mark) ? accounts[index] : [],
          );
          return mark === undefined ? Object.values(accounts) : named;
        };
        const listed = principals.flatMap(({ principal }) => {
          const [who, mark] = principal.split('@');
          return accountsOf(mark).map((account) => `${who}@${account}`);
        });
        for (const account of new Set(Object.values(accounts))) {
          for (const who of PRINCIPALS) {
            const statements = pooled(deployed(team, deployment), {}, who, account);
            if (![true, false].some((https) => allows(statements, request('PutRecords', { topic, https })))) {
              continue;
            }
            expect(listed).toContain(`${who}@${account}`);
            found++;
          }
        }
      }
    }),
    runs(80),
  );
  expect(found).toBeGreaterThan(50);
});
