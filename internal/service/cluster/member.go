package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"danf/internal/base/retry"
	"danf/internal/kafka"
	"danf/internal/kafka/group"
	"danf/internal/service/metrics"
	"danf/internal/stream/archive"
	"danf/internal/stream/shard"
	"danf/storage"
)

// Config describes a member.
type Config struct {
	// Group names the consumer group, with "-shards" after it, and starts the names of the topics.
	Group             string
	Shards, Precision int
	Session           time.Duration
	// Settings are those that all members must agree on, by their flags.
	Settings map[string]string
	// URL is where clients reach this member, if they can.
	URL string

	// Allows reports why the service cannot run on a state, if it cannot.
	Allows func(storage.Reader) error
	// Coordinate runs the service until ctx ends, and then may commit for a little longer.
	Coordinate func(ctx context.Context, store *storage.Store, link *Link) error
	// Refer is told, at each assignment, whether another member coordinates, and that one's URL.
	Refer func(other bool, url string)
}

// Member is a process in a group. Status may be called while it runs.
type Member struct {
	cfg    Config
	client *kafka.Client
	home   *Home
	log    *slog.Logger
	topics topics

	keeper    *archive.Keeper
	restoring atomic.Int32 // see [holder]
	lacking   atomic.Int64 // segments

	// duties has what it does, by shard or as one of those below, and what it last did.
	duties map[int]*duty
	ended  chan error // of a duty that was not told to

	mu     sync.Mutex // guards the home's note too
	role   role
	joined bool
	link   *Link // while it coordinates
	rounds int64 // of the links before
}

const (
	coordinating = -1 - iota
	tending
)

type duty struct {
	stop context.CancelFunc
	ctx  context.Context
	done chan struct{}
}

// New returns a member that has yet to run.
func New(cfg Config, client *kafka.Client, home *Home, log *slog.Logger) *Member {
	return &Member{cfg: cfg, client: client, home: home, log: log, duties: map[int]*duty{}, ended: make(chan error, cfg.Shards+2)}
}

// Run does what the group asks until ctx ends, which is no error, or until something fails that
// trying again cannot mend.
func (m *Member) Run(ctx context.Context) (err error) {
	t, err := openTopics(ctx, m.client, m.cfg.Group, m.cfg.Shards, m.log)
	if err != nil {
		return err
	}
	keeper, err := archive.OpenKeeper(m.home.path(archiveName), t.Topics)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, keeper.Close()) }()
	m.mu.Lock()
	m.topics, m.keeper = t, keeper
	m.mu.Unlock()
	name := m.cfg.Group + "-shards"
	membership := group.New(m.client, group.Config{Name: name, Topics: []string{ordersTopic(m.cfg.Group, m.cfg.Shards)}, Session: m.cfg.Session, Previous: m.home.note.Member})
	defer m.leave(ctx, membership)
	roles := group.Roles{Protocol: "danf-shards-" + shard.Protocol, Claim: m.claim, Assign: func(claims map[string][]byte) map[string]group.Assignment {
		return assignments(claims, m.cfg.Group)
	}}
	var trouble retry.Spell
	for ctx.Err() == nil {
		// Duties go on meanwhile: the commit log ends a coordinator's, if it must end.
		generation, err := membership.Join(ctx, roles)
		if err == nil {
			trouble.End()
			err = m.serve(ctx, generation, membership.ID())
			generation.End()
		} else if !kafka.Refused(err) {
			if ctx.Err() == nil && trouble.Fail(m.cfg.Session) {
				m.log.Warn("cannot join the group; trying again", "error", err)
			}
			err = retry.Sleep(ctx, pulse/4)
		}
		if err != nil && ctx.Err() == nil {
			return err
		}
	}
	return nil
}

func (m *Member) claim() []byte {
	m.mu.Lock()
	defer m.mu.Unlock()
	c := claim{Settings: m.cfg.Settings, Of: m.cfg.Shards, URL: m.cfg.URL, Shards: m.role.Shards, Stored: m.home.note.Shards, Seed: m.home.note.Seed != 0}
	if m.role.Coordinates {
		c.Epoch = 1
	}
	if m.link != nil {
		c.Epoch += 1 + m.link.epoch
	}
	data, _ := json.Marshal(c) // it holds only text and numbers
	return data
}

