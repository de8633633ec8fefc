package topk

import (
	"cmp"
	"container/heap"
	"iter"
	"maps"
	"slices"
)

// Board keeps keys in the order of scores that change. Setting or deleting a key
// takes O(log n) time, and reading the top k takes O(k log k) however many keys
// there are. The zero value is an empty board. Any number of goroutines may read
// it while none changes it.
type Board[K cmp.Ordered] struct {
	entries []scored[K] // a binary heap, best first
	index   map[K]int
}

type scored[K cmp.Ordered] struct {
	key   K
	score float64
}

func (a scored[K]) before(b scored[K]) bool {
	return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.key, b.key)) < 0
}

// Len returns the number of keys.
func (b *Board[K]) Len() int { return len(b.entries) }

// Set gives key a score, and adds it if it is new.
func (b *Board[K]) Set(key K, score float64) {
	i, ok := b.index[key]
	if !ok {
		if b.index == nil {
			b.index = map[K]int{}
		}
		i = len(b.entries)
		b.entries = append(b.entries, scored[K]{})
	} else if b.entries[i].score == score {
		return
	}
	b.place(i, scored[K]{key, score})
}

// Delete removes key, if it is there.
func (b *Board[K]) Delete(key K) {
	i, ok := b.index[key]
	if !ok {
		return
	}
	delete(b.index, key)
	n := len(b.entries) - 1
	last := b.entries[n]
	b.entries = b.entries[:n]
	if i < n {
		b.place(i, last)
	}
	if cap(b.entries) > 4*n+64 { // neither a slice nor a map shrinks by itself
		index := make(map[K]int, n)
		maps.Copy(index, b.index)
		b.entries, b.index = slices.Clone(b.entries), index
	}
}

// place moves the hole at i up or down to where e belongs, and puts e there.
func (b *Board[K]) place(i int, e scored[K]) {
	for i > 0 && e.before(b.entries[(i-1)/2]) {
		i = b.fill(i, (i-1)/2)
	}
	for child := 2*i + 1; child < len(b.entries); child = 2*i + 1 {
		if child+1 < len(b.entries) && b.entries[child+1].before(b.entries[child]) {
			child++
		}
		if !b.entries[child].before(e) {
			break
		}
		i = b.fill(i, child)
	}
	b.entries[i], b.index[e.key] = e, i
}

func (b *Board[K]) fill(hole, from int) int {
	b.entries[hole] = b.entries[from]
	b.index[b.entries[hole].key] = hole
	return from
}

// Descending yields the keys from the highest score down, and equal scores in
// the order of their keys. The board must not change meanwhile.
func (b *Board[K]) Descending() iter.Seq2[K, float64] {
	return func(yield func(K, float64) bool) {
		// The next best is always a child of an entry already yielded.
		frontier := &queue[int]{less: func(i, j int) bool { return b.entries[i].before(b.entries[j]) }}
		if len(b.entries) > 0 {
			frontier.items = []int{0}
		}
		for frontier.Len() > 0 {
			i := heap.Pop(frontier).(int)
			if !yield(b.entries[i].key, b.entries[i].score) {
				return
			}
			for child := 2*i + 1; child <= 2*i+2 && child < len(b.entries); child++ {
				heap.Push(frontier, child)
			}
		}
	}
}
