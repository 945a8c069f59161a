// The words of snapshot format 1. Users commit them, so nothing here may change, and nothing here may come from the
// catalogue or from `report`. An action that these tables lack is written as "do dhs:NewAction on …".
import { arnNamesOf } from '../../datahub/arn-names';
import { ResourceForm } from '../../datahub/resource-form';
import { Phrase, Vocabulary } from '../vocabulary';

const ACTIONS_BY_FORM: Partial<Record<ResourceForm, readonly string[]>> = {
  PROJECTS: ['CreateProject', 'ListProject', 'ListProjects'],
  PROJECT: ['DeleteProject', 'GetProject', 'UpdateProject'],
  TOPICS: ['CreateTopic', 'ListTopic', 'ListTopics'],
  TOPIC: [
    'DeleteTopic',
    'GetTopic',
    'UpdateTopic',
    'ListShard',
    'MergeShard',
    'SplitShard',
    'PutRecords',
    'GetRecords',
  ],
  SUBSCRIPTIONS: ['CreateSubscription', 'ListSubscription', 'ListSubscriptions'],
  SUBSCRIPTION: ['DeleteSubscription', 'GetSubscription', 'UpdateSubscription'],
  CONNECTORS: [
    'CreateConnector',
    'DeleteConnector',
    'GetConnector',
    'UpdateConnector',
    'ListConnector',
    'ListConnectors',
  ],
  SCHEMAS: ['ListSchemas'],
  SCHEMA: ['GetSchema'],
  GROUPS: ['ListGroups'],
  GROUP: ['GetGroup'],
};

const OTHER_OPERATIONS: Record<string, readonly string[] | undefined> = {
  GetRecords: ['GetCursor'],
  GetSubscription: ['CommitOffset', 'GetOffset'],
};

const VIEW = [
  'GetProject',
  'ListTopic',
  'ListTopics',
  'GetTopic',
  'ListShard',
  'ListSubscription',
  'ListSubscriptions',
  'ListConnector',
  'ListConnectors',
  'ListSchemas',
  'GetSchema',
  'ListGroups',
];
const READ = [...VIEW, 'GetRecords'];
const READ_WRITE = [...READ, 'PutRecords', 'GetSubscription'];
const ADMIN = [
  ...READ_WRITE,
  'UpdateProject',
  'CreateTopic',
  'DeleteTopic',
  'UpdateTopic',
  'MergeShard',
  'SplitShard',
  'CreateSubscription',
  'DeleteSubscription',
  'UpdateSubscription',
  'CreateConnector',
  'DeleteConnector',
  'GetConnector',
  'UpdateConnector',
  'GetGroup',
];

const PHRASES: readonly Phrase[] = [
  { words: 'browse the console', over: 'console', actions: ['ListProject', 'GetProject'] },
  { words: 'administer', over: 'project', actions: ADMIN },
  { words: 'read and write', over: 'project', actions: READ_WRITE },
  { words: 'read', over: 'project', actions: READ },
  { words: 'view', over: 'project', actions: VIEW },
  { words: 'create topics in', over: 'project', actions: ['ListTopic', 'GetTopic', 'CreateTopic'] },
  {
    words: 'manage the subscriptions, and so the offsets, of',
    over: 'topic',
    actions: [
      'CreateSubscription',
      'ListSubscription',
      'GetSubscription',
      'UpdateSubscription',
      'DeleteSubscription',
    ],
  },
  {
    words: 'manage the connectors of',
    over: 'topic',
    actions: ['CreateConnector', 'ListConnector', 'GetConnector', 'UpdateConnector', 'DeleteConnector'],
  },
  { words: 'scale the shards of', over: 'topic', actions: ['ListShard', 'MergeShard', 'SplitShard'] },
  {
    words: 'publish and subscribe to',
    over: 'topic',
    actions: ['GetTopic', 'ListShard', 'PutRecords', 'GetRecords'],
  },
  { words: 'publish to', over: 'topic', actions: ['GetTopic', 'ListShard', 'PutRecords'] },
  { words: 'subscribe to', over: 'topic', actions: ['GetTopic', 'ListShard', 'GetRecords'] },
  { words: 'commit offsets of', over: 'subscription', actions: ['GetSubscription'] },
];

const ARN =
  /^acs:dhs:([^:/]+):([^:/]+):projects\/([^:/]+)(?:\/topics\/([^:/]+))?(?:\/(subscriptions|connectors|schemas|groups)\/([^:/]+))?$/;

export const FORMAT_1: Vocabulary = new Vocabulary(
  Object.entries(ACTIONS_BY_FORM).flatMap(([form, names]) =>
    names.flatMap((name) =>
      [name, ...(OTHER_OPERATIONS[name] ?? [])].map((operation) => ({
        name: operation,
        action: `dhs:${name}`,
        resourceForm: form as ResourceForm,
      })),
    ),
  ),
  PHRASES.map((phrase) => ({ ...phrase, actions: phrase.actions.map((name) => `dhs:${name}`) })),
  (pattern) => (ARN.test(pattern) ? arnNamesOf(pattern) : undefined),
);

/** By operator and key. The values follow these words. */
export const CLAUSE_WORDS: ReadonlyMap<string, string> = new Map([
  ['IpAddress acs:SourceIp', 'from'],
  ['NotIpAddress acs:SourceIp', 'from outside'],
  ['DateGreaterThanEquals acs:CurrentTime', 'starting'],
  ['DateGreaterThan acs:CurrentTime', 'after'],
  ['DateLessThanEquals acs:CurrentTime', 'until'],
  ['DateLessThan acs:CurrentTime', 'before'],
]);

/** By the key and the value of a `Bool` clause. */
export const FLAG_WORDS: ReadonlyMap<string, string> = new Map([
  ['acs:SecureTransport true', 'over HTTPS'],
  ['acs:SecureTransport false', 'over HTTP'],
  ['acs:MFAPresent true', 'with MFA'],
  ['acs:MFAPresent false', 'without MFA'],
]);
