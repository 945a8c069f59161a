import { App, TerraformStack } from 'cdktf';
import {
  AlicloudProvider,
  ConsumerGrant,
  DataHubProjectAccess,
  Principal,
  ProjectAccessLevel,
  PubSubGrant,
  PubSubMode,
} from 'cdktf-alicloud-datahub-access';

const app = new App();
const stack = new TerraformStack(app, 'shop');

new AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });

// To deploy this, name a user, a role and a group that exist in your account.
new PubSubGrant(stack, 'checkout-publishes', {
  principals: [Principal.user('checkout')],
  project: 'shop',
  topics: ['orders'],
  mode: PubSubMode.PUBLISH,
});

new ConsumerGrant(stack, 'billing-consumes', {
  principals: [Principal.role('billing')],
  project: 'shop',
  topic: 'orders',
  subscriptionIds: ['billing_main'],
  conditions: { sourceIps: ['192.0.2.0/24'] },
});

new DataHubProjectAccess(stack, 'analysts-read', {
  principals: [Principal.group('analysts')],
  project: 'shop',
  level: ProjectAccessLevel.READ,
});

app.synth();
