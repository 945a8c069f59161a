// Hand-written stacks with declarations, variables and settings of the provider.
import { Block, config } from './configs';

export const created = (principal, more = {}): Block => {
  const [kind, name] = principal.split('/');
  return [`alicloud_ram_${kind}`, { name, ...more }, name];
};

/** `declared` is stored as `DataHubReview.set` stores it. */
export const stackOf = (blocks: Block[], { declared, provider, ...more }: any = {}) =>
  config(blocks, {
    '//': { 'datahub-access': declared && { version: 1, ...declared } },
    provider: { alicloud: [{ region: 'cn-hangzhou', ...provider }] },
    ...more,
  });
