package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"
	"time"

	"danf/consumer"
)

// This file has the rows for a window that is shared by a group.

const shardCount = 4

// startShards starts a coordinator, which comes first, and a member for each shard.
func (l *lab) startShards(ctx context.Context, t *topic) (group []*service, stop func(), err error) {
	stop = func() {
		for _, s := range group {
			s.stop()
		}
	}
	name := fmt.Sprint("shards", time.Now().UnixNano())
	for len(group) <= shardCount {
		s, err := l.startService(ctx, "", t, "--shards", shardCount, "--pprof", "--alert-topic", name+".alerts", "--top-topic", name+".top")
		if err != nil {
			return nil, stop, err
		}
		s.name, group = name, append(group, s)
		if len(group) == 1 {
			if _, _, err := s.await(ctx, "danf_coordinator", 1); err != nil {
				return nil, stop, err
			}
		}
	}
	return group, stop, nil
}

// spending is what a process used: its metrics' growth over the third day, and its peak memory.
type spending struct {
	growth  map[string]float64
	peak    float64
	archive float64 // on its disk at the end, if it is a member
}

// thirdDay follows some processes, of which the first reads the topic, to its end.
func thirdDay(ctx context.Context, t *topic, group ...*service) (all []spending, err error) {
	var samples [2][]sample
	for i, read := range []int{2*t.perDay - t.perDay/100, 3 * t.perDay} { // from before midnight, whose work is the third day's
		if _, _, err := group[0].await(ctx, entered, read); err != nil {
			return nil, err
		}
		for _, s := range group {
			now, err := s.scrape(ctx)
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], now)
		}
	}
	days := max(samples[1][0].values[entered]-samples[0][0].values[entered], 1) / float64(t.perDay)
	for i, s := range group {
		used := spending{growth: map[string]float64{}, archive: samples[1][i].values["danf_held_archive_bytes"]}
		for name, value := range samples[1][i].values {
			used.growth[name] = (value - samples[0][i].values[name]) / days
		}
		if used.peak, err = peakMemory(s.cmd.Process.Pid); err != nil {
			return nil, err
		}
		all = append(all, used)
	}
	return all, nil
}

func (l *lab) shards(ctx context.Context, r *result) error {
	return l.withTopic(ctx, 3*l.perDay, func(t *topic) error {
		alone, err := l.startService(ctx, "", t)
		if err != nil {
			return err
		}
		defer alone.stop()
		want, err := l.follow(ctx, t, alone)
		if err != nil {
			return err
		}
		alone.stop()
		group, stop, err := l.startShards(ctx, t)
		defer stop()
		if err != nil {
			return err
		}
		got, err := l.follow(ctx, t, group...)
		if err != nil {
			return err
		}
		reportShards(r, t, want.spent[0], got.spent)
		if !slices.Equal(got.published, want.published) {
			return fmt.Errorf("the group's %d alerts and rankings are not the %d of one process", len(got.published), len(want.published))
		}
		return compareSearches(r, got.searches, want.searches)
	})
}

// outcome is what came of reading a topic.
type outcome struct {
	spent     []spending
	published []string
	searches  []*search
}

func (l *lab) follow(ctx context.Context, t *topic, group ...*service) (o outcome, err error) {
	if o.spent, err = thirdDay(ctx, t, group...); err != nil {
		return o, err
	}
	if o.published, err = t.published(ctx, group[0]); err != nil || len(o.published) == 0 {
		return o, cmp.Or(err, errors.New("nothing was published"))
	}
	o.searches, err = l.searchArchive(ctx, group[0], o.published[len(o.published)-1])
	return o, err
}

