// One topic with one subscription: its shards, records, offsets and consumer group.

export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** `versioned` is a TUPLE topic with two versions of its schema. */
export type TopicKind = 'blob' | 'tuple' | 'versioned';

const schemaOf = (...names: string[]) =>
  JSON.stringify({ fields: names.map((name) => ({ name, type: 'STRING', notnull: false })) });

const SCHEMAS = {
  blob: [],
  tuple: [schemaOf('text')],
  versioned: [schemaOf('text'), schemaOf('text', 'note')],
};

class Shard {
  /** As the producer encoded them, so a reader must use the same protocol. A batch is one entry. */
  readonly entries: { data: any; time: number }[] = [];
  offset = { Sequence: -1, Timestamp: -1, BatchIndex: 0, Version: 0, SessionId: 0 };
  isClosed = false;
  isReadToEnd = false;

  constructor(readonly id: string) {}
}

export class Topic {
  readonly schemas: string[];
  readonly shards = [new Shard('0')];
  private readonly members = new Set<string>();
  private joins = 0;

  constructor(
    readonly kind: TopicKind,
    schema?: string,
  ) {
    this.schemas = schema ? [schema] : SCHEMAS[kind];
  }

  shard(id: string): Shard {
    const shard = this.shards.find((one) => one.id === id);
    if (!shard) throw new ApiError(404, 'NoSuchShard', `There is no shard "${id}".`);
    return shard;
  }

  /**
   * After the first write, shard 1 replaces shard 0, as in a split or a merge. A consumer must then hand a shard
   * back to its group, which is the only time that it calls SyncGroup.
   */
  write(id: string, records: any[]) {
    const shard = this.shard(id);
    if (shard.isClosed) throw sealed();
    shard.entries.push(...records.map((data) => ({ data, time: Date.now() })));
    if (this.shards.length === 1) {
      shard.isClosed = true;
      this.shards.push(new Shard('1'));
    }
  }

  read(id: string, from: number, limit: number) {
    const shard = this.shard(id);
    if (shard.isClosed && from >= shard.entries.length) throw sealed();
    return shard.entries
      .slice(from, from + limit)
      .map((entry, index) => ({ ...entry, sequence: from + index }));
  }

  openSession(id: string) {
    const { offset } = this.shard(id);
    offset.SessionId++;
    return offset;
  }

  commit(id: string, { Sequence, Timestamp, BatchIndex = 0, SessionId }) {
    const { offset } = this.shard(id);
    if (Number(SessionId) !== offset.SessionId) {
      throw new ApiError(400, 'OffsetSessionChanged', 'Another session was opened.');
    }
    Object.assign(offset, { Sequence, Timestamp, BatchIndex });
  }

  get isCommittedToEnd(): boolean {
    return this.shards.every(({ offset, entries }) => offset.Sequence === entries.length - 1);
  }

  join(): string {
    const member = `consumer-${++this.joins}`;
    this.members.add(member);
    return member;
  }

  /** The member's shards. It gets a shard only when the one before it has been read to its end. */
  assign(member: string, readToEnd: string[]): string[] {
    if (!this.members.has(member)) throw new ApiError(404, 'NoSuchConsumer', `"${member}" has not joined.`);
    for (const id of readToEnd) this.shard(id).isReadToEnd = true;
    return [this.shards.find((shard) => !shard.isReadToEnd)!.id];
  }

  leave(member: string) {
    this.members.delete(member);
  }
}

function sealed() {
  return new ApiError(400, 'InvalidShardOperation', 'The shard is closed.');
}
