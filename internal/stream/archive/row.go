package archive

import (
	"encoding/binary"

	"danf/internal/base/packed"
	"danf/internal/stream/persist"
)

// row is all that it takes to count a record, to put it in order and to see if it is withdrawn:
//
//	time (8 bytes, microseconds) | copy key (8) | key (8) | key ^ id's hash (4) | source's number (2)
//
// Rows are stored in pages, so that a few hits do not cost the reading of a whole segment's.
type row [rowBytes]byte

const rowBytes = 30

func appendRow(dst []byte, r *record, source uint16) []byte {
	dst = persist.AppendUint64(persist.AppendUint64(persist.AppendUint64(dst, uint64(r.time)), r.copyKey), r.key)
	return binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint32(dst, uint32(r.key^r.id)), source)
}

func (r *row) time() int64     { return int64(binary.LittleEndian.Uint64(r[:])) }
func (r *row) copyKey() uint64 { return binary.LittleEndian.Uint64(r[8:]) }
func (r *row) key() uint64     { return binary.LittleEndian.Uint64(r[16:]) }
func (r *row) outlet() uint32  { return binary.LittleEndian.Uint32(r[24:]) }
func (r *row) id() uint64      { return r.key() ^ uint64(r.outlet()) }
func (r *row) source() int     { return int(binary.LittleEndian.Uint16(r[28:])) }

// rows is some pages of a segment's.
type rows [segmentRecords / pageRecords][]byte

func (r *rows) at(i int) *row { return (*row)(r[i/pageRecords][i%pageRecords*rowBytes:]) }

// only returns a copy in which the rows of all other records are zeros, which take no room in a message.
func (r *rows) only(records packed.Bits) (some rows) {
	for i := range records.All() {
		if page := i / pageRecords; some[page] == nil {
			some[page] = make([]byte, len(r[page]))
		}
		*some.at(int(i)) = *r.at(int(i))
	}
	return some
}
