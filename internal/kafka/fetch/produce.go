package fetch

import (
	"context"
	"encoding/binary"
	"hash/crc32"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const (
	allReplicas = -1
	// replicationTimeout is under requestTimeout, so that the broker's answer arrives.
	replicationTimeout = 10 * time.Second
	// deleteRecordsVersion is given because kafka-go negotiates none for a request that it lacks.
	deleteRecordsVersion = 1
)

// Produce appends a value to a partition, and returns its offset once every in-sync replica
// has it. After an error it may have been written even so.
func (c Cluster) Produce(ctx context.Context, t Topic, partition int, value []byte) (int64, error) {
	leader := t.Leaders[partition]
	if leader < 0 {
		return 0, kafka.LeaderNotAvailable
	}
	batch := buffers.Get().(*[]byte)
	*batch = encodeBatch(*batch, value, time.Now())
	req := kmsg.NewPtrProduceRequest()
	req.Acks, req.TimeoutMillis = allReplicas, int32(replicationTimeout.Milliseconds())
	req.Topics = []kmsg.ProduceRequestTopic{{Topic: t.Name, Partitions: []kmsg.ProduceRequestTopicPartition{
		{Partition: int32(partition), Records: *batch},
	}}}
	res, err := do[*kmsg.ProduceResponse](ctx, c, leader, req)
	if err != nil {
		return 0, err
	}
	buffers.Put(batch) // only now, since a request that was given up may still be on its way
	if len(res.Topics) != 1 || len(res.Topics[0].Partitions) != 1 {
		return 0, errIncomplete
	}
	written := res.Topics[0].Partitions[0]
	return written.BaseOffset, failure(written.ErrorCode)
}

// encodeBatch writes a batch of one record over room.
func encodeBatch(room, value []byte, now time.Time) []byte {
	batch := kmsg.RecordBatch{
		PartitionLeaderEpoch: NoEpoch, Magic: 2, ProducerID: -1, ProducerEpoch: -1, FirstSequence: -1,
		FirstTimestamp: now.UnixMilli(), MaxTimestamp: now.UnixMilli(), NumRecords: 1,
	}
	head := []byte{0, 0, 0}              // no attributes, and the batch's time and offset
	head = binary.AppendVarint(head, -1) // no key
	head = binary.AppendVarint(head, int64(len(value)))
	data := binary.AppendVarint(batch.AppendTo(room[:0]), int64(len(head)+len(value)+1))
	data = append(append(append(data, head...), value...), 0) // no headers
	binary.BigEndian.PutUint32(data[lengthAt:], uint32(len(data)-lengthEnd))
	binary.BigEndian.PutUint32(data[magicAt+1:], crc32.Checksum(data[crcEnd:], castagnoli))
	return data
}

// DeleteBefore deletes a partition's records before an offset.
func (c Cluster) DeleteBefore(ctx context.Context, t Topic, partition int, offset int64) error {
	leader := t.Leaders[partition]
	if leader < 0 {
		return kafka.LeaderNotAvailable
	}
	req := kmsg.NewPtrDeleteRecordsRequest()
	req.Version, req.TimeoutMillis = deleteRecordsVersion, int32(replicationTimeout.Milliseconds())
	req.Topics = []kmsg.DeleteRecordsRequestTopic{{Topic: t.Name, Partitions: []kmsg.DeleteRecordsRequestTopicPartition{
		{Partition: int32(partition), Offset: offset},
	}}}
	res, err := do[*kmsg.DeleteRecordsResponse](ctx, c, leader, req)
	if err != nil {
		return err
	}
	if len(res.Topics) != 1 || len(res.Topics[0].Partitions) != 1 {
		return errIncomplete
	}
	return failure(res.Topics[0].Partitions[0].ErrorCode)
}
