// These run for each row of the table, so a new key is tested as soon as it is added.
import { DataHubDeny, Operation } from '../../src';
import { CONDITION_PROPS, PARENT_PROP } from '../../src/ram/condition-props';
import { cli, file } from '../support/cli';
import { imported } from '../support/imported';
import { alice, newStack, publish, statementsOf, synthesized } from '../support/stacks';

const REQUEST = '--operation PutRecords --region cn-hangzhou --project shop --topic orders'.split(' ');

describe.each(
  Object.entries(CONDITION_PROPS).flatMap(([effect, props]) =>
    props.map((prop) => [prop.path, effect, prop]),
  ),
)('%s', (_path, effect: any, prop: any) => {
  // The fix of each rule quotes a legal value.
  const example = prop.family === 'Bool' ? 'true' : /"([^"]+)"/.exec(prop.rule.fix)![1];
  const value = { Bool: true, Date: example }[prop.family] ?? [example];

  function config() {
    const stack = newStack();
    const limit = { [PARENT_PROP[effect]]: { [prop.name]: value } };
    publish(stack, effect === 'Allow' ? limit : {});
    if (effect === 'Deny') {
      const scope = { operations: [Operation.PUT_RECORDS], project: 'shop', topics: ['orders'] };
      new DataHubDeny(stack, 'deny', { principals: alice, ...scope, ...limit });
    }
    return synthesized(stack);
  }

  test('is imported as the same prop, which writes the same statements', async () => {
    const original = config();
    const { exitCode, code, resources } = await imported(original);
    expect(exitCode).toBe(0);
    expect(code).toContain(`${PARENT_PROP[effect]}: { ${prop.name}: `);
    expect(statementsOf(resources)).toEqual(statementsOf(original.resource));
  });

  test('leaves the answer of check open until its flag gives a value', async () => {
    const path = file(config());
    const flag = `--${prop.request.prop.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
    expect(await cli(['check', path, ...REQUEST])).toMatchObject({
      code: 3,
      out: expect.stringContaining(flag),
    });
    expect((await cli(['check', path, ...REQUEST, flag, example])).code).toBe(0);
  });
});
