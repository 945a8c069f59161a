import { App, Aspects, Fn, MigrateIds, ref, TerraformLocal, TerraformResource, Testing, Token } from 'cdktf';
import * as lib from '../../src';
import { range } from '../support/changes';
import { apply, faultsOf } from '../support/orders';
import { scratch } from '../support/scratch';
import { declareShop, Shop } from '../support/shop';
import { nameOf, newStack, ownResource, publish, synthesized, topicNames } from '../support/stacks';
import { describeWithTerraform } from '../support/terraform';

const { DataHubAccountAccess, DataHubDeny, Operation, Principal } = lib;

/** What replaces each attachment of one kind of principal. */
const triggersIn = (stack, kind = 'user') =>
  Object.values<any>(synthesized(stack).resource[`alicloud_ram_${kind}_policy_attachment`]).map(
    ({ lifecycle }) => lifecycle?.replace_triggered_by,
  );

const user = (stack, attributes = {}, config = {}) =>
  ownResource(stack, 'alicloud_ram_user', 'u', { name: 'alice', ...attributes }, config);

/** Gives a principal one custom policy, unless `props` says otherwise, and a system policy. */
function grantBoth(stack, principal, props = {}) {
  const principals = [principal];
  new DataHubAccountAccess(stack, `all${stack.node.children.length}`, {
    principals,
    level: 'READ_ONLY' as any,
  });
  return publish(stack, { principals, ...props });
}

function triggersFor(name: (stack) => unknown, props = {}) {
  const stack = newStack();
  grantBoth(stack, Principal.user(Token.asString(name(stack))), props);
  return triggersIn(stack);
}

const instance = (attributes, key) => (stack) => {
  user(stack, attributes);
  return ref(`alicloud_ram_user.u[${key}].name`, stack);
};

describe('attachments are replaced with their principal', () => {
  test.each([
    ['user', 'alicloud_ram_user', 'name'],
    ['group', 'alicloud_ram_group', 'group_name'],
    ['role', 'alicloud_ram_role', 'id'],
    ['role', 'alicloud_resource_manager_role', 'role_name'],
  ])('for the %s %s, named by its %s', (kind, type, attribute) => {
    const stack = newStack();
    grantBoth(stack, Principal[kind](ownResource(stack, type, 'it').getStringAttribute(attribute)));
    expect(triggersIn(stack, kind)).toEqual([[`${type}.it.id`], [`${type}.it.id`]]);
  });

  test.each<[string, (stack) => unknown, string]>([
    ['a local', (stack) => new TerraformLocal(stack, 'who', nameOf(user(stack))).asString, ''],
    ['count', instance({ count: 2 }, 1), '[1]'],
    [
      'for_each',
      (stack) => Fn.lookupNested(user(stack, { for_each: { a: 1 } }).fqn, ['"a"', 'name']),
      '["a"]',
    ],
  ])('through %s', (_title, name, key) => {
    expect(triggersFor(name)).toEqual(Array(2).fill([`alicloud_ram_user.u${key}.id`]));
  });

  test("beside an Aspect's own triggers", () => {
    const stack = newStack();
    publish(stack, { principals: [Principal.user(nameOf(user(stack)))] });
    Aspects.of(stack).add({
      visit(node) {
        if (!TerraformResource.isTerraformResource(node) || !node.node.id.includes('attachment')) return;
        node.lifecycle = { replaceTriggeredBy: ['terraform_data.x'] };
      },
    });
    expect(triggersIn(stack)).toEqual([['alicloud_ram_user.u.id', 'terraform_data.x']]);
  });

  test('in HCL, where the reference may have no quotes', () => {
    const stack = newStack();
    publish(stack, { principals: [Principal.user(nameOf(user(stack)))] });
    expect(Testing.synthHcl(stack)).toContain('replace_triggered_by = [alicloud_ram_user.u.id]');
  });
});

