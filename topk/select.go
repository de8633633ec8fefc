package topk

import (
	"cmp"
	"container/heap"
	"iter"
	"slices"
)

// Select returns the k items that would come first if all were sorted by
// compare, in that order. It takes one pass, O(n log k) time and O(k) memory.
func Select[T any](items iter.Seq[T], k int, compare func(a, b T) int) []T {
	if k <= 0 {
		return nil
	}
	kept := &queue[T]{less: func(a, b T) bool { return compare(a, b) > 0 }} // worst first
	for item := range items {
		if kept.Len() < k {
			heap.Push(kept, item)
		} else if compare(item, kept.items[0]) < 0 {
			kept.items[0] = item
			heap.Fix(kept, 0)
		}
	}
	slices.SortFunc(kept.items, compare)
	return kept.items
}

// queue is a [heap.Interface].
type queue[T any] struct {
	items []T
	less  func(a, b T) bool
}

func (q *queue[T]) Len() int           { return len(q.items) }
func (q *queue[T]) Less(i, j int) bool { return q.less(q.items[i], q.items[j]) }
func (q *queue[T]) Swap(i, j int)      { q.items[i], q.items[j] = q.items[j], q.items[i] }
func (q *queue[T]) Push(item any)      { q.items = append(q.items, item.(T)) }

func (q *queue[T]) Pop() any {
	last := q.items[len(q.items)-1]
	q.items = q.items[:len(q.items)-1]
	return last
}

// Best is Select for the k items of highest score. tie orders those that score alike.
func Best[T any](items iter.Seq2[T, float64], k int, tie func(a, b T) int) (best []T) {
	type scored struct {
		item  T
		score float64
	}
	all := func(yield func(scored) bool) {
		items(func(item T, score float64) bool { return yield(scored{item, score}) })
	}
	for _, s := range Select(all, k, func(a, b scored) int {
		if a.score != b.score {
			return cmp.Compare(b.score, a.score)
		}
		return tie(a.item, b.item)
	}) {
		best = append(best, s.item)
	}
	return best
}
