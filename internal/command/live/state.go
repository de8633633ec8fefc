package live

import (
	"context"
	"errors"
	"fmt"
	"io"

	"danf/consumer"
	"danf/internal/command/measure"
	"danf/internal/kafka"
	"danf/internal/kafka/partlog"
)

// The partitions of the state topic.
const (
	stepsPartition = iota
	reportsPartition
	statePartitions
)

// state is the group's state topic, as one epoch uses it.
//
// It needs no fence. Members heed only their own epoch's messages. And any checkpoint, with
// the steps of its epoch that follow, is the graph at some position: if a deposed leader's
// comes last, the next leader only has more updates to read again.
type state struct {
	*partlog.Log
	topic, epoch string
}

func (m *member) openState(ctx context.Context, epoch string) (state, error) {
	topic := kafka.Topic{Name: m.stateTopic(), Partitions: statePartitions, Config: map[string]string{
		"cleanup.policy": "delete", "retention.ms": "-1", "retention.bytes": "-1", "segment.bytes": segmentBytes,
	}}
	log, err := partlog.Open(ctx, m.client, topic, m.log)
	if errors.Is(err, partlog.ErrTooFew) {
		err = mistake{err}
	}
	return state{log, topic.Name, epoch}, err
}

// recoverGraph returns the graph that the state topic holds, and its position.
func (m *member) recoverGraph(ctx context.Context, s state) (*measure.Stream, consumer.Position, error) {
	stream, last := measure.NewStream(m.graph), step{}
	first, err := s.First(ctx, stepsPartition)
	if err != nil {
		return nil, last.Position, err
	}
	end, err := s.End(ctx, stepsPartition)
	for reader := s.Reader(stepsPartition, first); err == nil; {
		var next step
		var body []byte
		switch next, body, err = s.nextStep(ctx, reader, end); {
		case errors.Is(err, io.EOF):
			return stream, last.Position, nil
		case err != nil:
		case next.Settings != nil && next.Epoch != last.Epoch:
			if other := m.graphSettings().differences(next.Settings); other != "" {
				return nil, last.Position, mistakef("topic %q holds a graph with other settings: %s; use those, or delete it to start again", s.topic, other)
			}
			stream = measure.NewStream(m.graph)
			last, err = next, s.apply(stream, body)
		case next.Epoch == last.Epoch && next.Number == last.Number+1:
			last, err = next, s.apply(stream, body)
		}
	}
	return nil, last.Position, err
}

// nextStep returns the next step of any epoch, or [io.EOF] at an offset.
func (s state) nextStep(ctx context.Context, reader *partlog.Reader, end int64) (step, []byte, error) {
	message, err := reader.NextBefore(ctx, end)
	if err != nil {
		return step{}, nil, err
	}
	next, body, err := decodeStep(message.Data)
	return next, body, s.unreadable(err)
}

func (s state) apply(stream *measure.Stream, body []byte) error {
	updates, err := decodeUpdates(body)
	if err == nil {
		err = stream.Apply(updates)
	}
	return s.unreadable(err)
}

// readReports passes on the epoch's reports from an offset, until ctx ends.
func (s state) readReports(ctx context.Context, from int64, reports chan<- report) error {
	for reader := s.Reader(reportsPartition, from); ; {
		message, err := reader.Next(ctx)
		if err != nil {
			return err
		}
		r := report{offset: message.Offset}
		if r.part, err = decodeHead(message.Data, &r); err != nil {
			return s.unreadable(err)
		}
		if r.Epoch != s.epoch {
			continue
		}
		select {
		case reports <- r:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (s state) unreadable(err error) error {
	if err == nil {
		return nil
	}
	return mistake{fmt.Errorf("read topic %q: %w; use the build that wrote it, or delete it to start again", s.topic, err)}
}
