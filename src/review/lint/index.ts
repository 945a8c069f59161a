// Runs every lint check over a model.
import { lintActions } from './actions';
import { lintClients } from './clients';
import { lintConditions } from './conditions';
import { problem } from './finding';
import { lintResources } from './resources';
import { lintTrust } from './trust';
import { lintWidth } from './width';
import { FULL_ACCESS, READ_ONLY_ACCESS, SYSTEM_POLICIES } from '../../datahub/system-policies';
import { Identity, identityKey } from '../../evaluator/identity';
import { Model } from '../../evaluator/model';
import { pathText, Policy, Problem } from '../../evaluator/policy';
import { catalogueActionsOf } from '../../evaluator/rule';
import { displayText } from '../../evaluator/unknown-labels';
import { MAX_DOCUMENT_BYTES, POLICIES_PER_PRINCIPAL } from '../../ram/quotas';
import { groupBy } from '../../util/collections';
import { nearest } from '../../util/nearest';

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

const EVERYTHING_POLICIES = [FULL_ACCESS, 'AdministratorAccess', 'PowerUserAccess'];

function lintPolicy({ rules, problems, bytes, system }: Policy): Problem[] {
  const size = problem(
    'error',
    'too-large',
    [],
    `the document has ${bytes} bytes, and RAM takes ${MAX_DOCUMENT_BYTES}`,
    'Split it, or name topics by a prefix.',
  );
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

function lintAttachments({ attachments }: Identity): Problem[] {
  const found = attachments.flatMap(({ name, system }): Problem[] => {
    if (!system) return [];
    if (EVERYTHING_POLICIES.includes(name)) {
      return [
        problem(
          'warning',
          'too-wide',
          [],
          `${name} allows everything in every project`,
          'Grant what is needed.',
        ),
      ];
    }
    if (name === READ_ONLY_ACCESS || name === 'ReadOnlyAccess') {
      return [
        problem(
          'warning',
          'read-only-commits',
          [],
          `${name} reads every record, and also commits offsets`,
          'Use DataHubProjectAccess at level VIEW or READ.',
        ),
      ];
    }
    if (name === 'AliyunDTSRolePolicy') {
      const message = `${name} reads and writes every topic in every project`;
      return [problem('warning', 'too-wide', [], message, 'Attach it only to the role of DTS.')];
    }
    const meant = nearest(name, SYSTEM_POLICIES.keys());
    return meant
      ? [
          problem(
            'error',
            'system-policy',
            [],
            `"${name}" is not the exact name of a system policy`,
            `Write "${meant}".`,
          ),
        ]
      : [];
  });
  const custom = attachments.filter(({ system }) => !system).length;
  if (custom <= POLICIES_PER_PRINCIPAL) return found;
  const message = `${custom} custom policies are attached, and RAM's standard quota is ${POLICIES_PER_PRINCIPAL}`;
  return [
    ...found,
    problem('warning', 'quota', [], message, 'Merge some, unless the quota has been raised.'),
  ];
}

function finding(
  source: string,
  { severity, code, path, message, fix }: Problem,
  locate?: Policy['locate'],
): Finding {
  return {
    severity,
    code,
    source,
    path: pathText(path) || undefined,
    ...locate?.(path),
    message: displayText(message),
    fix,
  };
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

  const findings = [
    ...model.policies.flatMap((policy) =>
      [...lintPolicy(policy), ...(clients.get(policy.label) ?? []).map(([, found]) => found)].map((found) =>
        finding(policy.label, found, policy.locate),
      ),
    ),
    ...model.trustPolicies.flatMap((policy) =>
      lintTrustPolicy(policy).map((found) => finding(policy.label, found, policy.locate)),
    ),
    ...model.identities.flatMap((identity) =>
      lintAttachments(identity).map((found) => finding(model.label(identity), found)),
    ),
  ];
  return [...new Map(findings.map((found) => [JSON.stringify(found), found])).values()];
}
