package metrics

import (
	"slices"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

// Sharding is a member of a sharded group at one moment.
type Sharding struct {
	Joined, Coordinates          bool
	Held                         int
	ArchiveBytes, ArchiveLacking int64   // of those: what is on its disk, and the segments that are not yet
	Shards                       []Shard // all of them, while it coordinates
	Questions                    int64
	Written                      map[string]int64 // bytes, by topic
}

// Shard is a shard as its coordinator sees it.
type Shard struct {
	Documents, Terms int64
	// Lag is how long it has kept a question waiting.
	Lag time.Duration
}

// WatchShards makes this a member of a sharded group: each scrape from now on calls read.
func (m *Metrics) WatchShards(read func() Sharding) { m.readShards.Store(&read) }

func (m *Metrics) sharding() Sharding {
	if read := m.readShards.Load(); read != nil {
		return (*read)()
	}
	return Sharding{}
}

// waits reports whether the coordinator is held up by a shard, or by Kafka, which stops them all.
func (s Sharding) waits() bool {
	return slices.ContainsFunc(s.Shards, func(shard Shard) bool { return shard.Lag > time.Minute })
}

func (s sink) shards(r Sharding) {
	s.gauge("danf_sharded", "1 on a member of a sharded group.", flag(r.Joined))
	s.gauge("danf_coordinator", "1 on the member of a sharded group that runs the service.", flag(r.Coordinates))
	s.gauge("danf_held_shards", "Shards that this member holds.", float64(r.Held))
	s.gauge("danf_held_archive_bytes", "Size of the part of the archive that is on this member's disk.", float64(r.ArchiveBytes))
	s.gauge("danf_lacking_segments", "Segments of the archive that this member has yet to restore to its disk.", float64(r.ArchiveLacking))
	s.counter("danf_shard_questions_total", "Rounds in which this member has asked the shards something.", r.Questions)
	written := map[string]float64{}
	for topic, bytes := range r.Written {
		written[topic] = float64(bytes)
	}
	s.family("danf_internal_bytes_total", "Bytes that this member has written to its group's own topics.", prometheus.CounterValue, "topic", written)
	byShard := func(name, help string, value func(Shard) float64) {
		values := map[string]float64{}
		for i, shard := range r.Shards {
			values[strconv.Itoa(i)] = value(shard)
		}
		s.family(name, help, prometheus.GaugeValue, "shard", values)
	}
	byShard("danf_shard_lag_seconds", "How long a shard has kept its coordinator waiting.", func(s Shard) float64 { return s.Lag.Seconds() })
	byShard("danf_shard_documents", "Documents in a shard.", func(s Shard) float64 { return float64(s.Documents) })
	byShard("danf_shard_terms", "Terms in a shard.", func(s Shard) float64 { return float64(s.Terms) })
}
