// The calls that DataHub's clients make, under the names that their SDKs and error messages use. A row gives
// nobody access: no call joins the catalogue or a grant by being here.
import { CATALOGUE, CatalogueEntry, OperationName, operationNamed } from './catalogue';
import { CONSUMER, PUBLISHER, Recipe, SUBSCRIBER } from './recipes';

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
  // The Go SDK's name. The request says "GetSchema", but the catalogue's GetSchema is a call of the OpenAPI.
  { name: 'GetTopicSchema', basis: 'unknown' },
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

const WRITE = ['GetTopic', 'ListShard', 'PutRecords', 'PutRecordsByShard'];
const WRITE_BY_SHARD = ['GetTopic', 'ListShard', 'PutRecordsByShard'];
const READ = ['GetTopic', 'ListShard', 'GetCursor', 'GetRecords'];
const COMMIT = [...READ, 'OpenSession', 'CommitOffset'];
const CONSUME = [...COMMIT, 'JoinGroup', 'Heartbeat', 'SyncGroup', 'LeaveGroup'];

type Row = [name: string, description: string, grant: Recipe, calls: string[], alsoNeeds?: OperationName[]];

/** `npm run test:clients` fails unless these are exactly the calls that the pinned clients make. */
const RUN: Row[] = [
  ['producer', 'A Java, Python or Go 0.1.5 client that writes records', PUBLISHER, WRITE],
  ['reader', 'A Java, Python or Go 0.1.5 client that reads without a subscription', SUBSCRIBER, READ],
  [
    'consumer',
    'A Java, Python or Go 0.1.5 client that reads with a subscription, alone or in a group',
    CONSUMER,
    CONSUME,
  ],
  [
    'batch-producer',
    'A Java or Python producer in the batch protocol, on a TUPLE topic',
    PUBLISHER,
    [...WRITE_BY_SHARD, 'ListSchema'],
  ],
  [
    'batch-reader',
    'A Java or Python reader in the batch protocol, on a TUPLE topic',
    SUBSCRIBER,
    [...READ, 'ListSchema'],
  ],
  [
    'batch-consumer',
    'A Java or Python consumer in the batch protocol, on a TUPLE topic',
    CONSUMER,
    [...CONSUME, 'ListSchema'],
  ],
  [
    'go-batch-producer',
    'A Go 0.1.5 producer in the batch protocol, on a TUPLE topic',
    PUBLISHER,
    [...WRITE_BY_SHARD, 'GetTopicSchema'],
  ],
  [
    'go-batch-reader',
    'A Go 0.1.5 reader in the batch protocol, on a TUPLE topic',
    SUBSCRIBER,
    [...READ, 'GetTopicSchema'],
  ],
  [
    'go-batch-consumer',
    'A Go 0.1.5 consumer in the batch protocol, on a TUPLE topic',
    CONSUMER,
    [...COMMIT, 'GetTopicSchema'],
  ],
];

const ONLY_READ: Row[] = [
  ['newer-go-producer', 'A Go SDK of 2026 that writes records', PUBLISHER, [...WRITE, 'ListSchema']],
  [
    'newer-go-reader',
    'A Go SDK of 2026 that reads without a subscription',
    SUBSCRIBER,
    [...READ, 'ListSchema'],
  ],
  [
    'newer-go-consumer',
    'A Go SDK of 2026 that reads with a subscription',
    CONSUMER,
    [...CONSUME, 'ListSchema'],
  ],
  ['flink-sink', "Flink's sink", PUBLISHER, WRITE],
  ['flink-source', "Flink's source, with a subscription", CONSUMER, COMMIT],
  ['flume-sink', "Flume's sink", PUBLISHER, WRITE],
  [
    'flume-sink-1',
    "Flume's sink 1.1.0, and other users of the old Java interface",
    PUBLISHER,
    ['GetProject', 'GetTopic', 'ListShard', 'PutRecords'],
    ['GetProject'],
  ],
  [
    'flume-source',
    "Flume's source, which resets offsets when it is given a start time",
    CONSUMER,
    [...CONSUME, 'GetOffset', 'ResetOffset'],
  ],
  ['datax-writer', "DataX's writer", PUBLISHER, ['GetTopic', 'ListShard', 'PutRecords']],
  ['datax-reader', "DataX's reader", SUBSCRIBER, READ],
];

function clientsOf(rows: Row[], evidence: Client['evidence']): Client[] {
  return rows.map(([name, description, grant, calls, alsoNeeds = []]) => ({
    name,
    description,
    calls: calls.map((call) => findCall(call)!),
    evidence,
    grant,
    alsoNeeds: alsoNeeds.map(operationNamed),
  }));
}

export const CLIENTS: readonly Client[] = [...clientsOf(RUN, 'run'), ...clientsOf(ONLY_READ, 'read')];

export function findClient(name: string): Client | undefined {
  return findNamed(CLIENTS, name);
}
