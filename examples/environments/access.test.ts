import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { TerraformStack } from 'cdktf';
import { Operation, Principal, StackAccess } from 'cdktf-alicloud-datahub-access';
// This import synthesizes the app.
import { app } from './main';

const prod = StackAccess.of(app.node.findChild('prod') as TerraformStack);
const project = 'shop_prod';

void test('the access is as in the approved snapshot', () => {
  const check = 'npx --no-install datahub-access snapshot cdktf.out --only-datahub --check access.txt';
  const { status, stdout, stderr } = spawnSync(check, { shell: true, encoding: 'utf8' });
  assert.equal(status, 0, stdout + stderr);
});

void test('in production, checkout writes payments, and nobody reads them', () => {
  const payments = { project, topic: 'payments' };
  prod.assertCan(Principal.user('checkout'), { operation: Operation.PUT_RECORDS, ...payments });
  prod.assertOnly([], { operation: Operation.GET_RECORDS, ...payments });
});

void test('in production, billing and the analysts read orders', () => {
  const orders = { operation: Operation.GET_RECORDS, project, topic: 'orders' };
  prod.assertCan(Principal.role('billing'), orders);
  prod.assertCan(Principal.group('analysts'), orders);
});
