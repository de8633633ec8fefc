package topk

import (
	"encoding/binary"
	"math"
	"runtime"
	"slices"

	"danf/internal/base/packed"
)

const pageRows = 1 << 10

// rows holds the series of the keys, without pointers.
type rows struct {
	index []int32 // by key: its row + 1
	pages []*[pageRows]row
	n     int
	// wide has the counts of the few rows that have one too large for a byte.
	wide packed.Array[[blocks]uint32]
	used uint32   // of those
	free []uint32 // below used

	scratch series
}

// row is a series in 56 bytes.
type row struct {
	learned
	// counts are the series', or else isWide, and from the fifth byte on their place in wide.
	counts [blocks]uint8
	key    uint32
}

const isWide = math.MaxUint8

func (r *row) place() uint32 { return binary.LittleEndian.Uint32(r.counts[4:]) }

func (rs *rows) at(i int) *row { return &rs.pages[i/pageRows][i%pageRows] }

func (rs *rows) find(key uint32) *row {
	if int(key) >= len(rs.index) || rs.index[key] == 0 {
		return nil
	}
	return rs.at(int(rs.index[key] - 1))
}

func (rs *rows) findOrInsert(key uint32) (r *row, isNew bool) {
	if r := rs.find(key); r != nil {
		return r, false
	}
	rs.index = packed.Extend(rs.index, int(key)+1)
	if rs.n%pageRows == 0 {
		rs.pages = append(rs.pages, (*[pageRows]row)(packed.MakePart[row](pageRows, rs.n)))
	}
	r = rs.at(rs.n)
	rs.n++
	*r, rs.index[key] = row{key: key}, int32(rs.n)
	return r, true
}

// delete moves the last row into the place of r.
func (rs *rows) delete(r *row) {
	rs.set(r, new(series))
	rs.n--
	last := rs.at(rs.n)
	rs.index[last.key], rs.index[r.key] = rs.index[r.key], 0
	*r = *last
	if rs.n%pageRows == 0 {
		rs.pages = slices.Delete(rs.pages, len(rs.pages)-1, len(rs.pages))
	}
}

// get sets s to a row's series.
func (rs *rows) get(r *row, s *series) {
	if s.learned = r.learned; r.counts[0] == isWide {
		s.counts = *rs.wide.At(uint(r.place()))
		return
	}
	for i := 0; i < blocks; i += 4 {
		four := binary.LittleEndian.Uint32(r.counts[i:])
		s.counts[i], s.counts[i+1], s.counts[i+2], s.counts[i+3] = four&0xff, four>>8&0xff, four>>16&0xff, four>>24
	}
}

func (rs *rows) set(r *row, s *series) {
	if r.learned = s.learned; r.counts[0] == isWide {
		rs.free = append(rs.free, r.place())
	}
	if slices.Max(s.counts[:]) < isWide {
		for i, count := range &s.counts {
			r.counts[i] = uint8(count)
		}
		return
	}
	place := rs.used
	if last := len(rs.free) - 1; last >= 0 {
		place, rs.free = rs.free[last], rs.free[:last]
	} else {
		rs.used++
		rs.wide.Reserve(uint(rs.used))
	}
	r.counts[0], *rs.wide.At(uint(place)) = isWide, s.counts
	binary.LittleEndian.PutUint32(r.counts[4:], place)
}

// change has fn change the series of a row.
func (rs *rows) change(r *row, fn func(*series)) {
	rs.get(r, &rs.scratch)
	fn(&rs.scratch)
	rs.set(r, &rs.scratch)
}

// add is [series.add], which is most of a tracker's work.
func (rs *rows) add(r *row, block int) {
	switch {
	case block < 0:
	case r.counts[0] == isWide:
		rs.wide.At(uint(r.place()))[block]++
	case r.counts[block] < isWide-1:
		r.counts[block]++
	default:
		rs.change(r, func(s *series) { s.add(block) })
	}
}

// total returns the sum of a row's counts.
func (rs *rows) total(r *row) (n int) {
	if r.counts[0] == isWide {
		for _, count := range rs.wide.At(uint(r.place())) {
			n += int(count)
		}
		return n
	}
	for _, count := range &r.counts {
		n += int(count)
	}
	return n
}

func (rs *rows) prefetch(keys []uint32) {
	if rs.n == 0 {
		return
	}
	// Nothing waits for these reads, so they overlap. An unknown key reads any row.
	var read uint32
	for _, key := range keys {
		read += uint32(rs.index[min(int(key), len(rs.index)-1)])
	}
	for _, key := range keys {
		r := rs.at(int(max(rs.index[min(int(key), len(rs.index)-1)]-1, 0)))
		read += uint32(r.counts[0] + r.counts[blocks-1])
	}
	runtime.KeepAlive(read)
}
