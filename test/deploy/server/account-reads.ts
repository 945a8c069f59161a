// The calls that `export` needs beyond the provider's: STS, Resource Manager's attachments, and pages.
import { must } from './api-error';
import { typeOf } from './policies';
import { RamServer } from './ram-server';

export { ACCOUNT_ID } from './principals';

const PRINCIPALS = {
  User: ['IMSUser', '@example.onaliyun.com'],
  Group: ['IMSGroup', '@group.example.onaliyun.com'],
  Role: ['ServiceRole', '@role.example.onaliyunservice.com'],
};

function attachmentRecord(principal, PolicyName, ResourceGroupId) {
  const [kind, name] = principal.split('/');
  const [PrincipalType, domain] = PRINCIPALS[kind];
  const PolicyType = typeOf(PolicyName);
  return { PolicyName, PolicyType, PrincipalName: name + domain, PrincipalType, ResourceGroupId };
}

function pagedByMarker(whole, kind, most) {
  return (call) => {
    const size = Number(call.MaxItems ?? 100);
    must(size >= 1 && size <= (kind === 'Group' ? 100 : 1000), 400, 'InvalidParameter.MaxItems');
    const all = whole(call)[`${kind}s`][kind];
    const from = Number(call.Marker?.replace('from ', '') ?? 0);
    const to = from + Math.min(size, most);
    const more = to < all.length;
    return {
      IsTruncated: more,
      ...(more && { Marker: `from ${to}` }),
      [`${kind}s`]: { [kind]: all.slice(from, to) },
    };
  };
}

/** The keys of a role's session name the role, so that a test can tell who signed a call. */
function session({ RoleArn, RoleSessionName }) {
  must(RoleSessionName, 400, 'MissingParameter.RoleSessionName');
  const role = RoleArn.split('/')[1];
  return {
    Credentials: {
      AccessKeyId: `STS.${role}`,
      AccessKeySecret: 'dummy-secret',
      SecurityToken: `token-of-${role}`,
    },
  };
}

/**
 * Adds the calls to a server. No page has more than `pageSize` items, whatever is asked for. `inResourceGroups`
 * has entries such as `['User/alice', 'a-policy', 'rg-1']`.
 */
export function addAccountReads(
  server: RamServer,
  { pageSize = 1000, inResourceGroups = [] as string[][] } = {},
) {
  const { actions, principals } = server;
  Object.assign(actions, {
    GetCallerIdentity: () => ({ AccountId: principals.accountId }),
    AssumeRole: session,
    AssumeRoleWithOIDC: session,
    ListGroups: pagedByMarker(actions.ListGroups, 'Group', pageSize),
    ListUsersForGroup: pagedByMarker(actions.ListUsersForGroup, 'User', pageSize),
    ListPolicyAttachments: (call) => {
      must(Number(call.PageSize ?? 10) <= 100, 400, 'InvalidParameter.PageSize');
      const [PageNumber, PageSize] = [Number(call.PageNumber ?? 1), Math.min(call.PageSize ?? 10, pageSize)];
      const all = [...principals]
        .flatMap(([key, { policies }]) => [...policies].map((name) => [key, name, principals.accountId]))
        .concat(inResourceGroups)
        .map(([principal, name, scope]) => attachmentRecord(principal, name, scope));
      const PolicyAttachment = all.slice((PageNumber - 1) * PageSize, PageNumber * PageSize);
      return { PageNumber, PageSize, TotalCount: all.length, PolicyAttachments: { PolicyAttachment } };
    },
  });
}
