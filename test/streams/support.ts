import { Project, Topic } from '../../src';
import { newStack, statementsOf } from '../support/stacks';

/** A stack with the project `shop` and its topic `orders`. */
export function shopWithOrders(topicProps = {}, projectProps = {}, stack = newStack()) {
  const shop = new Project(stack, 'shop', { name: 'shop', ...projectProps });
  const orders = new Topic(stack, 'orders', { project: shop, name: 'orders', ...topicProps });
  return { stack, shop, orders };
}

export const addressOf = ({ resource }) => `${resource.terraformResourceType}.${resource.friendlyUniqueId}`;

export function blockOf(resources, { resource }) {
  return resources[resource.terraformResourceType][resource.friendlyUniqueId];
}

/** The statements that reach a `User`, `Group` or `Role` of the same stack. */
export function statementsFor(resources, principal) {
  const attribute = principal.kind === 'group' ? 'group_name' : 'name';
  return statementsOf(resources, `${principal.kind}/\${${addressOf(principal)}.${attribute}}`);
}
