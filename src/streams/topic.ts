import { ITerraformDependable, TerraformResource } from 'cdktf';
import { Construct, IConstruct } from 'constructs';
import { DenyOptions, GrantOptions, placeGrant } from './grant-options';
import { checkParent, Parent } from './location';
import { checkComment, checkName, labelOf } from './names';
import { IProject } from './project';
import { checkProtection, guardedResource, keepGuards } from './protection';
import { NamedResource } from './resource';
import { checkCount, checkFields, FieldType } from './topic-settings';
import { TOPIC, withoutWildcards } from '../datahub/names';
import { Operation } from '../datahub/operation';
import { DataHubDeny } from '../grants/operations';
import { PubSubGrant, PubSubMode } from '../grants/pub-sub';
import { IPrincipal } from '../ram/principal';
import { building } from '../terraform/declaration';
import { markExistingTopic } from '../terraform/made-streams';
import { checkValue } from '../terraform/props';
import { checkKeys } from '../util/input';

/** A DataHub topic, whether this app makes it or not. */
export interface ITopic extends IConstruct {
  /** The project that it is in. */
  readonly project: IProject;
  /** Its name. It may be a token. */
  readonly name: string;
  /** Allows writing records: `dhs:GetTopic`, `dhs:ListShard` and `dhs:PutRecords`. */
  grantPublish(grantee: IPrincipal, options?: GrantOptions): PubSubGrant;
  /** Allows reading records without stored offsets: `dhs:GetTopic`, `dhs:ListShard` and `dhs:GetRecords`. */
  grantSubscribe(grantee: IPrincipal, options?: GrantOptions): PubSubGrant;
  /** Denies `dhs:PutRecords`, whatever else allows it. */
  denyPublish(grantee: IPrincipal, options?: DenyOptions): DataHubDeny;
  /** Denies `dhs:GetRecords`, whatever else allows it. The topic and its schema stay in view. */
  denySubscribe(grantee: IPrincipal, options?: DenyOptions): DataHubDeny;
}

/** Props of `Topic`. */
export interface TopicProps {
  /** The project that holds it. */
  readonly project: IProject;
  /** 1 to 128 letters, digits or `_`, starting with a letter. A new name makes a new, empty topic. */
  readonly name: string;
  /**
   * The columns of a TUPLE topic, by their names in lower case.
   *
   * The provider creates them in a random order, so clients must go by name, and none may be null. Any change of
   * them, even one more column, deletes the topic and its records.
   * @default - a BLOB topic, whose records are bytes
   */
  readonly fields?: { [name: string]: FieldType };
  /**
   * How many shards it starts with, from 1 to 10. A later edit, or a split outside Terraform, changes nothing.
   * @default 1
   */
  readonly initialShards?: number;
  /**
   * For how many days it keeps records at first, from 1 to 7. A later edit changes nothing.
   * @default 3
   */
  readonly initialRetentionDays?: number;
  /**
   * A description, of 1 to 255 bytes.
   * @default - the provider's own text
   */
  readonly comment?: string;
  /**
   * Whether Terraform refuses to delete or replace the topic. It is also the default of its subscriptions.
   * @default - that of the project
   */
  readonly deletionProtection?: boolean;
}

const NAME = withoutWildcards(TOPIC);
const KEYS = [
  'project',
  'name',
  'fields',
  'initialShards',
  'initialRetentionDays',
  'comment',
  'deletionProtection',
];
const MAX_INITIAL_SHARDS = 10;
const MAX_RETENTION_DAYS = 7;
// For a new `shard_count`, the provider deletes the topic. A new `life_cycle` it never applies.
const INITIAL_ONLY = ['life_cycle', 'shard_count'];

abstract class TopicBase extends Construct implements ITopic {
  public abstract readonly project: IProject;
  public abstract readonly name: string;
  /** @internal */
  public abstract readonly _parent: Parent;
  /** @internal */
  public readonly _kind: string = 'topic';

  /** Allows writing records: `dhs:GetTopic`, `dhs:ListShard` and `dhs:PutRecords`. */
  public grantPublish(grantee: IPrincipal, options?: GrantOptions): PubSubGrant {
    return this.allow('grantPublish', PubSubMode.PUBLISH, grantee, options);
  }

