import { App, Lazy, TerraformLocal, TerraformVariable } from 'cdktf';
import * as lib from '../../src';
import { unknownValue } from '../../src/util/unknown';
import { scratch } from '../support/scratch';
import { newStack, ownResource, policiesOf, publish, resourcesOf, synthesized } from '../support/stacks';
import { applyFolder, describeWithTerraform, withBuiltIns, writeConfig } from '../support/terraform';

function inputsOf(stack) {
  const folder = scratch();
  writeConfig(folder, withBuiltIns(synthesized(stack)));
  const { error, inputs } = applyFolder(folder);
  expect(error).toBeUndefined();
  return Object.assign({}, ...inputs);
}

describeWithTerraform('evaluated by Terraform', () => {
  test('a number token works anywhere in a name', () => {
    const stack = newStack();
    const n = new TerraformVariable(stack, 'n', { type: 'number', default: 7 }).numberValue;
    lib.DataHubDefaults.set(stack, { tags: { shard: `${n}-${n}` } });
    publish(stack, {
      principals: [lib.Principal.user(`worker-${n}-e`)],
      topics: [`t1${n}0`, `u${n}*`],
      accountId: `${n}`,
      conditions: { sourceIps: [`10.${n}.0.0/16`] },
    });
    const arn = lib.DataHubArn.of(lib.ResourceForm.TOPIC, { region: '*', project: 'shop', topic: `t1${n}` });
    ownResource(stack, 'alicloud_own', 'own', { arn });
    const inputs = inputsOf(stack);
    const [{ Resource, Condition }] = JSON.parse(inputs.policy_document).Statement;
    expect(Resource.sort()).toEqual(
      ['t170', 'u7*'].map((topic) => `acs:dhs:cn-hangzhou:7:projects/shop/topics/${topic}`),
    );
    expect(Condition.IpAddress['acs:SourceIp']).toEqual(['10.7.0.0/16']);
    expect(inputs).toMatchObject({
      user_name: 'worker-7-e',
      tags: { shard: '7-7' },
      arn: expect.stringMatching(/topics\/t17$/),
    });
  });

  test('text that looks like our placeholder stays text', () => {
    const text = `a$${unknownValue('1 + 1', 0)}b`;
    const stack = newStack(`s${unknownValue('2+2', 0)}`, new App({ outdir: scratch() }));
    const tags = {
      [text]: text,
      lazy: Lazy.stringValue({ produce: () => text }),
      local: new TerraformLocal(stack, 'it', text).asString,
    };
    lib.DataHubDefaults.set(stack, { tags });
    publish(stack);
    const inputs = inputsOf(stack);
    expect(inputs.tags).toEqual({ [text]: text, lazy: text, local: text });
    expect(inputs.description.endsWith(stack.node.id)).toBe(true);
    expect(() => publish(stack, { topics: [text] })).toThrow('is not a DataHub topic name');
  });
});

test('a number that the app fixes is plain text, also as a bare number token', () => {
  const stack = newStack();
  const n = new TerraformLocal(stack, 'n', 7).asNumber;
  publish(stack, { topics: [`t${n}`] });
  expect(policiesOf(resourcesOf(stack))[0].policy_document).toContain('topics/t7"');
  publish(stack, { accountId: n });
  expect(policiesOf(resourcesOf(stack))[0].policy_document).toContain('cn-hangzhou:7:projects');
  expect(() => publish(new lib.SessionPolicy(), { region: '*', topics: [`t${n}`] })).toThrow('is a token');
});

const SECRET = 'hunter"2';

test.each<[any, string]>([
  [{ secretKey: SECRET }, 'secretKey is not a prop here'],
  [{ keys: [SECRET] }, 'keys is not a prop here'],
  [SECRET, 'props (text) is not an object'],
  [{ assumeRole: [SECRET] }, 'assumeRole (a list) is not an object'],
  [{ assumeRole: { roleArn: 'acs:ram::1:role/x', token: SECRET } }, 'assumeRole.token is not a prop here'],
  [
    { assumeRole: { roleArn: 'acs:ram::1:role/x', externalId: SECRET } },
    'assumeRole.externalId is not plain text',
  ],
])('the error for %j does not show the secret', (props, message) => {
  const make = () => new lib.AlicloudProvider(newStack(), 'second', props);
  expect(make).toThrow(`shop/second: ${message}`);
  expect(make).not.toThrow('hunter');
});
