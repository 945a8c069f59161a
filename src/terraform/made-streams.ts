// The projects, topics and subscriptions that an app makes, with our constructs or with generated bindings.
import { TerraformResource, TerraformStack } from 'cdktf';
import { IConstruct } from 'constructs';
import { peekAt } from './known';
import { Readings } from './readings';
import { getOrAdd } from '../util/collections';

/** A topic's names, which may be tokens. */
interface TopicNames {
  readonly project: string;
  readonly topic: string;
}

// A registered symbol, so that two copies of this library in one app see the same topics.
const EXISTING_TOPIC = Symbol.for('cdktf-alicloud-datahub-access.ExistingTopic');

/** Records that something outside the app makes a topic. */
export function markExistingTopic(construct: IConstruct, names: TopicNames): void {
  Object.defineProperty(construct, EXISTING_TOPIC, { value: names });
}

/** Reads the app when it is first asked. All names are in lower case. */
export class MadeStreams {
  private readonly readings: Readings = new Readings();
  private found?: { projects: Set<string>; topics: Map<string | undefined, Set<string | undefined>> };

  constructor(private readonly app: IConstruct) {}

  /** The value of a name, if the app fixes it. */
  public known(stack: TerraformStack, name: string): string | undefined {
    return peekAt(stack, name, this.readings).known?.toLowerCase();
  }

  /** The topics of a project that the app makes. It is `undefined` for any other, and if a name is not known. */
  public topicsOf(project: string): ReadonlySet<string> | undefined {
    const { projects, topics } = (this.found ??= this.findAll());
    if (!projects.has(project) || topics.has(undefined)) return undefined;
    const names = topics.get(project) ?? new Set();
    return names.has(undefined) ? undefined : (names as Set<string>);
  }

  /** The topic, as in `shop/orders`, of the subscription whose `subId` a token is. */
  public topicOfSubscription(stack: TerraformStack, token: string): string | undefined {
    const { reference } = peekAt(stack, token, this.readings);
    const address = /^(alicloud_datahub_subscription\.[\w-]+)\.sub_id$/.exec(reference?.address ?? '')?.[1];
    if (!reference || !address) return undefined;
    const [project, topic] = ['project_name', 'topic_name'].map((name) =>
      this.attribute(reference.stack, address, name),
    );
    return project && topic && `${project}/${topic}`;
  }

  private attribute(stack: TerraformStack, address: string, name: string): string | undefined {
    return this.known(stack, `\${${address}.${name}}`);
  }

  private findAll(): NonNullable<MadeStreams['found']> {
    const [projects, topics] = [new Set<string>(), new Map<string | undefined, Set<string | undefined>>()];
    const addTopic = (project: string | undefined, topic: string | undefined): void =>
      void getOrAdd(topics, project, () => new Set<string | undefined>()).add(topic);
    for (const construct of this.app.node.findAll()) {
      const existing = (construct as { [EXISTING_TOPIC]?: TopicNames })[EXISTING_TOPIC];
      if (existing) {
        const stack = TerraformStack.of(construct);
        addTopic(this.known(stack, existing.project), this.known(stack, existing.topic));
      }
      if (!TerraformResource.isTerraformResource(construct)) continue;
      const type = construct.terraformResourceType;
      const read = (name: string): string | undefined =>
        this.attribute(construct.cdktfStack, `${type}.${construct.friendlyUniqueId}`, name);
      if (type === 'alicloud_datahub_topic') addTopic(read('project_name'), read('name'));
      if (type === 'alicloud_datahub_project') projects.add(read('name') ?? '');
    }
    return { projects, topics };
  }
}
