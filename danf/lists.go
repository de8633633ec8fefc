package danf

import (
	"math"
	"slices"
)

// A list is the set of a node's neighbours in one direction, at four bytes each.
//
// A short one is a block of the arena, in no order. A long one, which is a hub's,
// is a hash table of its own, so that an arc costs the same to add or remove
// whatever the degree of its ends. The table's empty cells hold the hub itself. A
// self-loop changes no distance and needs no cover, so whoever walks the graph
// can take the cells as they are.
type list struct {
	at uint32 // the block's first cell, or hashed plus the number of the table
	n  uint32
}

const (
	hashed = 1 << 31

	// A list is hashed when it outgrows maxBlock, and packed again at half that.
	maxBlock = 64
)

// blockSize[n] is the size of the block that holds n neighbours.
var blockSize = func() (sizes [maxBlock + 1]uint8) {
	n := 1
	for _, size := range []uint8{2, 4, 8, 12, 16, 24, 32, 48, maxBlock} {
		for ; n <= int(size); n++ {
			sizes[n] = size
		}
	}
	return sizes
}()

// lists holds the memory of every list.
type lists struct {
	arena      paged[slot]
	end        uint32               // the arena's first cell that was never used
	free       [maxBlock + 1]uint32 // by size, a free block; its first cell leads to the next
	tables     [][]slot
	freeTables []uint32

	blockCells, tableCells int // in use
}

func newLists() lists {
	s := lists{end: maxBlock} // cell 0 ends a chain of free blocks
	s.arena.reserve(maxBlock)
	return s
}

// cells returns the list's neighbours, mixed with its owner if it is a hub's.
func (s *lists) cells(l list) []slot {
	if l.at >= hashed {
		return s.tables[l.at-hashed]
	}
	return s.arena.run(uint(l.at), uint(l.n))
}

// prefetch starts to fetch the beginning of a list.
func (s *lists) prefetch(l list) {
	if l.at >= hashed {
		prefetch(&s.tables[l.at-hashed][0])
		return
	}
	prefetchBoth(s.arena.at(uint(l.at)), s.arena.at(uint(l.at+max(l.n, 1)-1)))
}

// prefetchCell starts to fetch the part of a list where u is, or would go.
func (s *lists) prefetchCell(l list, u slot) {
	if l.at >= hashed {
		table := s.tables[l.at-hashed]
		prefetch(&table[homeCell(u, len(table))])
	} else if l.n > 0 {
		s.prefetch(l)
	}
}

func (s *lists) contains(l list, owner, u slot) bool {
	cells := s.cells(l)
	if l.at >= hashed {
		return cells[probeCell(cells, owner, u)] == u
	}
	return slices.Contains(cells, u)
}

// add puts u in a list that does not have it.
func (s *lists) add(l *list, owner, u slot) {
	if l.at < hashed && l.n < maxBlock {
		s.resizeBlock(l, l.n+1)
		*s.arena.at(uint(l.at + l.n - 1)) = u
		return
	}
	if int(l.n) >= len(s.cells(*l))/5*4 {
		s.rehash(l, owner)
	}
	table := s.tables[l.at-hashed]
	table[probeCell(table, owner, u)] = u
	l.n++
}

// remove takes u out of a list that has it.
func (s *lists) remove(l *list, owner, u slot) {
	cells := s.cells(*l)
	if l.at < hashed {
		cells[slices.Index(cells, u)] = cells[l.n-1]
		s.resizeBlock(l, l.n-1)
		return
	}
	deleteCell(cells, owner, u)
	if l.n--; l.n <= maxBlock/2 {
		s.pack(l, owner)
	} else if int(l.n) < len(cells)/3 {
		s.rehash(l, owner)
	}
}

// resizeBlock sets the length of a short list, and moves it if that calls for
// another size of block.
func (s *lists) resizeBlock(l *list, n uint32) {
	old := *l
	l.n = n
	if blockSize[n] == blockSize[old.n] {
		return
	}
	l.at = s.newBlock(blockSize[n])
	copy(s.cells(*l), s.cells(old))
	s.freeBlock(old.at, blockSize[old.n])
}

func (s *lists) newBlock(size uint8) uint32 {
	if size == 0 {
		return 0
	}
	s.blockCells += int(size)
	if at := s.free[size]; at != 0 {
		s.free[size] = *s.arena.at(uint(at))
		prefetch(s.arena.at(uint(s.free[size])))
		return at
	}
	if page := uint32(s.arena.perPage()); s.end%page+uint32(size) > page {
		s.end += page - s.end%page
	}
	at := s.end
	if s.end += uint32(size); s.end > math.MaxInt32 {
		panic("danf: more than 2³¹ cells in short lists")
	}
	s.arena.reserve(uint(s.end))
	return at
}

func (s *lists) freeBlock(at uint32, size uint8) {
	if size > 0 {
		s.blockCells -= int(size)
		*s.arena.at(uint(at)), s.free[size] = s.free[size], at
	}
}

// rehash moves a list to a table that it fills to six tenths.
func (s *lists) rehash(l *list, owner slot) {
	table := makeLarge[slot](int(l.n) / 3 * 5)
	for i := range table {
		table[i] = owner
	}
	for _, u := range s.cells(*l) {
		if u != owner {
			table[probeCell(table, owner, u)] = u
		}
	}
	if l.at < hashed {
		s.freeBlock(l.at, blockSize[l.n])
		l.at = hashed + s.newTable()
	}
	s.setTable(l.at-hashed, table)
}

// pack moves a list from its table to a block.
func (s *lists) pack(l *list, owner slot) {
	number := l.at - hashed
	l.at = s.newBlock(blockSize[l.n])
	copy(s.cells(*l), slices.DeleteFunc(s.tables[number], func(u slot) bool { return u == owner }))
	s.setTable(number, nil)
	s.freeTables = append(s.freeTables, number)
}

func (s *lists) newTable() (number uint32) {
	if last := len(s.freeTables) - 1; last >= 0 {
		number, s.freeTables = s.freeTables[last], s.freeTables[:last]
		return number
	}
	s.tables = append(s.tables, nil)
	return uint32(len(s.tables) - 1)
}

func (s *lists) setTable(number uint32, table []slot) {
	s.tableCells += len(table) - len(s.tables[number])
	s.tables[number] = table
}

func (s *lists) bytes() int { return s.arena.bytes() + 4*s.tableCells + bytesOf(s.tables) }

func homeCell(u slot, size int) int { return home(u*0x9e3779b9, size) }

// probeCell returns the place of u in a hub's table, or the empty one where it
// would go.
func probeCell(table []slot, owner, u slot) int {
	i := homeCell(u, len(table))
	for table[i] != u && table[i] != owner {
		i = after(i, len(table))
	}
	return i
}

func deleteCell(table []slot, owner, u slot) {
	size := len(table)
	hole := probeCell(table, owner, u)
	for i := after(hole, size); table[i] != owner; i = after(i, size) {
		if fills(hole, i, homeCell(table[i], size)) {
			table[hole], hole = table[i], i
		}
	}
	table[hole] = owner
}
