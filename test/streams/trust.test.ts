import { App, Lazy, TerraformVariable, Testing } from 'cdktf';
import { blockOf } from './support';
import { Role, Trust } from '../../src';
import { scratch } from '../support/scratch';
import { newStack, resourcesOf, synthesized } from '../support/stacks';
import { applyFolder, describeWithTerraform, withBuiltIns, writeConfig } from '../support/terraform';

const POD = {
  providerArn: 'acs:ram::1:oidc-provider/ack-rrsa-c1',
  issuer: 'https://oidc.example.com/c1',
  namespace: 'shop',
  name: 'checkout',
};

function statementsOf(...assumedBy) {
  const stack = newStack();
  const role = new Role(stack, 'role', { name: 'role', assumedBy });
  return JSON.parse(blockOf(resourcesOf(stack), role).document).Statement;
}

test.each([
  ['a service', Trust.service('fc.aliyuncs.com'), { Service: ['fc.aliyuncs.com'] }, undefined],
  ['an account', Trust.account('22'), { RAM: ['acs:ram::22:root'] }, undefined],
  [
    'a role, as its ARN has it',
    Trust.account('22', { role: 'ETL' }),
    { RAM: ['acs:ram::22:role/etl'] },
    undefined,
  ],
  [
    'a user with an external id',
    Trust.account('22', { user: 'Ann', externalId: 'k-1' }),
    { RAM: ['acs:ram::22:user/Ann'] },
    { 'sts:ExternalId': 'k-1' },
  ],
  [
    'the pods of one service account',
    Trust.serviceAccount(POD),
    { Federated: [POD.providerArn] },
    {
      'oidc:aud': 'sts.aliyuncs.com',
      'oidc:iss': POD.issuer,
      'oidc:sub': 'system:serviceaccount:shop:checkout',
    },
  ],
])('a role trusts %s, and nobody else', (_name, trust, Principal, StringEquals) => {
  expect(statementsOf(trust)).toEqual([
    { Effect: 'Allow', Action: 'sts:AssumeRole', Principal, Condition: StringEquals && { StringEquals } },
  ]);
});

test("one trust's external id is not asked of another, and order and repeats change nothing", () => {
  const [partner, service] = [Trust.account('22', { externalId: 'k-1' }), Trust.service('fc.aliyuncs.com')];
  const statements = statementsOf(partner, service);
  expect(statements.map(({ Condition }) => Condition !== undefined)).toEqual([true, false]);
  expect(statementsOf(service, partner, service)).toEqual(statements);
});

test.each([
  ['assumedBy[0] "*" is not a service', Trust.service('*')],
  ['assumedBy[0] "fc" is not a service', Trust.service('fc')],
  ['assumedBy[0].accountId "*" is not an account id', Trust.account('*')],
  ['assumedBy[0].accountId "" is not an account id', Trust.account('')],
  ['assumedBy[0].user "" is not a RAM user name', Trust.account('22', { user: '' })],
  ['assumedBy[0].role "*" is not a RAM role name', Trust.account('22', { role: '*' })],
  ['assumedBy[0] has both user and role', Trust.account('22', { user: 'a', role: 'b' })],
  ['assumedBy[0].externalId is not an external id', Trust.account('22', { externalId: '' })],
  ['assumedBy[0].externalId is not an external id', Trust.account('22', { externalId: 'a secret' })],
  ['assumedBy[0].externalId is not an external id', Trust.account('22', { externalId: 'x'.repeat(1225) })],
  ['assumedBy[0].externalId is undefined, which would widen', Trust.account('22', { externalId: undefined })],
  ['assumedBy[0].options.externalID is not a prop', Trust.account('22', { externalID: 'k-1' } as any)],
  ['assumedBy[0].namespace "*" is not a name', Trust.serviceAccount({ ...POD, namespace: '*' })],
  ['assumedBy[0].name undefined is not a name', Trust.serviceAccount({ ...POD, name: undefined } as any)],
  ['assumedBy[0].issuer "" is not an issuer', Trust.serviceAccount({ ...POD, issuer: '' })],
  [
    'assumedBy[0].providerArn "acs:ram::1:root" is not',
    Trust.serviceAccount({ ...POD, providerArn: 'acs:ram::1:root' }),
  ],
])('%s', (message, trust) => {
  expect(() => statementsOf(trust)).toThrow(`shop/role: ${message}`);
});

