import { Testing } from 'cdktf';
import { DEV, PROD } from './settings';
import { ShopStack } from './shop-stack';
import { Operation, Principal, StackAccess } from 'cdktf-alicloud-datahub-access';

const app = Testing.app();
const dev = StackAccess.of(new ShopStack(app, 'dev', DEV));
const prod = StackAccess.of(new ShopStack(app, 'prod', PROD));

test('in production, only billing reads payments', () => {
  const payments = { operation: Operation.GET_RECORDS, project: 'shop_prod', topic: 'payments' };
  prod.assertCan(Principal.role('billing'), payments);
  prod.assertOnly([Principal.role('billing')], payments);
});

test('analysts read orders in production, and payments in development', () => {
  const [reports, operation] = [Principal.user('reports'), Operation.GET_RECORDS];
  prod.assertCan(reports, { operation, project: 'shop_prod', topic: 'orders' });
  dev.assertCan(reports, { operation, project: 'shop_dev', topic: 'payments' });
});

test('the load test writes orders only in development', () => {
  const orders = { operation: Operation.PUT_RECORDS, topic: 'orders' };
  dev.assertCan(Principal.user('loadtest'), { ...orders, project: 'shop_dev' });
  prod.assertOnly([Principal.user('checkout')], { ...orders, project: 'shop_prod' });
});
