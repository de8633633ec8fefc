package consumer

import (
	"context"
	"time"
)

const (
	firstBackoff = 25 * time.Millisecond
	lastBackoff  = time.Second
	// A failure is logged once it has lasted for patience, since a change of leader
	// or a dropped connection is routine, and again every remindEvery.
	patience    = time.Second
	remindEvery = time.Minute
)

// backoff is the last pause between tries.
type backoff time.Duration

// sleep makes a longer pause, and returns false if ctx ends first.
func (b *backoff) sleep(ctx context.Context) bool {
	*b = backoff(min(max(firstBackoff, 2*time.Duration(*b)), lastBackoff))
	select {
	case <-time.After(time.Duration(*b)):
		return true
	case <-ctx.Done():
		return false
	}
}

// trouble is a spell in which some partition fails. An outage fails them all, and
// is worth one line in the log.
type trouble struct{ since, logged time.Time }

func (c *Consumer[T]) fail(p *partition[T], err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	p.err = err
	c.changed.raise()
	now := time.Now()
	if c.trouble.since.IsZero() {
		c.trouble.since = now
	}
	if now.Sub(c.trouble.since) >= patience && now.Sub(c.trouble.logged) >= remindEvery {
		c.trouble.logged = now
		c.cfg.Log.Warn("cannot read; trying again", "partition", p.id, "error", err)
	}
}

// succeed is called with the lock held.
func (c *Consumer[T]) succeed(p *partition[T]) {
	if p.err == nil {
		return
	}
	p.err = nil
	for _, other := range c.merge.partitions {
		if other.err != nil {
			return
		}
	}
	if !c.trouble.logged.IsZero() {
		c.cfg.Log.Info("reading again", "after", time.Since(c.trouble.since).Round(time.Second))
	}
	c.trouble = trouble{}
}
