import { OssBackend, TerraformOutput, TerraformStack } from 'cdktf';
import {
  AlicloudProvider,
  DataHubReview,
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
import { Construct } from 'constructs';

export interface ShopSettings {
  readonly region: string;
  /** The OSS bucket that keeps Terraform's state, and the Tablestore instance that locks it. Both are in `region`. */
  readonly state: { readonly bucket: string; readonly lockInstance: string };
  /** The shards of a new topic. A later edit changes no topic that exists. */
  readonly initialShards: number;
  /** The users in the group `analysts`, which reads the project. */
  readonly analysts: string[];
  readonly analystsReadPayments: boolean;
}

/** One environment of the shop. */
export class ShopStack extends TerraformStack {
  constructor(scope: Construct, environment: string, settings: ShopSettings) {
    super(scope, environment);
    const { region, state, initialShards } = settings;

    new AlicloudProvider(this, 'alicloud', { region, version: '1.246.0' });
    new OssBackend(this, {
      region,
      bucket: state.bucket,
      prefix: 'shop-streams',
      key: `${environment}.tfstate`,
      encrypt: true,
      tablestoreEndpoint: `https://${state.lockInstance}.${region}.ots.aliyuncs.com`,
      tablestoreTable: 'terraform_locks',
    });
    // The review cannot see which account CI deploys this stack to.
    DataHubReview.set(this, { account: environment });

    const project = new Project(this, 'shop', { name: `shop_${environment}` });
    const orders = new Topic(this, 'orders', { project, name: 'orders', initialShards });
    const payments = new Topic(this, 'payments', {
      project,
      name: 'payments',
      initialShards,
      fields: { order_id: FieldType.BIGINT, amount: FieldType.DECIMAL },
    });
    const invoices = new Subscription(this, 'invoices', { topic: orders, name: 'invoices' });

    const checkout = new User(this, 'checkout', { name: 'checkout' });
    orders.grantPublish(checkout);
    payments.grantPublish(checkout);

    const billing = new Role(this, 'billing', {
      name: 'billing',
      assumedBy: [Trust.service('fc.aliyuncs.com')],
    });
    invoices.grantConsume(billing);

    const members = settings.analysts.map((name) => new User(this, `analyst-${name}`, { name }));
    const analysts = new Group(this, 'analysts', { name: 'analysts', members });
    project.grant(analysts, ProjectAccessLevel.READ);
    if (!settings.analystsReadPayments) payments.denySubscribe(analysts);

    // What each application needs in its own configuration.
    const connection = { endpoint: project.endpoints.publicUrl, project: project.name };
    new TerraformOutput(this, 'checkout_settings', {
      value: { ...connection, topics: [orders.name, payments.name], user: checkout.name },
    });
    new TerraformOutput(this, 'billing_settings', {
      value: { ...connection, topic: orders.name, subscription: invoices.subscriptionId, role: billing.arn },
    });
  }
}
