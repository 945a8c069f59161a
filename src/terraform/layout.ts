// The resources of a stack's grants, and the order in which Terraform changes them. docs/reference/deploys.md tells
// why this order drops no access.
import { BlockSpec } from './block';
import { deniesToWaitFor } from './deny-order';
import { dependenciesOf } from './depends-on';
import { Grantees } from './grantees';
import {
  copyName,
  DEFAULT_PREFIX,
  handoverId,
  policyName,
  PREFIX,
  slotId,
  slotName,
  withExpressions,
  systemId,
} from './naming';
import { packAll, PackedGrantee } from './packed';
import { checkQuotas } from './quota-check';
import { withoutDoomedReplacements } from './replacement';
import { Ids } from './spellings';
import { checkTagKeys } from './tags';
import { ACCOUNT, PROJECT, REGION, SUBSCRIPTION, TOPIC } from '../datahub/names';
import { MAX_DOCUMENT_BYTES } from '../ram/quotas';
import { ownDescription } from '../terraform-rules/own-policies';
import { attachmentType, POLICY_TYPE } from '../terraform-rules/resource-types';
import { withErrorPrefix } from '../util/input';
import { byteSize, plainText, unknownValue } from '../util/unknown';

const MAX_DESCRIPTION = 1024;

interface StackSettings {
  readonly path: string;
  readonly prefix: string;
  readonly tags?: Record<string, string>;
  readonly tagMaps?: readonly string[];
}

/** What a grantee waits for, outside its own resources. */
interface Waits {
  /** The attachments that bring the Denies which limit it. */
  readonly denies: readonly string[];
  /** The `dependsOn` of its grants. */
  readonly dependsOn: readonly string[];
}

/** One policy of a grantee, with its attachment. */
interface Policy {
  readonly ids: Ids;
  readonly name: string;
  readonly document: string;
  readonly after: readonly string[];
  readonly changesInPlace: boolean;
}

const attachmentOf = ({ principal }: PackedGrantee, id: string): string =>
  `${attachmentType(principal)}.${id}`;

// Going through the policy's attribute makes Terraform detach a policy before it deletes it.
const nameOf = (id: string): string => unknownValue(`${POLICY_TYPE}.${id}.policy_name`, 0);

const placeOf = (ids: Ids): Pick<BlockSpec, 'id' | 'movedFrom'> => ({
  id: ids.at(-1)!,
  movedFrom: ids.slice(0, -1),
});

function attachment(
  { principal, providerInfo, lineage, resource }: PackedGrantee,
  ids: Ids,
  policy: { name: string; type: 'Custom' | 'System' },
  order: Pick<BlockSpec, 'after' | 'createBeforeDestroy'>,
): BlockSpec {
  const attributes: Record<string, string> = { policy_name: policy.name, policy_type: policy.type };
  attributes[`${principal.kind}_name`] = lineage.attachAs;
  return {
    type: attachmentType(principal),
    provider: providerInfo.provider,
    attributes,
    replacedWith: resource,
    ...placeOf(ids),
    ...order,
  };
}

/** The last policy is attached first, and the first is changed last. Its copies change just before it. */
function chainOf(grantee: PackedGrantee, name: string, denies: readonly string[]): Policy[] {
  const { id, documents, lineage } = grantee;
  const policies = documents.map((document, index): Policy => {
    const slot = index + 1;
    return {
      ids: slot === 1 ? lineage.ids : [slotId(id, slot)],
      name: slotName(name, slot, document),
      document,
      after: slot < documents.length ? [attachmentOf(grantee, slotId(id, slot + 1))] : denies,
      changesInPlace: slot === 1,
    };
  });
  if (lineage.copies.length === 0) return policies;
  const [first, ...later] = policies;
  const copies = lineage.copies.map((ids) => ({ ...first, ids, name: copyName(name, ids.at(-1)!) }));
  return [
    { ...first, after: copies.map(({ ids }) => attachmentOf(grantee, ids.at(-1)!)) },
    ...copies,
    ...later,
  ];
}

