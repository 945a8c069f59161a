// As with the alias `cdktf@npm:cdktn`, the library has a copy of the core that is not the app's.
import { Construct } from 'constructs';
import { scratch } from '../support/scratch';
import { synthesized } from '../support/stacks';

function libraryOn(name) {
  let lib;
  jest.isolateModules(() => {
    const copy = jest.requireActual(name);
    jest.doMock('cdktf', () => copy);
    lib = jest.requireActual('../../src');
  });
  jest.dontMock('cdktf');
  return lib;
}

function messageOf(work) {
  try {
    work();
  } catch (error) {
    return (error as Error).message;
  }
  throw new Error('Nothing was thrown.');
}

describe.each(['cdktf', 'cdktn'])('on %s', (name) => {
  const core = jest.requireActual(name);
  const lib = libraryOn(name);
  const { set } = lib.DataHubReview;
  const declared = (stack) => stack.toTerraform()['//']['datahub-access'];
  const variable = (scope, id, config = {}) => new core.TerraformVariable(scope, id, config);
  const hclModule = (scope, id) => new core.TerraformHclModule(scope, id, { source: 'alibaba/vpc/alicloud' });
  const resource = (scope, id, terraformResourceType = 'alicloud_vpc') =>
    new core.TerraformResource(scope, id, { terraformResourceType });
  const grant = (scope, user = 'alice') =>
    new lib.PubSubGrant(scope, 'grant', {
      principals: [lib.Principal.user(user)],
      project: 'shop',
      topics: ['a'],
    });

  function newStack(scope, id) {
    const stack = new core.TerraformStack(scope, id);
    new lib.AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
    return stack;
  }

  let app, prod;
  beforeEach(() => {
    app = new core.App({ outdir: scratch() });
    prod = newStack(app, 'prod');
  });

  // Later releases must read this. Never change it.
  test('the stored format is version 1, the same before and after synthesis', () => {
    variable(prod, 'zones');
    variable(prod, 'env');
    const unrelated = [hclModule(prod, 'vpc'), 'AliyunOSSFullAccess', 'module.vpc'];
    set(prod, { unrelated, vars: { zones: [1, 2], env: 'prod' }, account: 'prod' });
    const stored =
      '{"version":1,"account":"prod","vars":{"env":"prod","zones":[1,2]},' +
      '"unrelated":["AliyunOSSFullAccess","module.vpc"]}';
    expect(JSON.stringify(declared(prod))).toBe(stored);
    expect(synthesized(prod)['//']['datahub-access']).toEqual(JSON.parse(stored));
  });

  test('what is not declared has no key', () => {
    const dev = newStack(app, 'dev');
    set(prod, { account: 1234567890123456, vars: {}, unrelated: [] });
    expect(declared(prod)).toStrictEqual({ version: 1, account: '1234567890123456' });
    expect(Object.keys(dev.toTerraform()['//'])).toEqual(['metadata', 'outputs']);
    set(dev, {});
    expect(Object.keys(synthesized(dev)['//'])).toEqual(['metadata', 'outputs']);
  });

  test('it changes no resource, and puts nothing of the user into the telemetry', () => {
    const [plain, withSettings] = [false, true].map((declares) => {
      const own = new core.App({ outdir: scratch() });
      if (declares) set(own, { account: 'private', vars: { env: 'private' }, unrelated: ['module.private'] });
      const stack = newStack(own, 'shop');
      variable(stack, 'env');
      const user = resource(stack, 'user', 'alicloud_ram_user');
      user.addOverride('name', 'alice');
      grant(stack, user.getStringAttribute('name'));
      new core.LocalBackend(stack, { path: 'state' });
      return synthesized(stack);
    });
    expect(withSettings['//']['datahub-access'].account).toBe('private');
    expect({ ...withSettings, '//': 0 }).toEqual({ ...plain, '//': 0 });
    expect(JSON.stringify(withSettings['//'].metadata)).not.toContain('private');
  });

  test("an app's settings reach stacks that are made later, at any depth, and those can still set context", () => {
    set(app, { account: 'main' });
    const late = new core.TerraformStack(new Construct(app, 'stage'), 'late');
    late.node.setContext('key', 'value');
    const nested = new core.TerraformStack(late, 'nested');
    for (const stack of [prod, late, nested]) {
      expect(declared(stack)).toEqual({ version: 1, account: 'main' });
    }
    expect(nested.node.tryGetContext('key')).toBe('value');
    expect(late.toTerraform()['//'].metadata.version).toBe(prod.toTerraform()['//'].metadata.version);
  });

  test('a stack that the settings did not reach fails the synthesis', () => {
    set(app, { account: 'main' });
    const stage = new Construct(app, 'stage');
    stage.node.setContext('cdktfVersion', '0.21.0');
    newStack(stage, 'late');
    expect(() => app.synth()).toThrow('did not reach the stack "stage/late"');
  });

  test("a stack's account and values win over the app's, and unrelated adds up", () => {
    const [dev, bare] = [newStack(app, 'dev'), newStack(app, 'bare')];
    for (const stack of [dev, prod]) variable(stack, 'env');
    set(prod, { account: 'prod', vars: { env: null }, unrelated: ['b'] });
    set(app, { account: 'main', vars: { env: 'dev' }, unrelated: ['a', hclModule(dev, 'vpc')] });
    expect([prod, dev, bare].map(declared)).toEqual([
      { version: 1, account: 'prod', vars: { env: null }, unrelated: ['a', 'b'] },
      { version: 1, account: 'main', vars: { env: 'dev' }, unrelated: ['a', 'module.vpc'] },
      { version: 1, account: 'main', unrelated: ['a'] },
    ]);
  });

  test('calls add up, also from two copies of the library, and may repeat a value', () => {
    const other = libraryOn(name).DataHubReview;
    variable(prod, 'tags');
    set(app, { unrelated: ['a'] });
    other.set(app, { unrelated: ['b'] });
    set(prod, { account: '12', vars: { tags: { x: 1, y: 2 } } });
    other.set(prod, { account: 12, vars: { tags: { y: 2, x: 1 } }, unrelated: ['c'] });
    expect(declared(prod)).toEqual({
      version: 1,
      account: '12',
      vars: { tags: { x: 1, y: 2 } },
      unrelated: ['a', 'b', 'c'],
    });
  });

  test('two values on one scope are an error that quotes both, and a refused call leaves nothing', () => {
    variable(prod, 'env');
    set(prod, { account: 'one', vars: { env: 'a' } });
    expect(() => set(prod, { account: 'two', unrelated: ['x'] })).toThrow(
      'prod: DataHubReview: account is set twice, to "one" and to "two"',
    );
    expect(declared(prod)).toEqual({ version: 1, account: 'one', vars: { env: 'a' } });
    set(prod, { vars: { env: 'b' } });
    expect(() => app.synth()).toThrow('prod: DataHubReview: vars.env is set twice, to "a" and to "b"');
  });

  test('text stays text, and a later change to the object does not count', () => {
    const json = '{"a.b":"${var.x} $${y} %{if} \\"}","__proto__":{"n":null},"${k}":[null,"",0,false,{},[]]}';
    const value = JSON.parse(json);
    variable(prod, 'odd');
    set(prod, { account: 'a.b', vars: { odd: value }, unrelated: ['module.a["${x}.y"]'] });
    value.later = 1;
    for (const stored of [declared(prod), synthesized(prod)['//']['datahub-access']]) {
      expect(Object.entries(stored.vars.odd).sort()).toEqual(Object.entries(JSON.parse(json)).sort());
      expect(stored).toMatchObject({ account: 'a.b', unrelated: ['module.a["${x}.y"]'] });
    }
  });

  test.each([
    '',
    '-a',
    'a b',
    'a'.repeat(65),
    'default',
    'stack-a',
    'profile-a',
    'credentials-a',
    -1,
    1.5,
    2 ** 53,
    null,
  ])('the account %j is refused', (account) =>
    expect(() => set(prod, { account })).toThrow(`account ${JSON.stringify(account)} is`),
  );

  test('tokens are refused, wherever they stand', () => {
    const env = variable(prod, 'env');
    const tokens = [env.stringValue, env.numberValue, env.listValue, env.value, `a-${env.numberValue}`];
    for (const token of [...tokens, core.Token.asStringMap(env.value), { [env.stringValue]: 1 }]) {
      expect(() => set(prod, { vars: { env: { deep: [token] } } })).toThrow('vars.env is a token');
    }
    expect(() => set(prod, { account: env.stringValue })).toThrow('account is a token');
    expect(() => set(prod, { unrelated: [resource(prod, 'net').fqn] })).toThrow('unrelated[0] is a token');
  });

  test('what JSON cannot hold is refused, and so are wrong props and scopes', () => {
    const cycle: unknown[] = [];
    cycle.push(cycle);
    for (const env of [undefined, NaN, new Date(), new Map(), () => 1, [undefined], cycle, prod]) {
      expect(() => set(prod, { vars: { env } })).toThrow('vars.env is not a JSON value');
    }
    expect(() => set(prod, { vars: ['env=prod'] })).toThrow('vars is not a plain object');
    expect(() => set(prod, { unrelated: 'module.vpc' })).toThrow('is not a list');
    expect(() => set(prod, { accountId: '1' })).toThrow('accountId is not a prop here');
    expect(() => set(new Construct(prod, 'team'), {})).toThrow('neither an app nor a stack');
  });

  test.each([
    ['a prop', () => variable(prod, 'key', { sensitive: true })],
    ['an override', () => variable(prod, 'key').addOverride('sensitive', true)],
    [
      'another stack',
      () => [variable(prod, 'key'), variable(newStack(app, 'z'), 'key', { sensitive: true })],
    ],
  ])('a variable that is made sensitive later, by %s, is refused without its values', (_, declare) => {
    set(app, { vars: { key: 'hunter1' } });
    set(app, { vars: { key: 'hunter2' } });
    declare();
    const message = messageOf(() => app.synth());
    expect(message).toContain('vars.key is a sensitive variable');
    expect(message).not.toContain('hunter');
  });

  test('a sensitive variable is refused on a stack, before synthesis too', () => {
    set(prod, { vars: { key: 'hunter1' } });
    variable(prod, 'key', { sensitive: true });
    expect(() => declared(prod)).toThrow('vars.key is a sensitive variable of prod');
  });

  test('a name that is no variable is an error that lists the real names', () => {
    variable(new Construct(prod, 'team'), 'env');
    set(app, { vars: { env: 'prod' } });
    expect(declared(prod)).toBeUndefined();
    expect(() => app.synth()).toThrow(
      /vars.env is not a variable of this app. Use one of team_env_[0-9A-F]{8}\./,
    );
    set(prod, { vars: { env: 'prod' } });
    expect(() => declared(prod)).toThrow(
      /vars.env is not a variable of this stack. Use one of team_env_[0-9A-F]{8}\./,
    );
  });

  test('constructs give their final addresses, and a parent gives what is in it', () => {
    const network = new Construct(prod, 'network');
    const vpc = hclModule(prod, 'vpc');
    set(prod, { unrelated: [network, vpc, prod.node.findChild('alicloud')] });
    vpc.overrideLogicalId('renamed');
    resource(new Construct(network, 'inner'), 'net').overrideLogicalId('net');
    new core.TerraformDataSource(network, 'z', { terraformResourceType: 'alicloud_zones' }).overrideLogicalId(
      'z',
    );
    new lib.AlicloudProvider(network, 'second', { region: 'cn-beijing', alias: 'second' });
    grant(network);
    resource(prod, 'outside');
    expect(synthesized(prod)['//']['datahub-access'].unrelated).toEqual([
      'alicloud_vpc.net',
      'data.alicloud_zones.z',
      'module.renamed',
      'provider.alicloud',
    ]);
  });

  test('a grant, a stack, and a construct from elsewhere cannot be unrelated', () => {
    const stage = new Construct(app, 'stage');
    const dev = newStack(stage, 'dev');
    const foreign = hclModule(newStack(new core.App({ outdir: scratch() }), 'x'), 'vpc');
    const random = new core.TerraformProvider(prod, 'random', { terraformResourceType: 'random' });
    for (const [scope, entry, problem] of [
      [prod, grant(prod), '"prod/grant" is a grant'],
      [app, prod, '"prod" is a whole stack'],
      [app, stage, '"stage" is not inside a stack'],
      [prod, hclModule(dev, 'vpc'), '"stage/dev/vpc" belongs to another stack'],
      [app, foreign, '"x/vpc" belongs to another app'],
      [prod, random, '"prod/random" is not an alicloud provider'],
      [prod, '', '"" is not a name or a construct'],
    ]) {
      expect(() => set(scope, { unrelated: [entry] })).toThrow(`unrelated[0] ${problem}`);
    }
  });

  test('a construct that is empty or removed is an error', () => {
    const network = new Construct(prod, 'network');
    set(prod, { unrelated: [network] });
    expect(() => declared(prod)).toThrow('"prod/network" has no module, resource or data source in it');
    resource(network, 'net');
    prod.node.tryRemoveChild('network');
    expect(() => declared(prod)).toThrow('"prod/network" was removed');
  });
});
