// What a team says with `DataHubReview.set`, `--var` and `--stack`, as the command reads it.
import { App, TerraformHclModule, TerraformVariable } from 'cdktf';
import { DataHubDeny, DataHubReview, Operation, Principal, StackAccess } from '../../src';
import { cli, cliJson, file, onTopic } from '../support/cli';
import { attached, check, config, defined, diff, FULL, holds, put, stacks } from '../support/configs';
import { created, stackOf } from '../support/declared';
import { scratch } from '../support/scratch';
import { alice, newStack, ownResource, publish } from '../support/stacks';

const VPC = { vpc: { source: 'alibaba/vpc/alicloud' } };
const byVariable = holds('user/alice', put('${var.topic}'));
const shop = (blocks, more?) => stacks({ shop: stackOf(blocks, more) });

describe('the stored format', () => {
  const storing = (text, variable = {}) => ({
    ...config(byVariable, { variable: { topic: variable, zones: {} }, module: VPC }),
    '//': JSON.parse(`{"datahub-access":${text}}`),
  });

  // Users keep synthesized stacks, so every later release must read this text.
  test('version 1 gives the account, the values and what is unrelated', async () => {
    const prod = storing(
      '{"version":1,"account":"live","vars":{"topic":"orders","zones":[1,2]},"unrelated":["module.vpc"]}',
    );
    const path = stacks({ prod, dev: stackOf([created('user/alice'), ...holds('user/alice', put('logs'))]) });
    expect(await cliJson('who-can', path, ...onTopic())).toMatchObject({
      code: 0,
      principals: [{ principal: 'user/alice@live', certain: true }],
    });
    expect(await check(file(prod))).toBe(0);
  });

  test.each([
    ['{"version":2}', 'Upgrade the package'],
    ['{"version":1,"account":"a b"}', 'damaged'],
    ['{"version":1,"vars":[]}', 'damaged'],
    ['{"version":1,"unrelated":[1]}', 'damaged'],
    ['{"version":1,"vars":{"topic":"hunter2"}}', 'topic is sensitive'],
  ])('%s is refused', async (text, words) => {
    const { code, err } = await cli(['report', file(storing(text, { sensitive: true }))]);
    expect([code, err]).toEqual([2, expect.stringContaining(words)]);
    expect(err).not.toContain('hunter2');
  });
});

describe('in diff, a change cannot excuse itself', () => {
  const unrelated = { unrelated: ['module.vpc'] };

  test('a module is unrelated only if both sides say so', async () => {
    const side = (version, declared?) =>
      shop(holds('user/alice', put('a')), { declared, module: { vpc: { ...VPC.vpc, version } } });
    expect(await diff(side('1', unrelated), side('2', unrelated))).toBe(0);
    expect(await diff(side('1'), side('2', unrelated))).toBe(3);
    expect(await diff(side('1', unrelated), side('2'))).toBe(3);
  });

  test('a new stack cannot declare its own module unrelated', async () => {
    const old = { shop: stackOf(holds('user/alice', put('a'))) };
    expect(
      await diff(stacks(old), stacks({ ...old, more: stackOf([], { module: VPC, declared: unrelated }) })),
    ).toBe(3);
  });

  test('a value counts only if both sides give it', async () => {
    const side = (blocks, declared?) => shop(blocks, { declared, variable: { topic: {} } });
    const [literal, orders] = [holds('user/alice', put('orders')), { vars: { topic: 'orders' } }];
    expect(await diff(side(literal, orders), side(byVariable, orders))).toBe(0);
    expect(await diff(side(literal), side(byVariable, orders))).toBe(3);
  });

  test('one account counts only if both sides declare it', async () => {
    const side = (topic, declared?) =>
      stacks({
        dev: stackOf(holds('user/alice', put('*')), { declared }),
        prod: stackOf([defined('prod', put(topic)), attached('user/alice', 'prod')], { declared }),
      });
    const main = { account: 'main' };
    expect(await diff(side('a', main), side('b', main))).toBe(0);
    expect([1, 3]).toContain(await diff(side('a'), side('b', main)));
    expect([1, 3]).toContain(await diff(side('a', main), side('b')));
  });

  test('to add declarations, and nothing else, gains nothing', async () => {
    const side = (declare) =>
      stacks(
        Object.fromEntries(
          ['dev', 'prod'].map((name) => {
            const declared = declare ? { account: name, vars: { topic: name }, ...unrelated } : undefined;
            return [name, stackOf(byVariable, { declared, variable: { topic: {} }, module: VPC })];
          }),
        ),
      );
    expect(await diff(side(false), side(true))).toBe(0);
  });

  test.each<[object, object, object, number, string]>([
    [
      { account: 'dev' },
      { account: 'prod' },
      {},
      3,
      'the declared account of the stack shop changes from dev to prod',
    ],
    [{ vars: { topic: 'a' } }, { vars: { topic: 'b' } }, {}, 1, 'gains  PutRecords on shop/b'],
    [
      {},
      { vars: { topic: 'b' } },
      { default: 'a' },
      3,
      'the value of topic that the code gives a deploy changes',
    ],
    [
      { vars: { topic: 'b' } },
      {},
      { default: 'a' },
      3,
      'the value of topic that the code gives a deploy changes',
    ],
    [{}, { vars: { topic: 'a' } }, { default: 'a' }, 0, 'Nothing gained'],
  ])('a change from %j to %j, for the variable %j, exits %i', async (old, next, topic, code, words) => {
    const sides = [old, next].map((declared) => shop(byVariable, { declared, variable: { topic } }));
    expect(await cli(['diff', ...sides])).toMatchObject({ code, out: expect.stringContaining(words) });
  });

  test('a new declaration that a module is unrelated fails the snapshot', async () => {
    const side = (declared?) => shop(holds('user/alice', put('a')), { declared, module: VPC });
    const approved = file((await cli(['snapshot', side()])).out);
    expect((await cli(['snapshot', side(unrelated), '--check', approved])).code).toBe(1);
  });

  test('a module that prod adds fails the snapshot, although dev declares one of that name unrelated', async () => {
    const stack = (account, hasModule) =>
      stackOf(holds('user/alice', put('a')), {
        declared: { account, ...(hasModule && unrelated) },
        module: hasModule ? VPC : undefined,
      });
    const app = (inProd) => stacks({ dev: stack('dev', true), prod: stack('prod', inProd) });
    const approved = file((await cli(['snapshot', app(false)])).out);
    expect((await cli(['snapshot', app(true), '--check', approved])).code).toBe(1);
  });

  test('the old value holds for a variable that the change replaces by a literal', async () => {
    const old = shop(byVariable, { declared: { vars: { topic: 'orders' } }, variable: { topic: {} } });
    expect(await diff(old, shop(holds('user/alice', put('orders'))))).toBe(0);
    expect(await diff(old, shop(holds('user/alice', put('payments'))))).toBe(1);
  });

  test('a new default changes the snapshot only if access reads its variable', async () => {
    const side = (defaults) =>
      shop(byVariable, {
        declared: { vars: { topic: 'orders', size: 'large' } },
        variable: { topic: { default: 'a' }, size: { default: 'a' }, ...defaults },
      });
    const approved = file((await cli(['snapshot', side({})])).out);
    const codeWith = async (name) =>
      (await cli(['snapshot', side({ [name]: { default: 'b' } }), '--check', approved])).code;
    expect([await codeWith('topic'), await codeWith('size')]).toEqual([1, 0]);
  });

  test('a policy that gives DataHub access cannot be declared unrelated', async () => {
    expect(await check(shop([attached('user/alice', FULL)], { declared: { unrelated: [FULL] } }))).toBe(2);
  });
});

