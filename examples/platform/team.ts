import { Construct } from 'constructs';
import {
  ConsumerGrant,
  DataHubProjectAccess,
  Principal,
  ProjectAccessLevel,
  PubSubGrant,
  PubSubMode,
} from 'cdktf-alicloud-datahub-access';

/** A team owns the project of its name. Its service writes there, and its engineers can look. */
export class Team extends Construct {
  public readonly project: string;
  public readonly service: Principal;

  constructor(scope: Construct, name: string) {
    super(scope, name);
    this.project = name;
    this.service = Principal.role(`${name}-service`);

    new DataHubProjectAccess(this, 'engineers-view', {
      principals: [Principal.group(`${name}-engineers`)],
      project: this.project,
      level: ProjectAccessLevel.VIEW,
    });
  }

  public produces(...topics: string[]): void {
    new PubSubGrant(this, `produces-${topics.join('-')}`, {
      principals: [this.service],
      project: this.project,
      topics,
      mode: PubSubMode.PUBLISH,
    });
  }

  public consumes(owner: Team, topic: string, subscriptionId: string): void {
    new ConsumerGrant(this, `consumes-${owner.project}-${topic}`, {
      principals: [this.service],
      project: owner.project,
      topic,
      subscriptionIds: [subscriptionId],
    });
  }
}
