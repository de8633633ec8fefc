package persist

import (
	"fmt"
	"iter"
	"math/bits"

	"danf/storage"
)

const (
	blockBytes = 256 << 10
	slack      = 256 // rows that even an empty table may have in its journal
)

// A Journal stores a large table whose small rows change often. It tracks what changed,
// by the rows' positions in the table, and is not safe for concurrent use.
//
// A key for each row would cost the store a write for each; a page of rows would
// be rewritten for one change. So a save appends only the rows that changed, in
// blocks, and once the journal holds three times as many rows as the table, a
// sweep writes the whole table and deletes the rest. That bounds both the space
// and the time to load. A sweep takes up to four saves, since each is in memory whole.
//
// Keys sort newest save first, and the first mention of a row is what stands:
//
//	key    prefix, ^save (16 hex digits), "/", block (8 hex digits)
//	value  rows of: key (8 bytes) | length (uvarint) | data; length 0 deletes
type Journal struct {
	prefix  string
	next    uint64   // number of the next save
	blocks  []string // keys in the store
	rows    int      // in those blocks
	changed []uint64 // a bit for each position
	deleted []uint64 // keys
	rewrite bool     // the next save writes the whole table
	sweep   *sweep   // that is under way
}

type sweep struct {
	next         int // position
	blocks, rows int // that were there before it
}

// LoadJournal reads the table stored under prefix, which ends in "/". It calls row once
// for each row, in no useful order; data is valid during the call.
func LoadJournal(r storage.Reader, prefix string, row func(key uint64, data []byte) error) (*Journal, error) {
	j := &Journal{prefix: prefix}
	seen := map[uint64]bool{}
	err := r.Scan(prefix, prefix+"\xff", func(name string, block []byte) error {
		var save, part uint64
		if _, err := fmt.Sscanf(name[len(prefix):], "%x/%x", &save, &part); err != nil {
			return Damaged(name, err)
		}
		j.next, j.blocks = max(j.next, ^save+1), append(j.blocks, name)
		for in := NewReader(block); in.More(); j.rows++ {
			key, data := in.Uint64(), in.Bytes()
			err := in.Err()
			if err == nil && !seen[key] && len(data) > 0 {
				err = row(key, data)
			}
			if err != nil {
				return Damaged(name, err)
			}
			seen[key] = true
		}
		return nil
	})
	return j, err
}

// Touch notes that the row at position i is new or has changed.
func (j *Journal) Touch(i int) {
	for i>>6 >= len(j.changed) {
		j.changed = append(j.changed, 0)
	}
	j.changed[i>>6] |= 1 << (i & 63)
}

// Delete notes that the row with this key is gone. It may come back later.
func (j *Journal) Delete(key uint64) {
	if j.rewrite {
		return
	}
	j.deleted = append(j.deleted, key)
	if len(j.deleted) > j.rows {
		j.Rewrite() // it is the shorter to write, and bounds the list
	}
}

// Rewrite makes the next save write the whole table.
func (j *Journal) Rewrite() { j.rewrite, j.deleted = true, nil }

// Save adds the changes since the last save to b. The table has the positions
// 0..size-1, of which live hold a row. For one that does, row returns its key
// and appends its data to dst; for the others it returns nil.
func (j *Journal) Save(b *storage.Batch, size, live int, row func(dst []byte, i int) (uint64, []byte)) {
	j.advance(b, size, live)
	w := writer{Journal: j, batch: b}
	scratch := make([]byte, 0, 256)
	for i := range j.touched(size) {
		if key, data := row(scratch, i); len(data) > 0 {
			w.add(key, data)
			scratch = data[:0]
		}
	}
	// Deletions go last, so that a row that went and came back stands.
	for _, key := range j.deleted {
		w.add(key, nil)
	}
	w.flush()
	clear(j.changed)
	j.deleted = j.deleted[:0]
	j.next++
}

// advance takes a sweep one save further, if one is due.
func (j *Journal) advance(b *storage.Batch, size, live int) {
	share := max((size+3)/4, slack)
	if j.rewrite || j.rows > 6*live+slack { // restarts forget a sweep, and may have let none finish
		j.sweep, j.deleted, j.rewrite, share = &sweep{0, len(j.blocks), j.rows}, nil, false, size
	} else if j.sweep == nil && j.rows > 3*live+slack {
		j.sweep = &sweep{0, len(j.blocks), j.rows}
	}
	s := j.sweep
	if s == nil {
		return
	}
	for end := min(s.next+share, size); s.next < end; s.next++ {
		j.Touch(s.next)
	}
	if s.next >= size {
		for _, name := range j.blocks[:s.blocks] {
			b.Delete(name)
		}
		j.blocks, j.rows, j.sweep = j.blocks[s.blocks:], j.rows-s.rows, nil
	}
}

func (j *Journal) touched(size int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w, word := range j.changed {
			for ; word != 0; word &= word - 1 {
				if i := w<<6 + bits.TrailingZeros64(word); i >= size || !yield(i) {
					return
				}
			}
		}
	}
}

// writer cuts one save into blocks.
type writer struct {
	*Journal
	batch *storage.Batch
	block []byte
	part  int
}

func (w *writer) add(key uint64, data []byte) {
	w.block = AppendBytes(AppendUint64(w.block, key), data)
	w.rows++
	if len(w.block) >= blockBytes {
		w.flush()
		w.block = make([]byte, 0, blockBytes+blockBytes/16)
	}
}

func (w *writer) flush() {
	if len(w.block) == 0 {
		return
	}
	name := fmt.Sprintf("%s%016x/%08x", w.prefix, ^w.next, w.part)
	w.batch.Put(name, w.block)
	w.blocks = append(w.blocks, name)
	w.part++
}
