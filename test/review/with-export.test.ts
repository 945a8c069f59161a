// An export from before a change can add access, and never certainly blocks it.
import { Operation, StackAccess } from '../../src';
import { cli, cliJson, file, onTopic } from '../support/cli';
import { attached, check, defined, diff, exported, holds, joins, never, one, put } from '../support/configs';
import { alice, newStack, publish } from '../support/stacks';

const snapshotOf = async (...args) => (await cli(['snapshot', ...args])).out;
const checked = async (old, next, ...flags) =>
  cliJson('snapshot', next, ...flags, '--check', file(await snapshotOf(old, ...flags)));
const writes = holds('user/alice', put('orders'));
const blocked = (principal) => [defined('stop', never('orders')), attached(principal, 'stop')];

describe.each([
  ['a Deny', blocked('user/alice'), exported({ stop: [never('orders')] }, [['user/alice', 'stop']])],
  [
    'a membership that brings a Deny',
    [...blocked('group/held'), joins('held')],
    exported({ stop: [never('orders')] }, [['group/held', 'stop']], { held: ['alice'] }),
  ],
])('an export is the past: %s', (_, limit, past) => {
  const [old, next] = [one([...writes, ...limit]), one(writes)];

  test('blocks for certain while the code has it, and not after', async () => {
    expect(await check(old, 'alice', '--with', past)).toBe(1);
    expect([0, 3]).toContain(await check(next, 'alice', '--with', past));
    expect((await cli(['who-can', next, ...onTopic(), '--with', past])).out).toContain('user/alice');
  });

  test('is a gain when the code removes it', async () => {
    expect(await diff(old, next, '--with', past)).toBe(1);
    expect((await checked(old, next, '--with', past)).code).toBe(1);
  });

  test('does not excuse a new Allow', async () => {
    expect([1, 3]).toContain(await diff(one(holds('user/alice', put('logs'))), next, '--with', past));
  });

  test('makes no doubt where nothing changes', async () => {
    expect([
      await diff(next, next, '--with', past),
      (await checked(next, next, '--with', past)).code,
    ]).toEqual([0, 0]);
  });

  test('does not make an assertion of StackAccess pass', () => {
    const stack = newStack();
    publish(stack);
    const access = StackAccess.of(stack, undefined, { with: [past] });
    const request = { operation: Operation.PUT_RECORDS, project: 'shop', topic: 'orders' };
    expect(() => access.assertOnly([], request)).toThrow('user/alice');
    expect(() => access.assertCannot(alice[0], request)).toThrow('only the export has');
  });
});

test('an Allow that only an export has adds access', async () => {
  expect(
    await check(one(writes), 'bob', '--with', exported({ old: [put('orders')] }, [['user/bob', 'old']])),
  ).toBe(0);
});
