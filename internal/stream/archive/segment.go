package archive

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"
	"strconv"
	"sync/atomic"

	"danf/internal/base/packed"
	"danf/internal/stream/persist"
	"danf/storage"
)

const (
	segmentsPrefix = "a/segments/"
	deadPrefix     = "a/dead/"
)

// The values of a segment. Words and terms are indexes; the others are:
//
//	keys     each record's key (8 bytes), and then, if any differs, each id's hash
//	rows     for each record of a page: its [row]
//	sources  their names, each after its length
//	text     for each record of a block: its text, after its length | terms (uvarint) |
//	         for each term: its address in the index << 2 | sentiment (uvarint)
const (
	keysName    = "keys"
	sourcesName = "sources"
	wordsName   = "words/"
	termsName   = "terms/"

	pageRecords   = 1024
	blockRecords  = 256
	sentimentBits = 2
)

func shardName(index string, shard int) string { return index + strconv.Itoa(shard) }
func rowsName(page int) string                 { return "rows/" + strconv.Itoa(page) }
func textName(block int) string                { return "text/" + strconv.Itoa(block) }

// ErrGone is the error of a reader whose documents left the archive as it read them.
var ErrGone = errors.New("the oldest articles left the archive while they were being read")

// segment describes some records in a row. It never changes, so readers may keep it; a
// sweep puts another in its place.
type segment struct {
	start           uint64 // the number of its first record
	records, shards int
	first, last     int64 // times of its documents, in microseconds
	bytes           int64
	dead            packed.Bits
	unsaved         *unsaved
	parcel          *parcel // if its values are elsewhere
}

// unsaved holds a segment's values, by name, until the store is sure to have them.
type unsaved = atomic.Pointer[map[string][]byte]

func (s *segment) key(name string) string   { return fmt.Sprintf("a/%016x/%s", s.start, name) }
func (s *segment) keyUnder(p string) string { return fmt.Sprintf("%s%016x", p, s.start) }

// documents returns how many records are not known to be dead.
func (s *segment) documents() int {
	n := s.records
	for _, word := range s.dead {
		n -= bits.OnesCount64(word)
	}
	return n
}

// get returns a value, which the caller must not change.
func (s *segment) get(state storage.Reader, name string) ([]byte, error) {
	if values := s.unsaved.Load(); values != nil {
		return (*values)[name], nil
	}
	value, err := state.Get(s.key(name))
	if err == nil && value == nil {
		err = ErrGone
	}
	return value, err
}

// describe returns five varints:
//
//	records | shards | first | last | bytes
func (s *segment) describe() (description []byte) {
	for _, n := range []int64{int64(s.records), int64(s.shards), s.first, s.last, s.bytes} {
		description = binary.AppendVarint(description, n)
	}
	return description
}

func readSegment(start uint64, description []byte) (*segment, error) {
	in := persist.NewReader(description)
	s := &segment{start, int(in.Varint()), int(in.Varint()), in.Varint(), in.Varint(), in.Varint(), nil, new(unsaved), nil}
	return s, in.Err()
}

// save adds a new segment to b.
func (s *segment) save(b *storage.Batch) {
	b.Put(s.keyUnder(segmentsPrefix), s.describe())
	s.saveDead(b)
	if s.parcel != nil {
		b.Put(s.key(parcelName), []byte(s.parcel.ofRecords))
		b.Put(s.key(parcelKeysName), []byte(s.parcel.ofKeys))
		return
	}
	for name, value := range *s.unsaved.Load() {
		b.Put(s.key(name), value)
	}
}

func (s *segment) saveDead(b *storage.Batch) {
	var data []byte
	for _, word := range s.dead {
		data = persist.AppendUint64(data, word)
	}
	b.Put(s.keyUnder(deadPrefix), data)
}

func (s *segment) delete(b *storage.Batch) {
	b.Delete(s.keyUnder(segmentsPrefix))
	b.Delete(s.keyUnder(deadPrefix))
	if s.parcel != nil {
		b.Delete(s.key(parcelName))
		b.Delete(s.key(parcelKeysName))
		return
	}
	b.Delete(s.key(keysName))
	b.Delete(s.key(sourcesName))
	for _, index := range []string{wordsName, termsName} {
		for i := range s.shardsOf(index) {
			b.Delete(s.key(shardName(index, i)))
		}
	}
	for i := 0; i*pageRecords < s.records; i++ {
		b.Delete(s.key(rowsName(i)))
	}
	for i := 0; i*blockRecords < s.records; i++ {
		b.Delete(s.key(textName(i)))
	}
}

// loadSegments takes them all to be parcels if there is a depot.
func loadSegments(state storage.Reader, depot Depot) (segments []*segment, err error) {
	err = state.Scan(segmentsPrefix, segmentsPrefix+"\xff", func(key string, description []byte) error {
		start, keyErr := strconv.ParseUint(key[len(segmentsPrefix):], 16, 64)
		s, err := readSegment(start, description)
		if err := errors.Join(keyErr, err); err != nil {
			return persist.Damaged(key, err)
		}
		dead, err := state.Get(s.keyUnder(deadPrefix))
		for in := persist.NewReader(dead); in.More(); {
			s.dead = append(s.dead, in.Uint64())
		}
		if depot != nil && err == nil {
			s.parcel, err = s.loadParcel(state, depot)
		}
		segments = append(segments, s)
		return err
	})
	return segments, err
}

func (s *segment) loadParcel(state storage.Reader, depot Depot) (*parcel, error) {
	records, err := s.get(state, parcelName)
	keys, keysErr := s.get(state, parcelKeysName)
	if err = cmp.Or(err, keysErr); errors.Is(err, ErrGone) {
		err = persist.Damaged(s.key(parcelName), errors.New("missing"))
	}
	return &parcel{depot, Ticket(records), Ticket(keys)}, err
}
