// Runs the scenarios of plan.json with the Go SDK, and writes results.json.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/aliyun/aliyun-datahub-sdk-go/datahub"
)

var plan struct {
	AccessId, AccessKey          string
	Project, Topic, Subscription string
	Rounds                       [][]string
	Scenarios                    []scenario
}

type scenario struct {
	Protocol string
	Steps    []struct{ Role, Endpoint string }
}

type result struct {
	Texts []string `json:"texts,omitempty"`
	Error string   `json:"error,omitempty"`
}

// The first error ends a step: `play` recovers it.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func connect(protocol, endpoint string) datahub.DataHubApi {
	switch protocol {
	case "default":
		return datahub.New(plan.AccessId, plan.AccessKey, endpoint)
	case "batch":
		return datahub.NewBatchClient(plan.AccessId, plan.AccessKey, endpoint)
	case "json":
		config := datahub.NewDefaultConfig()
		config.EnableBinary = false
		return datahub.NewClientWithConfig(endpoint, config, datahub.NewAliyunAccount(plan.AccessId, plan.AccessKey))
	}
	panic("no protocol " + protocol)
}

func recordOf(text, shardId string, schema *datahub.RecordSchema) datahub.IRecord {
	if schema == nil {
		record := datahub.NewBlobRecord([]byte(text), 0)
		record.ShardId = shardId
		return record
	}
	record := datahub.NewTupleRecord(schema, 0)
	record.ShardId = shardId
	for index := range schema.Fields {
		record.SetValueByIdx(index, text)
	}
	return record
}

func textOf(record datahub.IRecord) string {
	if blob, isBlob := record.(*datahub.BlobRecord); isBlob {
		return string(blob.RawData)
	}
	return record.(*datahub.TupleRecord).GetValueByName("text").String()
}

func write(hub datahub.DataHubApi, protocol string) {
	schema := must(hub.GetTopic(plan.Project, plan.Topic)).RecordSchema
	for round, texts := range plan.Rounds {
		shards := must(hub.ListShard(plan.Project, plan.Topic)).Shards
		active := slices.IndexFunc(shards, func(shard datahub.ShardEntry) bool { return shard.State == datahub.ACTIVE })
		shardId := shards[active].ShardId
		var records []datahub.IRecord
		for _, text := range texts {
			records = append(records, recordOf(text, shardId, schema))
		}
		// JSON has only the first of these calls, batch only the second, and the default protocol has both.
		if protocol == "json" || protocol == "default" && round == 0 {
			if failed := must(hub.PutRecords(plan.Project, plan.Topic, records)).FailedRecords; len(failed) > 0 {
				panic(failed)
			}
		} else {
			must(hub.PutRecordsByShard(plan.Project, plan.Topic, shardId, records))
		}
	}
}

func read(hub datahub.DataHubApi, commits bool) (texts []string) {
	schema := must(hub.GetTopic(plan.Project, plan.Topic)).RecordSchema
	var shardIds []string
	for _, shard := range must(hub.ListShard(plan.Project, plan.Topic)).Shards {
		shardIds = append(shardIds, shard.ShardId)
	}
	var offsets map[string]datahub.SubscriptionOffset
	if commits {
		offsets = must(hub.OpenSubscriptionSession(plan.Project, plan.Topic, plan.Subscription, shardIds)).Offsets
	}
	for _, shardId := range shardIds {
		records := readShard(hub, shardId, schema)
		for _, record := range records {
			texts = append(texts, textOf(record))
		}
		if commits {
			last, offset := records[len(records)-1], offsets[shardId]
			offset.Sequence, offset.Timestamp = last.GetSequence(), last.GetSystemTime()
			moved := map[string]datahub.SubscriptionOffset{shardId: offset}
			must(hub.CommitSubscriptionOffset(plan.Project, plan.Topic, plan.Subscription, moved))
		}
	}
	return texts
}

func readShard(hub datahub.DataHubApi, shardId string, schema *datahub.RecordSchema) (records []datahub.IRecord) {
	cursor := must(hub.GetCursor(plan.Project, plan.Topic, shardId, datahub.OLDEST)).Cursor
	for {
		var page *datahub.GetRecordsResult
		var err error
		if schema == nil {
			page, err = hub.GetBlobRecords(plan.Project, plan.Topic, shardId, cursor, 2)
		} else {
			page, err = hub.GetTupleRecords(plan.Project, plan.Topic, shardId, cursor, 2, schema)
		}
		var sealed *datahub.ShardSealedError
		if errors.As(err, &sealed) || must(page, err).RecordCount == 0 {
			return records
		}
		records = append(records, page.Records...)
		cursor = page.NextCursor
	}
}

func play(role, protocol, endpoint string) (outcome result) {
	defer func() {
		if failure := recover(); failure != nil {
			outcome.Error = fmt.Sprintf("%T: %v", failure, failure)
		}
	}()
	hub := connect(protocol, endpoint)
	if role == "producer" {
		write(hub, protocol)
		return result{}
	}
	return result{Texts: read(hub, role == "consumer")}
}

func run(one scenario) (results []result) {
	for _, step := range one.Steps {
		outcome := play(step.Role, one.Protocol, step.Endpoint)
		results = append(results, outcome)
		if outcome.Error != "" {
			break
		}
	}
	return results
}

func main() {
	if err := json.Unmarshal(must(os.ReadFile("plan.json")), &plan); err != nil {
		panic(err)
	}
	var results [][]result
	for _, one := range plan.Scenarios {
		results = append(results, run(one))
	}
	if err := os.WriteFile("results.json", must(json.Marshal(results)), 0o600); err != nil {
		panic(err)
	}
}
