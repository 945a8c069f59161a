// When two stacks are one account, when they are two, and what holds if nothing says which.
import { App } from 'cdktf';
import { DataHubDeny, DataHubReview, Operation, Principal, StackAccess } from '../../src';
import { cli, cliJson, file, onTopic } from '../support/cli';
import { attached, check, defined, diff, joins, never, put, stacks } from '../support/configs';
import { created, stackOf } from '../support/declared';
import { scratch } from '../support/scratch';
import { newStack, ownResource, publish } from '../support/stacks';

const has = (policy, statement, principal = 'user/alice') => [
  defined(policy, statement),
  attached(principal, policy),
];
const numbered = (account_id) => ({ provider: { account_id } });
const declared = (account) => ({ declared: { account } });
const creates = (...blocks) => ({ blocks });
const alice = created('user/alice');
const shared = defined('shared', put('other'));
const whoCan = async (path) =>
  (await cliJson('who-can', path, ...onTopic())).principals.map(({ principal, certain }) => [
    principal,
    certain,
  ]);

/** Makes the stacks `a` and `b` with these settings, from more blocks for each. */
const pairWith =
  (settings) =>
  (...blocksOfEach) =>
    stacks(
      Object.fromEntries(
        ['a', 'b'].map((name, index) => {
          const { blocks = [], ...more } = settings[index];
          return [name, stackOf([...blocks, ...blocksOfEach[index]], more)];
        }),
      ),
    );

describe.each([
  ['the same number', 'one', numbered('111'), numbered('111')],
  ['the same declared account', 'one', declared('main'), declared('main')],
  ['a number, and the same as a declaration', 'one', numbered('111'), declared('111')],
  ['different numbers', 'two', numbered('111'), numbered('222')],
  ['different declared accounts', 'two', declared('dev'), declared('prod')],
  ['a user that both create', 'two', creates(alice), creates(alice)],
  ['a policy that both create', 'two', creates(shared), creates(shared)],
  ['equal settings', 'either', {}, {}],
  ['equal profiles', 'either', { provider: { profile: 'ci' } }, { provider: { profile: 'ci' } }],
  ['a declaration in only one', 'either', declared('prod'), {}],
  ['a number and a label', 'either', numbered('111'), declared('prod')],
  ['a user that only one creates', 'either', creates(alice), {}],
  [
    'a user that one only may create',
    'either',
    creates(alice),
    { ...creates(created('user/alice', { count: '${var.n}' })), variable: { n: {} } },
  ],
])('two stacks with %s are in %s', (_, relation, ...settings) => {
  const pair = pairWith(settings);
  const [orders, logs] = [has('orders', put('orders')), has('logs', put('logs'))];

  test('a Deny in one blocks an Allow in the other only in one account', async () => {
    const answers = (await whoCan(pair(orders, has('deny', never('orders'))))).map(([, certain]) => certain);
    expect(answers).toEqual({ one: [], two: [true], either: [false] }[relation]);
  });

  test('an old Allow in one excuses a new one in the other only in one account', async () => {
    const [old, next] = [pair(orders, logs), pair(orders, [...logs, ...has('more', put('orders'))])];
    expect({ one: [0], two: [1], either: [1, 3] }[relation]).toContain(await diff(old, next));
    const approved = file((await cli(['snapshot', old])).out);
    expect((await cli(['snapshot', next, '--check', approved])).code).toBe(relation === 'one' ? 0 : 1);
  });

  test('a Deny that stays in one excuses its removal from the other only in one account', async () => {
    const kept = has('kept', never('orders'));
    const code = await diff(pair(kept, [...orders, ...has('gone', never('orders'))]), pair(kept, orders));
    expect({ one: [0], two: [1], either: [1, 3] }[relation]).toContain(code);
  });

  test("a group's grant in one reaches the members of the other, unless they are in two accounts", async () => {
    const listed = await whoCan(pair(has('orders', put('orders'), 'group/staff'), [joins('staff', 'bob')]));
    expect(listed.some(([principal]) => principal.startsWith('user/bob'))).toBe(relation !== 'two');
  });
});

