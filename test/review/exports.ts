// Hand-written exports of an account.
import { file } from '../support/cli';
import { textOf } from '../support/configs';

export interface Account {
  policies?: Record<string, object[]>;
  attachments?: string[][];
  groups?: Record<string, string[]>;
  roles?: Record<string, object[]>;
  id?: string;
}

export function account({ policies = {}, attachments = [], groups = {}, roles = {}, id = '111' }: Account) {
  const typeOf = (name) => (/Access$|Policy/.test(name) ? 'System' : 'Custom');
  return file({
    format: 'datahub-access-export',
    version: 1,
    accountId: id,
    policies: Object.entries(policies).map(([name, all]) => ({
      name,
      type: typeOf(name),
      document: textOf(...all),
    })),
    attachments: attachments.map(([who, policyName, resourceGroupId]) => ({
      principalType: who.split('/')[0],
      principalName: who.split('/')[1],
      policyName,
      policyType: typeOf(policyName),
      resourceGroupId,
    })),
    groups: Object.entries(groups).map(([name, members]) => ({ name, members })),
    roles: Object.entries(roles).map(([name, all]) => ({ name, trustPolicy: textOf(...all) })),
  });
}
