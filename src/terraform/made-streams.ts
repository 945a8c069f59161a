// The projects, topics and subscriptions that an app makes, with our constructs or with generated bindings.
import { TerraformResource, TerraformStack } from 'cdktf';
import { IConstruct } from 'constructs';
import { peekAt } from './known';
import { regionOfProvider } from './providers';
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

/** All the projects of one name that the app makes, such as those of `dev` and `prod`. */
export interface MadeProject {
  /** Its name, or the template that gives it. */
  readonly name: string;
  /** Each of these sets has `undefined` for a value that only Terraform knows. */
  readonly regions: Set<string | undefined>;
  readonly topics: Set<string | undefined>;
}

/** Reads the app as far as it is asked. All known names are in lower case. */
export class MadeStreams {
  private readonly readings: Readings = new Readings();
  private readonly constructs: IConstruct[];
  /** By their known names, or else by each expression that gives the name. */
  private readonly projects: Map<string, MadeProject> = new Map();
  private hasTopics: boolean = false;

  constructor(app: IConstruct) {
    this.constructs = app.node.findAll();
    for (const resource of this.resourcesOf('alicloud_datahub_project')) {
      const { cdktfStack: stack, provider } = resource;
      const given = this.argument(resource, 'name');
      const name = this.known(stack, given) ?? peekAt(stack, given, this.readings).template ?? '';
      const project = getOrAdd(this.projects, this.keyOf(stack, given), () => ({
        name,
        regions: new Set<string | undefined>(),
        topics: new Set<string | undefined>(),
      }));
      this.projects.set(this.keyOf(stack, attributeOf(resource, 'name')), project);
      const region = regionOfProvider(stack, provider);
      project.regions.add(region && this.known(stack, region));
    }
  }

  /** The value of a name, if the app fixes it. */
  public known(stack: TerraformStack, name: string): string | undefined {
    return peekAt(stack, name, this.readings).known?.toLowerCase();
  }

  /** The project that a name stands for in a stack, if the app makes it. */
  public project(stack: TerraformStack, name: string): MadeProject | undefined {
    return this.projects.size === 0 ? undefined : this.projects.get(this.keyOf(stack, name));
  }

  /** The names of a project's topics, if they are all known. */
  public topicsOf(project: MadeProject): ReadonlySet<string> | undefined {
    if (!this.hasTopics) this.readTopics();
    return project.topics.has(undefined) ? undefined : (project.topics as Set<string>);
  }

  /** The topic of the subscription whose `subId` a token is, with those of its names that are known. */
  public topicOfSubscription(stack: TerraformStack, token: string): Partial<TopicNames> {
    const { reference } = peekAt(stack, token, this.readings);
    const address = /^(alicloud_datahub_subscription\.[\w-]+)\.sub_id$/.exec(reference?.address ?? '')?.[1];
    if (!reference || !address) return {};
    const read = (name: string): string | undefined => this.known(reference.stack, `\${${address}.${name}}`);
    return { project: read('project_name'), topic: read('topic_name') };
  }

  private keyOf(stack: TerraformStack, name: string): string {
    const { known, reference, template } = peekAt(stack, name, this.readings);
    return (
      known?.toLowerCase() ?? `${(reference?.stack ?? stack).node.addr} ${reference?.address ?? template}`
    );
  }

  private resourcesOf(type: string): TerraformResource[] {
    return this.constructs
      .filter(TerraformResource.isTerraformResource)
      .filter((resource) => resource.terraformResourceType === type);
  }

  /** The template that an argument is set to. */
  private argument(resource: TerraformResource, name: string): string {
    const { cdktfStack, terraformResourceType, friendlyUniqueId } = resource;
    const value = this.readings
      .configOf(cdktfStack)
      .resource(terraformResourceType, friendlyUniqueId, [name])?.[name];
    return typeof value === 'string' ? value : attributeOf(resource, name);
  }

  private readTopics(): void {
    this.hasTopics = true;
    const add = (stack: TerraformStack, names: TopicNames): void => {
      const project = this.project(stack, names.project);
      // A topic whose project only Terraform knows may be in any of them.
      const others = this.known(stack, names.project) === undefined ? this.projects.values() : [];
      for (const { topics } of project ? [project] : others) topics.add(this.known(stack, names.topic));
    };
    for (const topic of this.resourcesOf('alicloud_datahub_topic')) {
      add(topic.cdktfStack, {
        project: this.argument(topic, 'project_name'),
        topic: attributeOf(topic, 'name'),
      });
    }
    for (const construct of this.constructs) {
      const names = (construct as { [EXISTING_TOPIC]?: TopicNames })[EXISTING_TOPIC];
      if (names) add(TerraformStack.of(construct), names);
    }
  }
}

function attributeOf({ terraformResourceType, friendlyUniqueId }: TerraformResource, name: string): string {
  return `\${${terraformResourceType}.${friendlyUniqueId}.${name}}`;
}
