import com.aliyun.datahub.client.DatahubClient;
import com.aliyun.datahub.client.DatahubClientBuilder;
import com.aliyun.datahub.client.auth.AliyunAccount;
import com.aliyun.datahub.client.common.DatahubConfig;
import com.aliyun.datahub.client.exception.ShardSealedException;
import com.aliyun.datahub.client.model.*;
import com.aliyun.datahub.clientlibrary.config.ConsumerConfig;
import com.aliyun.datahub.clientlibrary.config.ProducerConfig;
import com.aliyun.datahub.clientlibrary.consumer.Consumer;
import com.aliyun.datahub.clientlibrary.consumer.ShardGroupReader;
import com.aliyun.datahub.clientlibrary.models.Offset;
import com.aliyun.datahub.clientlibrary.producer.Producer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.util.*;
import java.util.concurrent.*;

/** Runs the scenarios of plan.json with the Java SDK and its client library, and writes results.json. */
public class Driver {
  static final long PATIENCE_MS = 180_000;
  static String accessId, accessKey, project, topic, subscription;
  static String[][] rounds;

  public static void main(String[] args) throws Exception {
    ObjectMapper json = new ObjectMapper();
    JsonNode plan = json.readTree(new File("plan.json"));
    accessId = plan.get("accessId").asText();
    accessKey = plan.get("accessKey").asText();
    project = plan.get("project").asText();
    topic = plan.get("topic").asText();
    subscription = plan.get("subscription").asText();
    rounds = json.treeToValue(plan.get("rounds"), String[][].class);

    List<Callable<Object>> runs = new ArrayList<>();
    for (JsonNode scenario : plan.get("scenarios")) runs.add(() -> run(scenario));
    List<Object> results = new ArrayList<>();
    ExecutorService threads = Executors.newCachedThreadPool(task -> {
      Thread thread = new Thread(task);
      thread.setDaemon(true);
      return thread;
    });
    for (Future<Object> result : threads.invokeAll(runs)) results.add(result.get());
    json.writeValue(new File("results.json"), results);
    // A client that fails while it starts leaves threads that never end.
    System.exit(0);
  }

  static List<Object> run(JsonNode scenario) throws InterruptedException {
    List<Object> results = new ArrayList<>();
    for (JsonNode step : scenario.get("steps")) {
      Driver driver = new Driver(scenario, step.get("endpoint").asText());
      try {
        results.add(Map.of("texts", driver.play(scenario.get("layer").asText() + " " + step.get("role").asText())));
      } catch (RuntimeException error) {
        results.add(Map.of("error", error.getClass().getSimpleName() + ": " + error.getMessage()));
        break;
      }
    }
    return results;
  }

  final String protocol, kind, endpoint;
  final List<String> texts = new ArrayList<>();

  Driver(JsonNode scenario, String endpoint) {
    this.protocol = scenario.get("protocol").asText();
    this.kind = scenario.get("kind").asText();
    this.endpoint = endpoint;
  }

  /** Returns the texts that the client read. */
  List<String> play(String part) throws InterruptedException {
    switch (part) {
      case "sdk producer" -> writeWithSdk();
      case "sdk reader" -> readWithSdk(false);
      case "sdk consumer" -> readWithSdk(true);
      case "library producer" -> writeWithLibrary();
      case "library reader" -> readWithLibrary();
      case "library consumer" -> consumeWithLibrary();
      default -> throw new IllegalArgumentException(part);
    }
    return texts;
  }

  DatahubConfig withProtocol(DatahubConfig config) {
    if (protocol.equals("json")) config.setEnableBinary(false);
    if (protocol.equals("batch")) config.setEnableBatch(true).setEnableSchemaRegistry(kind.equals("versioned"));
    return config;
  }

  DatahubClient sdk() {
    DatahubConfig config = withProtocol(new DatahubConfig(endpoint, new AliyunAccount(accessId, accessKey)));
    return DatahubClientBuilder.newBuilder().setDatahubConfig(config).build();
  }

  void writeWithSdk() {
    DatahubClient client = sdk();
    RecordSchema schema = client.getTopic(project, topic).getRecordSchema();
    for (String[] round : rounds) {
      String shardId = client.listShard(project, topic).getShards().stream()
          .filter(shard -> shard.getState() == ShardState.ACTIVE).findFirst().orElseThrow().getShardId();
      List<RecordEntry> records = recordsOf(round, schema);
      // JSON has only the first of these calls, batch only the second, and the default protocol has both.
      if (protocol.equals("json") || protocol.equals("default") && round == rounds[0]) {
        records.forEach(record -> record.setShardId(shardId));
        int failed = client.putRecords(project, topic, records).getFailedRecordCount();
        if (failed > 0) throw new IllegalStateException(failed + " records failed");
      } else {
        client.putRecordsByShard(project, topic, shardId, records);
      }
    }
  }

