package storage

import (
	"sync"

	"github.com/dgraph-io/badger/v4"
)

// Snapshot reads one commit, whatever is committed later. It is safe for
// concurrent use. No disk space is given back while it is open.
type Snapshot struct {
	store   *Store
	head    head
	release sync.Once
}

// Snapshot pins the last commit until the snapshot is closed.
func (s *Store) Snapshot() *Snapshot {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.pins[s.head.commit]++
	return &Snapshot{store: s, head: s.head}
}

// Close releases the snapshot, which must not be read afterwards.
func (sn *Snapshot) Close() {
	sn.release.Do(func() {
		s := sn.store
		s.mu.Lock()
		defer s.mu.Unlock()
		s.pins[sn.head.commit]--
		if s.pins[sn.head.commit] == 0 {
			delete(s.pins, sn.head.commit)
		}
	})
}

// Get returns the value of key, or nil if there is none.
func (sn *Snapshot) Get(key string) (value []byte, err error) {
	err = sn.view(func(txn *badger.Txn) error {
		e, found, err := readEntry(txn, key)
		if found && err == nil {
			value, err = sn.store.readValue(key, e)
		}
		return err
	})
	return value, err
}

// Scan visits a range of keys, as [Reader] describes.
func (sn *Snapshot) Scan(from, to string, fn func(key string, value []byte) error) error {
	return sn.scan(from, to, sn.reading(fn))
}

type visitor func(key string, e entry) error

// reading returns the visitor that gives fn each value.
func (sn *Snapshot) reading(fn func(key string, value []byte) error) visitor {
	return func(key string, e entry) error {
		value, err := sn.store.readValue(key, e)
		if err != nil {
			return err
		}
		return fn(key, value)
	}
}

func (sn *Snapshot) scan(from, to string, visit visitor) error {
	return sn.view(func(txn *badger.Txn) error {
		it := txn.NewIterator(badger.IteratorOptions{Prefix: entryKey(commonPrefix(from, to))})
		defer it.Close()
		for it.Seek(entryKey(from)); it.Valid(); it.Next() {
			key := keyOf(it.Item())
			if to != "" && key >= to {
				break
			}
			e, err := decodeEntry(it.Item())
			if err != nil {
				return err
			}
			if err := visit(key, e); err != nil {
				return err
			}
		}
		return nil
	})
}

// scanAll visits every entry and checks their sum against the head's, which finds
// the values that are missing or out of date.
func (sn *Snapshot) scanAll(visit visitor) error {
	var sum uint64
	err := sn.scan("", "", func(key string, e entry) error {
		sum += e.checksum
		return visit(key, e)
	})
	if err == nil && sum != sn.head.sum {
		err = damaged("part of commit %d is missing", sn.head.commit)
	}
	return err
}

func (sn *Snapshot) view(fn func(*badger.Txn) error) error {
	if err := sn.store.enter(); err != nil {
		return err
	}
	defer sn.store.busy.Done()
	txn := sn.store.db.NewTransactionAt(sn.head.commit, false)
	defer txn.Discard()
	return fn(txn)
}

func commonPrefix(a, b string) string {
	n := 0
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return a[:n]
}
