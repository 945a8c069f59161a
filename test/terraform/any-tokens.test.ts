// The tokens that CDKTF types as `any`, such as `variable.value`, and the workspace, which has no token.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  App,
  Aspects,
  TerraformHclModule,
  TerraformLocal,
  TerraformStack,
  TerraformVariable,
  Testing,
} from 'cdktf';
import { Construct } from 'constructs';
import * as lib from '../../src';
import { scratch } from '../support/scratch';
import { newStack, policiesOf, publish, resourcesOf } from '../support/stacks';
import {
  applyFolder,
  describeWithTerraform,
  TERRAFORM,
  TERRAFORM_ENV,
  withBuiltIns,
  writeConfig,
} from '../support/terraform';

const SOURCES = {
  'variable.value': (stack, id) => new TerraformVariable(stack, id, {}),
  'local.expression': (stack, id) => {
    const local = new TerraformLocal(stack, id, `\${var.${id}}`);
    return { value: local.expression, stringValue: local.asString, listValue: local.asList };
  },
  'module.get': (stack, id) => {
    const module = new TerraformHclModule(stack, id, { source: 'example/names/alicloud' });
    return {
      value: module.get('out'),
      stringValue: module.getString('out'),
      listValue: module.getList('out'),
    };
  },
};

test.each(Object.entries(SOURCES))('%s gives the same as a typed token, in every prop', (_name, source) => {
  function output(typed) {
    const stack = new TerraformStack(Testing.app(), 'shop');
    const text = (id) => source(stack, id)[typed ? 'stringValue' : 'value'];
    new lib.AlicloudProvider(stack, 'alicloud', {
      region: text('region'),
      profile: text('profile'),
      assumeRole: { roleArn: text('deployer') },
    });
    lib.DataHubDefaults.set(stack, {
      accountId: text('account'),
      policyNamePrefix: text('prefix'),
      tags: { a: text('tag') },
    });
    new lib.ConsumerGrant(stack, 'grant', {
      principals: [lib.Principal.user(text('user'))],
      project: text('project'),
      topic: text('topic'),
      subscriptionIds: [text('id')],
      conditions: { sourceIps: source(stack, 'ips')[typed ? 'listValue' : 'value'], notAfter: text('end') },
    });
    const project = new lib.Project(stack, 'p', { name: text('name'), comment: text('comment') });
    const role = new lib.Role(stack, 'r', {
      name: text('role'),
      assumedBy: [lib.Trust.account(text('partner'))],
    });
    lib.Topic.fromName(stack, 't', project, text('existing')).grantPublish(role);
    return Testing.synth(stack);
  }
  expect(output(false)).toBe(output(true));
});

test.each([
  ['topics', 'topics (a token) is a list token'],
  ['principals', 'principals (a token) is not a list'],
  ['conditions', 'conditions (a token) is not an object'],
  ['mode', 'mode (a token) is not a PubSubMode'],
])('a token for %s is refused, without its insides', (prop, message) => {
  const stack = newStack();
  expect(() => publish(stack, { [prop]: new TerraformVariable(stack, 'v', {}).value })).toThrow(message);
});

test('a map token that is spread into other tags is refused with the form that works', () => {
  const stack = newStack();
  const tags = { ...new TerraformLocal(stack, 'tags', '${var.tags}').asStringMap, team: 'shop' };
  expect(() => lib.DataHubDefaults.set(stack, { tags })).toThrow('Pass Fn.merge');
});

test('any other expression in a name is refused with the form that works', () => {
  expect(() => publish(newStack(), { project: 'shop_${var.env}' })).toThrow(
    'For a Terraform expression, pass a token',
  );
});

test('a wrapper construct and a new prefix keep the address of the first policy, which keeps its name', () => {
  const policies = (wrapped) => {
    const app = new App({ outdir: scratch() });
    const stack = newStack('shop', (wrapped ? new Construct(app, 'platform') : app) as App);
    if (wrapped) lib.DataHubDefaults.set(stack, { policyNamePrefix: 'new' });
    publish(stack);
    return Object.entries<any>(resourcesOf(stack).alicloud_ram_policy).map(([id, { lifecycle }]) => [
      id,
      lifecycle,
    ]);
  };
  expect(policies(true)).toEqual([[policies(false)[0][0], { ignore_changes: ['policy_name'] }]]);
});

test('a prefix that the app fixes gives the names of the literal', () => {
  const nameWith = (prefix) => {
    const stack = newStack();
    lib.DataHubDefaults.set(stack, { policyNamePrefix: prefix(stack) });
    publish(stack);
    return policiesOf(resourcesOf(stack))[0].policy_name;
  };
  expect(nameWith((stack) => new TerraformLocal(stack, 'l', 'dev').asString)).toBe(nameWith(() => 'dev'));
});

describeWithTerraform('evaluated by Terraform', () => {
  const policyOf = ({ inputs }) => inputs.find((input) => input.policy_document);
  function folderWith(stack) {
    const folder = scratch();
    writeConfig(folder, withBuiltIns(JSON.parse(Testing.synth(stack))));
    return folder;
  }

  test('each workspace has its own project and its own policy name', () => {
    const stack = newStack(`s${'x'.repeat(120)}`);
    lib.DataHubDefaults.set(stack, { policyNamePrefix: 'datahub-${terraform.workspace}' });
    publish(stack, { project: 'shop_${terraform.workspace}' });
    const folder = folderWith(stack);
    for (const workspace of ['dev', 'a'.repeat(24)]) {
      expect(
        spawnSync(TERRAFORM, ['workspace', 'new', workspace], { cwd: folder, env: TERRAFORM_ENV }).status,
      ).toBe(0);
      const { policy_name, policy_document } = policyOf(applyFolder(folder));
      expect(policy_name).toMatch(new RegExp(`^datahub-${workspace}-sx+-[0-9a-f]{10}$`));
      expect(policy_name.length).toBeLessThanOrEqual(111);
      expect(policy_document).toContain(`projects/shop_${workspace}/topics/orders"`);
    }
  });

  test('a whole map of tags is merged with those that are written out', () => {
    const stack = newStack();
    const owner = new TerraformVariable(stack, 'owner', {}).stringValue;
    lib.DataHubDefaults.set(stack, { tags: new TerraformVariable(stack, 'tags', {}).value });
    lib.DataHubDefaults.set(App.of(stack), { tags: { 'a "b"': '${1} \\ "q"', team: 'shop' } });
    Aspects.of(stack).add({
      visit: (node: any) => 'tagsInput' in node && (node.tags = { ...node.tagsInput, owner }),
    });
    publish(stack);
    const values = { tags: { team: 'other', env: 'dev' }, owner: 'ann' };
    const expected = { 'a "b"': '${1} \\ "q"', team: 'shop', env: 'dev', owner: 'ann' };
    expect(policyOf(applyFolder(folderWith(stack), values)).tags).toEqual(expected);

    const [line] = /^tags = .*$/m.exec(Testing.synthHcl(stack))!;
    const folder = scratch();
    writeFileSync(
      join(folder, 'main.tf'),
      `variable "tags" {}\nvariable "owner" {}\nresource "terraform_data" "a" {\ninput = {\n${line}\n}\n}`,
    );
    expect(applyFolder(folder, values).inputs).toEqual([{ tags: expected }]);
  });
});