  void readWithSdk(boolean commits) {
    DatahubClient client = sdk();
    RecordSchema schema = client.getTopic(project, topic).getRecordSchema();
    List<String> shardIds = client.listShard(project, topic).getShards().stream().map(ShardEntry::getShardId).toList();
    Map<String, SubscriptionOffset> offsets =
        commits ? client.openSubscriptionSession(project, topic, subscription, shardIds).getOffsets() : Map.of();
    for (String shardId : shardIds) {
      List<RecordEntry> records = readShard(client, shardId, schema);
      records.forEach(this::keep);
      if (commits) {
        RecordEntry last = records.get(records.size() - 1);
        SubscriptionOffset offset = offsets.get(shardId);
        offset.setSequence(last.getSequence());
        offset.setTimestamp(last.getSystemTime());
        client.commitSubscriptionOffset(project, topic, subscription, Map.of(shardId, offset));
      }
    }
  }

  static List<RecordEntry> readShard(DatahubClient client, String shardId, RecordSchema schema) {
    List<RecordEntry> records = new ArrayList<>();
    String cursor = client.getCursor(project, topic, shardId, CursorType.OLDEST).getCursor();
    try {
      while (true) {
        GetRecordsResult page = schema == null
            ? client.getRecords(project, topic, shardId, cursor, 2)
            : client.getRecords(project, topic, shardId, schema, cursor, 2);
        if (page.getRecordCount() == 0) return records;
        records.addAll(page.getRecords());
        cursor = page.getNextCursor();
      }
    } catch (ShardSealedException end) {
      return records;
    }
  }

  void writeWithLibrary() {
    // The application knows its schema, so every call that the server sees is the library's own.
    RecordSchema schema = new RecordSchema();
    schema.addField(new Field("text", FieldType.STRING));
    if (kind.equals("versioned")) schema.addField(new Field("note", FieldType.STRING));
    for (String[] round : rounds) {
      ProducerConfig config = new ProducerConfig(endpoint, accessId, accessKey);
      withProtocol(config.getDatahubConfig());
      Producer producer = new Producer(project, topic, config);
      try {
        producer.send(recordsOf(round, kind.equals("blob") ? null : schema), 3);
      } finally {
        producer.close();
      }
    }
  }

  ConsumerConfig consumerConfig() {
    // By default the library commits every 30 seconds.
    ConsumerConfig config = new ConsumerConfig(endpoint, accessId, accessKey).setOffsetCommitTimeoutMs(5000);
    withProtocol(config.getDatahubConfig());
    return config;
  }

  void readWithLibrary() throws InterruptedException {
    ShardGroupReader reader = new ShardGroupReader(project, topic, consumerConfig());
    try {
      reader.createShardReader(Map.of("0", new Offset(0, 0), "1", new Offset(0, 0)));
      readAll(reader::read);
    } finally {
      reader.close();
    }
  }

  void consumeWithLibrary() throws InterruptedException {
    Consumer consumer = new Consumer(project, topic, subscription, consumerConfig());
    try {
      readAll(() -> consumer.read(0));
    } finally {
      consumer.close();
    }
  }

  void readAll(java.util.function.Supplier<RecordEntry> next) throws InterruptedException {
    long deadline = System.currentTimeMillis() + PATIENCE_MS;
    int count = Arrays.stream(rounds).mapToInt(round -> round.length).sum();
    while (texts.size() < count && System.currentTimeMillis() < deadline) {
      RecordEntry record = next.get();
      if (record == null) Thread.sleep(200);
      else keep(record);
    }
  }

  void keep(RecordEntry record) {
    texts.add(record.getRecordData() instanceof TupleRecordData tuple
        ? (String) tuple.getField("text")
        : new String(((BlobRecordData) record.getRecordData()).getData()));
  }

  static List<RecordEntry> recordsOf(String[] round, RecordSchema schema) {
    List<RecordEntry> records = new ArrayList<>();
    for (String text : round) {
      RecordEntry record = new RecordEntry();
      // The library fills this in with the machine's address, and fails on a machine that has only loopback.
      record.addAttribute("__dh_host__", "127.0.0.1");
      if (schema == null) {
        record.setRecordData(new BlobRecordData(text.getBytes()));
      } else {
        TupleRecordData tuple = new TupleRecordData(schema);
        schema.getFields().forEach(field -> tuple.setField(field.getName(), text));
        record.setRecordData(tuple);
      }
      records.add(record);
    }
    return records;
  }
}
