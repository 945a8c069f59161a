// Sorts the grants of a stack by the principal that holds them.
import { TerraformProvider, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { Declaration } from './declaration';
import { Defaults, defaultsOf } from './defaults';
import { logicalId, systemId, withExpressions } from './naming';
import { checkValue } from './props';
import { NO_PROVIDER, ProviderInfo, StackProviders } from './providers';
import { Readings } from './readings';
import { Spelling } from './spellings';
import { StackTokens } from './tokens';
import { KNOWN_REGIONS } from '../datahub/hosts';
import { ACCOUNT, withoutWildcards, REGION } from '../datahub/names';
import { arnPrefix } from '../datahub/resource-form';
import { isAccountId, namedAccount } from '../ram/account';
import { PrincipalName } from '../ram/principal';
import { Statement } from '../ram/statement';
import { attachmentType } from '../terraform-rules/resource-types';
import { getOrAdd, sortedSet } from '../util/collections';
import { withErrorPrefix, prefixError, PropError, refuse } from '../util/input';
import { hasUnknown } from '../util/unknown';

/** A principal with all its grants in one stack. A principal that two providers reach is two grantees. */
export interface Grantee {
  readonly id: string;
  readonly principal: PrincipalName;
  readonly providerInfo: ProviderInfo;
  readonly grants: Declaration[];
  /** The ways in which its grants name it, by their `name`. */
  readonly spellings: Map<string, Spelling>;
  /** The names of the spellings that a grant with statements uses. A system policy needs no policy of ours. */
  readonly withPolicies: Set<string>;
}

interface Use {
  readonly provider: TerraformProvider | undefined;
  readonly grantee: Grantee;
  readonly spelling: Spelling;
}

/** Resolves the grants of one stack, and sorts them by principal. */
export class Grantees {
  public readonly tokens: StackTokens;
  public readonly defaults: Defaults;
  public readonly readings: Readings = new Readings();
  /** Each warning, with the first grant that it is about. */
  public readonly warnings: Map<string, Construct> = new Map();
  public readonly providers: StackProviders;
  private readonly grantees: Map<string, Grantee> = new Map();
  /** The last use of each name. Most principals have many grants, so this saves resolving the name again. */
  private readonly uses: Map<string, Use> = new Map();
  /** The first name that was given, by its kind and its lower case. */
  private readonly firstSpellings: Map<string, string> = new Map();
  private readonly defaultPrefixes: Map<TerraformProvider | undefined, string> = new Map();

  constructor(public readonly stack: TerraformStack) {
    this.tokens = new StackTokens(stack, this.readings);
    this.defaults = defaultsOf(stack);
    this.providers = new StackProviders(stack, this.readings);
  }

  public get all(): Grantee[] {
    return [...this.grantees.keys()].sort().map((key) => this.grantees.get(key)!);
  }

  public add(declaration: Declaration): void {
    try {
      for (const index of declaration.principals.keys()) this.addPrincipal(declaration, index);
    } catch (error) {
      throw prefixError(declaration.owner.node.path, error);
    }
  }

  public warn(owner: Construct, message: string): void {
    if (!this.warnings.has(message)) this.warnings.set(message, owner);
  }

  /** A grant's own statements. We make them on each call, which is faster than keeping them all in memory. */
  public statementsOf(declaration: Declaration): Statement[] {
    const { access } = declaration;
    if (typeof access === 'string') return [];
    try {
      return access(this.tokens, this.arnPrefixOf(declaration));
    } catch (error) {
      throw prefixError(declaration.owner.node.path, error);
    }
  }

  /** The attachments that put a grant in force. */
  public addressesOf(declaration: Declaration): string[] {
    const { owner, principals, access } = declaration;
    const grantees = withErrorPrefix(owner.node.path, () =>
      principals.map((_, index) => this.granteeOf(declaration, index)),
    );
    return sortedSet(
      grantees.map(
        ({ id, principal }) =>
          `${attachmentType(principal)}.${typeof access === 'string' ? systemId(id, access) : id}`,
      ),
    );
  }

  public regionOf({ region, provider }: Declaration): string {
    return this.tokens.value('region', region ?? this.defaultRegion(provider), REGION);
  }

  public defaultRegion(provider: TerraformProvider | undefined): string {
    if (this.defaults.region !== undefined) return this.defaults.region;
    const providerInfo = this.providers.of(provider);
    const { region } = providerInfo.settings;
    if (region !== undefined) return checkValue("the provider's region", region, withoutWildcards(REGION));
    if (!providerInfo.provider) throw new PropError(NO_PROVIDER);
    throw new PropError(
      `region is left out, and the provider "${providerInfo.provider.node.path}" has none. ` +
        'Set region on the grant, on the provider or in DataHubDefaults; "*" means every region.',
    );
  }

  private addPrincipal(declaration: Declaration, index: number): void {
    const { kind, name } = declaration.principals[index];
    const last = this.uses.get(name);
    const isSame = last?.grantee.principal.kind === kind && last.provider === declaration.provider;
    const { grantee, spelling } = isSame ? last : this.newUse(declaration, index);
    grantee.grants.push(declaration);
    if (typeof declaration.access !== 'string') grantee.withPolicies.add(spelling.name);
  }

  private newUse(declaration: Declaration, index: number): Use {
    const { owner, principals, provider } = declaration;
    const grantee = this.granteeOf(declaration, index);
    const { principal } = grantee;
    const spelling = this.tokens.spelling(`principals[${index}]`, principals[index]);
    grantee.spellings.set(spelling.name, spelling);
    const { attributeOf: kind = principal.kind } = spelling;
    if (kind !== principal.kind) {
      this.warn(
        owner,
        `principals[${index}] is a ${principal.kind}, but its name ${withExpressions(spelling.name)} is that of a ` +
          `${kind}. Use Principal.${kind}(...), unless a ${principal.kind} has the same name.`,
      );
    }
    this.warnOfOtherCase(owner, index, principal);
    const use = { provider, grantee, spelling };
    this.uses.set(principals[index].name, use);
    return use;
  }

  /** The two stay two grantees, because joining them would replace a policy that a release has made. */
  private warnOfOtherCase(owner: Construct, index: number, { kind, name }: PrincipalName): void {
    const first = getOrAdd(this.firstSpellings, `${kind} ${name.toLowerCase()}`, () => name);
    if (first === name || hasUnknown(name)) return;
    this.warn(
      owner,
      `principals[${index}] is the ${kind} "${name}", and another grant names "${first}". Each gets a policy of its own. ` +
        `If they are one ${kind}, write its real name in both${kind === 'role' ? ': an ARN has it in lower case' : ''}.`,
    );
  }

  private granteeOf({ principals, provider }: Declaration, index: number): Grantee {
    const providerInfo = this.providers.of(provider);
    const principal = this.tokens.principal(`principals[${index}]`, principals[index]);
    const key = `${principal.kind} ${principal.name} ${providerInfo.provider?.alias ?? ''}`;
    return this.grantees.get(key) ?? this.newGrantee(key, principal, providerInfo);
  }

  private newGrantee(key: string, principal: PrincipalName, providerInfo: ProviderInfo): Grantee {
    const grantee: Grantee = {
      id: logicalId(principal, providerInfo.provider?.alias),
      principal,
      providerInfo,
      grants: [],
      spellings: new Map(),
      withPolicies: new Set(),
    };
    this.grantees.set(key, grantee);
    return grantee;
  }

  private defaultAccount(provider: TerraformProvider | undefined): string {
    const accountId = this.tokens.value('accountId', this.defaults.accountId ?? '*', ACCOUNT);
    if (!isAccountId(accountId)) return accountId;
    const providerInfo = this.providers.of(provider);
    const reached = this.tokens.knownText(namedAccount(providerInfo.resolved));
    // A policy does not apply to another account's projects, so a Deny would silently do nothing.
    if (reached !== accountId && isAccountId(reached)) {
      refuse(
        'the default accountId',
        accountId,
        `is not the account ${reached} of the provider "${providerInfo.provider?.node.path}"`,
        'Set accountId on the grant, or in the defaults of its stack.',
      );
    }
    return accountId;
  }

  private arnPrefixOf(declaration: Declaration): string {
    const { provider, region, accountId } = declaration;
    if ((region ?? accountId) !== undefined) return this.newArnPrefix(declaration);
    return getOrAdd(this.defaultPrefixes, provider, () => this.newArnPrefix(declaration));
  }

  private newArnPrefix(declaration: Declaration): string {
    const { owner, provider, accountId } = declaration;
    const resolved = this.regionOf(declaration);
    if (resolved !== '*' && !hasUnknown(resolved) && !KNOWN_REGIONS.includes(resolved)) {
      this.warn(
        owner,
        `region "${resolved}" is not one where DataHub is known to run. If it is new, ignore this; ` +
          `otherwise use one of ${KNOWN_REGIONS.join(', ')}.`,
      );
    }
    const account =
      accountId === undefined
        ? this.defaultAccount(provider)
        : this.tokens.value('accountId', accountId, ACCOUNT);
    return arnPrefix(resolved, account);
  }
}
