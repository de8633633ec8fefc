package cluster

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"log/slog"

	"github.com/cespare/xxhash/v2"

	"danf/internal/kafka"
	"danf/internal/kafka/partlog"
	"danf/internal/service/mirror"
	"danf/internal/stream/persist"
)

// topics are a group's own.
type topics struct {
	mirror.Topics
	orders, questions, answers *partlog.Log
}

// Questions and answers travel in lanes, which are partitions, so that no search holds up a tick.
const (
	windowLane = iota
	archiveLane
	lanes
)

// boardPartition is that of the answers to which nobody listens. A note is an offset in it, and a hash.
const boardPartition = lanes

// Post implements [shard.Board].
func (t topics) Post(ctx context.Context, data []byte) (note []byte, err error) {
	offset, err := t.answers.Append(ctx, boardPartition, data)
	return persist.AppendUint64(binary.AppendVarint(nil, offset), xxhash.Sum64(data)), err
}

// Collect implements [shard.Board].
func (t topics) Collect(ctx context.Context, note []byte) ([]byte, error) {
	in := persist.NewReader(note)
	data, err := t.answers.At(ctx, boardPartition, in.Varint())
	if err == nil && xxhash.Sum64(data) != in.Uint64() { // as after an unclean election
		return nil, fmt.Errorf("%w: another has taken the place of an answer", partlog.ErrGone)
	}
	return data, err
}

func ordersTopic(group string, shards int) string { return fmt.Sprintf("%s.orders-%d", group, shards) }

func openTopics(ctx context.Context, client *kafka.Client, group string, shards int, log *slog.Logger) (t topics, err error) {
	open := func(topic kafka.Topic) (l *partlog.Log) {
		if err == nil {
			l, err = partlog.Open(ctx, client, topic, log)
		}
		return l
	}
	fleeting := map[string]string{"cleanup.policy": "delete", "retention.ms": "600000", "segment.ms": "600000", "segment.bytes": "134217728"}
	t.Topics, err = mirror.OpenTopics(ctx, client, group+".", log)
	t.orders = open(mirror.Lasting(ordersTopic(group, shards), shards))
	t.questions = open(kafka.Topic{Name: group + ".questions", Partitions: lanes, Config: fleeting})
	t.answers = open(kafka.Topic{Name: group + ".answers", Partitions: boardPartition + 1, Config: fleeting})
	return t, err
}

// A message is some varints, in the order of its fields, and then its body.

// An order has the number of those that its shard was sent before it in the epoch.
type order struct {
	epoch, number int64
	body          []byte
}

// A question with no body asks only for a sign of life.
type question struct {
	epoch, id int64
	only      int64 // the shard that is to answer, or everyone
	shards    []stretch
}

const everyone = -1

func (q *question) isFor(shard int) bool { return q.only == everyone || q.only == int64(shard) }

// A stretch is the orders that make a shard: the numbers first..next-1, from an offset on.
type stretch struct{ offset, first, next int64 }

// An answer with the id hello says that a shard has begun to listen.
type answer struct {
	epoch, id, shard int64
	documents, terms int64
	failed           int64 // if not 0, the body says why
	body             []byte
}

const hello = -1

func (o *order) fields() []*int64 { return []*int64{&o.epoch, &o.number} }

func (a *answer) fields() []*int64 {
	return []*int64{&a.epoch, &a.id, &a.shard, &a.documents, &a.terms, &a.failed}
}

func (q *question) fields() []*int64 {
	fields := []*int64{&q.epoch, &q.id, &q.only}
	for i := range q.shards {
		fields = append(fields, &q.shards[i].offset, &q.shards[i].first, &q.shards[i].next)
	}
	return fields
}

// encode returns the pieces of a message.
func encode(fields []*int64, body []byte) [][]byte {
	var head []byte
	for _, field := range fields {
		head = binary.AppendVarint(head, *field)
	}
	return [][]byte{head, body}
}

var errShort = errors.New("a message in the group's own topics is cut short; let nothing but danf write there")

func decode(data []byte, fields []*int64) (body []byte, err error) {
	in := persist.NewReader(data)
	for _, field := range fields {
		*field = in.Varint()
	}
	if in.Err() != nil {
		return nil, errShort
	}
	return in.Rest(), nil
}
