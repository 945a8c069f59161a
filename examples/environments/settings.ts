import { ShopSettings } from './shop-stack';

export const PROD: ShopSettings = {
  environment: 'prod',
  region: 'cn-hangzhou',
  vpcCidr: '10.1.0.0/16',
  topics: { orders: { shards: 8 }, payments: { shards: 4 } },
  publishers: { checkout: ['orders', 'payments'] },
  billingReads: ['orders', 'payments'],
  analysts: ['reports'],
  hiddenFromAnalysts: ['payments'],
};

// Development has no real payments, so analysts may read them. It also has a load test.
export const DEV: ShopSettings = {
  ...PROD,
  environment: 'dev',
  vpcCidr: '10.2.0.0/16',
  topics: { orders: { shards: 1 }, payments: { shards: 1 } },
  publishers: { ...PROD.publishers, loadtest: ['orders'] },
  hiddenFromAnalysts: [],
};