describe('attachments are left alone', () => {
  test.each<[string, (stack) => unknown]>([
    ['a literal', (stack) => user(stack) && 'alice'],
    ['a longer name', (stack) => `${nameOf(user(stack))}-2`],
    [
      'the name of a role',
      (stack) => nameOf(ownResource(stack, 'alicloud_ram_role', 'r', { name: 'alice' })),
    ],
    ['a user of another stack', (stack) => nameOf(user(newStack('people', stack.node.root)))],
    ['a key that Terraform has to convert', instance({ count: 2 }, '"1"')],
    ['a key that only Terraform knows', instance({ count: 2 }, 'var.index')],
    [
      'a user who is created before she is destroyed',
      (stack) => nameOf(user(stack, {}, { lifecycle: { createBeforeDestroy: true } })),
    ],
  ])('for %s', (_title, name) => {
    expect(triggersFor(name)).toEqual([undefined, undefined]);
  });

  test('for a user with several policies', () => {
    const triggers = triggersFor((stack) => nameOf(user(stack)), { topics: topicNames(150) });
    expect(triggers).toEqual([undefined, undefined, undefined]);
  });

  test('for a group whose Deny such a user waits for, but not for another principal', () => {
    const stack = newStack();
    const [group, role] = ['group', 'role'].map((kind) =>
      Principal[kind](nameOf(ownResource(stack, `alicloud_ram_${kind}`, kind, { name: 'staff' }))),
    );
    const denied = { project: 'shop', topics: ['*'], operations: [Operation.PUT_RECORDS] };
    new DataHubDeny(stack, 'deny', { ...denied, principals: [group, role] });
    grantBoth(stack, group);
    publish(stack, { topics: topicNames(150) });
    expect(triggersIn(stack, 'group')).toEqual([undefined, undefined]);
    expect(triggersIn(stack, 'role')).toEqual([['alicloud_ram_role.role.id']]);
  });
});

describe('beside moves of the app', () => {
  const SHOP: Shop = { user: 'attribute', topics: range(150), secrets: 4, variant: 'system' };
  const configOf = (shop: Shop) => synthesized(declareShop(lib, new App({ outdir: scratch() }), shop));

  test.each(['attribute', 'and literal', 'other stack'] as const)(
    'with MigrateIds, each old address has one way to its resource: %s',
    (how) => {
      const [plain, migrating] = [false, true].map((migrateIds) =>
        configOf({ ...SHOP, user: how, migrateIds }),
      );
      for (const end of ['from', 'to']) {
        expect(new Set(migrating.moved.map((move) => move[end])).size).toBe(migrating.moved.length);
      }
      const follow = (moved, address) => {
        const move = moved.find(({ from }) => from === address);
        return move ? follow(moved, move.to) : address;
      };
      expect(plain.moved.length).toBeGreaterThan(0);
      for (const { from } of plain.moved) {
        expect(follow(migrating.moved, from)).toBe(follow(plain.moved, from));
      }
      expect(migrating.resource).toEqual(plain.resource);
    },
  );

  test('a hand-written policy can move to the address of a first policy', () => {
    const stack = newStack();
    publish(stack, { principals: [Principal.user(nameOf(user(stack)))] });
    const [{ from, to }] = synthesized(stack).moved;
    ownResource(stack, 'alicloud_ram_policy', 'old').moveToId(to);
    expect(synthesized(stack).moved.filter((move) => move.to.startsWith('alicloud_ram_policy.'))).toEqual([
      { from, to: 'alicloud_ram_policy.old' },
      { from: 'alicloud_ram_policy.old', to },
    ]);
  });

  describeWithTerraform('with Terraform', () => {
    test('adding MigrateIds changes nothing', () => {
      const folder = scratch();
      expect(faultsOf(apply(folder, configOf(SHOP)))).toEqual([]);
      const { changes } = apply(folder, configOf({ ...SHOP, migrateIds: true }));
      expect(new Set(changes.flatMap(({ change }) => change.actions))).toEqual(new Set(['no-op']));
    });
  });
});
