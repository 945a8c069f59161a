// Every answer against the reference evaluator, on random apps whose variables get their values afterwards.
import fc from 'fast-check';
import * as lib from '../../src';
import {
  accessOf,
  buildApp,
  edits,
  items,
  outdirOf,
  pooled,
  PRINCIPALS,
  TOPICS,
  worldsOf,
} from '../support/apps';
import { SEED } from '../support/arbitraries';
import { cli, cliJson, onTopic } from '../support/cli';
import { allows, combinations, request } from '../support/reference';

const runs = (numRuns) => ({ seed: SEED, numRuns: numRuns * Number(process.env.MORE_RUNS ?? 1) });
const question = fc.record({
  who: fc.constantFrom(...PRINCIPALS),
  operation: fc.constantFrom('PutRecords', 'PutRecords', 'GetRecords'),
  topic: fc.constantFrom(...TOPICS.slice(0, 3)),
  https: fc.boolean(),
});
const questions = fc.array(question, { minLength: 6, maxLength: 6 });
const truthIn = (all, world, asked) =>
  allows(pooled(all, world, asked.who, '111'), request(asked.operation, asked));
const valuesOf = (world) => Object.entries(world).map(([name, value]) => [name.slice(1), value]);
const hasKey = (all) => all.some(({ account }) => account === '$key');

test('a certain answer of check holds for all values of the variables, and --var makes it certain', async () => {
  const codes = new Set<number>();
  await fc.assert(
    fc.asyncProperty(items, questions, fc.nat(), async (all, asked, pick) => {
      const [outdir, worlds] = [outdirOf(all), worldsOf(all)];
      const world = worlds[pick % worlds.length];
      for (const one of asked) {
        const args = [
          'check',
          outdir,
          '--principal',
          `${one.who}@111`,
          '--https',
          `${one.https}`,
          ...onTopic(one.operation, one.topic),
        ];
        const { code } = await cli(args);
        codes.add(code);
        if (code !== 3) {
          expect([...new Set(worlds.map((each) => truthIn(all, each, one)))]).toEqual([code === 0]);
        }
        if (hasKey(all)) continue;
        const given = await cli([...args, ...valuesOf(world).flatMap((pair) => ['--var', pair.join('=')])]);
        expect(given.code).toBe(truthIn(all, world, one) ? 0 : 1);
      }
    }),
    runs(60),
  );
  expect([...codes].sort()).toEqual([0, 1, 3]);
});

test('a certain answer of StackAccess holds for all values of the variables, and vars makes it certain', () => {
  const answers = new Set<string>();
  fc.assert(
    fc.property(items, questions, fc.nat(), (all, asked, pick) => {
      const [stack] = buildApp(all).stacks;
      const [own, worlds] = [all.filter((one) => one.stack === 0), worldsOf(all)];
      const world = worlds[pick % worlds.length];
      const [open, given] = [{}, Object.fromEntries(valuesOf(world))].map((vars) =>
        lib.StackAccess.of(stack, undefined, { vars }),
      );
      for (const one of asked) {
        const [kind, name] = one.who.split('/');
        const call = {
          operation: lib.Operation.named(one.operation),
          project: 'shop',
          topic: one.topic,
          https: one.https,
        };
        const { answer } = open.ask(lib.Principal[kind](name), call);
        answers.add(answer);
        if (answer !== 'DEPENDS') {
          expect([...new Set(worlds.map((each) => truthIn(own, each, one)))]).toEqual([answer === 'ALLOWED']);
        }
        if (hasKey(own)) continue;
        expect(given.ask(lib.Principal[kind](name), call).answer).toBe(
          truthIn(own, world, one) ? 'ALLOWED' : 'DENIED',
        );
      }
    }),
    runs(60),
  );
  expect([...answers].sort()).toEqual(['ALLOWED', 'DENIED', 'DEPENDS']);
});