test('where nothing joins two stacks, a member is allowed, with a note, and each answer names its stack', async () => {
  const path = pairWith([{}, {}])(has('orders', put('orders'), 'group/staff'), [joins('staff', 'bob')]);
  expect(await cli(['check', path, '--principal', 'user/bob', ...onTopic()])).toMatchObject({
    code: 0,
    out: expect.stringContaining('nothing says whether stack-a and stack-b are one account'),
  });
  expect(await whoCan(path)).toEqual([
    ['group/staff@stack-a', true],
    ['user/bob@stack-b', true],
  ]);
});

test('the snapshot names a declared account, or else the stack', async () => {
  const path = pairWith([declared('prod'), {}])(has('p', put('a')), has('q', put('b')));
  const { lines } = await cliJson('snapshot', path);
  expect(lines.map((line) => line.split(' ')[0])).toEqual(['user/alice@prod', 'user/alice@stack-b']);
});

test('a stack without access changes no answer', async () => {
  const shop = stackOf(has('orders', put('orders')));
  const [alone, beside] = [stacks({ shop }), stacks({ shop, network: stackOf([['alicloud_vpc', {}]]) })];
  expect(await cli(['snapshot', beside])).toEqual(await cli(['snapshot', alone]));
  expect([await check(beside), await diff(alone, beside)]).toEqual([0, 0]);
});

test.each([
  [
    { ...declared('main'), ...creates(alice) },
    { ...declared('main'), ...creates(alice) },
    'both create user/alice',
  ],
  [
    { ...numbered('111'), ...creates(shared) },
    { ...numbered('111'), ...creates(shared) },
    'both create policy/shared',
  ],
  [{ ...numbered('111'), ...declared('dev') }, { ...numbered('111'), ...declared('prod') }, 'dev'],
  [{ ...numbered('111'), ...declared('222') }, {}, 'declares the account 222'],
])('stacks that contradict each other exit 2 in every command, and say why: %#', async (a, b, why) => {
  const path = pairWith([a, b])(has('p', put('a')), has('q', put('b')));
  for (const args of [['report'], ['snapshot'], ['diff', path], ['who-can', ...onTopic()]]) {
    expect(await cli([...args, path])).toMatchObject({ code: 2, err: expect.stringContaining(why) });
  }
});

describe('a stack of streams beside a stack of people, which denies Alice', () => {
  function build(nameOf: (reference: string) => string, accounts: string[] = []) {
    const app = new App({ outdir: scratch() });
    const [people, streams] = ['people', 'streams'].map((id) => newStack(id, app));
    accounts.forEach((account, index) => DataHubReview.set([people, streams][index], { account }));
    const name = ownResource(people, 'alicloud_ram_user', 'alice', { name: 'alice' }).getStringAttribute(
      'name',
    );
    new DataHubDeny(people, 'deny', {
      principals: [Principal.user(name)],
      operations: [Operation.PUT_RECORDS],
      project: 'shop',
      topics: ['orders'],
    });
    publish(streams, { principals: [Principal.user(nameOf(name))], topics: ['orders', 'logs'] });
    app.synth();
    return { path: app.outdir, streams };
  }

  test('a reference joins them, and a literal name does not', async () => {
    expect(await whoCan(build((name) => name).path)).toEqual([]);
    expect(await whoCan(build(() => 'alice').path)).toEqual([['user/alice@stack-streams', false]]);
  });

  test('a name that is only built from a reference does not join them', async () => {
    expect(await whoCan(build((name) => `${name}-ci`).path)).toEqual([['user/alice-ci@stack-streams', true]]);
  });

  test('a reference contradicts different declared accounts', async () => {
    expect(await cli(['report', build((name) => name, ['dev', 'prod']).path])).toMatchObject({
      code: 2,
      err: expect.stringContaining('one refers to a principal of the other'),
    });
  });

  test('--stack reads one stack, and follows its reference for the name', async () => {
    expect(await check(build((name) => name).path, 'alice', '--stack', 'streams')).toBe(0);
  });

  test('StackAccess follows the reference too', () => {
    const request = { operation: Operation.PUT_RECORDS, project: 'shop', topic: 'logs' };
    expect(StackAccess.of(build((name) => name).streams).ask(Principal.user('alice'), request).answer).toBe(
      'ALLOWED',
    );
  });
});
