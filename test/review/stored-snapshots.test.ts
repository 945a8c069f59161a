// Users have committed what the release 6e1369f wrote. If this test fails, change the code, and never a stored file.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as lib from '../../src';
import { cli, file } from '../support/cli';
import { publish } from '../support/stacks';
import { LAPTOP, storedApps } from '../support/stored-apps';

const { names, snapshotArguments } = storedApps(lib);
const stored = (name) => join(__dirname, '../fixtures/snapshots-6e1369f', `${name}.txt`);
const written = async (name, options?) => (await cli(snapshotArguments(name, options))).out;
const checked = (name, options?, path = stored(name)) =>
  cli([...snapshotArguments(name, options), '--check', path]);
const oneAccount = (app) => lib.DataHubReview.set(app, { account: 'main' });

const SAME_BYTES = ['one-stack', 'numbered-stacks', 'people-and-streams', 'keys-in-variables', 'with-export'];
const PASSING = [...SAME_BYTES, 'literal-key', 'profile', 'parameter'];
const FAILING_ONCE = ['unjoined-stacks', 'environments', 'with-exported-deny'];

test('every stored app is tested', () => {
  expect([...PASSING, ...FAILING_ONCE].sort()).toEqual([...names].sort());
});

test.each(SAME_BYTES)('%s is written byte for byte', async (name) => {
  expect(await written(name)).toBe(readFileSync(stored(name), 'utf8'));
});

test.each(PASSING)('%s passes unchanged, and fails after a gain', async (name) => {
  expect(await checked(name)).toMatchObject({ code: 0 });
  const edit = (app) => publish(app.node.children.at(-1), { topics: ['cards'] });
  expect(await checked(name, { edit })).toMatchObject({
    code: 1,
    out: expect.stringContaining('user/alice'),
  });
});

test.each([
  ['literal-key', {}],
  ['literal-key', { ...LAPTOP, access_key: 'another-id' }],
  ['profile', {}],
  ['profile', { profile: 'ci' }],
])('%s passes, and is written the same, on a machine with %j', async (name, settings) => {
  expect(await checked(name, { settings })).toMatchObject({ code: 0 });
  expect(await written(name, { settings })).toBe(await written(name));
});

test.each([
  ['unjoined-stacks', "DataHubReview.set(app, { account: 'main' })"],
  ['environments', 'they are in several accounts'],
  ['with-exported-deny', 'a Deny that only the export has'],
])('%s fails once, says why, and passes when it is written again', async (name, advice) => {
  const { code, out } = await checked(name);
  expect(code).toBe(1);
  expect(out).toContain(advice);
  expect(out).toContain('write the file again');
  expect(await checked(name, {}, file(await written(name)))).toMatchObject({ code: 0 });
});

test('stacks that nothing joins keep their file, byte for byte, if they declare one account', async () => {
  expect(await checked('unjoined-stacks', { edit: oneAccount })).toMatchObject({ code: 0 });
  expect(await written('unjoined-stacks', { edit: oneAccount })).toBe(
    readFileSync(stored('unjoined-stacks'), 'utf8'),
  );
});

test('stacks that both create a user cannot keep their file in that way', async () => {
  expect(await checked('environments', { edit: oneAccount })).toMatchObject({ code: 2 });
});

test('the mark of a key does not hide that access moves to a provider without that key', async () => {
  const edit = (app) => {
    const stack = app.node.findChild('shop');
    const provider = new lib.AlicloudProvider(stack, 'other', { region: 'cn-hangzhou', alias: 'other' });
    stack.node.tryRemoveChild('consume');
    const subscriptionIds = [stack.node.findChild('billing').getStringAttribute('sub_id')];
    const principals = [lib.Principal.user('etl')];
    new lib.ConsumerGrant(stack, 'moved', {
      provider,
      principals,
      project: 'shop',
      topic: 'orders',
      subscriptionIds,
    });
  };
  expect(await checked('literal-key', { edit })).toMatchObject({ code: 1 });
});
