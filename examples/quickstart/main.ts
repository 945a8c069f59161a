import { App, TerraformStack } from 'cdktf';
import { AlicloudProvider, Project, Topic, User } from 'cdktf-alicloud-datahub-access';

const app = new App();
const stack = new TerraformStack(app, 'shop');
new AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });

const shop = new Project(stack, 'shop', { name: 'shop' });
const orders = new Topic(stack, 'orders', { project: shop, name: 'orders' });
const checkout = new User(stack, 'checkout', { name: 'checkout' });

orders.grantPublish(checkout);

app.synth();
