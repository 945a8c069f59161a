// Which actions of other services can lead to access to DataHub.
import { CompareOptions } from '../evaluator/compare';
import { IdentityName } from '../evaluator/identity';
import { everything, Rule } from '../evaluator/rule';
import { isServiceLinkedRole } from '../ram/managed-roles';

/** DataHub, and the services through which one can get access to it. */
export const LEADING_TO_DATAHUB = ['dhs', 'ram', 'ims', 'sts'];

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

/** Drift files depend on this list, so a change to it changes their format. */
const CANNOT_LEAD: Rule = {
  ...everything('Allow'),
  actions: [
    ...IDENTITY_SERVICES.flatMap((service) => READING.map((action) => `${service}:${action}`)),
    // Only its own service can use a service-linked role.
    'ram:CreateServiceLinkedRole',
    'ram:DeleteServiceLinkedRole',
  ],
};

const FOR_ANYONE: CompareOptions = { services: ['dhs', ...IDENTITY_SERVICES], ignored: CANNOT_LEAD };
const FOR_LINKED_ROLES: CompareOptions = { services: ['dhs'] };

/** What to compare between the code and an account, for one principal. */
export function driftScopeOf(who?: IdentityName): CompareOptions {
  return who?.kind === 'role' && isServiceLinkedRole(who.name) ? FOR_LINKED_ROLES : FOR_ANYONE;
}
