import { ITerraformDependable, TerraformResource, TerraformStack } from 'cdktf';
import { Construct, IConstruct } from 'constructs';
import { GrantOptions, placeGrant } from './grant-options';
import { checkParent } from './location';
import { checkName } from './names';
import { checkProtection, guardedResource, keepGuards } from './protection';
import { NamedResource } from './resource';
import { ITopic, Topic } from './topic';
import { SUBSCRIPTION, withoutWildcards } from '../datahub/names';
import { ConsumerGrant } from '../grants/subscriptions';
import { IPrincipal } from '../ram/principal';
import { building } from '../terraform/declaration';
import { checkValue } from '../terraform/props';
import { checkKeys } from '../util/input';
import { ValueRule } from '../util/value-rule';

/** A subscription of a topic, whether this app makes it or not. */
export interface ISubscription extends IConstruct {
  /** The topic that it reads. */
  readonly topic: ITopic;
  /** The id that its consumers need. It may be a token. */
  readonly subscriptionId: string;
  /**
   * Allows reading the topic and storing offsets: `dhs:GetTopic`, `dhs:ListShard`, `dhs:GetRecords` and
   * `dhs:GetSubscription`.
   */
  grantConsume(grantee: IPrincipal, options?: GrantOptions): ConsumerGrant;
}

/** Props of `Subscription`. */
export interface SubscriptionProps {
  /** The topic to read. */
  readonly topic: ITopic;
  /**
   * Your name for it: 1 to 64 letters, digits, `_`, `.` or `-`, starting with a letter.
   *
   * DataHub makes up the id, and keeps this as the comment. A new name makes a new subscription, with no offsets.
   */
  readonly name: string;
  /**
   * Whether Terraform refuses to delete the subscription and its offsets.
   * @default - that of the topic
   */
  readonly deletionProtection?: boolean;
}

const ID = withoutWildcards(SUBSCRIPTION);
const NAME: ValueRule = {
  what: 'a name for a subscription',
  fix: 'Use 1 to 64 letters, digits, "_", "." or "-", starting with a letter.',
  legal: /^[A-Za-z][A-Za-z0-9_.-]{0,63}$/,
  fragment: /^[\w.-]*$/,
  maxBytes: 64,
};

abstract class SubscriptionBase extends Construct implements ISubscription {
  public abstract readonly topic: ITopic;
  public abstract readonly subscriptionId: string;

  /**
   * Allows reading the topic and storing offsets: `dhs:GetTopic`, `dhs:ListShard`, `dhs:GetRecords` and
   * `dhs:GetSubscription`.
   */
  public grantConsume(grantee: IPrincipal, options?: GrantOptions): ConsumerGrant {
    const { topic } = this;
    const { location } = checkParent('topic', topic);
    const [scope, id, props] = placeGrant(this, location, 'grantConsume', grantee, options);
    const names = { project: topic.project.name, topic: topic.name, subscriptionIds: [this.subscriptionId] };
    return new ConsumerGrant(scope, id, { ...props, ...names });
  }
}

class ExistingSubscription extends SubscriptionBase {
  public readonly subscriptionId: string;

  constructor(
    scope: Construct,
    id: string,
    public readonly topic: ITopic,
    subscriptionId: string,
  ) {
    super(scope, id);
    this.subscriptionId = building(this, () => {
      checkParent('topic', topic);
      return checkValue('subscriptionId', subscriptionId, ID);
    });
    keepGuards(this);
  }
}

/** A subscription, which stores how far its consumers have read. Terraform refuses to delete it, unless you allow that. */
export class Subscription extends SubscriptionBase implements ITerraformDependable {
  /** The type of its resource, for CDKTF's test matchers. */
  public static readonly tfResourceType: string = 'alicloud_datahub_subscription';

  /** A subscription that something else makes, such as the console or a generated binding. Terraform makes nothing for it. */
  public static fromId(scope: Construct, id: string, topic: ITopic, subscriptionId: string): ISubscription {
    return new ExistingSubscription(scope, id, topic, subscriptionId);
  }

  /** The topic that it reads. */
  public readonly topic: ITopic;
  /** Your name for it, as you gave it. */
  public readonly name: string;
  private readonly named: NamedResource;

  constructor(scope: Construct, id: string, props: SubscriptionProps) {
    super(scope, id);
    [this.named, this.name] = building(this, () => {
      checkKeys('props', props, ['topic', 'name', 'deletionProtection']);
      const topic = checkParent('topic', props.topic);
      const { name, label } = checkName(this, props.name, NAME);
      const topicResource = (props.topic as Partial<Topic>).resource as NamedResource | undefined;
      const resource = guardedResource(this, {
        type: Subscription.tfResourceType,
        label: `subscription ${topic.label()}/${label}`,
        preventDestroy: checkProtection(props.deletionProtection, topic.isProtected),
        attributes: { project_name: props.topic.project.name, topic_name: props.topic.name, comment: name },
        // A subscription goes with its topic. Terraform would not know that, since a new topic keeps the name.
        replacedWith:
          topicResource?.cdktfStack === TerraformStack.of(this) ? topicResource.address : undefined,
        provider: topic.location.providerToMake(this),
      });
      return [resource, name] as const;
    });
    this.topic = props.topic;
  }

  /** The id that DataHub gives it, as a token. Its consumers need it. */
  public get subscriptionId(): string {
    return this.named.reference('sub_id');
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
