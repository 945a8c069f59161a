// Reads the file that `datahub-access export` writes. Users store it, so every version stays readable.
import { InputError } from '../../evaluator/errors';
import { DocumentParser } from '../../evaluator/policy';
import { isAccountId } from '../../ram/account';
import { PRINCIPAL_KINDS, PrincipalKind } from '../../ram/principal';
import { describeValue, isRecord } from '../../util/input';
import { AttachmentFact, Facts, factsOf } from '../facts';
import { Json } from '../resources/values';

const POLICY_TYPES = ['Custom', 'System'];

export function isExport(json: unknown): json is Json {
  return isRecord(json) && json.format === 'datahub-access-export';
}

function damaged(path: string, problem: string): never {
  throw new InputError(`${path} of this export ${problem}. Run \`datahub-access export\` again.`);
}

function textAt(path: string, value: unknown, choices?: readonly string[]): string {
  if (typeof value !== 'string' || value === '') damaged(path, 'is missing, or is not text');
  return !choices || choices.includes(value) ? value : damaged(path, `is none of ${choices.join(', ')}`);
}

type TextReader = (key: string, choices?: readonly string[]) => string;

function listAt<T>(json: Json, key: string, read: (text: TextReader, one: Json, path: string) => T): T[] {
  const list = json[key];
  if (!Array.isArray(list)) damaged(key, 'is not a list');
  return list.map((one: unknown, index) => {
    const path = `${key}[${index}]`;
    if (!isRecord(one)) damaged(path, 'is not an object');
    return read((name, choices) => textAt(`${path}.${name}`, one[name], choices), one, path);
  });
}

export function exportFacts(json: Json, parse: DocumentParser): Facts {
  if (json.version !== 1) {
    throw new InputError(
      `this export has format version ${describeValue(json.version)}, and this release reads version 1. Upgrade the package.`,
    );
  }
  const account = textAt('accountId', json.accountId);
  if (!isAccountId(account)) damaged('accountId', 'is not digits');
  const attachments = listAt(json, 'attachments', (text, one): AttachmentFact => {
    const [kind, name] = [text('principalType', PRINCIPAL_KINDS) as PrincipalKind, text('principalName')];
    const group = one.resourceGroupId === undefined ? account : text('resourceGroupId');
    return {
      address: `${kind}/${name}:${text('policyName')}`,
      principal: { kind, name, account },
      policyName: text('policyName'),
      policyType: text('policyType', POLICY_TYPES),
      resourceGroup: group === account ? undefined : group,
      exists: true,
    };
  });
  const groups = listAt(json, 'groups', (text, { members }, path) => ({
    name: text('name'),
    users: (Array.isArray(members) ? members : damaged(`${path}.members`, 'is not a list')).map(
      (user, index) => textAt(`${path}.members[${index}]`, user),
    ),
  }));
  return factsOf('export', {
    credentials: new Map([[account, new Set<string>()]]),
    wholeAccounts: [account],
    attachments,
    policies: listAt(json, 'policies', (text) => ({
      label: text('type') === 'System' ? text('name') : `policy/${text('name')}`,
      name: text('name'),
      account,
      system: text('type', POLICY_TYPES) === 'System',
      texts: [parse(text('document'))],
    })),
    memberships: groups.flatMap(({ name, users }) =>
      users.map((user) => ({
        address: `group/${name}`,
        principal: { kind: 'user' as const, name: user, account },
        group: name,
        exists: true,
      })),
    ),
    trusts: listAt(json, 'roles', (text) => ({
      label: `role/${text('name')}`,
      role: { kind: 'role', name: text('name'), account },
      texts: [parse(text('trustPolicy'))],
      exists: true,
    })),
    made: groups.map(({ name }) => ({ address: `group/${name}`, kind: 'group', name, account })),
  });
}
