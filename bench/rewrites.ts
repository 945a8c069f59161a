import { App, TerraformStack } from 'cdktf';
import { library } from './library';

function documents(outdir: string, topics: string[]): string[] {
  const stack = new TerraformStack(new App({ outdir }), 'bench');
  new library.AlicloudProvider(stack, 'alicloud', { region: 'cn-hangzhou' });
  new library.PubSubGrant(stack, 'grant', {
    principals: [library.Principal.user('u')],
    project: 'shop',
    topics,
  });
  const policies: { policy_document: string }[] = Object.values(
    stack.toTerraform().resource.alicloud_ram_policy,
  );
  return policies.map((policy) => policy.policy_document);
}

/** Grows one principal to 500 topics, one at a time, and counts the steps by how many policies each one wrote. */
export function rewrites(outdir: string): Record<string, number> {
  // In no alphabetical order.
  const topics = Array.from(
    { length: 500 },
    (_, index) => `topic_${String((index * 7919) % 10_000).padStart(4, '0')}`,
  );
  const steps: Record<string, number> = {};
  let before = documents(outdir, topics.slice(0, 1));
  for (let count = 2; count <= topics.length; count++) {
    const after = documents(outdir, topics.slice(0, count));
    const written = after.filter((document, slot) => document !== before[slot]).length;
    const kind =
      after.length > before.length ? `needs policy ${after.length}, writes ${written}` : `writes ${written}`;
    steps[kind] = (steps[kind] ?? 0) + 1;
    before = after;
  }
  return steps;
}
