package cluster

import (
	"context"
	"slices"
	"time"

	"danf/internal/base/retry"
	"danf/internal/service/mirror"
	"danf/internal/stream/archive"
)

const (
	// tendEvery is the time between looks at the commit log, while no segment is lacking.
	tendEvery = 2 * time.Second
	// keepSpare is how long a segment stays that is not this member's. Its commit may be yet to
	// come, or its shard may be back.
	keepSpare = time.Minute
)

// tend keeps the segments of this member's shards on its disk, and no others, until ctx ends.
func (m *Member) tend(ctx context.Context) error {
	inventory, restored := mirror.NewInventory(m.topics.Topics), 0
	for lacking := 0; ; {
		if lacking == 0 || m.restoring.Load() > 0 { // the window comes first
			if err := retry.Sleep(ctx, tendEvery); err != nil {
				return err
			}
			if m.restoring.Load() > 0 {
				continue
			}
		}
		since := time.Now().Add(-keepSpare)
		parcels, err := inventory.Parcels(ctx)
		if err != nil {
			return err
		}
		m.mu.Lock()
		parcels = slices.DeleteFunc(parcels, func(t archive.Ticket) bool { return !slices.Contains(m.role.Shards, t.Shard(m.cfg.Shards)) })
		m.mu.Unlock()
		if lacking, err = m.keeper.Tend(ctx, parcels, since); err != nil {
			return err
		}
		m.lacking.Store(int64(lacking))
		if restored = max(restored, lacking); lacking == 0 && restored > 0 {
			m.log.Info("restored its part of the archive", "segments", len(parcels), "bytes", m.keeper.Bytes())
			restored = 0
		}
	}
}