  /** Allows reading records without stored offsets: `dhs:GetTopic`, `dhs:ListShard` and `dhs:GetRecords`. */
  public grantSubscribe(grantee: IPrincipal, options?: GrantOptions): PubSubGrant {
    return this.allow('grantSubscribe', PubSubMode.SUBSCRIBE, grantee, options);
  }

  /** Denies `dhs:PutRecords`, whatever else allows it. */
  public denyPublish(grantee: IPrincipal, options?: DenyOptions): DataHubDeny {
    return this.deny('denyPublish', Operation.PUT_RECORDS, grantee, options);
  }

  /** Denies `dhs:GetRecords`, whatever else allows it. The topic and its schema stay in view. */
  public denySubscribe(grantee: IPrincipal, options?: DenyOptions): DataHubDeny {
    return this.deny('denySubscribe', Operation.GET_RECORDS, grantee, options);
  }

  private allow(method: string, mode: PubSubMode, grantee: IPrincipal, options?: GrantOptions): PubSubGrant {
    const [scope, id, props] = placeGrant(this, this._parent.location, method, grantee, options);
    return new PubSubGrant(scope, id, { ...props, project: this.project.name, topics: [this.name], mode });
  }

  private deny(
    method: string,
    operation: Operation,
    grantee: IPrincipal,
    options?: DenyOptions,
  ): DataHubDeny {
    const [scope, id, props] = placeGrant(this, this._parent.location, method, grantee, options);
    const names = { project: this.project.name, topics: [this.name] };
    return new DataHubDeny(scope, id, { ...props, ...names, operations: [operation] });
  }
}

class ExistingTopic extends TopicBase {
  public readonly name: string;
  public readonly _parent: Parent;

  constructor(
    scope: Construct,
    id: string,
    public readonly project: IProject,
    name: string,
  ) {
    super(scope, id);
    const parent = building(this, () => checkParent('project', project));
    this.name = building(this, () => checkValue('name', name, NAME));
    this._parent = { ...parent, label: () => `${parent.label()}/${labelOf(this, 'topic', this.name, NAME)}` };
    markExistingTopic(this, { project: project.name, topic: this.name });
    keepGuards(this);
  }
}

/** A DataHub topic. Terraform refuses to delete it and its records, unless you allow that. */
export class Topic extends TopicBase implements ITerraformDependable {
  /** The type of its resource, for CDKTF's test matchers. */
  public static readonly tfResourceType: string = 'alicloud_datahub_topic';

  /** A topic that something else makes, such as the console or a generated binding. Terraform makes nothing for it. */
  public static fromName(scope: Construct, id: string, project: IProject, name: string): ITopic {
    return new ExistingTopic(scope, id, project, name);
  }

  /** The project that it is in. */
  public readonly project: IProject;
  /** @internal */
  public readonly _parent: Parent;
  private readonly named: NamedResource;

  constructor(scope: Construct, id: string, props: TopicProps) {
    super(scope, id);
    [this.named, this._parent] = building(this, () => {
      checkKeys('props', props, KEYS);
      const project = checkParent('project', props.project);
      const { name, label } = checkName(this, props.name, NAME);
      const path = `${project.label()}/${label}`;
      const fields = checkFields(props.fields);
      const isProtected = checkProtection(props.deletionProtection, project.isProtected);
      const resource = guardedResource(this, {
        type: Topic.tfResourceType,
        label: `topic ${path}`,
        preventDestroy: isProtected,
        ignoreChanges: INITIAL_ONLY,
        attributes: {
          project_name: props.project.name,
          name,
          record_type: fields ? 'TUPLE' : 'BLOB',
          record_schema: fields,
          shard_count: checkCount('initialShards', props.initialShards, MAX_INITIAL_SHARDS),
          life_cycle: checkCount('initialRetentionDays', props.initialRetentionDays, MAX_RETENTION_DAYS),
          comment: checkComment(props.comment),
        },
        provider: project.location.providerToMake(this),
      });
      return [resource, { location: project.location, label: () => path, isProtected }] as const;
    });
    this.project = props.project;
  }

  /** Its name, as a token. A resource that uses it waits for the topic. */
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
