import { ITerraformDependable, TerraformProvider, TerraformResource } from 'cdktf';
import { Construct, IConstruct } from 'constructs';
import { GrantOptions, placeGrant } from './grant-options';
import { Location, ONE_REGION, Parent } from './location';
import { checkComment, checkName, labelOf } from './names';
import { checkProtection, guardedResource, keepGuards } from './protection';
import { NamedResource } from './resource';
import { PROJECT, withoutWildcards } from '../datahub/names';
import { DataHubEndpoints } from '../grants/endpoints';
import { DataHubProjectAccess, ProjectAccessLevel } from '../grants/project-access';
import { IPrincipal } from '../ram/principal';
import { building } from '../terraform/declaration';
import { checkOptional, checkValue } from '../terraform/props';
import { checkProvider } from '../terraform/providers';
import { checkKeys } from '../util/input';

/** A DataHub project, whether this app makes it or not. */
export interface IProject extends IConstruct {
  /** Its name. It may be a token. */
  readonly name: string;
  /** Its region. It may be a token. */
  readonly region: string;
  /** The URLs at which clients reach it. */
  readonly endpoints: DataHubEndpoints;
  /** Opens the whole project, its future topics included, at one level. */
  grant(grantee: IPrincipal, level: ProjectAccessLevel, options?: GrantOptions): DataHubProjectAccess;
}

/** Props of `Project`. */
export interface ProjectProps {
  /** 3 to 32 letters, digits or `_`, starting with a letter. A new name makes a new project. */
  readonly name: string;
  /**
   * A description, of 1 to 255 bytes.
   * @default - the provider's own text
   */
  readonly comment?: string;
  /**
   * An aliased provider of the same stack, for another region or account. The project's topics use it too.
   * @default - the stack's default alicloud provider
   */
  readonly provider?: TerraformProvider;
  /**
   * Whether Terraform refuses to delete the project. It is also the default of all that is in the project.
   * @default true
   */
  readonly deletionProtection?: boolean;
}

/** Options of `Project.fromName`. */
export interface ExistingProjectOptions {
  /**
   * The region that the project is in.
   * @default - that of `provider` if you pass one; else the region in `DataHubDefaults`, or that of the default provider
   */
  readonly region?: string;
  /**
   * An aliased provider of the same stack, which reaches the project.
   * @default - the stack's default alicloud provider
   */
  readonly provider?: TerraformProvider;
}

const NAME = withoutWildcards(PROJECT);

abstract class ProjectBase extends Construct implements IProject {
  public abstract readonly name: string;
  /** @internal */
  public abstract readonly _parent: Parent;
  /** @internal */
  public readonly _kind: string = 'project';

  /** Its region. It may be a token. */
  public get region(): string {
    return this._parent.location.region;
  }

  /** The URLs at which clients reach it. */
  public get endpoints(): DataHubEndpoints {
    return DataHubEndpoints.of(this.region);
  }

  /** Opens the whole project, its future topics included, at one level. */
  public grant(grantee: IPrincipal, level: ProjectAccessLevel, options?: GrantOptions): DataHubProjectAccess {
    const [scope, id, props] = placeGrant(this, this._parent.location, 'grant', grantee, options);
    return new DataHubProjectAccess(scope, id, { ...props, project: this.name, level });
  }
}

class ExistingProject extends ProjectBase {
  public readonly name: string;
  public readonly _parent: Parent;

  constructor(scope: Construct, id: string, name: string, options: ExistingProjectOptions) {
    super(scope, id);
    this.name = building(this, () => checkValue('name', name, NAME));
    this._parent = building(this, () => {
      checkKeys('options', options, ['region', 'provider']);
      const region = checkOptional('region', options.region, ONE_REGION);
      const provider = checkProvider(this, options.provider);
      let label: string | undefined;
      return {
        location: new Location(this, { isMade: false, provider, region }),
        label: () => (label ??= labelOf(this, 'project', this.name, NAME)),
        isProtected: true,
      };
    });
    keepGuards(this);
  }
}

/** A DataHub project, which holds topics. Terraform refuses to delete it, unless you allow that. */
export class Project extends ProjectBase implements ITerraformDependable {
  /** The type of its resource, for CDKTF's test matchers. */
  public static readonly tfResourceType: string = 'alicloud_datahub_project';

  /** A project that something else makes, such as the console or a generated binding. Terraform makes nothing for it. */
  public static fromName(
    scope: Construct,
    id: string,
    name: string,
    options: ExistingProjectOptions = {},
  ): IProject {
    return new ExistingProject(scope, id, name, options);
  }

  /** @internal */
  public readonly _parent: Parent;
  private readonly named: NamedResource;

  constructor(scope: Construct, id: string, props: ProjectProps) {
    super(scope, id);
    [this.named, this._parent] = building(this, () => {
      checkKeys('props', props, ['name', 'comment', 'provider', 'deletionProtection']);
      const { name, label } = checkName(this, props.name, NAME);
      const provider = checkProvider(this, props.provider);
      const isProtected = checkProtection(props.deletionProtection, true);
      const resource = guardedResource(this, {
        type: Project.tfResourceType,
        label: `project ${label}`,
        provider,
        preventDestroy: isProtected,
        attributes: { name, comment: checkComment(props.comment) },
      });
      const location = new Location(this, { isMade: true, provider });
      return [resource, { location, label: () => label, isProtected }] as const;
    });
  }

  /** Its name, as a token. A resource that uses it waits for the project. */
  public get name(): string {
    return this.named.reference('name');
  }

  /** Its Terraform resource, for `importFrom`, `moveFromId` and `addOverride`. */
  public get resource(): TerraformResource {
    return this.named;
  }

  /** For `dependsOn` only. */
  public get fqn(): string {
    return this.named.fqn;
  }
}
