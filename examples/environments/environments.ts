import { ShopSettings } from './shop-stack';

// The key of an entry is the name of its stack, the label of its account and its GitHub environment.
// Each environment has an Alibaba Cloud account of its own.
export const ENVIRONMENTS = {
  dev: {
    region: 'cn-hangzhou',
    state: { bucket: 'your-dev-state', lockInstance: 'your-dev-locks' },
    initialShards: 1,
    analysts: ['reports'],
    // Development has no real payments.
    analystsReadPayments: true,
  },
  prod: {
    region: 'cn-hangzhou',
    state: { bucket: 'your-prod-state', lockInstance: 'your-prod-locks' },
    initialShards: 8,
    analysts: ['reports'],
    analystsReadPayments: false,
  },
} satisfies Record<string, ShopSettings>;
