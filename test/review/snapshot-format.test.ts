// Users commit snapshots. If this test fails, an upgrade would fail their pull requests: change the code back, and
// never the stored file.
import { join } from 'node:path';
import { allow, cli, file, policy, TOPICS } from '../support/cli';

const [input, stored] = ['stack.json', 'access.txt'].map((name) =>
  join(__dirname, '../fixtures/snapshot-1', name),
);

test('a snapshot of format 1 still matches its stack', async () => {
  expect(await cli(['snapshot', input, '--unrelated', 'module.vpc', '--check', stored])).toEqual({
    code: 0,
    out: expect.stringContaining('The access is as in'),
    err: '',
  });
});

test('so does one with the scope of --only-datahub', async () => {
  const scoped = join(__dirname, '../fixtures/snapshot-1/only-datahub.txt');
  expect(await cli(['snapshot', input, '--unrelated', 'module.vpc', '--check', scoped])).toMatchObject({
    code: 0,
  });
});

test('format 1 keeps its words when the catalogue learns an operation and a level gains it', async () => {
  const path = policy(
    allow(['dhs:GetTopic', 'dhs:ListShard', 'dhs:PutRecords', 'dhs:GetMeter'], `${TOPICS}a`),
  );
  const today = await cli(['snapshot', path]);
  jest.resetModules();
  const { CATALOGUE, operationNamed } = jest.requireActual('../../src/datahub/catalogue');
  const { PUBLISH, PROJECT_LEVELS } = jest.requireActual('../../src/datahub/bundles');
  for (const list of [CATALOGUE, PUBLISH, PROJECT_LEVELS.VIEW]) {
    list.push({ ...operationNamed('GetTopic'), name: 'GetMeter', action: 'dhs:GetMeter' });
  }
  const { main } = jest.requireActual('../../src/cli/main');
  const later = async (...args) => {
    let out = '';
    return { code: await main(args, { out: (text) => (out += text) }), out };
  };
  expect((await later('report', input)).out).not.toContain('view project shop');
  expect((await later('snapshot', path)).out).toBe(today.out);
  expect((await later('snapshot', input, '--unrelated', 'module.vpc', '--check', stored)).code).toBe(0);
});

test('a fingerprint that covers a doubt is as the first release of format 1 wrote it', async () => {
  const path = file({
    variable: { n: {} },
    module: { vpc: { source: 'a', count: '${var.n}' } },
    resource: {
      alicloud_ram_role: {
        r: { name: 'r', document: '{}', lifecycle: { ignore_changes: ['document'] } },
      },
    },
  });
  expect((await cli(['snapshot', path])).out.match(/#\w{16}/g)).toEqual([
    '#48dd2f1f63515345',
    '#1b4c3494ea922eca',
    '#4167150c63cdeab5',
    '#4fcfb957cc192893',
    '#b41c06b5afd12dfe',
  ]);
});
