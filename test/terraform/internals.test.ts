// Holds both cores to what `src/terraform/internals.ts` takes from them. As with the alias `cdktf@npm:cdktn`, the
// library has a copy of the core that is not the app's.
import { allowed } from '../support/reference';
import { scratch } from '../support/scratch';
import { policiesOf, statementsOf, synthesized } from '../support/stacks';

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

describe.each(['cdktf', 'cdktn'])('on %s', (name) => {
  const core = jest.requireActual(name);
  const lib = libraryOn(name);

  function twoStacks(...ids) {
    const app = new core.App({ outdir: scratch() });
    const stacks = Object.fromEntries(ids.map((id) => [id, new core.TerraformStack(app, id)]));
    for (const stack of Object.values(stacks)) {
      new lib.AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
    }
    const user = new core.TerraformResource(stacks.people, 'it', {
      terraformResourceType: 'alicloud_ram_user',
    });
    user.addOverride('name', 'early');
    user.moveFromId('alicloud_ram_user.old');
    const props = { principals: [lib.Principal.user(user.getStringAttribute('name'))], project: 'shop' };
    const number = new core.TerraformLocal(stacks.shop, 'n', 1).asNumber;
    new lib.PubSubGrant(stacks.shop, 'grant', { ...props, topics: [`t0${number}`] });
    return { app, user, ...stacks };
  }

  test('names are known across stacks and overrides, and Aspects reach late policies', () => {
    const { app, people, shop } = twoStacks('people', 'shop');
    people.addOverride('resource.alicloud_ram_user.it.name', 'alice');
    const last = new core.TerraformLocal(shop, 'last', 'x');
    const tag = (key) => ({
      visit: (node) => 'tagsInput' in node && (node.tags = { ...node.tagsInput, [key]: 'v' }),
    });
    core.Aspects.of(shop).add(tag('ofStack'));
    // Neither core runs these.
    core.Aspects.of(app).add(tag('ofApp'));
    const late = { principals: [lib.Principal.user('bob')], project: 'shop', topics: ['orders'] };
    core.Aspects.of(last).add({ visit: () => new lib.PubSubGrant(shop, 'late', late) });

    const { resource, moved } = synthesized(shop);
    expect(policiesOf(resource)).toMatchObject([
      {
        description: expect.stringContaining('user alice'),
        policy_document: expect.stringContaining('topics/t01"'),
      },
      { description: expect.stringContaining('user bob') },
    ]);
    expect(policiesOf(resource).map(({ tags }) => tags)).toEqual([{ ofStack: 'v' }, { ofStack: 'v' }]);
    expect(allowed(statementsOf(resource, 'user/bob'))).toContain('PutRecords');
    // The user's old address gives a move of its own only if we know how outputs are named.
    expect(new Set(moved.map(({ from }) => from)).size).toBe(4);
  });

  test('streams and principals work across stacks, with their guard', () => {
    const { people, shop } = twoStacks('people', 'shop');
    const project = new lib.Project(people, 'project', { name: 'shop' });
    const topic = new lib.Topic(people, 'orders', { project, name: 'orders' });
    const subscription = new lib.Subscription(shop, 'main', { topic, name: 'main' });
    subscription.grantConsume(new lib.User(shop, 'bob', { name: 'bob' }));

    const { resource, locals } = synthesized(shop);
    const [{ policy_document }] = policiesOf(resource);
    expect(policy_document).toMatch(
      /cn-hangzhou:\*:projects\/shop\/topics\/orders\/subscriptions\/.*\.sub_id/,
    );
    expect(locals.datahub_protected).toEqual({
      'subscription shop/orders/main': true,
    });
  });

  test('a name that changes after its reader is written stops the synthesis', () => {
    const { people, shop, user } = twoStacks('shop', 'people');
    core.Aspects.of(people).add({ visit: () => user.addOverride('name', 'late') });
    expect(() => synthesized(shop)).toThrow('but that stack writes "late"');
  });
});