function customPolicies(
  grantee: PackedGrantee,
  waits: Waits,
  { path, prefix, tags, tagMaps }: StackSettings,
): BlockSpec[] {
  const { principal, providerInfo } = grantee;
  const description = ownDescription({ ...principal, name: withExpressions(principal.name) }, path);
  const chain = chainOf(
    grantee,
    policyName(prefix, path, principal, providerInfo.provider?.alias),
    waits.denies,
  );
  return chain.flatMap(({ ids, name, document, after, changesInPlace }) => [
    {
      type: POLICY_TYPE,
      ...placeOf(ids),
      provider: providerInfo.provider,
      attributes: {
        policy_name: name,
        policy_document: document,
        description: plainText(description.slice(0, MAX_DESCRIPTION)),
        // RAM keeps five versions of a policy; without rotation the fifth edit fails.
        rotate_strategy: 'DeleteOldestNonDefaultVersionWhenLimitExceeded',
      },
      tags,
      tagMaps,
      after: [...after, ...waits.dependsOn],
      createBeforeDestroy: !changesInPlace,
      // RAM cannot rename a policy, and replacing this one would be a lapse. So it keeps the name that it was made
      // with, also under a new prefix, a new path of the stack, or a new way to name its principal.
      ignoreChanges: changesInPlace ? ['policy_name'] : undefined,
    },
    attachment(
      grantee,
      ids,
      { name: nameOf(ids.at(-1)!), type: 'Custom' },
      { after: waits.dependsOn, createBeforeDestroy: !changesInPlace },
    ),
  ]);
}

/**
 * Whether the first release may have made several policies for these grants. It kept room for the longest name
 * behind each token, so its documents counted as larger.
 */
function mayHaveHadSeveralPolicies({ lineage, documents, resourceCount }: PackedGrantee): boolean {
  const room = [REGION, ACCOUNT, PROJECT, TOPIC, SUBSCRIPTION].reduce((sum, rule) => sum + rule.maxBytes, 0);
  return lineage.ids.length > 1 && byteSize(documents[0]) + resourceCount * room > MAX_DOCUMENT_BYTES;
}

/**
 * The handover resource keeps the old policies attached until the first policy has its new text. The first
 * policy's own `depends_on` does that too. But after a failed update, Terraform forgets that order for a policy
 * that has left the configuration, and the retry could detach it too early.
 *
 * Keep the handover resource after an upgrade, and move it with the first policy. If Terraform destroyed it, it
 * would order that by the policy's old address, and the old policies could go too early.
 */
function handover(grantee: PackedGrantee): BlockSpec[] {
  const { id, documents, lineage } = grantee;
  const several = documents.length > 1;
  if (!several && !mayHaveHadSeveralPolicies(grantee)) return [];
  return [
    {
      type: 'terraform_data',
      ...placeOf(lineage.ids.map(handoverId)),
      attributes: { input: documents.map((_, index) => nameOf(slotId(id, index + 1))).join(' ') },
      after: [attachmentOf(grantee, id)],
      createBeforeDestroy: several,
    },
  ];
}

/** A system policy is attached after the Denies that limit it, and detached before them. */
function systemAttachments(grantee: PackedGrantee, { denies, dependsOn }: Waits): BlockSpec[] {
  const after = [
    ...(grantee.documents.length > 0 ? [attachmentOf(grantee, grantee.id)] : denies),
    ...dependsOn,
  ];
  return grantee.systemPolicies.map((name) => {
    const ids = grantee.lineage.systemIds.map((id) => systemId(id, name));
    return attachment(grantee, ids, { name, type: 'System' }, { after });
  });
}

function settingsOf({ defaults, tokens, stack }: Grantees): StackSettings {
  const { path } = stack.node;
  return withErrorPrefix(path, () => {
    checkTagKeys(Object.keys(defaults.tags ?? {}));
    const tags = Object.entries(defaults.tags ?? {}).map(([key, value]) => [
      plainText(key),
      tokens.text(`tags.${key}`, value),
    ]);
    return {
      path,
      prefix: tokens.value('policyNamePrefix', defaults.policyNamePrefix ?? DEFAULT_PREFIX, PREFIX),
      tags: tags.length > 0 ? Object.fromEntries(tags) : undefined,
      tagMaps: defaults.tagMaps?.map((token) => tokens.text('tags', token)),
    };
  });
}

export function layOut(grantees: Grantees): BlockSpec[] {
  const settings = settingsOf(grantees);
  const packed = packAll(grantees);
  checkQuotas(grantees, packed);
  const deniers = deniesToWaitFor(grantees, packed);
  const dependencies = dependenciesOf(grantees, packed, deniers);
  const specs = packed.flatMap((grantee) => {
    const waits: Waits = {
      denies: (deniers.get(grantee) ?? []).map((denier) => attachmentOf(denier, denier.id)).sort(),
      dependsOn: dependencies.get(grantee) ?? [],
    };
    return [
      ...customPolicies(grantee, waits, settings),
      ...handover(grantee),
      ...systemAttachments(grantee, waits),
    ];
  });
  return withoutDoomedReplacements(specs);
}
