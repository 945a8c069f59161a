// A small platform, whole. `platform.suite.ts` deploys it, and counts its lines.
import { App, TerraformOutput, TerraformStack } from 'cdktf';
import {
  AlicloudProvider,
  FieldType,
  Group,
  Project,
  ProjectAccessLevel,
  Role,
  Subscription,
  Topic,
  Trust,
  User,
} from 'cdktf-alicloud-datahub-access';

const app = new App();
const stack = new TerraformStack(app, 'shop');
new AlicloudProvider(stack, 'alicloud', { region: 'cn-shanghai' });

const project = new Project(stack, 'shop', { name: 'shop' });
const fields = { id: FieldType.BIGINT, item: FieldType.STRING };
const orders = new Topic(stack, 'orders', { project, name: 'orders', fields, initialShards: 2 });
const clicks = new Topic(stack, 'clicks', { project, name: 'clicks' });
const payments = new Topic(stack, 'payments', { project, name: 'payments', initialRetentionDays: 7 });
const invoices = new Subscription(stack, 'invoices', { topic: orders, name: 'invoices' });
const sessions = new Subscription(stack, 'sessions', { topic: clicks, name: 'sessions' });

const checkout = new User(stack, 'checkout', { name: 'checkout' });
for (const topic of [orders, clicks, payments]) topic.grantPublish(checkout);

const functionCompute = Trust.service('fc.aliyuncs.com');
invoices.grantConsume(new Role(stack, 'billing', { name: 'billing', assumedBy: [functionCompute] }));
sessions.grantConsume(new User(stack, 'flink', { name: 'flink' }));

const analysts = new Group(stack, 'analysts', { name: 'analysts' });
project.grant(analysts, ProjectAccessLevel.READ);
payments.denySubscribe(analysts);

const carrier = Trust.account('6543210987654321', { externalId: 'carrier-7f3a' });
const partner = new Role(stack, 'partner', { name: 'partner', assumedBy: [carrier] });
orders.grantSubscribe(partner);

new TerraformOutput(stack, 'endpoint', { value: project.endpoints.publicUrl });
new TerraformOutput(stack, 'project', { value: project.name });
new TerraformOutput(stack, 'invoices_topic', { value: invoices.topic.name });
new TerraformOutput(stack, 'invoices_id', { value: invoices.subscriptionId });
new TerraformOutput(stack, 'sessions_topic', { value: sessions.topic.name });
new TerraformOutput(stack, 'sessions_id', { value: sessions.subscriptionId });
new TerraformOutput(stack, 'partner_role', { value: partner.arn });

app.synth();
