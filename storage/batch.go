package storage

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/dgraph-io/badger/v4"
)

// Batch collects the changes of one commit. Reads do not see them until then. It
// is not safe for concurrent use.
type Batch struct {
	store   *Store
	changes map[string][]byte // nil deletes
}

// Batch returns an empty batch.
func (s *Store) Batch() *Batch { return &Batch{store: s, changes: map[string][]byte{}} }

// Put sets the value of key. The batch keeps value, which must not change until
// Commit returns.
func (b *Batch) Put(key string, value []byte) {
	if value == nil {
		value = []byte{}
	}
	b.changes[key] = value
}

// Delete removes key, if it is there.
func (b *Batch) Delete(key string) { b.changes[key] = nil }

// Commit makes all of the changes durable and visible, and empties the batch.
// After an error the store can only be read; when it is opened again it has either
// all of the changes or none.
func (b *Batch) Commit() error {
	if len(b.changes) == 0 {
		return nil
	}
	defer clear(b.changes)
	err := b.store.commit(func(w *writer) error {
		for _, key := range slices.Sorted(maps.Keys(b.changes)) {
			if err := w.change(key, b.changes[key]); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("commit state: %w", err)
	}
	return nil
}

// commit has write fill the next commit, and then switches to it.
func (s *Store) commit(write func(*writer) error) error {
	if err := s.enter(); err != nil {
		return err
	}
	defer s.busy.Done()
	s.writing.Lock()
	defer s.writing.Unlock()
	// What a failed commit wrote would show through the next one.
	if s.failed == nil {
		s.failed = s.commitAs(s.head.commit+1, write)
	}
	return s.failed
}

func (s *Store) commitAs(number uint64, write func(*writer) error) error {
	w := &writer{
		store:  s,
		before: s.db.NewTransactionAt(s.head.commit, false),
		batch:  s.db.NewWriteBatchAt(number),
		head:   head{commit: number, sum: s.head.sum},
	}
	defer w.before.Discard()
	if err := cmp.Or(write(w), w.batch.Flush()); err != nil {
		return err
	}
	if s.dir != nil {
		if err := s.dir.writeHead(w.head); err != nil {
			return err
		}
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	s.head = w.head
	oldest := number
	for pinned := range s.pins {
		oldest = min(oldest, pinned)
	}
	s.db.SetDiscardTs(oldest)
	return nil
}

// spaceStep is how many bytes a commit may write between checks of the disk.
const spaceStep = 8 << 20

// writer writes one commit. It takes each key at most once.
type writer struct {
	store  *Store
	before *badger.Txn // reads the last commit
	batch  *badger.WriteBatch
	head   head
	room   int // bytes until the next check of the disk
}

// change gives key a value or, if that is nil, removes it.
func (w *writer) change(key string, value []byte) error {
	old, found, err := readEntry(w.before, key)
	if err != nil || !found && value == nil {
		return err
	}
	var e entry
	var encoded []byte
	if value != nil {
		e = newEntry(key, value)
		encoded = e.encode()
	}
	w.head.sum += e.checksum - old.checksum
	for i := range max(e.pieces(), old.pieces()) {
		var piece []byte
		if i < e.pieces() {
			piece = value[i*pieceSize : min((i+1)*pieceSize, len(value))]
		}
		if err := w.write(pieceKey(key, i), piece); err != nil {
			return err
		}
	}
	return w.write(entryKey(key), encoded)
}

// write sets one of Badger's keys or, if value is nil, deletes it.
func (w *writer) write(key, value []byte) error {
	if w.room -= len(key) + len(value); w.room < 0 && w.store.dir != nil {
		w.room = spaceStep
		if err := w.store.dir.checkSpace(); err != nil {
			return err
		}
	}
	if err := w.store.opts.fault(); err != nil {
		return err
	}
	if value == nil {
		return w.batch.Delete(key)
	}
	return w.batch.Set(key, value)
}

func (o Options) fault() error {
	if o.Fault == nil {
		return nil
	}
	return o.Fault()
}