func reportShards(r *result, t *topic, one spending, members []spending) {
	share := func(work string, ours, theirs, target float64, unit func(float64) string) {
		r.add(targets, work, unit(ours), "one process, "+unit(theirs), percent(ours/theirs), "≤ "+percent(target), verdict(ours/theirs <= target))
	}
	var peak, seconds, bytes, most, archive float64
	written := map[string]int{}
	for i, m := range members {
		most, archive = max(most, m.archive), archive+m.archive
		if i > 0 {
			peak, seconds = max(peak, m.peak), max(seconds, m.growth[cpuSeconds])
		}
		for name, n := range m.growth {
			if topic, ok := strings.CutPrefix(name, "danf_internal_bytes_total"); ok {
				written[topic], bytes = written[topic]+int(n), bytes+n
			}
		}
	}
	log.Printf("  bytes written on the third day: %v", written)
	share(fmt.Sprintf("catching up on %s documents a day with %d shards: the busiest shard's memory", whole(t.perDay), shardCount), peak, one.peak, 0.45, size)
	share("its processor time for a day", seconds, one.growth[cpuSeconds], 0.35, duration)
	share("the coordinator's memory", members[0].peak, one.peak, 0.45, size)
	share("its processor time for a day", members[0].growth[cpuSeconds], one.growth[cpuSeconds], 0.7, duration)
	rounds := members[0].growth["danf_shard_questions_total"] / (day.Minutes())
	r.add(targets, "rounds of asking in that run", digits(rounds)+" a tick", "", "", "≤ 1", verdict(rounds <= 1))
	input := float64(t.bytes) / 3
	r.add(targets, "bytes written to its internal topics in a day", size(bytes), "the input, "+size(input), digits(bytes/input)+"×", "≤ 2×", verdict(bytes <= 2*input))
	r.figure(fmt.Sprintf("the largest part of the archive among %d shards, after three days", shardCount), size(most)+" of "+size(archive))
}

// published returns a service's alerts and its last ranking, once it has sent them.
func (t *topic) published(ctx context.Context, s *service) (all []string, err error) {
	err = until(ctx, "the results to be published", func() (bool, error) {
		now, err := s.scrape(ctx)
		v := now.values
		return v[`danf_partitions{state="idle"}`] == threads && v["danf_uncommitted_seconds"]+v["danf_outbox_messages"]+v["danf_step_seconds"] == 0, err
	})
	time.Sleep(time.Second) // for the ranking, which no metric waits for
	alerts, err1 := t.values(ctx, s.name+".alerts")
	rankings, err2 := t.values(ctx, s.name+".top")
	return append(alerts, rankings[max(len(rankings)-1, 0):]...), errors.Join(err, err1, err2)
}

// takeover kills a shard's member and then the coordinator, each just before a tick is sent.
func (l *lab) takeover(ctx context.Context, r *result) error {
	return l.withTopic(ctx, l.perDay, func(t *topic) error {
		group, stop, err := l.startShards(ctx, t)
		defer stop()
		if err != nil {
			return err
		}
		if _, err := group[0].catchUp(ctx, t); err != nil {
			return err
		}
		undisturbed := l.size(20, 1)
		t.disturb = func(measured int) {
			switch measured - undisturbed {
			case 0:
				group[1].stop()
			case 1:
				group[0].stop()
			}
		}
		live, err := t.goLive(ctx, group[shardCount], undisturbed+2, 10*time.Minute)
		if err != nil {
			return err
		}
		r.figure(fmt.Sprintf("from a tick's documents to its ranking on the topic, with %d shards", shardCount), delays(live.rankings[:undisturbed]))
		for i, lost := range []string{"a shard's member", "the coordinator"} {
			seconds := live.rankings[undisturbed+i]
			r.add(targets, "from `kill -9` of "+lost+" on the large day until a tick's results are published", duration(seconds), "", "", "≤ 60 s", verdict(seconds <= 60))
		}
		return nil
	})
}

// values returns all that a topic holds.
func (t *topic) values(ctx context.Context, name string) (all []string, err error) {
	c, err := consumer.Open(ctx, t.client.Consumer(name), func(context.Context, *consumer.Message) (none struct{}, at time.Time, err error) { return })
	if err != nil {
		return nil, err
	}
	defer c.Close()
	for {
		batch, err := c.Poll(ctx)
		for _, record := range batch.Records {
			all = append(all, string(record.Value))
		}
		if err != nil || batch.Position.Reached(c.End()) {
			return all, err
		}
	}
}
