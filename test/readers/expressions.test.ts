// Our evaluation of expressions against Terraform's own.
import { Evaluator } from '../../src/readers/stacks/hcl/evaluator';
import { scratch } from '../support/scratch';
import { applyFolder, describeWithTerraform, writeConfig } from '../support/terraform';

const locals = { env: 'Prod', names: ['b', 'a', 'b'], owners: { shop: 'ann', 'a b': 'bob' }, on: true };
const EXPRESSIONS = [
  '"${lower(local.env)}_${upper("x")}"',
  'local.env == "Prod" ? local.names[1] : "no"',
  '(local.on != true) ? 1 : 2',
  'local.owners["a b"]',
  'local.names.0',
  '[for name in sort(local.names) : format("%s-%s", name, local.owners.shop)]',
  'join(",", toset(concat(local.names, ["c"])))',
  'element(local.names, 4)',
  'lookup(local.owners, "none", "nobody")',
  'keys(merge(local.owners, { z = 1, (local.env) = 2 }))',
  'split("-", replace("a_b-c", "_", "-"))',
  'trimsuffix(regex("^[a-z/0-9]+$", "abc/32"), "/32")',
  'tostring(length(local.names))',
  'jsonencode({ a = [local.on, null, "q\\"x"] })',
];

describeWithTerraform('an expression that we work out', () => {
  test('has the value that Terraform gives it', () => {
    const folder = scratch();
    const input = Object.fromEntries(EXPRESSIONS.map((source, index) => [`e${index}`, `\${${source}}`]));
    writeConfig(folder, { locals, resource: { terraform_data: { all: { input } } } });
    const ours = new Evaluator('', { locals }, {}, () => []).value(input);
    expect(applyFolder(folder)).toEqual({ inputs: [ours] });
  });
});
