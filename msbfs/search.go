package msbfs

import "slices"

// A Visitor meets the traveler that has reached v after depth steps of the
// search. It may change the traveler, and reports whether it goes on from v.
type Visitor[T any] func(v uint32, depth int, traveler *T) (goOn bool)

// A Search moves travelers of type T through a graph, one level at a step. The
// zero T means that nobody is there, so it cannot travel.
//
// Set the functions, call Reset, Send the sources, then Step. A Search
// serves one goroutine, and allocates nothing once its buffers have grown.
type Search[T comparable] struct {
	// Cross moves the travelers that went on from the last step: it calls Send for
	// each, with its node's neighbours, or only those where it can matter at this
	// depth. It is given all of them at once so that it can fetch ahead.
	Cross func(frontier []Departure[T], depth int)

	// Merge returns the traveler that stands for two that reach a node at the
	// same depth: the one waiting there, which is the zero T for the first to come,
	// and the one arriving.
	Merge func(waiting, arriving T) T

	// Visit is called once for each node that was reached at a depth, in order of
	// first arrival.
	Visit Visitor[T]

	// Approach, unless it is nil, is told of a visit a little before it, in time to
	// fetch what the visitor will read. It misses the first few of each step.
	Approach func(v uint32, depth int, traveler T)

	depth    int
	waiting  []T      // by node
	arrivals []uint32 // the nodes where somebody waits
	frontier []Departure[T]
}

// lead is how many visits ahead Approach is called.
const lead = 8

// A Departure is a traveler about to leave a node.
type Departure[T any] struct {
	From     uint32
	Traveler T
}

// Reset drops all travelers and returns to depth 0, for a graph whose nodes are
// numbered below nodes. Unless the graph has grown, its cost is in proportion to
// the travelers dropped.
func (s *Search[T]) Reset(nodes int) {
	var nobody T
	for _, v := range s.arrivals {
		s.waiting[v] = nobody
	}
	if nodes > len(s.waiting) {
		s.waiting = append(s.waiting, make([]T, nodes-len(s.waiting))...)
	}
	s.depth, s.arrivals, s.frontier = 0, s.arrivals[:0], s.frontier[:0]
}

// Send has a traveler reach each of the nodes: in this step if Cross calls it, and
// otherwise in the next, as a source. A visitor must not call it.
func (s *Search[T]) Send(traveler T, nodes ...uint32) {
	var nobody T
	if traveler == nobody {
		return
	}
	// Whether a traveler is the first at a node cannot be predicted, and a wrong
	// guess would stall the loads of the nodes after it. So every node is written
	// to the list, and only the count depends on the answer.
	n := len(s.arrivals)
	arrivals := slices.Grow(s.arrivals, len(nodes))[:n+len(nodes)]
	for _, v := range nodes {
		waiting := s.waiting[v]
		s.waiting[v] = s.Merge(waiting, traveler)
		arrivals[n] = v
		first := 0
		if waiting == nobody {
			first = 1
		}
		n += first
	}
	s.arrivals = arrivals[:n]
}

// Resume has a traveler leave v in the next step, as if the last visit had let it
// go on. It is for a visitor that puts off its answer, to work out many together.
func (s *Search[T]) Resume(v uint32, traveler T) {
	var nobody T
	if traveler != nobody {
		s.frontier = append(s.frontier, Departure[T]{v, traveler})
	}
}

// Frontier returns the travelers that the next step will move. It is valid until then.
func (s *Search[T]) Frontier() []Departure[T] { return s.frontier }

// Step moves the travelers that went on from the last step, merges those that
// meet, and visits them. It reports whether any goes on. The first step, at
// depth 0, visits the sources alone.
func (s *Search[T]) Step() (more bool) {
	if len(s.frontier) > 0 {
		s.Cross(s.frontier, s.depth)
		s.frontier = s.frontier[:0]
	}

	var nobody T
	for i, v := range s.arrivals {
		if s.Approach != nil && i+lead < len(s.arrivals) {
			next := s.arrivals[i+lead]
			s.Approach(next, s.depth, s.waiting[next])
		}
		traveler := &s.waiting[v]
		if s.Visit(v, s.depth, traveler) {
			s.Resume(v, *traveler)
		}
		*traveler = nobody
	}
	s.arrivals = s.arrivals[:0]
	s.depth++
	return len(s.frontier) > 0
}
