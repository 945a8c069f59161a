// Writes a stack's resources for other services, as a team does with generated bindings.
import { TerraformStack } from 'cdktf';
import { EXTRAS, managingKeysOf, onBucket, OtherServices } from './other-services';
import { documentOf, GROUP, Team, trusting } from './team';
import { nameOf, ownResource } from '../../support/shop';

/** `name` gives what a principal or a policy, such as `group/ops`, is called in RAM. */
export function addOtherServices(
  stack: TerraformStack,
  { membership }: Team,
  { staff, buckets, systemPolicies, extras, roles }: OtherServices,
  name: (thing: string) => string,
  dependsOn: object[] = [],
) {
  const create = (kind: string, id: string, more = {}, config = {}) =>
    nameOf(ownResource(stack, `alicloud_ram_${kind}`, id, { name: name(`${kind}/${id}`), ...more }, config));
  const attach = (kind: string, holder: string, id: string, policy_name: string, policy_type: string) =>
    ownResource(stack, `alicloud_ram_${kind}_policy_attachment`, `${id}-attachment`, {
      [`${kind}_name`]: holder,
      policy_name,
      policy_type,
    });
  const addPolicy = (kind: string, holder: string, id: string, statements: object[]) => {
    const policy = ownResource(stack, 'alicloud_ram_policy', id, {
      policy_name: name(`policy/${id}`),
      policy_document: documentOf(statements),
      rotate_strategy: 'DeleteOldestNonDefaultVersionWhenLimitExceeded',
    });
    attach(kind, holder, id, policy.getStringAttribute('policy_name'), 'Custom');
  };
  const join = (id: string, user_name: string, group_name: string, config = {}) =>
    ownResource(stack, 'alicloud_ram_user_group_attachment', id, { user_name, group_name }, config);

  const ops = create('group', 'ops');
  addPolicy('group', ops, 'ops-work', [...buckets.map(onBucket), ...extras.map((one) => EXTRAS[one](name))]);
  for (const policy of systemPolicies) attach('group', ops, policy, policy, 'System');

  const user_names = staff.map((one) => {
    // With this lifecycle, Terraform takes a leaver off the list of members before it deletes the user.
    const user = create('user', one.name, {}, { lifecycle: { createBeforeDestroy: membership === 'list' } });
    if (membership === 'each') join(`${one.name}-in-ops`, user, ops);
    if (one.isAnalyst) join(`${one.name}-in-analysts`, user, name(GROUP), { dependsOn });
    if (one.rotatesKeys) addPolicy('user', user, `${one.name}-keys`, [managingKeysOf(user)]);
    return user;
  });
  if (membership === 'list') {
    ownResource(stack, 'alicloud_ram_group_membership', 'ops-members', { group_name: ops, user_names });
  }

  for (const role of roles) {
    const holder = create('role', role.name, { document: documentOf(role.trusted.map(trusting)) });
    attach('role', holder, role.name, 'AliyunOSSReadOnlyAccess', 'System');
  }
}
