// From RAM's replies to the export. Each field is picked by its name, so contact details never reach the file.
import { Calls } from './calls';
import { ExportedAttachment, ExportFile, PolicyType } from './export-file';
import { Reply } from './reply';
import { PrincipalKind, withoutDomain } from '../ram/principal';
import { compareText, sortedSet } from '../util/collections';

const PRINCIPAL_TYPES: Record<string, PrincipalKind> = {
  IMSUser: 'user',
  IMSGroup: 'group',
  ServiceRole: 'role',
};
const POLICY_TYPES: Record<string, PolicyType> = { Custom: 'Custom', System: 'System' };

/** Without repeats, and ordered by the first field, then the second, and so on. */
function sorted<T extends object>(items: readonly T[]): T[] {
  const byKey = new Map(items.map((item) => [Object.values(item).join('\0'), item]));
  return [...byKey].sort(([a], [b]) => compareText(a, b)).map(([, item]) => item);
}

function attachmentOf(item: Reply, accountId: string): ExportedAttachment {
  const scope = item.text('ResourceGroupId');
  return {
    principalType: item.choice('PrincipalType', PRINCIPAL_TYPES),
    principalName: withoutDomain(item.text('PrincipalName')),
    policyName: item.text('PolicyName'),
    policyType: item.choice('PolicyType', POLICY_TYPES),
    ...(scope !== accountId && { resourceGroupId: scope }),
  };
}

function readPolicies(calls: Calls, attachments: ExportedAttachment[]): Promise<ExportFile['policies']> {
  const policies = sorted(
    attachments.map(({ policyName, policyType }) => ({ name: policyName, type: policyType })),
  );
  return Promise.all(
    policies.map(async ({ name, type }) => {
      const reply = await calls.one('GetPolicy', { PolicyName: name, PolicyType: type });
      return { name, type, document: reply.text('DefaultPolicyVersion.PolicyDocument') };
    }),
  );
}

async function readGroups(calls: Calls): Promise<ExportFile['groups']> {
  const groups = await calls.byMarker('ListGroups', 'Groups.Group', { MaxItems: '100' });
  return Promise.all(
    sortedSet(groups.map((group) => group.text('GroupName'))).map(async (name) => {
      const users = await calls.byMarker('ListUsersForGroup', 'Users.User', {
        GroupName: name,
        MaxItems: '1000',
      });
      return { name, members: sortedSet(users.map((user) => user.text('UserName'))) };
    }),
  );
}

function readRoles(calls: Calls, attachments: ExportedAttachment[]): Promise<ExportFile['roles']> {
  const ofRoles = attachments.filter(({ principalType }) => principalType === 'role');
  return Promise.all(
    sortedSet(ofRoles.map(({ principalName }) => principalName)).map(async (name) => {
      const reply = await calls.one('GetRole', { RoleName: name });
      return { name, trustPolicy: reply.text('Role.AssumeRolePolicyDocument') };
    }),
  );
}

export async function readAccount(calls: Calls, accountId: string): Promise<ExportFile> {
  const attachments = sorted(
    await calls.byNumber('ListPolicyAttachments', 'PolicyAttachments.PolicyAttachment', (item) =>
      attachmentOf(item, accountId),
    ),
  );
  const [groups, policies, roles] = await Promise.all([
    readGroups(calls),
    readPolicies(calls, attachments),
    readRoles(calls, attachments),
  ]);
  return { format: 'datahub-access-export', version: 1, accountId, policies, attachments, groups, roles };
}