// serve takes up a generation's role, and returns when it is time to join again.
func (m *Member) serve(ctx context.Context, generation *group.Generation, id string) error {
	var r role
	if err := json.Unmarshal(generation.Role, &r); err != nil {
		return err
	}
	if len(r.Disagrees) > 0 {
		return fmt.Errorf("%s; give every member the same settings, and stop them all to change one", strings.Join(r.Disagrees, "; "))
	}
	if err := m.accept(r, id); err != nil {
		return err
	}
	m.cfg.Refer(!r.Coordinates, r.URL)
	m.take(ctx, r)
	select {
	case <-generation.Done():
		return nil
	case err := <-m.ended:
		if !isPassing(err) {
			return err
		}
		m.log.Warn("ceased to coordinate", "cause", err)
		return retry.Sleep(ctx, pulse)
	}
}

func (m *Member) accept(r role, id string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.joined || r.Coordinates != m.role.Coordinates || !slices.Equal(r.Shards, m.role.Shards) {
		m.log.Info("assigned", "coordinator", r.Coordinates, "shards", r.Shards, "of", m.cfg.Shards)
	}
	m.role, m.joined = r, true
	if !r.Coordinates && m.home.note.Seed != 0 { // or it would undo the group's work at the next assignment
		m.log.Warn("another member has a restored state too, which is the one that counts")
		if err := m.home.dropSeed(); err != nil {
			return err
		}
	}
	if m.home.note.Member == id && slices.Equal(m.home.note.Shards, r.Shards) {
		return nil
	}
	m.home.note.Member, m.home.note.Shards = id, r.Shards
	return m.home.save()
}

// take stops the duties that a role lacks, and starts those that are not under way.
func (m *Member) take(ctx context.Context, r role) {
	wanted := append(slices.Clone(r.Shards), tending)
	if r.Coordinates {
		wanted = append(wanted, coordinating)
	}
	for i, d := range m.duties {
		if !slices.Contains(wanted, i) {
			d.stop()
		}
	}
	for _, i := range wanted {
		if d := m.duties[i]; d == nil || d.ctx.Err() != nil {
			m.duties[i] = m.start(ctx, i, d)
		}
	}
}

// start begins a duty, once the last of its kind has ended.
func (m *Member) start(ctx context.Context, i int, last *duty) *duty {
	d, run := &duty{done: make(chan struct{})}, m.coordinate
	d.ctx, d.stop = context.WithCancel(context.WithoutCancel(ctx)) // shards outlast the coordinator
	if i == tending {
		run = m.tend
	} else if i != coordinating {
		run = (&holder{topics: m.topics, index: i, shards: m.cfg.Shards, precision: m.cfg.Precision, log: m.log, keeper: m.keeper, restoring: &m.restoring}).run
	}
	go func() {
		defer close(d.done)
		if last != nil {
			<-last.done
		}
		err := run(d.ctx)
		told := d.ctx.Err() != nil
		if d.stop(); !told {
			m.ended <- err
		} else if !isPassing(err) && !errors.Is(err, context.Canceled) {
			m.log.Error("failed while stopping", "error", err)
		}
	}()
	return d
}

func (m *Member) leave(ctx context.Context, membership *group.Member) {
	for _, i := range slices.Sorted(maps.Keys(m.duties)) {
		m.duties[i].stop()
		<-m.duties[i].done
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
	defer cancel()
	_ = membership.Leave(ctx) // its session ends soon in any case
}

// Status returns the member's figures.
func (m *Member) Status() metrics.Sharding {
	m.mu.Lock()
	defer m.mu.Unlock()
	s := metrics.Sharding{Joined: m.joined, Coordinates: m.role.Coordinates, Held: len(m.role.Shards), Questions: m.rounds}
	if m.link != nil {
		var rounds int64
		s.Shards, rounds = m.link.status()
		s.Questions += rounds
	}
	if t := m.topics; t.answers != nil {
		s.ArchiveBytes, s.ArchiveLacking = m.keeper.Bytes(), m.lacking.Load()
		s.Written = map[string]int64{
			"orders": t.orders.Written(), "questions": t.questions.Written(), "answers": t.answers.Written(), "commits": t.Commits.Written(), "values": t.Values.Written(),
		}
	}
	return s
}
