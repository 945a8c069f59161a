// The app of one busy principal, written as teams write it: with resources for the user and the topics.
import { Aspects, MigrateIds, TerraformLocal, TerraformResource, TerraformStack, Token, ref } from 'cdktf';
import { Construct } from 'constructs';
import { Configuration, declare, topicName } from './changes';

export interface Shop extends Configuration {
  /**
   * How the grants name Alice. With any of these, the app creates her. Where there are two ways, her Allows
   * have the attribute, and her Denies the other.
   */
  readonly user?: 'attribute' | 'other stack' | 'literal after her' | 'and literal' | 'and local';
  /** Whether the app creates the topics that she publishes to, and names them by attribute. */
  readonly topicResources?: boolean;
  /** Whether her resource has been moved into a construct. */
  readonly moved?: boolean;
  readonly userName?: string;
  /** Whether she is a role in place of a user, and whether deleting her detaches her policies first. */
  readonly role?: { readonly force: boolean };
  /** Whether her resource is one instance of a block with `for_each`. */
  readonly forEach?: boolean;
  /** Whether the stacks have CDKTF's Aspect for the ids of its old versions. */
  readonly migrateIds?: boolean;
  /** The versions of the provider that Terraform may choose from. */
  readonly providerVersion?: string;
  /** The shards of the first topic. */
  readonly shards?: number;
  readonly tags?: Record<string, string>;
}

/** Stands for a resource of the user's own generated bindings. */
export function ownResource(scope, type, id, attributes = {}, config = {}) {
  const resource = new TerraformResource(scope, id, { terraformResourceType: type, ...config });
  for (const [name, value] of Object.entries(attributes)) resource.addOverride(name, value);
  return resource;
}

export const nameOf = (resource) => resource.getStringAttribute('name');

const TRUST = JSON.stringify({
  Version: '1',
  Statement: [{ Effect: 'Allow', Action: 'sts:AssumeRole', Principal: { Service: ['ecs.aliyuncs.com'] } }],
});

function createUser(stack, { moved, userName = 'alice', role, forEach }: Shop) {
  if (role) {
    return ownResource(stack, 'alicloud_ram_role', 'alice', { name: userName, document: TRUST, ...role });
  }
  if (forEach) {
    return ownResource(stack, 'alicloud_ram_user', 'alice', {
      for_each: { a: userName },
      name: '${each.value}',
    });
  }
  const scope = moved ? new Construct(stack, 'team') : stack;
  const user = ownResource(scope, 'alicloud_ram_user', 'alice', { name: userName });
  if (moved) user.moveFromId('alicloud_ram_user.alice');
  return user;
}

function createTopics(stack, { topics, shards = 1 }: Shop) {
  const project = ownResource(stack, 'alicloud_datahub_project', 'project', { name: 'shop' });
  return (number) =>
    nameOf(
      ownResource(stack, 'alicloud_datahub_topic', topicName(number), {
        project_name: nameOf(project),
        name: topicName(number),
        record_type: 'BLOB',
        shard_count: number === topics[0] ? shards : 1,
      }),
    );
}

/** `lib` is any release of the library. It gives the stack that has the grants. */
export function declareShop(lib, app, shop: Shop) {
  const newStack = (id) => {
    const made = new TerraformStack(app, id);
    new lib.AlicloudProvider(made, 'alicloud', { region: 'cn-hangzhou' });
    if (shop.migrateIds) Aspects.of(made).add(new MigrateIds());
    if (shop.providerVersion) {
      made.addOverride('terraform.required_providers.alicloud.version', shop.providerVersion);
    }
    return made;
  };
  const people = shop.user === 'other stack' ? newStack('people') : undefined;
  const stack = newStack('shop');
  if (shop.tags) lib.DataHubDefaults.set(stack, { tags: shop.tags });
  const user = shop.user && createUser(people ?? stack, shop);
  const topic = shop.topicResources ? createTopics(stack, shop) : topicName;
  if (shop.user === 'literal after her') {
    const publish = { project: 'shop', topics: shop.topics.map(topic), dependsOn: [user] };
    new lib.PubSubGrant(stack, 'publish', { ...publish, principals: [lib.Principal.user('alice')] });
    return stack;
  }
  const allowed = shop.forEach
    ? Token.asString(ref('alicloud_ram_user.alice["a"].name', stack))
    : user
      ? nameOf(user)
      : 'alice';
  const local = shop.user === 'and local' && new TerraformLocal(stack, 'who', allowed).asString;
  // `declare` makes a user of each name.
  const asRole = { ...lib, Principal: { user: lib.Principal.role, group: lib.Principal.group } };
  declare(shop.role ? asRole : lib, stack, shop, {
    allowed,
    denied: shop.user === 'and literal' ? 'alice' : local || allowed,
    topic,
  });
  return stack;
}
