// What the suite asks of the clients. A scenario is a new topic, and the clients that use it one after another.
import { actionsOf, NAMES, statementsFor } from './grants';
import { Access } from './server/endpoint';
import { TopicKind } from './server/topic';
import { findClient } from '../../src/datahub/clients';
import { COMMITTER, RECIPES } from '../../src/datahub/recipes';

export type Role = 'producer' | 'reader' | 'consumer';

export interface Sdk {
  readonly language: 'java' | 'python' | 'go';
  /** With `sdk`, the application makes each call itself. A `library` has a producer and a consumer that do it. */
  readonly layer: 'sdk' | 'library';
  /** `default` sets nothing. */
  readonly protocol: 'default' | 'json' | 'protobuf' | 'batch';
}

export interface Scenario extends Sdk {
  readonly title: string;
  readonly kind: TopicKind;
  /** The topic's schema as DataHub gives it, in place of the one that its kind has. */
  readonly schema?: string;
  readonly steps: ({ readonly role: Role } & Access)[];
}

/** What a producer writes before and after its shard is replaced. The dashes make Python compress it. */
export const ROUNDS = ['first', 'second'].map((round) =>
  [1, 2, 3].map((n) => `${round} ${n} ${'-'.repeat(300)}`),
);

const LAYERS = [
  { language: 'java', layer: 'sdk', byDefault: 'protobuf', others: ['json', 'batch'] },
  { language: 'java', layer: 'library', byDefault: 'protobuf', others: ['batch'] },
  { language: 'python', layer: 'sdk', byDefault: 'json', others: ['protobuf', 'batch'] },
  { language: 'python', layer: 'library', byDefault: 'protobuf', others: ['batch'] },
  { language: 'go', layer: 'sdk', byDefault: 'protobuf', others: ['json', 'batch'] },
] as const;

/**
 * The clients that also get less than their grant. Libraries choose their own calls, so only they show that an action
 * is needed. This Go SDK has no library: it shows that a denial reaches the application.
 */
const TOP_LAYERS = LAYERS.filter(({ language, layer }) => layer === 'library' || language === 'go');

/** The protocol that the server should see. */
export function wireProtocol({ language, layer, protocol }: Sdk): string {
  if (protocol !== 'default') return protocol;
  return LAYERS.find((one) => one.language === language && one.layer === layer)!.byDefault;
}

/** Python's library cannot read without a subscription. */
function rolesOf({ language, layer }: Omit<Sdk, 'protocol'>): Role[] {
  return language === 'python' && layer === 'library'
    ? ['producer', 'consumer']
    : ['producer', 'reader', 'consumer'];
}

/** The row of the table for a step. In the batch protocol, Java asks for schemas only when it is told to use versions. */
export function rowOf(
  { language, protocol, kind }: Pick<Scenario, 'language' | 'protocol' | 'kind'>,
  role: Role,
) {
  const asksForSchemas =
    protocol === 'batch' && (language === 'java' ? kind === 'versioned' : kind !== 'blob');
  if (!asksForSchemas) return findClient(role)!;
  return findClient(language === 'go' ? `go-batch-${role}` : `batch-${role}`)!;
}

const grantOf = (role: Role, names = NAMES) => statementsFor(findClient(role)!.grant, names);
const PRODUCE = { role: 'producer' as const, statements: grantOf('producer') };

/** Every client with the grant that the table names for it. */
const COMBINATIONS: Scenario[] = LAYERS.flatMap(({ language, layer, others }) =>
  (['default', ...others] as const).flatMap((protocol) =>
    (['blob', 'tuple', 'versioned'] as const).map((kind) => ({
      title: `${language} ${layer}, ${protocol} protocol, ${kind} topic`,
      language,
      layer,
      protocol,
      kind,
      steps: rolesOf({ language, layer }).map((role) => ({
        role,
        statements: statementsFor(rowOf({ language, protocol, kind }, role).grant),
      })),
    })),
  ),
);

/** A fault of Go 0.1.5: to decode a record of a batch, it looks into the schema, and a BLOB has none. */
export const GO_BATCH_BLOB = COMBINATIONS.find(
  ({ language, protocol, kind }) => language === 'go' && protocol === 'batch' && kind === 'blob',
)!;

export const GRANTED = COMBINATIONS.filter((one) => one !== GO_BATCH_BLOB);

/** These roles with this access, in the top layer of each language that has them. */
function inEachLanguage(
  what: string,
  roles: Role[],
  access: Access,
  protocol: Sdk['protocol'] = 'default',
): Scenario[] {
  const steps = [
    ...(roles.includes('producer') ? [] : [PRODUCE]),
    ...roles.map((role) => ({ role, ...access })),
  ];
  return TOP_LAYERS.filter((one) => roles.every((role) => rolesOf(one).includes(role))).map(
    ({ language, layer }) => ({
      title: `${language} ${layer}, ${what}`,
      language,
      layer,
      protocol,
      kind: 'versioned',
      steps,
    }),
  );
}

const BOTH_WAYS = RECIPES.find(({ choice }) => choice?.[2] === 'PUBLISH_AND_SUBSCRIBE')!;

const GRANTS: [name: string, roles: Role[], statements: any[]][] = [
  ['PUBLISH', ['producer'], grantOf('producer')],
  ['SUBSCRIBE', ['reader'], grantOf('reader')],
  ['PUBLISH_AND_SUBSCRIBE', ['producer', 'reader'], statementsFor(BOTH_WAYS)],
  ['ConsumerGrant', ['consumer'], grantOf('consumer')],
  [
    'SUBSCRIBE and SubscriptionCommitGrant',
    ['consumer'],
    [...grantOf('reader'), ...statementsFor(COMMITTER)],
  ],
];

export const WHOLE_GRANTS = GRANTS.flatMap(([name, roles, statements]) =>
  inEachLanguage(name, roles, { statements }),
);

export const REDUCED_GRANTS = GRANTS.flatMap(([grant, roles, whole]) =>
  actionsOf(whole).map((action) => {
    const statements = whole.map((one) => ({
      ...one,
      Action: [one.Action].flat().filter((it) => it !== action),
    }));
    return { grant, action, scenarios: inEachLanguage(`${grant} without ${action}`, roles, { statements }) };
  }),
);

export const OTHER_SUBSCRIPTION = inEachLanguage('a grant on another subscription', ['consumer'], {
  statements: grantOf('consumer', { ...NAMES, subscription: 'other' }),
});

export const SCHEMAS_DENIED = (['producer', 'consumer'] as const).flatMap((role) =>
  inEachLanguage(`batch ${role}`, [role], { statements: grantOf(role), deniesUnknownActions: true }, 'batch'),
);
