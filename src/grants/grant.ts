import { ITerraformDependable, TerraformProvider } from 'cdktf';
import { Construct } from 'constructs';
import { allowWhen, Conditions } from './conditions';
import { Reach } from './reach';
import { statementsOf } from './statements';
import { ACCOUNT, REGION } from '../datahub/names';
import { IPrincipal } from '../ram/principal';
import { sinkOf } from '../terraform/collector';
import { building, Declaration, StatementSource } from '../terraform/declaration';
import { checkOptional, checkPrincipal } from '../terraform/props';
import { checkProvider } from '../terraform/providers';
import { checkSameAccount, siteOf } from '../terraform/same-account';
import { checkKeys, checkList, isRecord, PropError, refuse } from '../util/input';

/** Who gets a grant. */
export interface PrincipalProps {
  /** The RAM users, groups and roles: each a `Principal`, `User`, `Group` or `Role`. */
  readonly principals: IPrincipal[];
  /**
   * An aliased provider of the same stack, for another region or account.
   * @default - that of a `User`, `Group` or `Role` of this stack, or else the stack's default alicloud provider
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

/** A `User`, `Group` or `Role` with an aliased provider is in that provider's account, so its policies go there. */
function providerOfPrincipals(
  grant: Construct,
  principals: readonly IPrincipal[],
): TerraformProvider | undefined {
  if (!principals.some(Construct.isConstruct)) return undefined;
  const providers = new Set(
    principals.map((principal) => {
      const provider = siteOf(principal)?.provider;
      return provider && grant.node.scopes.includes(provider.cdktfStack) ? provider : undefined;
    }),
  );
  if (providers.size > 1) {
    throw new PropError(
      'principals have different providers. Make a grant for each provider, or pass provider.',
    );
  }
  return [...providers][0];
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
   * Checks the props, and gives the grant to its stack or session policy.
   * @internal
   */
  protected _declare(
    props: RegionalProps,
    keys: readonly string[],
    access: () => StatementSource | string,
  ): void {
    building(this, () => {
      checkKeys('props', props, keys);
      this.declaration = {
        owner: this,
        principals: checkList('principals', props.principals, 'principals', checkPrincipal),
        provider: checkProvider(this, props.provider) ?? providerOfPrincipals(this, props.principals),
        region: checkOptional('region', props.region, REGION),
        accountId: checkOptional('accountId', props.accountId, ACCOUNT),
        dependsOn: checkDependsOn(props.dependsOn),
        access: access(),
      };
      sinkOf(this).add(this.declaration);
      const { provider } = this.declaration;
      for (const principal of props.principals) {
        checkSameAccount(this, siteOf(principal), { construct: this, provider });
      }
    });
  }
}
