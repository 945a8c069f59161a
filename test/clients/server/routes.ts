// Each request that the server knows: the name of the call, what RAM checks for it, and the answer. This shares
// nothing with `src`, so that the suite can compare the two.
import { Topic } from './topic';
import { encode, valuesOf } from './wire';

export interface Request {
  readonly topic: Topic;
  readonly protocol: 'json' | 'protobuf' | 'batch';
  /** Parsed JSON, or a protobuf message. */
  readonly body: any;
  /** The shard in the path. */
  readonly shardId: string;
}

export interface Route {
  readonly call: string;
  /** It is checked on the subscription if the path has one, and else on the topic. Absent if nobody knows it. */
  readonly action?: string;
  readonly answer: (request: Request) => object | void;
}

/** The fields of a record in a binary message. */
const FIELDS = {
  protobuf: { cursor: 4, sequence: 6, time: 7, data: 9 },
  batch: { cursor: 1, sequence: 3, time: 4, data: 6 },
};

function getTopic({ topic }: Request) {
  return {
    ShardCount: 1,
    Lifecycle: 1,
    RecordType: topic.kind === 'blob' ? 'BLOB' : 'TUPLE',
    RecordSchema: topic.schemas.at(-1),
  };
}

function listSchema({ topic }: Request) {
  const RecordSchemaList = topic.schemas.map((RecordSchema, VersionId) => ({ VersionId, RecordSchema }));
  return { PageNumber: 1, PageCount: 1, TotalCount: RecordSchemaList.length, RecordSchemaList };
}

/** A writer sends a schema to learn its version, and a reader sends a version to learn its schema. */
function getTopicSchema({ topic, body }: Request) {
  const namesIn = (schema: string) => String(JSON.parse(schema).fields.map(({ name }) => name));
  const VersionId = body.RecordSchema
    ? topic.schemas.map(namesIn).indexOf(namesIn(body.RecordSchema))
    : body.VersionId;
  if (!topic.schemas[VersionId]) throw new Error(`No schema matches ${JSON.stringify(body)}.`);
  return { VersionId, RecordSchema: topic.schemas[VersionId] };
}

function listShard({ topic }: Request) {
  const Shards = topic.shards.map(({ id, isClosed }, index) => ({
    ShardId: id,
    State: isClosed ? 'CLOSED' : 'ACTIVE',
    BeginHashKey: '0'.repeat(32),
    EndHashKey: 'F'.repeat(32),
    ParentShardIds: topic.shards.slice(0, index).map((parent) => parent.id),
  }));
  return { Shards, Protocol: 'http1.1', Interval: 300_000 };
}

function putRecords({ topic, protocol, body, shardId }: Request) {
  if (protocol === 'json') {
    topic.write(
      body.Records[0].ShardId,
      body.Records.map(({ Data }) => Data),
    );
    return { FailedRecordCount: 0, FailedRecords: [] };
  }
  const records = valuesOf(body, 1);
  topic.write(
    shardId ?? String(valuesOf(records[0], 1)[0]),
    records.flatMap((record) => valuesOf(record, FIELDS[protocol].data)),
  );
  return encode([1, 0]);
}

/** A cursor is the sequence number of the next record. */
function getCursor({ topic, body, shardId }: Request) {
  const { entries } = topic.shard(shardId);
  const Sequence = {
    OLDEST: 0,
    SEQUENCE: body.Sequence,
    SYSTEM_TIME: entries.filter(({ time }) => time < body.SystemTime).length,
  }[body.Type];
  return { Cursor: Sequence.toString(), Sequence, RecordTime: entries[Sequence]?.time ?? 0 };
}

function getRecords({ topic, protocol, body, shardId }: Request) {
  const [cursor, limit] =
    protocol === 'json' ? [body.Cursor, body.Limit] : [valuesOf(body, 1)[0], valuesOf(body, 2)[0]];
  const from = Number(String(cursor));
  const entries = topic.read(shardId, from, limit);
  const NextCursor = String(from + entries.length);
  if (protocol === 'json') {
    const Records = entries.map(({ data, sequence, time }) => ({
      Data: data,
      Sequence: sequence,
      SystemTime: time,
    }));
    return { NextCursor, RecordCount: entries.length, StartSeq: from, Records };
  }
  const fields = FIELDS[protocol];
  const records = entries.map(({ data, sequence, time }) =>
    encode(
      [fields.cursor, String(sequence)],
      [fields.sequence, sequence],
      [fields.time, time],
      [fields.data, data],
    ),
  );
  return Buffer.concat([
    encode([1, NextCursor], [2, entries.length], [3, from]),
    ...records.map((record) => encode([4, record])),
  ]);
}

function openSession({ topic, body }: Request) {
  return { Offsets: Object.fromEntries(body.ShardIds.map((id) => [id, topic.openSession(id)])) };
}

function commitOffset({ topic, body }: Request) {
  for (const [id, offset] of Object.entries<any>(body.Offsets)) topic.commit(id, offset);
}

// Clients time their heartbeats by the session timeout, so a short one makes the suite quick.
const joinGroup = ({ topic }: Request) => ({ ConsumerId: topic.join(), VersionId: 1, SessionTimeout: 9000 });

function assign({ topic, body }: Request) {
  return {
    PlanVersion: 1,
    ShardList: topic.assign(body.ConsumerId, body.ReadEndShardList ?? []),
    TotalPlan: '',
  };
}

const leaveGroup = ({ topic, body }: Request) => topic.leave(body.ConsumerId);

const route = (call: string, action: string | undefined, answer: Route['answer']) => ({
  call,
  action,
  answer,
});

/** By method, path below the topic, and the request's own `Action` in lower case. */
export const ROUTES: Record<string, Route> = {
  'GET /': route('GetTopic', 'dhs:GetTopic', getTopic),
  'POST / listschema': route('ListSchema', undefined, listSchema),
  'POST / getschema': route('GetTopicSchema', undefined, getTopicSchema),
  'GET /shards': route('ListShard', 'dhs:ListShard', listShard),
  'POST /shards pub': route('PutRecords', 'dhs:PutRecords', putRecords),
  'POST /shards/ID pub': route('PutRecordsByShard', 'dhs:PutRecords', putRecords),
  'POST /shards/ID cursor': route('GetCursor', 'dhs:GetRecords', getCursor),
  'POST /shards/ID sub': route('GetRecords', 'dhs:GetRecords', getRecords),
  'POST /subscriptions/ID/offsets open': route('OpenSession', 'dhs:GetSubscription', openSession),
  'PUT /subscriptions/ID/offsets commit': route('CommitOffset', 'dhs:GetSubscription', commitOffset),
  'POST /subscriptions/ID joingroup': route('JoinGroup', 'dhs:GetSubscription', joinGroup),
  'POST /subscriptions/ID heartbeat': route('Heartbeat', 'dhs:GetSubscription', assign),
  'POST /subscriptions/ID syncgroup': route('SyncGroup', 'dhs:GetSubscription', assign),
  'POST /subscriptions/ID leavegroup': route('LeaveGroup', 'dhs:GetSubscription', leaveGroup),
};
