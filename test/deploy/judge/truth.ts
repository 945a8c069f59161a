// Who can do what in a deployed account, by the reference evaluator.
import { TOPICS } from './team';
import { allows, applies, combinations, OPERATIONS, request } from '../../support/reference';
import { RamServer } from '../server/ram-server';

/** One allowed request: an operation of DataHub, or an action of RAM that leads to one. */
export interface Access {
  account: number;
  /** Such as `user/t003-etl`. A group has what a member without other policies would have. */
  principal: string;
  /** Who makes the request as this role. */
  assumedBy?: string;
  operation: string;
  /** The name of a topic, or a principal such as `role/t003-billing`. */
  on: string;
  ip: string;
}

const ADDRESSES = ['192.0.2.1', '198.51.100.1'];

// One topic for each name and pattern that a team writes, and an address on each side of its condition.
const REQUESTS = combinations({
  operation: OPERATIONS,
  topic: [...TOPICS, 'cards_eu', 'other'],
  ip: ADDRESSES,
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

type Ability = Pick<Access, 'operation' | 'on' | 'ip'>;

/** The actions with which a principal can act as another one of this kind. */
const ACTING_AS = { user: ['ram:CreateAccessKey'], role: ['sts:AssumeRole', 'ram:PassRole'], group: [] };

/**
 * Whoever may attach any policy can get access. So can whoever may act as a principal that has access, or that can
 * get it. A role's trust is not asked, since the next edit may change it.
 */
function addWaysToAccess(
  everyone: { principal: string; documents: string[]; can: Ability[] }[],
  account: string,
) {
  for (let isSettled = false; !isSettled;) {
    isSettled = true;
    for (const { principal, documents, can } of everyone) {
      const statements = documents.flatMap((document) => JSON.parse(document).Statement);
      const others = everyone.filter((other) => other.principal !== principal && other.can.length > 0);
      const ways = [
        ['ram:AttachPolicyToUser', 'user/anyone'],
        ...others.flatMap((other) =>
          ACTING_AS[other.principal.split('/')[0]].map((one) => [one, other.principal]),
        ),
      ];
      for (const {
        way: [operation, on],
        ip,
      } of combinations({ way: ways, ip: ADDRESSES })) {
        const asked = {
          action: operation,
          resource: `acs:ram::${account}:${on}`,
          context: { 'acs:SourceIp': ip },
        };
        if (!allows(statements, asked)) continue;
        if (can.some((one) => one.operation === operation && one.on === on && one.ip === ip)) continue;
        can.push({ operation, on, ip });
        isSettled = false;
      }
    }
  }
}

export function accessIn(server: RamServer, account: number): Access[] {
  const { accountId } = server.principals;
  const everyone = [...server.principals].map(([key, { fields, groups }]) => {
    const documents = server.documentsOf(
      key,
      ...[...groups].map((group) => `Group/${group.fields.GroupName}`),
    );
    return {
      principal: key[0].toLowerCase() + key.slice(1),
      trusted: trustedBy(fields.AssumeRolePolicyDocument as string),
      documents,
      can: allowedBy(documents, accountId).map(({ operation, topic, ip }) => ({ operation, on: topic, ip })),
    };
  });
  addWaysToAccess(everyone, accountId);
  return everyone.flatMap(({ principal, trusted, can }) =>
    [undefined, ...trusted].flatMap((assumedBy) =>
      can.map((one) => ({ account, principal, assumedBy, ...one })),
    ),
  );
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

/** What a change did to the access to DataHub. One that gives and takes is a gain. */
export type Effect = 'gain' | 'loss' | 'none';

export function effectOf(before: Access[], after: Access[]): Effect {
  if (gained(before, after).length > 0) return 'gain';
  return gained(after, before).length > 0 ? 'loss' : 'none';
}