test('assertOnly passes only if nobody else can, whatever the variables', () => {
  const outcomes = new Set<boolean>();
  fc.assert(
    fc.property(items, (all) => {
      const own = all.filter((one) => one.stack === 0);
      const access = lib.StackAccess.of(buildApp(own).stacks[0]);
      const others = combinations({
        who: PRINCIPALS,
        account: ['111', '222', '333'],
        topic: TOPICS.slice(0, 6),
        https: [true, false],
      }).filter(({ who, account }) => `${who}@${account}` !== 'role/job@111');
      const someoneCan = worldsOf(own).some((world) =>
        others.some((one) => allows(pooled(own, world, one.who, one.account), request('GetRecords', one))),
      );
      const assertion = () =>
        access.assertOnly([lib.Principal.role('job')], { operation: lib.Operation.GET_RECORDS, topic: 'a*' });
      outcomes.add(someoneCan);
      if (someoneCan) expect(assertion).toThrow('more than the listed principals');
      else if (!JSON.stringify(own).includes('$')) expect(assertion).not.toThrow();
    }),
    runs(40),
  );
  expect(outcomes.size).toBe(2);
});

test('diff exits 0 only if no values give a gain, and 1 only if all do; the snapshot shows each change', async () => {
  const codes = new Set<number>();
  const hasMore = (next: Set<string>, old: Set<string>) => [...next].some((one) => !old.has(one));
  await fc.assert(
    fc.asyncProperty(edits, async (sides) => {
      const outdirs = sides.map((side) => outdirOf(side));
      const { code, principals } = await cliJson('diff', ...outdirs);
      codes.add(code);
      for (const world of code === 3 ? [] : worldsOf(sides)) {
        const [old, next] = sides.map((side) => accessOf(side, world));
        const trust = code === 0 ? next.usefulTrust : next.trust;
        expect([world, hasMore(next.access, old.access) || hasMore(trust, old.trust)]).toEqual([
          world,
          code === 1,
        ]);
      }

      const [before, after] = await Promise.all(
        outdirs.map(async (path) => (await cliJson('snapshot', path)).lines),
      );
      if (code !== 0 || principals.length > 0) expect(after).not.toEqual(before);
      if (code === 1) expect(after.filter((line) => !before.includes(line))).not.toEqual([]);
    }),
    runs(150),
  );
  expect([...codes].sort()).toEqual([0, 1, 3]);
});

test('who-can agrees with check for every principal', async () => {
  const seen = new Set<string>();
  await fc.assert(
    fc.asyncProperty(items, question, async (all, { operation, topic }) => {
      const outdir = outdirOf(all);
      const found = await cliJson('who-can', outdir, ...onTopic(operation, topic));
      expect(found.code).toBe(found.principals.every(({ certain }) => certain) ? 0 : 3);
      for (const { principal } of (await cliJson('report', outdir)).principals) {
        const checks = ['true', 'false'].map((https) =>
          cli(['check', outdir, '--principal', principal, '--https', https, ...onTopic(operation, topic)]),
        );
        const codes = (await Promise.all(checks)).map(({ code }) => code);
        const listed = found.principals.find((one) => one.principal === principal);
        const answer = listed ? (listed.certain ? 'can' : 'may') : 'cannot';
        expect([principal, answer]).toEqual([
          principal,
          codes.includes(0) ? 'can' : codes.includes(3) ? 'may' : 'cannot',
        ]);
        seen.add(answer);
      }
    }),
    runs(50),
  );
  expect([...seen].sort()).toEqual(['can', 'cannot', 'may']);
});

test('reordering, repeating and nesting grants leaves the snapshot and diff the same', async () => {
  const cases = items.chain((all) => {
    const doubled = [...all, ...all.filter(({ kind }) => kind === 'allow' || kind === 'deny')];
    return fc.tuple(fc.constant(all), fc.shuffledSubarray(doubled, { minLength: doubled.length }));
  });
  await fc.assert(
    fc.asyncProperty(cases, async ([all, shuffled]) => {
      const [plain, nested] = [outdirOf(all), outdirOf(shuffled, { nested: true })];
      expect(await cli(['snapshot', nested])).toEqual(await cli(['snapshot', plain]));
      expect(await cliJson('diff', plain, nested)).toMatchObject({ code: 0, principals: [] });
    }),
    runs(40),
  );
});
