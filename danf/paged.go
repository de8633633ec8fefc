package danf

import (
	"iter"
	"math/bits"
	"sync/atomic"
	"unsafe"
)

// pageBytes is the size of a page: that of the largest counter.
const pageBytes = 1 << 16

// A paged array grows without moving what it holds. A slice would need its old
// and its new memory at once, which for the counters is most of the process.
// The size of T is a power of two.
//
// A page is known by its first item. That keeps the table small enough to stay in
// the cache, and needs no check that an offset, taken modulo the page, lies in it.
type paged[T any] struct{ pages []*T }

func (p *paged[T]) perPage() uint { return pageBytes / uint(unsafe.Sizeof(*p.pages[0])) }

func (p *paged[T]) at(i uint) *T {
	offset := i * uint(unsafe.Sizeof(*p.pages[0]))
	return (*T)(unsafe.Add(unsafe.Pointer(p.pages[offset/pageBytes]), offset%pageBytes))
}

// run returns n items from the ith, which must lie in one page.
func (p *paged[T]) run(i, n uint) []T { return unsafe.Slice(p.at(i), n) }

// reserve makes room for n items. New pages are cut from one allocation, of at
// least a sixteenth of what is there, so that a large array is made of stretches
// long enough for huge pages.
func (p *paged[T]) reserve(n uint) {
	size, have := p.perPage(), uint(len(p.pages))
	if n <= have*size {
		return
	}
	slab := makeLarge[T](int(max((n+size-1)/size-have, have/16) * size))
	for ; len(slab) > 0; slab = slab[size:] {
		p.pages = append(p.pages, &slab[0])
	}
}

func (p *paged[T]) bytes() int { return len(p.pages) * pageBytes }

// makeLarge is make for an array that will be read at random.
func makeLarge[T any](n int) []T {
	s := make([]T, n)
	adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), bytesOf(s)))
	return s
}

// extend returns s with at least n items, the new ones zero.
func extend[T any](s []T, n int) []T {
	if n <= len(s) {
		return s
	}
	longer := makeLarge[T](n + n/8)
	copy(longer, s)
	return longer
}

func bytesOf[T any](s []T) int {
	var item T
	return cap(s) * int(unsafe.Sizeof(item))
}

// A bitset is a set of slots, to which several goroutines may add at once.
type bitset []uint64

// emptied returns an empty set with room for n slots, in b's memory if it can.
func (b bitset) emptied(n int) bitset {
	clear(b)
	return extend(b, n/64+1)
}

func (b bitset) add(v slot) {
	if word, bit := &b[v/64], uint64(1)<<(v%64); atomic.LoadUint64(word)&bit == 0 {
		atomic.OrUint64(word, bit)
	}
}

func (b bitset) all() iter.Seq[slot] {
	return func(yield func(slot) bool) {
		for i, word := range b {
			for ; word != 0; word &= word - 1 {
				if !yield(slot(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}
