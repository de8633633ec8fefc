package storage

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

	"danf/internal/base/disk"
)

// Errors that callers may branch on, with [errors.Is].
var (
	ErrLocked   = disk.ErrLocked
	ErrNoState  = errors.New("there is no state")
	ErrDamaged  = errors.New("the state is damaged")
	ErrDiskFull = errors.New("the disk is nearly full")
)

var errClosed = errors.New("the state is closed")

const (
	// closingRoom is enough to flush Badger's buffers and compact them.
	closingRoom = 32 << 20
	// replayRoom is enough to flush the buffers that a crash left.
	replayRoom     = 16 << 20
	defaultMinFree = 256 << 20
)

// Options adjust [Open]. The zero value is ready to use.
type Options struct {
	// MustExist makes Open fail with [ErrNoState], and create nothing, unless the
	// directory holds a value. It is for callers that only read, so it needs no
	// MinFree: with less, the state opens and only its commits fail.
	MustExist bool
	// MinFree is how many bytes must stay free on the disk, 256 MiB by default.
	// With too few, Badger can fill the disk, which kills the process.
	MinFree int64
	// Fault, if set, is called before each write, and an error from it is treated
	// as the failure of that write. It is for testing recovery.
	Fault func() error
	// Mirror, if set, keeps the state somewhere else as well.
	Mirror Mirror

	verifiedBytes uint64 // if not 0, in place of the constant
}

// A Mirror takes part in each commit of a [Batch], and may keep some values in the store's stead.
type Mirror interface {
	// Commit is given the changes before they are written, with nil for a deletion, and fails the
	// commit if it fails.
	Commit(changes map[string][]byte) error
	// Expand gives put what a backup is to have for a stored value: that itself, or those that it
	// stands for. It must be safe for concurrent use.
	Expand(key string, value []byte, put func(key string, value []byte) error) error
}

// Reader reads committed state. A [Store] and a [Snapshot] are both Readers.
type Reader interface {
	// Get returns the value of key, or nil if there is none. The caller owns it.
	Get(key string) ([]byte, error)
	// Scan calls fn, in ascending order, for each key with from <= key < to, and
	// stops at its first error. An empty to means no end. fn owns the value.
	Scan(from, to string, fn func(key string, value []byte) error) error
}

// Store is an open state. It is safe for concurrent use.
type Store struct {
	db       *badger.DB
	blobs    blobs
	dir      *directory // nil in memory
	opts     Options
	readOnly bool // for want of room

	blobBytes atomic.Int64 // in the last commit

	writing sync.Mutex // held for a whole commit
	failed  error      // the commit that failed, after which no other may follow
	garbage []garbage  // oldest first
	files   map[string]fileUse

	mu     sync.Mutex
	head   head
	pins   map[uint64]int // open snapshots by commit number
	closed bool
	busy   sync.WaitGroup // reads and commits under way
}

// Open opens the state in dir, which it creates if dir is missing or empty. It
// refuses a directory of other files. If dir is "", the state is in memory.
func Open(dir string, opts Options) (*Store, error) {
	opts.MinFree = cmp.Or(opts.MinFree, defaultMinFree)
	s := &Store{opts: opts, head: head{format: format}, pins: map[uint64]int{}, files: map[string]fileUse{}}
	if err := s.open(dir); err != nil {
		_ = s.Close() // the first error is the one to report
		return nil, fmt.Errorf("open state %s: %w", dir, err)
	}
	return s, nil
}

func (s *Store) open(dir string) (err error) {
	if dir == "" {
		s.blobs = new(blobMap)
		s.db, err = badger.OpenManaged(badgerOptions("").WithInMemory(true))
		return err
	}
	s.dir, s.head, err = openDirectory(dir, s.opts)
	if err != nil {
		return err
	}
	s.blobs = blobFiles(s.dir.file(blobsName))
	err = s.dir.checkSpace(s.opts.MinFree)
	if errors.Is(err, ErrDiskFull) && s.opts.MustExist {
		s.failed, s.readOnly = err, true
		return s.openToRead()
	}
	if err != nil {
		return err
	}
	s.db, err = openBadger(badgerOptions(s.dir.file(dbName)))
	if err != nil {
		return err
	}
	return s.recover()
}

// badgerOptions trades Badger's caches and large buffers for small memory. The tree
// has one level below the flushed buffers, since in a deeper one deletions that lie
// beside busy keys never sink to the values that they delete.
func badgerOptions(dir string) badger.Options {
	return badger.DefaultOptions(dir).
		WithLogger(nil).
		WithMetricsEnabled(false).
		WithSyncWrites(true).
		WithDetectConflicts(false).
		WithBypassLockGuard(true).
		WithMemTableSize(4 << 20).
		WithNumMemtables(2).
		WithNumCompactors(2).
		WithBaseTableSize(2 << 20).
		WithMaxLevels(2).
		WithNumLevelZeroTables(3).
		WithValueThreshold(2 * inlineSize).
		WithValueLogFileSize(1 << 20).
		WithCompression(options.None).
		WithBlockCacheSize(0)
}

// Get returns the value of key in the last commit, or nil if there is none.
func (s *Store) Get(key string) ([]byte, error) {
	snapshot := s.Snapshot()
	defer snapshot.Close()
	return snapshot.Get(key)
}

// Scan visits a range of the last commit, as [Reader] describes.
func (s *Store) Scan(from, to string, fn func(key string, value []byte) error) error {
	snapshot := s.Snapshot()
	defer snapshot.Close()
	return snapshot.Scan(from, to, fn)
}

// Size returns about how many bytes the state takes, on disk or in memory. It
// leaves out the write buffers, and the long values that only snapshots need.
func (s *Store) Size() int64 {
	if s.enter() != nil {
		return 0
	}
	defer s.busy.Done()
	return s.treeSize() + s.blobBytes.Load()
}

func (s *Store) treeSize() (bytes int64) {
	for _, level := range s.db.Levels() {
		bytes += level.Size
	}
	return bytes
}

// Close waits for the reads and the commit that are under way, and releases the
// directory. Later calls on the store or its snapshots fail. If the disk is too
// full even to close, it reports [ErrDiskFull] and the directory stays locked.
func (s *Store) Close() (err error) {
	s.mu.Lock()
	closed := s.closed
	s.closed = true
	s.mu.Unlock()
	if closed {
		return nil
	}
	s.busy.Wait()
	if s.db != nil && s.dir != nil && !s.readOnly {
		// Badger flushes as it closes, which on a full disk would kill the process.
		if err := s.dir.checkSpace(closingRoom + s.treeSize()); errors.Is(err, ErrDiskFull) {
			return fmt.Errorf("%w, so the state stays open until the process ends; its last commit is safe", ErrDiskFull)
		}
	}
	if s.db != nil {
		err = s.db.Close()
	}
	if s.dir != nil {
		err = errors.Join(err, s.dir.lock.Close())
	}
	return err
}

// enter keeps the store open until s.busy.Done is called.
func (s *Store) enter() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return errClosed
	}
	s.busy.Add(1)
	return nil
}

// damaged describes damage and the ways out of it.
func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s; restore a backup, or move the directory away to start afresh",
		ErrDamaged, fmt.Sprintf(format, args...))
}
