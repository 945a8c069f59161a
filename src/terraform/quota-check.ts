// Quotas belong to an account, so they are counted over all the stacks of an app.
import { Construct } from 'constructs';
import { Grantees } from './grantees';
import { entriesOf, PackedGrantee, principalLabel } from './packed';
import { declaredAccountOf } from './review-settings';
import {
  MAX_DOCUMENT_BYTES,
  peakPolicies,
  POLICIES_PER_ACCOUNT,
  POLICIES_PER_PRINCIPAL,
} from '../ram/quotas';
import { documentOf, render } from '../ram/statement';
import { groupBy } from '../util/collections';
import { withErrorPrefix } from '../util/input';
import { byteSize, hasUnknown, reservedBytes } from '../util/unknown';

type Counts = Map<string, number>;

interface QuotaUse {
  readonly totals: Counts;
  readonly byStack: Map<Construct, Counts>;
}

const USE_BY_APP = new WeakMap<Construct, QuotaUse>();

function add(counts: Counts, key: string, amount: number): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}

/** Records what one stack uses, in place of what it used before, and gives the app's totals. */
function record(stack: Construct, used: Counts): Counts {
  const { root } = stack.node;
  if (!USE_BY_APP.has(root)) USE_BY_APP.set(root, { totals: new Map(), byStack: new Map() });
  const { totals, byStack } = USE_BY_APP.get(root)!;
  for (const [key, amount] of byStack.get(stack) ?? []) add(totals, key, -amount);
  for (const [key, amount] of used) add(totals, key, amount);
  byStack.set(stack, used);
  return totals;
}

function largest(sizes: Iterable<[string, number]>, unit: string): string {
  const top = [...sizes].sort((a, b) => b[1] - a[1]).slice(0, 3);
  return top.map(([name, size]) => `${name} (${size} ${unit})`).join(', ');
}

function overPrincipalQuota(source: Grantees, grantee: PackedGrantee, others: number, quota: number): Error {
  const count = grantee.documents.length;
  const sizes = new Map(
    grantee.grants.map((grant) => [grant.owner.node.path, byteSize(documentOf(source.statementsOf(grant)))]),
  );
  const whole = render(entriesOf(source, grantee));
  const reserved = reservedBytes(whole);
  const withoutRoom = Math.ceil((byteSize(whole) - reserved) / MAX_DOCUMENT_BYTES);
  const roomIsCause =
    reserved > 0 && grantee.peak - peakPolicies(count) + peakPolicies(withoutRoom) + others <= quota;
  const ways = [
    ...(roomIsCause ? ['give names that the app knows in place of variables'] : []),
    count > 1 ? 'name topics by a prefix such as "orders_*"' : 'merge or detach its other policies',
    grantee.principal.kind === 'role'
      ? 'split the work between roles'
      : 'move some grants to a group, which has a quota of its own',
    'or have the quota raised, and declare it with DataHubDefaults.set(app, { quotas: { policiesPerPrincipal } })',
  ];
  return new Error(
    `${source.stack.node.path}: ${principalLabel(grantee.principal)} needs ${byteSize(whole)} bytes, which make ${count} ` +
      `${count > 1 ? 'policies' : 'policy'} of up to ${MAX_DOCUMENT_BYTES}. An apply holds up to ${grantee.peak} of them at once` +
      `${others > 0 ? `, beside ${others} from elsewhere` : ''}, and RAM allows ${quota}. ` +
      (roomIsCause
        ? `${reserved} of those bytes are room kept for variables and other values that only Terraform knows, each at its longest. `
        : '') +
      `Its largest grants: ${largest(sizes, 'bytes')}. To get under the quota, ${ways.join('; ')}.`,
  );
}

function overAccountQuota(
  grantees: readonly PackedGrantee[],
  stack: string,
  needed: number,
  quota: number,
): Error {
  const sizes = grantees.map(({ principal, documents }): [string, number] => [
    principalLabel(principal),
    documents.length,
  ]);
  return new Error(
    `${stack}: the account needs room for ${needed} custom policies during an apply, and RAM allows ${quota}. ` +
      `This stack has ${grantees.length} principals there; the largest: ${largest(sizes, 'policies')}. ` +
      'To get under the quota, grant to a group in place of its users; name topics by a prefix; or have the ' +
      'quota raised, and declare it with DataHubDefaults.set(app, { quotas: { policiesPerAccount } }).',
  );
}

/** Throws if an apply could run into one of RAM's quotas. */
export function checkQuotas(source: Grantees, grantees: readonly PackedGrantee[]): void {
  const { stack, defaults, tokens } = source;
  const path = stack.node.path;
  // Stacks with equal provider settings count together, unless they declare different accounts.
  const declared = declaredAccountOf(stack) ?? '';
  // One expression in two stacks need not be one principal.
  const keyOf = ({ account, principal: { kind, name } }: PackedGrantee): string =>
    `${declared} ${account} ${kind} ${name}${hasUnknown(name) ? path : ''}`;

  const used: Counts = new Map();
  for (const grantee of grantees) {
    add(used, keyOf(grantee), grantee.peak);
    add(used, declared + grantee.account, grantee.peak);
    for (const name of grantee.systemPolicies) add(used, `${keyOf(grantee)} ${name}`, 1);
  }
  const totals = record(stack, used);

  const elsewhere: Counts = new Map();
  for (const [principal, count] of defaults.attachedElsewhere ?? []) {
    const resolved = withErrorPrefix(path, () => tokens.principal('quotas.attachedElsewhere', principal));
    add(elsewhere, principalLabel(resolved), count);
  }

  const { policiesPerPrincipal = POLICIES_PER_PRINCIPAL, policiesPerAccount = POLICIES_PER_ACCOUNT } =
    defaults;
  for (const grantee of grantees) {
    const own = grantee.peak;
    const all = totals.get(keyOf(grantee))! + (elsewhere.get(principalLabel(grantee.principal)) ?? 0);
    if (own > 0 && all > policiesPerPrincipal) {
      throw overPrincipalQuota(source, grantee, all - own, policiesPerPrincipal);
    }
    for (const name of grantee.systemPolicies.filter((one) => totals.get(`${keyOf(grantee)} ${one}`)! > 1)) {
      source.warn(
        grantee.grants.find((grant) => grant.access === name)!.owner,
        `another stack or provider also attaches ${name} to ${principalLabel(grantee.principal)}. If both reach one ` +
          'account, the second attachment fails: keep one.',
      );
    }
  }
  const withPolicies = grantees.filter(({ documents }) => documents.length > 0);
  for (const [account, inAccount] of groupBy(withPolicies, (grantee) => grantee.account)) {
    const needed = totals.get(declared + account)! + (defaults.otherPoliciesInAccount ?? 0);
    if (needed > policiesPerAccount) throw overAccountQuota(inAccount, path, needed, policiesPerAccount);
  }
}
