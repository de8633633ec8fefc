package consumer_test

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kfake"

	"danf/consumer"
)

type reading struct {
	Sensor string
	At     time.Time
}

func decodeReading(_ context.Context, m *consumer.Message) (reading, time.Time, error) {
	var r reading
	err := json.Unmarshal(m.Value, &r)
	return r, r.At, err
}

// Two partitions are read as one stream, in the order of their events.
func Example() {
	brokers, stop := brokerWith("readings",
		[]string{`{"Sensor": "north", "At": "2025-03-10T09:00:00Z"}`, `not JSON`, `{"Sensor": "north", "At": "2025-03-10T09:20:00Z"}`},
		[]string{`{"Sensor": "south", "At": "2025-03-10T09:10:00Z"}`, `{"Sensor": "south", "At": "2025-03-10T09:30:00Z"}`})
	defer stop()

	ctx := context.Background()
	c, err := consumer.Open(ctx, consumer.Config{Brokers: brokers, Topic: "readings", Idle: 100 * time.Millisecond}, decodeReading)
	if err != nil {
		fmt.Println(err)
		return
	}
	defer c.Close()

	position := c.Start()
	for !position.Reached(c.End()) {
		batch, err := c.Poll(ctx)
		if err != nil {
			fmt.Println(err)
			return
		}
		for _, r := range batch.Records {
			if r.Err != nil {
				fmt.Printf("refused: partition %d, offset %d\n", r.Partition, r.Offset)
				continue
			}
			fmt.Println(r.Time.Format("15:04"), r.Decoded.Sensor)
		}
		position = batch.Position // store it with the results, and pass it as Config.Resume
	}
	fmt.Println("next offsets:", position.Offsets)
	// Output:
	// 09:00 north
	// refused: partition 0, offset 1
	// 09:10 south
	// 09:20 north
	// 09:30 south
	// next offsets: [3 2]
}

// brokerWith starts a broker in this process, with the values of each partition.
func brokerWith(topic string, partitions ...[]string) (brokers []string, stop func()) {
	cluster := kfake.MustCluster(kfake.NumBrokers(1), kfake.SeedTopics(int32(len(partitions)), topic))
	transport := new(kafka.Transport)
	defer transport.CloseIdleConnections()
	client := kafka.Client{Addr: kafka.TCP(cluster.ListenAddrs()...), Transport: transport}
	for partition, values := range partitions {
		for _, value := range values {
			records := kafka.NewRecordReader(kafka.Record{Value: kafka.NewBytes([]byte(value))})
			request := &kafka.ProduceRequest{Topic: topic, Partition: partition, RequiredAcks: kafka.RequireAll, Records: records}
			if _, err := client.Produce(context.Background(), request); err != nil {
				panic(err)
			}
		}
	}
	return cluster.ListenAddrs(), cluster.Close
}
