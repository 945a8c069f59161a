import { Aspects, IAspect, TerraformStack } from 'cdktf';
import { Construct, IConstruct } from 'constructs';
import { DatahubProject } from './.gen/providers/alicloud/datahub-project';
import { DatahubSubscription } from './.gen/providers/alicloud/datahub-subscription';
import { DatahubTopic } from './.gen/providers/alicloud/datahub-topic';
import { AlicloudProvider } from './.gen/providers/alicloud/provider';
import { PeopleStack } from './people';
import {
  ConsumerGrant,
  DataHubDeny,
  DataHubProjectAccess,
  Operation,
  Principal,
  ProjectAccessLevel,
  PubSubGrant,
  PubSubMode,
} from 'cdktf-alicloud-datahub-access';

/** Tags all that can be tagged, which includes the policies that grants make. */
class TeamTag implements IAspect {
  public visit(node: IConstruct): void {
    if ('tags' in node && 'tagsInput' in node) node.tags = { ...(node.tagsInput as object), team: 'shop' };
  }
}

export class StreamsStack extends TerraformStack {
  constructor(scope: Construct, id: string, people: PeopleStack) {
    super(scope, id);
    new AlicloudProvider(this, 'alicloud', { region: 'cn-hangzhou' });
    Aspects.of(this).add(new TeamTag());

    const project = new DatahubProject(this, 'shop', { name: 'shop' });
    const [orders, payments] = ['orders', 'payments'].map(
      (name) => new DatahubTopic(this, name, { projectName: project.name, name, recordType: 'BLOB' }),
    );
    const subscription = new DatahubSubscription(this, 'billing', {
      projectName: project.name,
      topicName: orders.name,
    });

    // The app sets these names, so the policies have them as plain text.
    new PubSubGrant(this, 'checkout-publishes', {
      principals: [Principal.user(people.checkout.name)],
      project: project.name,
      topics: [orders.name, payments.name],
      mode: PubSubMode.PUBLISH,
    });

    // DataHub makes up the subscription's id, so Terraform fills it in.
    new ConsumerGrant(this, 'billing-consumes', {
      principals: [Principal.role(people.billing.name)],
      project: project.name,
      topic: orders.name,
      subscriptionIds: [subscription.subId],
    });

    const analysts = { principals: [Principal.group(people.analysts.groupName)], project: project.name };
    new DataHubProjectAccess(this, 'analysts-read', { ...analysts, level: ProjectAccessLevel.READ });
    new DataHubDeny(this, 'payments-stay-private', {
      ...analysts,
      operations: [Operation.GET_RECORDS],
      topics: [payments.name],
    });
  }
}
