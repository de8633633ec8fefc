package service

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"danf/internal/kafka"
	"danf/news"
)

func TestAlertsWaitInOrderWhileTheirTopicRefusesThem(t *testing.T) {
	r := newRig(t, 1)
	r.cfg.Publish.AlertTopic = r.Topic("alerts", 1, "max.message.bytes=100")
	want, store := r.want(), r.open("")
	r.send(stream()...)
	m := r.start(store)
	r.Eventually("the alerts to wait", func() bool {
		return m.metric("danf_outbox_messages") == float64(len(want)) && m.metric(`danf_publish_failures_total{kind="alert"}`) > 0
	})
	r.Wait(r.cfg.Publish.TopTopic, 1) // the other topics go on
	m.stop()
	if r.mirrored() != 0 {
		t.Error("the group's offsets are past unpublished alerts")
	}
	r.limit(r.cfg.Publish.AlertTopic, 1<<20)
	r.Eventually("the limit to take effect", func() bool {
		w := r.Client.Writer(r.cfg.Publish.AlertTopic)
		defer w.Close()
		return w.Write(t.Context(), kafka.Message{Key: []byte{}, Value: []byte(r.json(news.Alert{Summary: "another producer's"}))}) == nil
	})
	r.start(store).settle(len(stream()))
	r.expect(slices.Insert(want, 0, news.Alert{Summary: "another producer's"}))
}

func TestFullOutboxPausesReading(t *testing.T) {
	const total = 20_000
	r := newRig(t, 1)
	r.cfg.Publish.DeadLetterTopic = r.Topic("dead", 1, "max.message.bytes=100")
	r.Produce(r.topic, 0, slices.Repeat([]kafka.Message{{Value: []byte("?")}}, total)...)
	m := r.start(r.open(""))
	r.Eventually("a full outbox and two attempts", func() bool {
		return m.metric("danf_outbox_full") == 1 && m.metric(`danf_publish_failures_total{kind="dead_letter"}`) >= 2
	})
	if read := m.metric("danf_records_total"); read == total || m.metric("danf_lag_records") == 0 {
		t.Fatalf("it has read %v records", read)
	}
	r.limit(r.cfg.Publish.DeadLetterTopic, 1<<20)
	m.settle(total)
	letters := r.Read(r.cfg.Publish.DeadLetterTopic)
	for i, l := range letters {
		if len(letters) != total || headers(l)["danf-offset"] != fmt.Sprint(i) {
			t.Fatalf("letter %d of %d is for offset %s", i, len(letters), headers(l)["danf-offset"])
		}
	}
}

func (m *member) publishes() bool { return m.metric("danf_publisher") == 1 }

func TestStandbyTakesOverAndAnEmptyDiskRepeatsNothing(t *testing.T) {
	r := newRig(t, 1)
	want := r.want()
	first, rest := cut(stream(), want[1].Time)
	second, third := cut(rest, want[len(want)-2].Time)
	r.Produce(r.topic, 0, kafka.Message{Value: []byte("not JSON")})

	a := r.start(r.open(""))
	r.Eventually("an election", a.publishes)
	b := r.start(r.open(""))
	r.Eventually("the second member to join", func() bool { return b.Stream().Publisher != "" })
	r.send(first...)
	a.settle(1 + len(first))
	b.settle(1 + len(first))
	b.expect(map[string]int{"danf_publisher": 0, `danf_published_total{kind="alert"}`: 0, "danf_records_total": 1 + len(first)})

	a.stop()
	r.send(second...)
	b.settle(1 + len(first) + len(second))
	b.stop()

	r.send(third...)
	wiped := r.start(r.open(""))
	wiped.settle(1 + len(stream()))
	r.expect(want)
	if n := len(r.Read(r.cfg.Publish.DeadLetterTopic)); n != 1 {
		t.Errorf("%d dead letters, want 1", n)
	}
	wiped.logged("not repeated")
}

// With another tick, the successor gives the same event another id, as it would if
// it had seen a late document at another moment.
func TestSuccessorThatDisagreesAdoptsTheOpenStories(t *testing.T) {
	r := newRig(t, 1)
	want := r.want()
	before, after := cut(stream(), want[0].Time)
	r.send(before...)
	m := r.start(r.open(""))
	m.settle(len(before))
	m.stop()

	r.cfg.Pipeline.Tick = 20 * time.Minute
	r.send(after[:10]...)
	m = r.start(r.open(""))
	m.settle(len(before) + 10)
	r.send(after[10:]...)
	m.settle(len(stream()))
	var life []news.Status
	for _, a := range r.alerts() {
		if a.Story == want[0].Story {
			life = append(life, a.Status)
		} else if a.Terms[0].Term == want[0].Terms[0].Term {
			t.Errorf("the story is told again: %s %s", a.Status, a.Summary)
		}
	}
	if len(life) < 2 || life[len(life)-1] != news.Closed || slices.Contains(life[1:], news.Open) {
		t.Errorf("the story goes %v", life)
	}
}

func TestGroupsThatShareAnAlertTopicDoNotSilenceEachOther(t *testing.T) {
	r := newRig(t, 1)
	r.send(stream()...)
	for range 2 {
		r.cfg.Publish.Group = r.Name("group")
		m := r.start(r.open(""))
		m.settle(len(stream()))
		m.stop()
	}
	r.expect(slices.Repeat(r.want(), 2))
}
