// Which actions of other services can lead to access to DataHub.
import { CompareOptions, gainsOf, mayHaveGains } from './compare';
import { IdentityName } from './identity';
import { everything, Rule } from './rule';
import { isServiceLinkedRole } from '../ram/managed-roles';
import { getOrAdd } from '../util/collections';

const IDENTITY_SERVICES = ['ram', 'ims', 'sts', 'resourcemanager', 'cloudsso'];
const READING = [
  'Get*',
  'List*',
  'Check*',
  'Describe*',
  'Query*',
  'BatchGet*',
  'BatchQuery*',
  'Generate*Report',
];

// Stored files depend on the lists here, so a change to one changes their format.
const CANNOT_LEAD: Rule = {
  ...everything('Allow'),
  actions: [
    ...IDENTITY_SERVICES.flatMap((service) => READING.map((action) => `${service}:${action}`)),
    // Only its own service can use a service-linked role.
    'ram:CreateServiceLinkedRole',
    'ram:DeleteServiceLinkedRole',
  ],
};

/** These give the use of the one user or role that they are checked on, and nothing else. */
const ACTING_AS = [
  'sts:AssumeRole*',
  'ram:PassRole',
  'ram:UpdateRole',
  ...['*AccessKey*', '*LoginProfile*', '*MFADevice*', 'ChangePassword'].flatMap((action) => [
    `ram:${action}`,
    `ims:${action}`,
  ]),
];

const DATAHUB: CompareOptions = { services: ['dhs'] };
const LEADING: CompareOptions = { services: ['dhs', ...IDENTITY_SERVICES], ignored: CANNOT_LEAD };
const ADMINISTERING: CompareOptions = {
  ...LEADING,
  ignored: { ...CANNOT_LEAD, actions: [...CANNOT_LEAD.actions, ...ACTING_AS] },
};

/** The actions of a principal that are DataHub's, or that can lead there. */
export function leadingActionsOf(who?: IdentityName): CompareOptions {
  return who?.kind === 'role' && isServiceLinkedRole(who.name) ? DATAHUB : LEADING;
}

/** An action of one service is never checked on another service's resource. */
export function mayBeResourceOf({ services }: CompareOptions, pattern: string): boolean {
  // A wildcard before the service could span fields, as in `*:cn-hangzhou:*:projects/shop`.
  const service = /^[\w-]*:([\w-]+)(:|$)/.exec(pattern)?.[1];
  return !services || service === undefined || services.includes(service);
}

const KINDS = [
  ['datahub', DATAHUB],
  ['administering', ADMINISTERING],
  ['acting as', LEADING],
] as const;

export type ActionKind = (typeof KINDS)[number][0] | 'unrelated';

const KNOWN_KINDS = new Map<string, ActionKind>();

/** The most direct way in which some of these actions lead to DataHub. */
export function kindOfActions(actions: readonly string[], notAction: boolean = false): ActionKind {
  const rules = [{ ...everything('Allow'), actions, notAction }];
  return getOrAdd(
    KNOWN_KINDS,
    `${notAction} ${actions.join('\n')}`,
    () => KINDS.find(([, options]) => mayHaveGains(gainsOf([], rules, options)))?.[0] ?? 'unrelated',
  );
}
