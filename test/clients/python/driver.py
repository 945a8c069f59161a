"""Runs the scenarios of plan.json with pydatahub, and writes results.json."""

import json
import os
import time
from concurrent.futures import ThreadPoolExecutor

import datahub.rest
from datahub import DataHub, DatahubProtocolType
from datahub.client import ConsumerConfig, DatahubConsumer, DatahubProducer, ProducerConfig
from datahub.exceptions import ShardSealedException
from datahub.models import BlobRecord, CursorType, FieldType, OffsetWithSession, ShardState, TupleRecord

# To name this machine in its user agent, the SDK connects a socket to a public address. Tests stay on loopback.
assert callable(datahub.rest.get_host_ip)
datahub.rest.get_host_ip = lambda: '127.0.0.1'

with open('plan.json') as file:
    PLAN = json.load(file)
TOPIC = (PLAN['project'], PLAN['topic'])
SUBSCRIPTION = (*TOPIC, PLAN['subscription'])
RECORD_COUNT = sum(map(len, PLAN['rounds']))
PROTOCOLS = {'protobuf': DatahubProtocolType.PB, 'batch': DatahubProtocolType.BATCH}
PATIENCE_SECONDS = 180


def is_text(field):
    return field.type == FieldType.STRING


def record_of(text, schema):
    if schema is None:
        return BlobRecord(blob_data=text.encode())
    return TupleRecord(schema=schema, values=[text if is_text(field) else 1 for field in schema.field_list])


def text_of(record):
    if isinstance(record, BlobRecord):
        return record.blob_data.decode()
    return record.get_value(next(filter(is_text, record.field_list)).name)


class Client:
    def __init__(self, protocol, endpoint):
        self.protocol = protocol
        self.endpoint = endpoint

    def connect(self, constructor):
        options = {} if self.protocol == 'default' else {'protocol_type': PROTOCOLS[self.protocol]}
        return constructor(PLAN['accessId'], PLAN['accessKey'], self.endpoint, **options)


class Sdk(Client):
    def producer(self):
        hub = self.connect(DataHub)
        schema = hub.get_topic(*TOPIC).record_schema
        for texts in PLAN['rounds']:
            shard_id = next(one.shard_id for one in hub.list_shard(*TOPIC).shards if one.state == ShardState.ACTIVE)
            records = [record_of(text, schema) for text in texts]
            # JSON has no call for one shard.
            if self.protocol == 'default':
                for record in records:
                    record.shard_id = shard_id
                assert hub.put_records(*TOPIC, records).failed_record_count == 0
            else:
                hub.put_records_by_shard(*TOPIC, shard_id, records)

    def reader(self):
        return self.read(commits=False)

    def consumer(self):
        return self.read(commits=True)

    def read(self, commits):
        hub = self.connect(DataHub)
        schema = hub.get_topic(*TOPIC).record_schema
        shard_ids = [shard.shard_id for shard in hub.list_shard(*TOPIC).shards]
        sessions = hub.init_and_get_subscription_offset(*SUBSCRIPTION, shard_ids).offsets if commits else {}
        texts = []
        for shard_id in shard_ids:
            records = list(self.records_of(hub, shard_id, schema))
            texts += map(text_of, records)
            if commits:
                last, session = records[-1], sessions[shard_id]
                offset = OffsetWithSession(last.sequence, last.system_time, session.version, session.session_id)
                hub.update_subscription_offset(*SUBSCRIPTION, {shard_id: offset})
        return texts

    @staticmethod
    def records_of(hub, shard_id, schema):
        cursor = hub.get_cursor(*TOPIC, shard_id, CursorType.OLDEST).cursor
        while True:
            try:
                if schema is None:
                    page = hub.get_blob_records(*TOPIC, shard_id, cursor, 2)
                else:
                    page = hub.get_tuple_records(*TOPIC, shard_id, schema, cursor, 2)
            except ShardSealedException:
                return
            if page.record_count == 0:
                return
            yield from page.records
            cursor = page.next_cursor


class Library(Client):
    def producer(self):
        for texts in PLAN['rounds']:
            config = self.connect(ProducerConfig)
            # Closing takes a second for each thread, and there are 16 by default.
            config.async_thread_limit = 2
            producer = DatahubProducer(*TOPIC, config)
            try:
                producer.write([record_of(text, producer.topic_meta.record_schema) for text in texts])
            finally:
                producer.close()

    def consumer(self):
        consumer = DatahubConsumer(*SUBSCRIPTION, self.connect(ConsumerConfig))
        try:
            texts = []
            deadline = time.monotonic() + PATIENCE_SECONDS
            while len(texts) < RECORD_COUNT and time.monotonic() < deadline:
                record = consumer.read(timeout=1)
                if record is not None:
                    texts.append(text_of(record))
            return texts
        finally:
            consumer.close()


def run(scenario):
    results = []
    for step in scenario['steps']:
        client = {'sdk': Sdk, 'library': Library}[scenario['layer']](scenario['protocol'], step['endpoint'])
        try:
            results.append({'texts': getattr(client, step['role'])()})
        except Exception as error:
            results.append({'error': f'{type(error).__name__}: {error}'})
            break
    return results


with ThreadPoolExecutor(len(PLAN['scenarios'])) as pool, open('results.json', 'w') as file:
    json.dump(list(pool.map(run, PLAN['scenarios'])), file)
# A client that fails while it starts leaves threads that never end.
os._exit(0)