test.each([{}, { type: 'any' }])(
  'a declared value keeps its JSON type in a variable with %j',
  async (block) => {
    const member: any = [
      'alicloud_ram_user_group_attachment',
      { for_each: '${toset(var.users)}', group_name: 'staff', user_name: '${each.key}' },
    ];
    const path = shop([...holds('group/staff', put('${var.topic}')), member], {
      declared: { vars: { users: ['ann', 'bob'], topic: 'orders' } },
      variable: { users: block, topic: block },
    });
    expect([await check(path, 'ann'), await check(path, 'eve')]).toEqual([0, 1]);
  },
);

test('a declared null gives the default of a variable that may not be null', async () => {
  const topic = { type: 'string', default: 'orders', nullable: false };
  expect(await check(shop(byVariable, { declared: { vars: { topic: null } }, variable: { topic } }))).toBe(0);
});

test('a declared null may switch a resource off', async () => {
  const optional = attached('user/${var.user}', FULL, { count: '${var.user != null ? 1 : 0}' });
  const path = shop([optional], {
    declared: { vars: { user: null } },
    variable: { user: { type: 'string' } },
  });
  const { code, out } = await cli(['snapshot', path]);
  expect([code, out]).toEqual([0, expect.not.stringContaining('user/null')]);
});

describe('dev and prod, with a variable each', () => {
  const environment = (name, topics, more = {}) =>
    stackOf([created('user/alice'), ...holds('user/alice', ...topics.map(put))], {
      variable: { env: { default: name } },
      ...more,
    });
  const app = (...prodTopics) =>
    stacks({
      dev: environment('dev', ['${var.env}_a', '${var.env}_b']),
      prod: environment('prod', ['${var.env}_a', ...prodTopics]),
    });
  const [old, next] = [app(), app('${var.env}_b')];
  const each = ['--var', 'dev:env=dev', '--var', 'prod:env=prod'];

  test('one value for all is refused where the defaults differ', async () => {
    expect(await cli(['diff', old, next, '--var', 'env=prod'])).toMatchObject({
      code: 2,
      err: expect.stringContaining('--var dev:env=VALUE'),
    });
  });

  test('one value for all is taken where the defaults are equal, and a value for one stack wins over it', async () => {
    const path = stacks({ dev: environment('x', ['${var.env}']), prod: environment('x', ['${var.env}']) });
    const listed = async (...flags) =>
      (await cliJson('who-can', path, ...onTopic(), '--var', 'env=orders', ...flags)).principals.map(
        (one) => one.principal,
      );
    expect(await listed()).toEqual(['user/alice@stack-dev', 'user/alice@stack-prod']);
    expect(await listed('--var', 'dev:env=logs')).toEqual(['user/alice@stack-prod']);
  });

  test('with a value for each stack, the gain is in prod', async () => {
    const { code, principals } = await cliJson('diff', old, next, ...each);
    expect([code, principals.map(({ principal }) => principal)]).toEqual([1, ['user/alice@stack-prod']]);
    expect(JSON.stringify(principals)).toContain('prod_b');
  });

  test('a hint asks for a value for each stack', async () => {
    expect((await cli(['who-can', old, ...onTopic('PutRecords', 'prod_a')])).out).toContain(
      '--var dev:env=VALUE --var prod:env=VALUE',
    );
  });

  test('--stack reads only the stacks that it names', async () => {
    expect(await diff(old, next, '--stack', 'dev')).toBe(0);
    expect(await diff(old, next, '--stack', 'prod', '--var', 'env=prod')).toBe(1);
    expect(await diff(old, next, '--stack', 'prod', '--stack', 'dev', ...each)).toBe(1);
  });

  test.each([
    ['--stack', 'live'],
    ['--var', 'live:env=prod'],
  ])('%s %s is refused, with the names of the stacks', async (...flags) => {
    expect(await cli(['diff', old, next, ...flags])).toMatchObject({
      code: 2,
      err: expect.stringContaining('Use one of dev, prod'),
    });
  });

  test('a module that dev declares unrelated stays a doubt in prod', async () => {
    const side = (version) => {
      const module = { vpc: { ...VPC.vpc, version } };
      return stacks({
        dev: environment('dev', ['a'], { module, declared: { unrelated: ['module.vpc'] } }),
        prod: environment('prod', ['a'], { module }),
      });
    };
    expect(await cliJson('diff', side('1'), side('2'))).toMatchObject({
      code: 3,
      doubts: [expect.stringContaining('prod/module.vpc')],
    });
  });
});