test('a trust keeps the options that it was given, if a loop changes them later', () => {
  const options = { externalId: '' };
  const trusts = ['22', '33'].map((id) =>
    Trust.account(id, Object.assign(options, { externalId: `of-${id}` })),
  );
  expect(statementsOf(...trusts).map(({ Condition }) => Condition.StringEquals['sts:ExternalId'])).toEqual([
    'of-22',
    'of-33',
  ]);
});

test('a trust keeps a limit that is a getter of a class', () => {
  class Partner {
    get externalId() {
      return 'k-1';
    }
  }
  expect(statementsOf(Trust.account('22', new Partner()))[0].Condition).toEqual({
    StringEquals: { 'sts:ExternalId': 'k-1' },
  });
});

test('a number token in the text of an external id stays a token', () => {
  const stack = newStack();
  const externalId = `k${new TerraformVariable(stack, 'n', {}).numberValue}`;
  const role = new Role(stack, 'role', { name: 'role', assumedBy: [Trust.account('22', { externalId })] });
  expect(blockOf(resourcesOf(stack), role).document).toContain('join("", ["k", regex("^.+$", var.n)])');
});

test('the order of trusts from variables changes nothing', () => {
  const document = (ids) => {
    const stack = newStack();
    const assumedBy = ids.map((id) => Trust.account(new TerraformVariable(stack, id, {}).stringValue));
    const role = new Role(stack, 'role', { name: 'role', assumedBy });
    return blockOf(resourcesOf(stack), role).document;
  };
  expect(document(['b', 'a'])).toBe(document(['a', 'b']));
});

test('a trust may come from another stack, without a warning from CDKTF', () => {
  const base = newStack('base');
  const team = newStack('team', App.of(base));
  const assumedBy = [Trust.account(new TerraformVariable(base, 'partner', {}).stringValue)];
  const role = new Role(team, 'role', { name: 'role', assumedBy });
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  try {
    expect(blockOf(synthesized(team).resource, role).document).toContain(', data.terraform_remote_state.');
    expect(warn).not.toHaveBeenCalled();
  } finally {
    warn.mockRestore();
  }
});

describeWithTerraform('from variables', () => {
  const good = { service: 'fc.aliyuncs.com', account: '22', user: 'ann', externalId: 'k-1', ...POD };

  function apply(values) {
    const stack = newStack();
    const [service, account, user, externalId, providerArn, issuer, namespace, name] = Object.keys(good).map(
      (id) => new TerraformVariable(stack, id, {}).stringValue,
    );
    const assumedBy = [
      Trust.service(service),
      Trust.account(account, { user, externalId }),
      Trust.serviceAccount({ providerArn, issuer, namespace, name }),
    ];
    new Role(stack, 'role', { name: 'role', assumedBy });
    const folder = scratch();
    writeConfig(folder, withBuiltIns(JSON.parse(Testing.synth(stack))));
    return applyFolder(folder, values);
  }

  test('a trust is the same as from literals', () => {
    expect(JSON.parse(apply(good).inputs[0].document).Statement).toEqual(
      statementsOf(
        Trust.service(good.service),
        Trust.account('22', { user: 'ann', externalId: 'k-1' }),
        Trust.serviceAccount(POD),
      ),
    );
  });

  test.each(['', '*', 'a","*'])('%j fails the plan, in each place', (value) => {
    const { error } = apply(Object.fromEntries(Object.keys(good).map((key) => [key, value])));
    expect(error!.match(/Call to function "regex" failed/g)).toHaveLength(Object.keys(good).length);
  });

  function applyExternalId(externalId, id) {
    const stack = newStack();
    const variable = new TerraformVariable(stack, 'id', {}).stringValue;
    const assumedBy = [Trust.account('22', { externalId: externalId(variable) })];
    new Role(stack, 'role', { name: 'role', assumedBy });
    const folder = scratch();
    writeConfig(folder, withBuiltIns(JSON.parse(Testing.synth(stack))));
    return applyFolder(folder, { id });
  }

  test('an empty one fails the plan also beside text', () => {
    expect(applyExternalId((id) => `partner-${id}`, '').error).toContain('Call to function "regex" failed');
  });

  test('a Lazy without a value fails the plan', () => {
    const unset = Lazy.stringValue({ produce: () => undefined });
    expect(applyExternalId(() => unset, '7').error).toContain('Call to function "regex" failed');
  });

  test('text, a Lazy and a variable make one value', () => {
    const lazy = Lazy.stringValue({ produce: () => 'acme' });
    const [{ document }] = applyExternalId((id) => `partner-${lazy}-${id}`, '7').inputs;
    expect(JSON.parse(document).Statement[0].Condition.StringEquals['sts:ExternalId']).toBe('partner-acme-7');
  });
});
