import { BlockSpec } from './block';
import { Holder, Holders } from './holders';
import { attachmentType, DEFAULT_PREFIX, policyName, spell, systemId } from './naming';
import { sortedSet } from '../ram/collections';
import { byteSize, deferred } from '../ram/deferred';
import { blame } from '../ram/input';
import { merge } from '../ram/merge';
import { MAX_DOCUMENT_BYTES } from '../ram/quotas';
import { render } from '../ram/statement';

function blocksOf(
  { id, principal, target, grants }: Holder,
  name: string,
  stack: string,
  tags?: Record<string, string>,
): BlockSpec[] {
  const { provider } = target;
  const type = attachmentType(principal);
  const to = { [`${principal.kind}_name`]: principal.name };
  const entries = merge(grants.flatMap((grant) => grant.statements));
  const document = render(entries);
  if (byteSize(document) > MAX_DOCUMENT_BYTES) {
    throw new Error(
      `${stack}: the policy of ${principal.kind} "${spell(principal.name)}" passes ${MAX_DOCUMENT_BYTES} bytes. Use a prefix or a group.`,
    );
  }
  const blocks: BlockSpec[] = [];
  if (entries.length > 0) {
    const attributes = {
      policy_name: name,
      policy_document: document,
      description:
        `DataHub access of ${principal.kind} ${spell(principal.name)}, from CDKTF stack ${stack}`.slice(
          0,
          1024,
        ),
      rotate_strategy: 'DeleteOldestNonDefaultVersionWhenLimitExceeded',
    };
    blocks.push({ type: 'alicloud_ram_policy', id, provider, attributes, tags, after: [] });
    const policy_name = deferred(`alicloud_ram_policy.${id}.policy_name`, 0);
    blocks.push({ type, id, provider, attributes: { policy_name, policy_type: 'Custom', ...to }, after: [] });
  }
  for (const system of sortedSet(grants.flatMap((grant) => grant.systemPolicy ?? []))) {
    const attributes = { policy_name: system, policy_type: 'System', ...to };
    blocks.push({
      type,
      id: systemId(id, system),
      provider,
      attributes,
      after: entries.length > 0 ? [`${type}.${id}`] : [],
    });
  }
  return blocks;
}

/** The resources of all the grants of a stack. */
export function layOut({ all, defaults, tokens, stack }: Holders): BlockSpec[] {
  const path = stack.node.path;
  const prefix = defaults.policyNamePrefix ?? DEFAULT_PREFIX;
  const tags = blame(
    () => path,
    () => Object.entries(defaults.tags ?? {}).map(([key, value]) => [key, tokens.text(`tags.${key}`, value)]),
  );
  return all.flatMap((holder) =>
    blocksOf(
      holder,
      policyName(prefix, path, holder.principal, holder.target.provider.alias),
      path,
      tags.length > 0 ? Object.fromEntries(tags) : undefined,
    ),
  );
}
