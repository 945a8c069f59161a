// A large account that was written by hand: 5,000 users, each in one to three of 300 groups, and 1,500 policies, of
// which one in twenty is a Deny.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { command, Section } from './measure';

const [USERS, GROUPS, POLICIES] = [5000, 300, 1500];
const ACCOUNT = '1234567890123456';
const ACTIONS = [
  ['dhs:GetTopic', 'dhs:ListShard', 'dhs:PutRecords'],
  ['dhs:GetTopic', 'dhs:ListShard', 'dhs:GetRecords'],
  ['dhs:*Records', 'dhs:GetTopic', 'dhs:ListShard'],
];
const AWAY_FROM_OFFICE = {
  Effect: 'Deny',
  Action: '*',
  Resource: '*',
  Condition: { NotIpAddress: { 'acs:SourceIp': ['192.0.2.0/24'] } },
};

interface Policy {
  readonly name: string;
  readonly document: string;
  readonly kind: 'user' | 'group';
  readonly holder: string;
}

interface Group {
  readonly name: string;
  readonly members: string[];
}

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);
const documentOf = (statement: object): string => JSON.stringify({ Version: '1', Statement: [statement] });

function accountOf(withOfficeDeny: boolean): { policies: Policy[]; groups: Group[] } {
  let seed = 1;
  const below = (limit: number): number => (seed = (seed * 48271) % 2147483647) % limit;
  const groups = range(GROUPS).map((index): Group => ({ name: `team-${index}`, members: [] }));
  for (const user of range(USERS)) {
    for (const group of new Set(range(1 + below(3)).map(() => below(GROUPS)))) {
      groups[group].members.push(`user-${user}`);
    }
  }
  const policies = range(POLICIES).map((index): Policy => {
    const topics = `acs:dhs:cn-hangzhou:${ACCOUNT}:projects/project_${below(50)}/topics/`;
    const statement =
      index % 20 === 0
        ? { Effect: 'Deny', Action: 'dhs:GetRecords', Resource: `${topics}topic_1*` }
        : { Effect: 'Allow', Action: ACTIONS[below(3)], Resource: `${topics}topic_${below(40)}` };
    // Each group has three policies, and single users have the rest.
    const [kind, holder] =
      index < 3 * GROUPS
        ? (['group', `team-${Math.floor(index / 3)}`] as const)
        : (['user', `user-${index}`] as const);
    return { name: `policy-${index}`, document: documentOf(statement), kind, holder };
  });
  if (withOfficeDeny) {
    groups.push({ name: 'everyone', members: range(USERS).map((user) => `user-${user}`) });
    policies.push({
      name: 'office',
      document: documentOf(AWAY_FROM_OFFICE),
      kind: 'group',
      holder: 'everyone',
    });
  }
  return { policies, groups };
}

function exportOf(policies: readonly Policy[], groups: readonly Group[]): object {
  return {
    format: 'datahub-access-export',
    version: 1,
    accountId: ACCOUNT,
    policies: policies.map(({ name, document }) => ({ name, type: 'Custom', document })),
    attachments: policies.map(({ name, kind, holder }) => ({
      principalType: kind,
      principalName: holder,
      policyName: name,
      policyType: 'Custom',
    })),
    groups,
    roles: [],
  };
}

/** The text of each policy differs from the account's, so that `drift` has to compare their meaning. */
function stackOf(policies: readonly Policy[], groups: readonly Group[]): object {
  const resource: Record<string, Record<string, object>> = {};
  const add = (type: string, id: string, attributes: object): void => {
    (resource[`alicloud_ram_${type}`] ??= {})[id] = attributes;
  };
  for (const { name, document, kind, holder } of policies) {
    const [statement] = JSON.parse(document).Statement;
    const Statement = [statement.Action].flat().map((Action) => ({ ...statement, Action }));
    add('policy', name, { policy_name: name, policy_document: JSON.stringify({ Version: '1', Statement }) });
    add(`${kind}_policy_attachment`, name, {
      [`${kind}_name`]: holder,
      policy_name: `\${alicloud_ram_policy.${name}.policy_name}`,
      policy_type: 'Custom',
    });
  }
  for (const { name, members } of groups) {
    add('group_membership', name, { group_name: name, user_names: members });
  }
  return { provider: { alicloud: [{ region: 'cn-hangzhou', account_id: ACCOUNT }] }, resource };
}

/** Writes the account's export, and a `cdktf.out` that gives the same access. */
export function writeLargeAccount(
  folder: string,
  withOfficeDeny: boolean,
): { exported: string; outdir: string } {
  const { policies, groups } = accountOf(withOfficeDeny);
  const [exported, outdir] = [join(folder, 'account.json'), join(folder, 'cdktf.out')];
  const synthesizedStackPath = 'stacks/account/cdk.tf.json';
  mkdirSync(join(outdir, 'stacks/account'), { recursive: true });
  writeFileSync(exported, JSON.stringify(exportOf(policies, groups)));
  writeFileSync(join(outdir, synthesizedStackPath), JSON.stringify(stackOf(policies, groups)));
  writeFileSync(
    join(outdir, 'manifest.json'),
    JSON.stringify({ stacks: { account: { name: 'account', synthesizedStackPath } } }),
  );
  return { exported, outdir };
}

export function largeAccountCases(folder: string): Section {
  const plain = writeLargeAccount(join(folder, 'account'), false);
  const office = writeLargeAccount(join(folder, 'account-office'), true);
  return {
    cases: {
      // Exit 3: the old and the new policies do not fit into the account's quota together.
      'import account': command(3, 'import', plain.exported),
      'import account with office Deny': command(3, 'import', office.exported),
      'snapshot account': command(0, 'snapshot', plain.exported),
      'snapshot its code': command(0, 'snapshot', plain.outdir),
      'drift account': command(0, 'drift', plain.exported, plain.outdir),
    },
    ratios: [
      ['import account with office Deny', 'import account', 'cpu', 2],
      ['drift account', 'snapshot account + snapshot its code', 'cpu', 2],
    ],
  };
}