describe('the line in a hint settles its doubt', () => {
  const attach = (stack, policy_name, policy_type) =>
    ownResource(stack, 'alicloud_ram_user_policy_attachment', 'own', {
      user_name: 'alice',
      policy_name,
      policy_type,
    });
  const DOUBTS = {
    'a variable': (stack) =>
      publish(stack, { topics: [new TerraformVariable(stack, 'topic', {}).stringValue] }),
    'a variable with a dash': (stack) =>
      publish(stack, { topics: [new TerraformVariable(stack, 'my-topic', {}).stringValue] }),
    'a module': (stack) => new TerraformHclModule(stack, 'vpc', VPC.vpc),
    'a policy from elsewhere': (stack) => attach(stack, 'legacy', 'Custom'),
    'a system policy': (stack) => attach(stack, 'AliyunFutureAccess', 'System'),
    'a Deny in another stack': (stack) => {
      if (stack.node.id === 'dev') {
        publish(stack);
      } else {
        new DataHubDeny(stack, 'deny', {
          principals: alice,
          operations: [Operation.PUT_RECORDS],
          project: 'shop',
          topics: ['orders'],
        });
      }
    },
  };

  function build(add, line = '') {
    const app = new App({ outdir: scratch() });
    const both = ['dev', 'prod'].map((id) => newStack(id, app));
    for (const stack of both) {
      publish(stack, { topics: ['logs'] });
      add(stack);
      new Function('DataHubReview', 'stack', 'VALUE', line)(DataHubReview, stack, 'orders');
    }
    app.synth();
    return { path: app.outdir, dev: both[0] };
  }
  const lineIn = (text) => /DataHubReview\.set\(stack, \{.*?\}\)/.exec(text)![0];

  test.each(Object.keys(DOUBTS))('%s, in the command', async (name) => {
    const ask = (line?) => cli(['who-can', build(DOUBTS[name], line).path, ...onTopic()]);
    const { code, out } = await ask();
    expect(code).toBe(3);
    expect(await ask(lineIn(out))).toMatchObject({ code: 0 });
  });

  test.each(Object.keys(DOUBTS).slice(0, -1))('%s, in StackAccess', (name) => {
    const request = { operation: Operation.PUT_RECORDS, project: 'shop', topic: 'orders' };
    const ask = (line?) =>
      StackAccess.of(build(DOUBTS[name], line).dev).ask(Principal.user('alice'), request);
    expect(ask().answer).toBe('DEPENDS');
    expect(ask(lineIn(JSON.stringify(ask()))).answer).toBe(name.includes('variable') ? 'ALLOWED' : 'DENIED');
  });

  test('a new module, in diff, where the hint says that both sides need the line', async () => {
    const compare = (oldLine?, line?) =>
      cli(['diff', build(() => {}, oldLine).path, build(DOUBTS['a module'], line).path]);
    const { code, out } = await compare();
    expect([code, out]).toEqual([3, expect.stringContaining('on both sides')]);
    expect((await compare('', lineIn(out))).code).toBe(3);
    expect((await compare(lineIn(out), lineIn(out))).code).toBe(0);
  });
});
