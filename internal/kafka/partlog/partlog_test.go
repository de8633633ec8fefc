package partlog

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log/slog"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"

	"danf/internal/kafka"
	"danf/internal/kafka/kafkatest"
)

type fixture struct {
	*testing.T
	*Log
	topic string
}

// open returns a log of two partitions whose records are small. The tests use the second.
func open(t *testing.T, c *kafkatest.Cluster) fixture {
	topic := kafka.Topic{Name: c.Name("log"), Partitions: 2, Config: map[string]string{"max.message.bytes": "20000"}}
	l, err := Open(t.Context(), c.Client, topic, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	return fixture{t, l, topic.Name}
}

func noise(seed, size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8)}).Read(data)
	return data
}

func (f fixture) add(messages ...[]byte) (added []Message) {
	for _, m := range messages {
		offset, err := f.Append(f.Context(), 1, m[:len(m)/3], nil, m[len(m)/3:])
		if err != nil {
			f.Error(err)
		}
		added = append(added, Message{offset, m})
	}
	return added
}

func (f fixture) expect(from int64, want []Message) {
	f.Helper()
	end, err := f.End(f.Context(), 1)
	if err != nil {
		f.Fatal(err)
	}
	r := f.Reader(1, from)
	for i, w := range want {
		if m, err := r.NextBefore(f.Context(), end); err != nil || m.Offset != w.Offset || !bytes.Equal(m.Data, w.Data) {
			f.Fatalf("from %d, message %d has %d bytes at %d (%v), want %d at %d", from, i, len(m.Data), m.Offset, err, len(w.Data), w.Offset)
		}
	}
	if m, err := r.NextBefore(f.Context(), end); !errors.Is(err, io.EOF) || r.Lag() != 0 {
		f.Fatalf("from %d, after the last came one at %d (%v), with a lag of %d", from, m.Offset, err, r.Lag())
	}
}

func TestReadersAgreeWhereverTheyStartAmongInterleavedWriters(t *testing.T) {
	f := open(t, kafkatest.New(t))
	var writers sync.WaitGroup
	each := make([][]Message, 3)
	for w := range each {
		writers.Go(func() {
			each[w] = f.add(nil, noise(w, 100), noise(w, 150_000), make([]byte, 3<<20), noise(w, 14_000), noise(w, 14_400), noise(w, 60_000))
		})
	}
	writers.Wait()
	byOffset := func(a, b Message) int { return int(a.Offset - b.Offset) }
	for w := range each {
		if len(each[w]) != 7 || !slices.IsSortedFunc(each[w], byOffset) {
			t.Fatalf("writer %d lost messages, or their order", w)
		}
	}
	all := slices.SortedFunc(slices.Values(slices.Concat(each...)), byOffset)
	for i, m := range all {
		f.expect(m.Offset, all[i:])
	}
	f.expect(0, all)
}

func TestMessageWhoseWriterDiedIsNotSeen(t *testing.T) {
	f := open(t, kafkatest.New(t))
	die := func() {
		if _, err := f.produce(t.Context(), 1, append(record{}.appendHead(nil), noise(1, 500)...)); err != nil {
			t.Fatal(err)
		}
	}
	die()
	want := f.add(noise(2, 50_000))
	die()
	f.expect(0, want)
}

func TestDeletingKeepsTheMessageAtTheOffsetWhole(t *testing.T) {
	f := open(t, kafkatest.New(t))
	all := f.add(noise(1, 50_000), noise(2, 50_000), noise(3, 10))
	for _, offset := range []int64{all[1].Offset, all[1].Offset, all[0].Offset} {
		if err := f.DeleteBefore(t.Context(), 1, offset); err != nil {
			t.Fatal(err)
		}
	}
	first, err := f.First(t.Context(), 1)
	if err != nil || first != all[0].Offset+1 {
		t.Fatalf("it starts at %d (%v), want %d", first, err, all[0].Offset+1)
	}
	f.expect(first, all[1:])
	if _, err := f.Reader(1, 0).Next(t.Context()); !errors.Is(err, ErrGone) {
		t.Errorf("a read before the start gave %v", err)
	}
	if err := f.DeleteBefore(t.Context(), 1, first+1); err != nil {
		t.Fatal(err)
	}
	f.expect(first+1, all[2:]) // the one that lost a part is skipped
}

func TestReaderWaitsAndLosesNothingToItsContext(t *testing.T) {
	f := open(t, kafkatest.New(t))
	r := f.Reader(1, 0)
	brief, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := r.Next(brief); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("an empty log gave %v", err)
	}
	var writer sync.WaitGroup
	defer writer.Wait()
	writer.Go(func() { f.add([]byte("late")) })
	if m, err := r.Next(t.Context()); err != nil || string(m.Data) != "late" {
		t.Errorf("got %q and %v", m.Data, err)
	}
}

func TestForeignRecordIsNamed(t *testing.T) {
	c := kafkatest.New(t)
	f := open(t, c)
	for i, value := range []string{"", "{}", "m\x05\x01", "m\x00\x09junk"} {
		c.Produce(f.topic, 1, kafka.Message{Value: []byte(value)})
		if _, err := f.Reader(1, int64(i)).Next(t.Context()); err == nil || !strings.Contains(err.Error(), "another program") {
			t.Errorf("%q gave %v", value, err)
		}
	}
}

func TestDroppedConnectionsAreRiddenOut(t *testing.T) {
	c := kafkatest.Embedded(t)
	f := open(t, c)
	for _, key := range []kmsg.Key{kmsg.Produce, kmsg.Fetch, kmsg.ListOffsets} {
		c.Fake.ControlKey(key.Int16(), func(kmsg.Request) (kmsg.Response, error, bool) { return nil, errors.New("hang up"), true })
	}
	f.expect(0, f.add(noise(1, 50_000)))
}

func TestBrokersRestartIsRiddenOut(t *testing.T) {
	s := kafkatest.Apache(t)
	f := open(t, s.Cluster)
	before := f.add(noise(1, 50_000))
	s.Kill()
	var clients sync.WaitGroup
	var after []Message
	clients.Go(func() { after = f.add(noise(2, 50_000)) })
	clients.Go(func() {
		if m, err := f.Reader(1, before[0].Offset+1).Next(t.Context()); err != nil || !bytes.Equal(m.Data, noise(2, 50_000)) {
			t.Errorf("the reader got %d bytes and %v", len(m.Data), err)
		}
	})
	s.Start()
	clients.Wait()
	f.expect(0, append(before, after...))
}

// BenchmarkRoundTrip asks through one partition and is answered through another.
func BenchmarkRoundTrip(b *testing.B) {
	c := kafkatest.New(b)
	l, err := Open(b.Context(), c.Client, kafka.Topic{Name: c.Name("log"), Partitions: 2}, slog.Default())
	if err != nil {
		b.Fatal(err)
	}
	go func() {
		for asks := l.Reader(0, 0); ; {
			m, err := asks.Next(b.Context())
			if err != nil {
				return
			}
			_, _ = l.Append(b.Context(), 1, m.Data) // the asker would wait for ever
		}
	}()
	answers := l.Reader(1, 0)
	for b.Loop() {
		_, err := l.Append(b.Context(), 0, []byte("ask"))
		if err == nil {
			_, err = answers.Next(b.Context())
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
