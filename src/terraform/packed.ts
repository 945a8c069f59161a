// Merges and packs each grantee's grants into policy documents.
import { Grantee, Grantees } from './grantees';
import { hash, withExpressions } from './naming';
import { ProviderInfo } from './providers';
import { replaceablePrincipal } from './replacement';
import { Lineage, lineageOf } from './spellings';
import { StackConfig } from './stack-config';
import { credentialsOf, namedAccount } from '../ram/account';
import { merge } from '../ram/merge';
import { pack } from '../ram/pack';
import { PrincipalName } from '../ram/principal';
import { peakPolicies } from '../ram/quotas';
import { Entry, Statement } from '../ram/statement';
import { getOrAdd, sortedSet } from '../util/collections';
import { withErrorPrefix } from '../util/input';
import { unknownExpressions } from '../util/unknown';

/** A grantee, with the policies that its grants come to. */
export interface PackedGrantee extends Grantee {
  /** Equal for the providers that, as far as the app shows, reach one account. */
  readonly account: string;
  readonly hasDeny: boolean;
  readonly documents: readonly string[];
  readonly systemPolicies: readonly string[];
  readonly lineage: Lineage;
  /** The address of the principal, if this stack can replace it. */
  readonly resource?: string;
  /** The most policies that it can have during an apply. */
  readonly peak: number;
  /** How many resources its documents list. */
  readonly resourceCount: number;
}

export function principalLabel({ kind, name }: PrincipalName): string {
  return `${kind} "${withExpressions(name)}"`;
}

/** The merged statements of a grantee. We make them on each call, because few callers need them. */
export function entriesOf(grantees: Grantees, { grants }: Grantee): Entry[] {
  const statements: Statement[] = [];
  for (const grant of grants) statements.push(...grantees.statementsOf(grant));
  return merge(statements);
}

function namedTwice({ principal, withPolicies }: Grantee): string {
  return (
    `${principalLabel(principal)} is named as ${[...withPolicies].map(withExpressions).sort().join(' and as ')}. ` +
    'It gets a spare copy of its policy for each name but one, since the first release made a policy for each. ' +
    'To drop the copies, deploy once as it is, and then use one attribute or local in all its grants.'
  );
}

function resourceOf(
  { readings, stack }: Grantees,
  { kind }: PrincipalName,
  { attachAs }: Lineage,
): string | undefined {
  const [expression] = unknownExpressions(attachAs);
  if (expression === undefined) return undefined;
  const read = (config: StackConfig): string | undefined => replaceablePrincipal(config, kind, expression);
  return readings.take(stack, `${kind} ${expression}`, read);
}

export function packAll(grantees: Grantees): PackedGrantee[] {
  const { all, stack, tokens, defaults } = grantees;
  const accounts = new Map<ProviderInfo, string>();
  const accountOf = ({ settings }: ProviderInfo): string => {
    const resolved = tokens.resolve({ ...settings, declared: defaults.accountId }, false) as typeof settings;
    return namedAccount(resolved) ?? hash([credentialsOf(resolved), resolved.declared]);
  };
  return all.map((grantee) => {
    const entries = entriesOf(grantees, grantee);
    const { id, principal, providerInfo, grants, spellings, withPolicies } = grantee;
    const documents = withErrorPrefix(`${stack.node.path}: ${principalLabel(principal)}`, () =>
      pack(entries),
    );
    const alias = providerInfo.provider?.alias;
    const lineage = lineageOf(id, { kind: principal.kind, alias }, [...spellings.values()], withPolicies);
    if (lineage.copies.length > 0) grantees.warn(grants[0].owner, namedTwice(grantee));
    return {
      id,
      principal,
      providerInfo,
      grants,
      spellings,
      withPolicies,
      lineage,
      resource: resourceOf(grantees, principal, lineage),
      peak: peakPolicies(documents.length) + lineage.copies.length,
      resourceCount: entries.length,
      account: getOrAdd(accounts, providerInfo, () => accountOf(providerInfo)),
      hasDeny: entries.some((entry) => entry.effect === 'Deny'),
      documents,
      systemPolicies: sortedSet(
        grants.map(({ access }) => access).filter((access) => typeof access === 'string'),
      ),
    };
  });
}
