import { TerraformProvider, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { Declaration } from './declaration';
import { Defaults, defaultsOf } from './defaults';
import { attachmentType, logicalId, systemId } from './naming';
import { checkValue } from './props';
import { Target, Targets } from './target';
import { StackTokens } from './tokens';
import { ACCOUNT, exactly, REGION } from '../datahub/names';
import { arnPrefix } from '../datahub/resource-form';
import { getOrAdd, sortedSet } from '../ram/collections';
import { blame, PropError } from '../ram/input';
import { PrincipalName } from '../ram/principal';
import { Statement } from '../ram/statement';

export interface ResolvedGrant {
  readonly owner: Construct;
  readonly statements: readonly Statement[];
  readonly systemPolicy?: string;
}

/** One principal, as one provider of one stack reaches it, with all its grants. */
export interface Holder {
  readonly id: string;
  readonly principal: PrincipalName;
  readonly target: Target;
  readonly grants: ResolvedGrant[];
}

/** Resolves the grants of one stack, and sorts them by principal. */
export class Holders {
  public readonly tokens: StackTokens;
  public readonly defaults: Defaults;
  /** Each region in use, with the first grant that uses it. */
  public readonly regions: Map<string, Construct> = new Map();
  public readonly targets: Targets;
  private readonly holders: Map<string, Holder> = new Map();
  private readonly providerRegions: Map<Target, string> = new Map();

  constructor(public readonly stack: TerraformStack) {
    this.tokens = new StackTokens(stack);
    this.defaults = defaultsOf(stack);
    this.targets = new Targets(stack);
  }

  public get all(): Holder[] {
    return [...this.holders.keys()].sort().map((key) => this.holders.get(key)!);
  }

  public add(declaration: Declaration): void {
    const { owner, access } = declaration;
    blame(
      () => owner.node.path,
      () => {
        const grant: ResolvedGrant =
          typeof access === 'string'
            ? { owner, statements: [], systemPolicy: access }
            : { owner, statements: access(this.tokens, this.arnPrefixOf(declaration)) };
        for (const holder of this.holdersOf(declaration)) holder.grants.push(grant);
      },
    );
  }

  /** The attachments that put a grant in force. */
  public addressesOf(declaration: Declaration): string[] {
    const { owner, access } = declaration;
    const holders = blame(
      () => owner.node.path,
      () => this.holdersOf(declaration),
    );
    return sortedSet(
      holders.map(
        ({ id, principal }) =>
          `${attachmentType(principal)}.${typeof access === 'string' ? systemId(id, access) : id}`,
      ),
    );
  }

  public defaultRegion(provider: TerraformProvider | undefined): string {
    return this.defaults.region ?? this.providerRegion(this.targets.of(provider));
  }

  private holdersOf({ principals, provider }: Declaration): Holder[] {
    const target = this.targets.of(provider);
    const alias = target.provider.alias;
    return principals.map((given, index) => {
      const principal = this.tokens.principal(`principals[${index}]`, given);
      return getOrAdd(this.holders, `${principal.kind} ${principal.name} ${alias ?? ''}`, () => ({
        id: logicalId(principal, alias),
        principal,
        target,
        grants: [],
      }));
    });
  }

  private arnPrefixOf({ owner, provider, region, accountId }: Declaration): string {
    const given = region ?? this.defaultRegion(provider);
    const resolved = this.tokens.value('region', given, REGION);
    if (!this.regions.has(resolved)) this.regions.set(resolved, owner);
    return arnPrefix(
      resolved,
      this.tokens.value('accountId', accountId ?? this.defaults.accountId ?? '*', ACCOUNT),
    );
  }

  private providerRegion(target: Target): string {
    return getOrAdd(this.providerRegions, target, () => {
      const { region } = target.settings;
      if (region !== undefined) return checkValue("the provider's region", region, exactly(REGION));
      throw new PropError(
        `region is left out, and the provider "${target.provider.node.path}" has none. ` +
          'Set region on the grant, on the provider or in DataHubDefaults; "*" means every region.',
      );
    });
  }
}
