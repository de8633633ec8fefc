package partlog

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/klauspost/compress/s2"
	kafkago "github.com/segmentio/kafka-go"

	"danf/internal/kafka/fetch"
)

const (
	// requestBytes is under a broker's default limit of 1 MiB. A topic that does not
	// take even leastRequest is refused.
	requestBytes = 900 << 10
	leastRequest = 1 << 10
	// framing bounds what Kafka, S2 and we add to a record's data.
	framing = 128
)

// scratch is the memory of one Append, which is a few requests whatever the size of the message.
type scratch struct{ plain, value []byte }

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// Append adds a message to a partition, and returns its offset once every in-sync replica has
// it. The message is some pieces, joined. Calls that overlap have no order among themselves.
func (l *Log) Append(ctx context.Context, partition int, pieces ...[]byte) (int64, error) {
	size := 0
	for _, piece := range pieces {
		size += len(piece)
	}
	if size > MaxMessage {
		return 0, fmt.Errorf("write to topic %q: a message of %d bytes is over 2 GiB", l.topic.Load().Name, size)
	}
	s := scratches.Get().(*scratch)
	defer scratches.Put(s)
	var parts []int64
	for written := 0; ; {
		limit := int(l.limit.Load())
		r := record{end: true, parts: parts}
		if left := size - written; left > 0 && framing+binary.MaxVarintLen64*len(parts)+left > limit {
			r = record{}
		}
		s.plain = appendRange(s.plain[:0], pieces, written, limit-framing)
		s.value = slices.Grow(r.appendHead(s.value[:0]), s2.MaxEncodedLen(len(s.plain)))
		block := s2.Encode(s.value[len(s.value):cap(s.value)], s.plain)
		offset, err := l.produce(ctx, partition, s.value[:len(s.value)+len(block)])
		switch {
		case tooLarge(err) && limit/2 >= leastRequest:
			l.limit.CompareAndSwap(int64(limit), int64(limit/2))
		case err != nil || r.end:
			return offset, err
		default:
			parts, written = append(parts, offset), written+len(s.plain)
		}
	}
}

// appendRange appends up to n bytes of some pieces, after the first skip.
func appendRange(dst []byte, pieces [][]byte, skip, n int) []byte {
	for _, piece := range pieces {
		from := min(skip, len(piece))
		to := min(from+n, len(piece))
		dst, skip, n = append(dst, piece[from:to]...), skip-from, n-(to-from)
	}
	return dst
}

func (l *Log) produce(ctx context.Context, partition int, value []byte) (offset int64, err error) {
	err = l.request(ctx, "write to", partition, func(t fetch.Topic) (err error) {
		offset, err = l.client.Cluster().Produce(ctx, t, partition, value)
		return err
	})
	if err == nil {
		l.written.Add(int64(len(value)))
	}
	return offset, err
}

func tooLarge(err error) bool {
	return errors.Is(err, kafkago.MessageSizeTooLarge) || errors.Is(err, kafkago.RecordListTooLarge)
}
