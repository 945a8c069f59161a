// Who can do what in a deployed account, by the reference evaluator.
import { TOPICS } from './team';
import { allows, applies, combinations, OPERATIONS, request } from '../../support/reference';
import { RamServer } from '../server/ram-server';

/** One allowed request. */
export interface Access {
  account: number;
  /** Such as `user/t003-etl`. A group has what a member without other policies would have. */
  principal: string;
  /** Who makes the request as this role. */
  assumedBy?: string;
  operation: string;
  topic: string;
  ip: string;
}

// One topic for each name and pattern that a team writes, and an address on each side of its condition.
const REQUESTS = combinations({
  operation: OPERATIONS,
  topic: [...TOPICS, 'cards_eu', 'other'],
  ip: ['192.0.2.1', '198.51.100.1'],
});

function trustedBy(document = '{ "Statement": [] }'): string[] {
  return JSON.parse(document).Statement.flatMap(({ Principal }) => Object.values(Principal).flat());
}

// A change leaves the documents of most principals as they were.
const known = new Map<string, typeof REQUESTS>();

function allowedBy(documents: string[], account: string) {
  const key = JSON.stringify([documents, account]);
  if (!known.has(key)) {
    const statements = documents.flatMap((document) => JSON.parse(document).Statement);
    known.set(
      key,
      REQUESTS.filter(({ operation, ...where }) =>
        allows(statements, request(operation, { ...where, account })),
      ),
    );
  }
  return known.get(key)!;
}

export function accessIn(server: RamServer, account: number): Access[] {
  return [...server.principals].flatMap(([key, { fields, groups }]) => {
    const holders = [key, ...[...groups].map((group) => `Group/${group.fields.GroupName}`)];
    const allowed = allowedBy(server.documentsOf(...holders), server.principals.accountId);
    const principal = key[0].toLowerCase() + key.slice(1);
    return [undefined, ...trustedBy(fields.AssumeRolePolicyDocument as string)].flatMap((assumedBy) =>
      allowed.map((one) => ({ account, principal, assumedBy, ...one })),
    );
  });
}

/** The requests to which a principal's own statements of one effect apply, whatever the others do. */
export function requestsMatching(server: RamServer, key: string, effect: string): string[] {
  const statements = server
    .documentsOf(key)
    .flatMap((document) => JSON.parse(document).Statement)
    .filter(({ Effect }) => Effect === effect);
  // Grants hold in one region, and system policies and hand-written ones in all.
  const everywhere = REQUESTS.flatMap((one) => [one, { ...one, region: 'cn-beijing' }]);
  return everywhere
    .filter(({ operation, ...where }) => {
      const asked = request(operation, { ...where, account: server.principals.accountId });
      return statements.some((statement) => applies(statement, asked));
    })
    .map((one) => JSON.stringify(one));
}

export function gained(before: Access[], after: Access[]) {
  const had = new Set(before.map((access) => JSON.stringify(access)));
  return after.filter((access) => !had.has(JSON.stringify(access)));
}
