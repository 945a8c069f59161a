import { App, TerraformProvider, TerraformStack, TerraformVariable, Testing } from 'cdktf';
import { AlicloudProvider } from '../../src';
import { allowed } from '../support/reference';
import { scratch } from '../support/scratch';
import { newStack, publish, statementsOf, synthesized } from '../support/stacks';

const bareStack = () => new TerraformStack(new App({ outdir: scratch() }), 'shop');
const pinOf = (stack) => synthesized(stack).terraform.required_providers.alicloud.version;

function generated(stack) {
  const terraformGeneratorMetadata = { providerName: 'alicloud', providerVersion: '1.250.0' };
  new (TerraformProvider as any)(stack, 'generated', {
    terraformResourceType: 'alicloud',
    terraformGeneratorMetadata,
  });
}

test.each(['1.289.0', '= 1.246', '~> 1.246', '>= 1.250.0, < 2.0.0', '>= 1.0, ~> 1.289.0', '2.0.0-beta4'])(
  'the version %j is written as it is',
  (version) => {
    const stack = bareStack();
    new AlicloudProvider(stack, 'alicloud', { version });
    expect(pinOf(stack)).toBe(version);
  },
);

test.each(['1.245.9', '1.99.0', '~> 1.200', '>= 1', '< 2.0.0', '!= 1.250.0'])(
  'the version %j is refused',
  (version) => {
    expect(() => new AlicloudProvider(bareStack(), 'alicloud', { version })).toThrow(
      'admits providers before 1.246.0',
    );
  },
);

test('a version must be a constraint in plain text', () => {
  const stack = bareStack();
  for (const version of ['', 'latest', '^1.289.0', new TerraformVariable(stack, 'v', {}).stringValue]) {
    expect(() => new AlicloudProvider(stack, 'alicloud', { version })).toThrow('is not a version constraint');
  }
});

test('without a version, the minimum holds', () => {
  expect(pinOf(newStack())).toBe('>= 1.246.0');
});

test.each([
  ['a generated provider', generated, '1.250.0'],
  ['ours', (stack) => new AlicloudProvider(stack, 'ours', { version: '~> 1.289' }), '~> 1.289'],
])('an alias keeps the pin of %s, in JSON and in HCL', (_name, pinned, version) => {
  const stack = bareStack();
  new AlicloudProvider(stack, 'before', { alias: 'before' });
  pinned(stack);
  new AlicloudProvider(stack, 'after', { alias: 'after' });
  expect(pinOf(stack)).toBe(version);
  expect(Testing.synthHcl(stack)).toContain(`version = "${version}"`);
});

test('two different pins are refused', () => {
  const stack = bareStack();
  generated(stack);
  new AlicloudProvider(stack, 'eu', { alias: 'eu', version: '1.289.0' });
  expect(() => pinOf(stack)).toThrow('ask for "1.250.0" and "1.289.0"');
});

test("CDKTF's matcher finds the provider", () => {
  const has = (region) =>
    Testing.toHaveProviderWithProperties(Testing.synth(newStack()), AlicloudProvider.tfResourceType, {
      region,
    });
  expect([has('cn-hangzhou'), has('cn-beijing')]).toEqual([true, false]);
});

test('a grant with a region needs no provider in synthScope, but does in a synthesis', () => {
  const { resource } = JSON.parse(
    Testing.synthScope((scope) => void publish(scope, { region: 'cn-hangzhou' })),
  );
  expect(allowed(statementsOf(resource))).toEqual(['GetTopic', 'ListShard', 'PutRecords']);

  const stack = bareStack();
  publish(stack, { region: 'cn-hangzhou' }, 'grant');
  expect(() => synthesized(stack)).toThrow(
    'shop/grant: provider is left out, and the stack has no alicloud provider',
  );
});
