package query

import (
	"context"
	"slices"
	"sync"

	"danf/internal/pipeline"
)

// maxMemos is far more rankings than the pages on a newsroom's walls ask for. Past
// it, others are simply not remembered.
const maxMemos = 32

// memo holds the rankings that were made of one version of the window. A tick
// comes once a minute, and the same questions much more often.
type memo struct {
	mu      sync.Mutex
	version pipeline.Version
	tops    map[string]top
}

// rankWindow makes t by a pass over the terms, unless one has been made for the
// same request since the window last changed.
func (l *Local) rankWindow(ctx context.Context, t *top) error {
	key, found := encode(&t.req).Encode(), false
	l.pipeline.Read(func(v *pipeline.View) { found = l.rankings.recall(v.Version(), key, t) })
	if found {
		return nil
	}
	return l.read(ctx, l.scans, func(v *pipeline.View) {
		if !l.rankings.recall(v.Version(), key, t) { // whoever had the last turn may have asked the same
			t.fromWindow(v)
			l.rankings.remember(key, *t)
		}
	})
}

func (m *memo) recall(version pipeline.Version, key string, t *top) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.version != version || m.tops == nil {
		m.version, m.tops = version, map[string]top{}
	}
	known, ok := m.tops[key]
	if ok {
		*t = known
		t.Terms = slices.Clone(t.Terms) // to which the caller adds sparklines
	}
	return ok
}

// remember is called in the same view as recall.
func (m *memo) remember(key string, t top) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.tops) < maxMemos {
		t.Terms = slices.Clone(t.Terms)
		m.tops[key] = t
	}
}
