// Runs every lint check over a model.
import { lintActions } from './actions';
import { lintClients } from './clients';
import { lintConditions } from './conditions';
import { lintResources } from './resources';
import { lintTrust } from './trust';
import { lintWidth } from './width';
import { FULL_ACCESS, READ_ONLY_ACCESS, SYSTEM_POLICIES } from '../../datahub/system-policies';
import { Identity, identityKey } from '../../evaluator/identity';
import { Model } from '../../evaluator/model';
import { error, pathText, Policy, Problem, warning } from '../../evaluator/policy';
import { catalogueActionsOf } from '../../evaluator/rule';
import { displayText } from '../../evaluator/unknown-labels';
import { MAX_DOCUMENT_BYTES, POLICIES_PER_PRINCIPAL } from '../../ram/quotas';
import { groupBy } from '../../util/collections';
import { nearest } from '../../util/nearest';
import { distinct } from '../wording';

export interface Finding {
  readonly severity: Problem['severity'];
  readonly code: string;
  /** A file, a Terraform address, or a principal. */
  readonly source: string;
  /** Within the policy, as `Statement[0].Action[1]`. */
  readonly path?: string;
  readonly line?: number;
  readonly column?: number;
  readonly message: string;
  readonly fix: string;
}

type Warning = readonly [code: string, effect: string, fix: string];

const EVERYTHING: Warning = ['too-wide', 'allows everything in every project', 'Grant what is needed.'];
const READS_AND_COMMITS: Warning = [
  'read-only-commits',
  'reads every record, and also commits offsets',
  'Use DataHubProjectAccess at level VIEW or READ.',
];
const WIDE_POLICIES = new Map<string, Warning>([
  [FULL_ACCESS, EVERYTHING],
  ['AdministratorAccess', EVERYTHING],
  ['PowerUserAccess', EVERYTHING],
  [READ_ONLY_ACCESS, READS_AND_COMMITS],
  ['ReadOnlyAccess', READS_AND_COMMITS],
  [
    'AliyunDTSRolePolicy',
    ['too-wide', 'reads and writes every topic in every project', 'Attach it only to the role of DTS.'],
  ],
]);

function lintPolicy({ rules, problems, bytes, system }: Policy): Problem[] {
  const message = `the document has ${bytes} bytes, and RAM takes ${MAX_DOCUMENT_BYTES}`;
  const size = error('too-large', [], message, 'Split it, or name topics by a prefix.');
  return [
    ...problems,
    ...(bytes > MAX_DOCUMENT_BYTES && !system ? [size] : []),
    ...rules
      .filter(({ opaque }) => !opaque)
      .flatMap((rule) => [
        ...lintActions(rule),
        ...lintResources(rule),
        ...lintConditions(rule, catalogueActionsOf(rule).length > 0),
        ...lintWidth(rule),
      ]),
  ];
}

function lintSystemPolicy(name: string): Problem[] {
  if (WIDE_POLICIES.has(name)) {
    const [code, effect, fix] = WIDE_POLICIES.get(name)!;
    return [warning(code, [], `${name} ${effect}`, fix)];
  }
  const meant = nearest(name, SYSTEM_POLICIES.keys());
  const message = `"${name}" is not the exact name of a system policy`;
  return meant ? [error('system-policy', [], message, `Write "${meant}".`)] : [];
}

function lintAttachments({ attachments }: Identity): Problem[] {
  const found = attachments.flatMap(({ name, system }) => (system ? lintSystemPolicy(name) : []));
  const custom = attachments.filter(({ system }) => !system).length;
  if (custom <= POLICIES_PER_PRINCIPAL) return found;
  const message = `${custom} custom policies are attached, and RAM's standard quota is ${POLICIES_PER_PRINCIPAL}`;
  return [...found, warning('quota', [], message, 'Merge some, unless the quota has been raised.')];
}

function findingsIn({ label, locate }: Pick<Policy, 'label' | 'locate'>, problems: Problem[]): Finding[] {
  return problems.map(({ severity, code, path, message, fix }) => {
    const place = { source: label, path: pathText(path) || undefined, ...locate?.(path) };
    return { severity, code, ...place, message: displayText(message), fix: displayText(fix) };
  });
}

/** Members that have only the same groups have the same findings. */
function distinctHolders(model: Model): Identity[] {
  const holders = model.identities.filter((identity) => !model.showsMembersOf(identity));
  const keyOf = (one: Identity): string =>
    (one.attachments.length > 0 ? [one] : one.groups.map(({ group }) => group)).map(identityKey).join();
  return [...groupBy(holders, keyOf).values()].map(([first]) => first);
}

function lintTrustPolicy({ rules, problems, account }: Policy): Problem[] {
  const read = rules.filter(({ opaque }) => !opaque);
  return [
    ...problems,
    ...read.flatMap((rule) => [...lintConditions(rule, false), ...lintTrust(rule, account)]),
  ];
}

export function lint(model: Model): Finding[] {
  // A group's members may get the missing call from elsewhere, so only what a member lacks in all counts.
  const holders = [
    ...distinctHolders(model).map((identity) => model.rulesOf(identity, 'none')),
    ...model.unattachedPolicies.map(({ rules }) => rules),
  ];
  const clients = groupBy(holders.flatMap(lintClients), ([rule]) => rule.policy);

  const ofClients = ({ label }: Policy): Problem[] => (clients.get(label) ?? []).map(([, found]) => found);
  return distinct([
    ...model.policies.flatMap((policy) => findingsIn(policy, [...lintPolicy(policy), ...ofClients(policy)])),
    ...model.trustPolicies.flatMap((policy) => findingsIn(policy, lintTrustPolicy(policy))),
    ...model.identities.flatMap((one) => findingsIn({ label: model.label(one) }, lintAttachments(one))),
  ]);
}
