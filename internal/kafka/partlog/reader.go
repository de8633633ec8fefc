package partlog

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	kafkago "github.com/segmentio/kafka-go"

	"danf/internal/base/retry"
	"danf/internal/kafka/fetch"
)

const (
	fetchBytes = 2 << 20
	// longPoll is how long the broker holds a fetch when there is nothing to read.
	longPoll = time.Second
	// maxHeld bounds the parts that wait for their message's end. Past it they are
	// dropped, and fetched again if it comes.
	maxHeld = 64 << 20
)

// Message is what was appended. The reader does not use Data again.
type Message struct {
	// Offset is the one that Append returned. To go on after it, read from Offset + 1.
	Offset int64
	Data   []byte
}

// Reader reads one partition, for one goroutine. It needs no closing.
type Reader struct {
	log       *Log
	partition int
	fetched   []fetch.Record // still to be read
	next, end int64          // where to fetch, and the partition's end at the last fetch
	held      map[int64][]byte
	heldBytes int
}

// Reader returns a reader of the messages whose offsets are from or more.
func (l *Log) Reader(partition int, from int64) *Reader {
	return &Reader{log: l, partition: partition, next: from, held: map[int64][]byte{}}
}

// At returns the message at an offset. It fetches little else.
func (l *Log) At(ctx context.Context, partition int, offset int64) ([]byte, error) {
	chunk, err := l.fetch(ctx, partition, offset, 1, 0)
	if err != nil {
		return nil, err
	}
	if len(chunk.Records) > 0 && chunk.Records[0].Offset == offset {
		if data, whole, err := l.Reader(partition, offset).read(ctx, chunk.Records[0]); whole || err != nil {
			return data, err
		}
	}
	return nil, fmt.Errorf("%w: partition %d of topic %q has none at offset %d", ErrGone, partition, l.topic.Load().Name, offset)
}

// Next waits for the next message. If ctx ends first, nothing is lost.
func (r *Reader) Next(ctx context.Context) (Message, error) { return r.NextBefore(ctx, math.MaxInt64) }

// NextBefore is like Next, but returns [io.EOF] once it has read all before an offset. With
// one from [Log.End], it never waits for a writer.
func (r *Reader) NextBefore(ctx context.Context, end int64) (Message, error) {
	for r.Offset() < end {
		if len(r.fetched) == 0 {
			chunk, err := r.log.fetch(ctx, r.partition, r.next, fetchBytes, longPoll)
			if err != nil {
				return Message{}, err
			}
			r.fetched, r.next, r.end = chunk.Records, chunk.Next, chunk.End
			continue
		}
		raw := r.fetched[0]
		data, whole, err := r.read(ctx, raw)
		if errors.Is(err, errForeign) {
			err = fmt.Errorf("read offset %d of partition %d of topic %q: %w", raw.Offset, r.partition, r.log.topic.Load().Name, err)
		}
		if err != nil {
			return Message{}, err
		}
		r.fetched[0], r.fetched = fetch.Record{}, r.fetched[1:]
		if whole {
			return Message{Offset: raw.Offset, Data: data}, nil
		}
	}
	return Message{}, io.EOF
}

// Offset returns the offset from which another reader would go on as this one will.
func (r *Reader) Offset() int64 {
	if len(r.fetched) > 0 {
		return r.fetched[0].Offset
	}
	return r.next
}

// Lag returns how many records were still to be read, as of the last fetch.
func (r *Reader) Lag() int64 { return max(0, r.end-r.Offset()) }

// read returns the message that a record ends, unless it is a part or has lost one.
func (r *Reader) read(ctx context.Context, raw fetch.Record) (data []byte, whole bool, err error) {
	rec, err := parseRecord(raw.Value)
	if err != nil {
		return nil, false, err
	}
	if !rec.end {
		r.hold(raw.Offset, rec.data)
		return nil, false, nil
	}
	var blocks [][]byte
	for _, offset := range rec.parts {
		part, err := r.take(ctx, offset)
		if errors.Is(err, kafkago.OffsetOutOfRange) {
			return nil, false, nil
		} else if err != nil {
			return nil, false, err
		}
		blocks = append(blocks, part)
	}
	data, err = decompress(append(blocks, rec.data))
	return data, true, err
}

func (r *Reader) hold(offset int64, part []byte) {
	if r.heldBytes += len(part); r.heldBytes > maxHeld {
		clear(r.held)
		r.heldBytes = len(part)
	}
	r.held[offset] = part
}

// take returns a part, which it fetches if the reader started after it or has dropped it.
func (r *Reader) take(ctx context.Context, offset int64) ([]byte, error) {
	if part, ok := r.held[offset]; ok {
		delete(r.held, offset)
		r.heldBytes -= len(part)
		return part, nil
	}
	chunk, err := r.log.fetch(ctx, r.partition, offset, 1, longPoll)
	if err != nil {
		return nil, err
	}
	if len(chunk.Records) == 0 || chunk.Records[0].Offset != offset {
		return nil, errForeign
	}
	rec, err := parseRecord(chunk.Records[0].Value)
	return rec.data, err
}

// fetch returns at least one batch, however few bytes are asked for, unless none comes in time.
func (l *Log) fetch(ctx context.Context, partition int, offset int64, bytes int, wait time.Duration) (chunk fetch.Chunk, err error) {
	err = l.request(ctx, "read", partition, func(t fetch.Topic) error {
		for {
			chunk, err = l.client.Cluster().Fetch(ctx, fetch.Fetch{Topic: t, Partition: partition, Offset: offset, MaxBytes: bytes, MaxWait: wait})
			if errors.Is(err, kafkago.OffsetOutOfRange) {
				return fmt.Errorf("%w: it has no offset %d (%w)", ErrGone, offset, err)
			}
			if err == nil && chunk.Throttle > 0 {
				err = retry.Sleep(ctx, chunk.Throttle)
			}
			if err != nil || !chunk.Withheld {
				return err
			}
		}
	})
	return chunk, err
}
