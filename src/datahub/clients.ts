// The calls that DataHub's clients make, under the names that their SDKs and error messages use. A row gives
// nobody access: no call joins the catalogue or a grant by being here.
import { CATALOGUE, CatalogueEntry, OperationName, operationNamed } from './catalogue';
import { PUBLISHER, Recipe, RECIPES, SUBSCRIBER } from './recipes';

export interface Call {
  readonly name: string;
  /** The operation whose action and resource form RAM checks for this call. Absent if we do not know. */
  readonly checkedAs?: CatalogueEntry;
  /** Whether Alibaba documents what RAM checks, we assume it, or we have nothing to go on. */
  readonly basis: 'documented' | 'assumed' | 'unknown';
}

export interface Client {
  /** The value of `check --client`. */
  readonly name: string;
  readonly description: string;
  readonly calls: readonly Call[];
  /** Whether the calls were recorded from a run of the client, or only read in its source. */
  readonly evidence: 'run' | 'read';
  /** The grant to give it. */
  readonly grant: Recipe;
  /** The documented operations that it calls and `grant` lacks. A `DataHubGrant` adds them. */
  readonly alsoNeeds: readonly CatalogueEntry[];
}

const assumed = (name: string, operation: OperationName): Call => ({
  name,
  checkedAs: operationNamed(operation),
  basis: 'assumed',
});

const BEYOND_CATALOGUE: readonly Call[] = [
  assumed('PutRecordsByShard', 'PutRecords'),
  ...['OpenSession', 'JoinGroup', 'Heartbeat', 'SyncGroup', 'LeaveGroup'].map((name) =>
    assumed(name, 'GetSubscription'),
  ),
  { name: 'ListSchema', basis: 'unknown' },
  { name: 'ResetOffset', basis: 'unknown' },
];

/** Every operation of the catalogue, and the calls that it lacks. */
export const CALLS: readonly Call[] = [
  ...CATALOGUE.map((entry): Call => ({ name: entry.name, checkedAs: entry, basis: 'documented' })),
  ...BEYOND_CATALOGUE,
];

function findNamed<T extends { readonly name: string }>(rows: readonly T[], name: string): T | undefined {
  return rows.find((row) => row.name.toLowerCase() === name.toLowerCase());
}

export function findCall(name: string): Call | undefined {
  return findNamed(CALLS, name);
}

const calls = (...names: string[]): Call[] => names.map((name) => findCall(name)!);

const CONSUMER = RECIPES.find(({ construct }) => construct === 'ConsumerGrant')!;

const PRODUCE = calls('GetTopic', 'ListShard', 'PutRecords', 'PutRecordsByShard');
const READ = calls('GetTopic', 'ListShard', 'GetCursor', 'GetRecords');
const COMMIT = [...READ, ...calls('OpenSession', 'CommitOffset')];

export const CLIENTS: readonly Client[] = [
  {
    name: 'producer',
    description: 'An SDK client that writes records',
    calls: PRODUCE,
    evidence: 'read',
    grant: PUBLISHER,
    alsoNeeds: [],
  },
  {
    name: 'reader',
    description: 'An SDK client that reads records without a subscription',
    calls: READ,
    evidence: 'read',
    grant: SUBSCRIBER,
    alsoNeeds: [],
  },
  {
    name: 'consumer',
    description: 'An SDK client that reads with a subscription, alone or in a consumer group',
    calls: [...COMMIT, ...calls('JoinGroup', 'Heartbeat', 'SyncGroup', 'LeaveGroup')],
    evidence: 'read',
    grant: CONSUMER,
    alsoNeeds: [],
  },
  {
    name: 'flume-sink-1',
    description: "Flume's sink 1.1.0, and other users of the old Java interface",
    calls: calls('GetProject', 'GetTopic', 'ListShard', 'PutRecords'),
    evidence: 'read',
    grant: PUBLISHER,
    alsoNeeds: [operationNamed('GetProject')],
  },
  {
    name: 'flume-source',
    description: "Flume's source, which resets offsets when it is given a start time",
    calls: [...COMMIT, ...calls('JoinGroup', 'Heartbeat', 'SyncGroup', 'LeaveGroup', 'ResetOffset')],
    evidence: 'read',
    grant: CONSUMER,
    alsoNeeds: [],
  },
];

export function findClient(name: string): Client | undefined {
  return findNamed(CLIENTS, name);
}
