import { TerraformHclModule, TerraformStack, TerraformVariable } from 'cdktf';
import { Construct } from 'constructs';
import { Resource } from './resource';
import {
  AlicloudProvider,
  DataHubDeny,
  DataHubProjectAccess,
  DataHubReview,
  Operation,
  Principal,
  ProjectAccessLevel,
  PubSubGrant,
  PubSubMode,
} from 'cdktf-alicloud-datahub-access';

export interface ShopSettings {
  /** Each environment has an account of its own. The deploy job gives it that account's key, and the value of `env`. */
  readonly environment: string;
  readonly region: string;
  readonly vpcCidr: string;
  readonly topics: Record<string, { readonly shards: number }>;
  /** The users of services, and the topics that each publishes to. */
  readonly publishers: Record<string, string[]>;
  /** The topics that the billing function reads. */
  readonly billingReads: string[];
  /** The users in the group `analysts`, which reads the whole project. */
  readonly analysts: string[];
  /** The topics that analysts may not read, whatever else they are given. */
  readonly hiddenFromAnalysts: string[];
}

const TRUST_FUNCTION_COMPUTE = JSON.stringify({
  Version: '1',
  Statement: [{ Effect: 'Allow', Action: 'sts:AssumeRole', Principal: { Service: ['fc.aliyuncs.com'] } }],
});

/** One environment of the shop. Users, groups and roles have the same names in each. */
export class ShopStack extends TerraformStack {
  constructor(scope: Construct, id: string, settings: ShopSettings) {
    super(scope, id);
    new AlicloudProvider(this, 'alicloud', { region: settings.region });
    const env = new TerraformVariable(this, 'env', { type: 'string' }).stringValue;

    const vpc = new TerraformHclModule(this, 'vpc', {
      source: 'alibaba/vpc/alicloud',
      version: '~> 1.0',
      variables: { create: true, vpc_name: `shop-${env}`, vpc_cidr: settings.vpcCidr },
    });

    // The review cannot see the account, the value that CI gives to the variable, or the inside of the module.
    DataHubReview.set(this, {
      account: settings.environment,
      vars: { env: settings.environment },
      unrelated: [vpc],
    });

    const project = new Resource(this, 'project', 'alicloud_datahub_project', { name: `shop_${env}` }).name;
    const topics = new Map<string, Resource>();
    for (const [name, { shards }] of Object.entries(settings.topics)) {
      const attributes = { project_name: project, name, record_type: 'BLOB', shard_count: shards };
      topics.set(name, new Resource(this, `topic_${name}`, 'alicloud_datahub_topic', attributes));
    }
    const topic = (name: string): string => {
      const found = topics.get(name);
      if (!found) throw new Error(`${id} has no topic "${name}". Add it to the topics in its settings.`);
      return found.name;
    };
    const user = (name: string): string =>
      new Resource(this, `user_${name}`, 'alicloud_ram_user', { name }).name;

    for (const [name, published] of Object.entries(settings.publishers)) {
      new PubSubGrant(this, `${name}-publishes`, {
        principals: [Principal.user(user(name))],
        project,
        topics: published.map(topic),
        mode: PubSubMode.PUBLISH,
      });
    }

    const billing = new Resource(this, 'billing', 'alicloud_ram_role', {
      name: 'billing',
      document: TRUST_FUNCTION_COMPUTE,
    });
    new PubSubGrant(this, 'billing-reads', {
      principals: [Principal.role(billing.name)],
      project,
      topics: settings.billingReads.map(topic),
      mode: PubSubMode.SUBSCRIBE,
    });

    const group = new Resource(this, 'analysts', 'alicloud_ram_group', { group_name: 'analysts' });
    const groupName = group.getStringAttribute('group_name');
    for (const name of settings.analysts) {
      const attributes = { group_name: groupName, user_name: user(name) };
      new Resource(this, `analyst_${name}`, 'alicloud_ram_user_group_attachment', attributes);
    }
    const analysts = [Principal.group(groupName)];
    new DataHubProjectAccess(this, 'analysts-read', {
      principals: analysts,
      project,
      level: ProjectAccessLevel.READ,
    });
    if (settings.hiddenFromAnalysts.length > 0) {
      new DataHubDeny(this, 'hidden-from-analysts', {
        principals: analysts,
        operations: [Operation.GET_RECORDS],
        project,
        topics: settings.hiddenFromAnalysts.map(topic),
      });
    }
  }
}
