import { ITerraformDependable, TerraformProvider, TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { allowWhen, Conditions } from './conditions';
import { Reach } from './reach';
import { statementsOf } from './statements';
import { ACCOUNT, REGION } from '../datahub/names';
import { Principal } from '../ram/principal';
import { sinkOf } from '../terraform/collector';
import { Declaration, StatementSource } from '../terraform/declaration';
import { checkOptional, checkPrincipal } from '../terraform/props';
import { isAlicloudProvider } from '../terraform/providers';
import { checkKeys, checkList, isRecord, prefixError, refuse } from '../util/input';

/** Who gets a grant. */
export interface PrincipalProps {
  /** The RAM users, groups and roles. */
  readonly principals: Principal[];
  /**
   * An aliased provider of the same stack, for another region or account.
   * @default - the stack's default alicloud provider
   */
  readonly provider?: TerraformProvider;
  /**
   * Resources, data sources, modules or grants that must exist first, such as a user that is named by a literal.
   *
   * A principal's grants share its policies, so they all wait.
   * @default - the grant waits only for the resources whose attributes name its principals or go into its policy
   */
  readonly dependsOn?: ITerraformDependable[];
}

/** Who gets a grant, and where. */
export interface RegionalProps extends PrincipalProps {
  /**
   * Region of the project, or `'*'` for every region.
   * @default - the region in `DataHubDefaults`, or else that of the alicloud provider
   */
  readonly region?: string;
  /**
   * The account that owns the project, as digits.
   * @default - the account in `DataHubDefaults`, or else `'*'`
   */
  readonly accountId?: string;
}

/** Who gets a grant, where, and when. */
export interface GrantProps extends RegionalProps {
  /**
   * What a request must meet.
   * @default - none
   */
  readonly conditions?: Conditions;
}

/** A grant on some topics of a project. */
export interface TopicsGrantProps extends GrantProps {
  /** The project. It may end in `*`. */
  readonly project: string;
  /** The topics. Each may end in `*`. */
  readonly topics: string[];
}

export const PRINCIPAL_KEYS = ['principals', 'provider', 'dependsOn'];
export const REGIONAL_KEYS = [...PRINCIPAL_KEYS, 'region', 'accountId'];
export const GRANT_KEYS = [...REGIONAL_KEYS, 'conditions'];
export const TOPICS_KEYS = [...GRANT_KEYS, 'project', 'topics'];

export function allow(props: GrantProps, reach: Reach): StatementSource {
  return statementsOf('Allow', reach, allowWhen(props.conditions));
}

function checkProvider(grant: Construct, provider: unknown): TerraformProvider | undefined {
  if (provider === undefined) return undefined;
  if (!isAlicloudProvider(provider)) {
    const given = Construct.isConstruct(provider) ? provider.node.path : provider;
    refuse(
      'provider',
      given,
      'is not an alicloud provider',
      'Pass an AlicloudProvider, ours or a generated one.',
    );
  }
  if (!grant.node.scopes.includes(TerraformStack.of(provider))) {
    refuse(
      'provider',
      provider.node.path,
      'is outside the stack of this grant',
      'Pass a provider of the same stack.',
    );
  }
  return provider;
}

function checkDependable(prop: string, value: unknown): ITerraformDependable {
  if (isRecord(value) && 'fqn' in value && !TerraformProvider.isTerraformProvider(value)) {
    return value as object as ITerraformDependable;
  }
  const given = Construct.isConstruct(value) ? value.node.path : value;
  return refuse(prop, given, 'cannot be waited for', 'Pass a resource, data source, module or grant itself.');
}

function checkDependsOn(dependsOn: unknown): ITerraformDependable[] | undefined {
  const isEmpty = dependsOn === undefined || (Array.isArray(dependsOn) && dependsOn.length === 0);
  return isEmpty ? undefined : checkList('dependsOn', dependsOn, 'resources', checkDependable);
}

/** What all grants share. Put one in another resource's `dependsOn` to wait until it is attached. */
export abstract class Grant extends Construct implements ITerraformDependable {
  private declaration?: Declaration;

  protected constructor(scope: Construct, id: string) {
    super(scope, id);
  }

  /** For `dependsOn` only. */
  public get fqn(): string {
    if (!this.declaration) {
      throw new Error(`${this.node.path}: Grant cannot be extended. Compose its subclasses.`);
    }
    return sinkOf(this).dependency(this.declaration);
  }

  /**
   * Checks the props, and gives the grant to its stack or session policy. If a check fails, the construct is
   * removed from the tree, so that a caller who catches the error has no half-made grant.
   * @internal
   */
  protected _declare(
    props: RegionalProps,
    keys: readonly string[],
    access: () => StatementSource | string,
  ): void {
    try {
      checkKeys('props', props, keys);
      this.declaration = {
        owner: this,
        principals: checkList('principals', props.principals, 'principals', checkPrincipal),
        provider: checkProvider(this, props.provider),
        region: checkOptional('region', props.region, REGION),
        accountId: checkOptional('accountId', props.accountId, ACCOUNT),
        dependsOn: checkDependsOn(props.dependsOn),
        access: access(),
      };
      sinkOf(this).add(this.declaration);
    } catch (error) {
      this.node.scope?.node.tryRemoveChild(this.node.id);
      throw prefixError(this.node.path, error);
    }
  }
}
