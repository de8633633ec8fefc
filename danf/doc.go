// Package danf keeps the approximate neighbourhood function of a directed graph
// while arcs are inserted and deleted: for each node v and each radius t up to a
// fixed depth, the size of the ball B(v,t) of the nodes that v reaches in at most t
// arcs. Centralities such as [Harmonic] follow from it.
//
// # The idea
//
// A ball is the union of the out-neighbours' smaller balls,
//
//	B(v,t) = {v} ∪ ⋃ B(u,t−1) over the arcs v → u
//
// and HyperANF (Boldi, Rosa and Vigna, 2011) computes all of them for a fixed
// graph by holding each as a HyperLogLog counter, so that a union is a maximum.
// DANF (Lindhén and Nilsson Hansen, Chalmers 2016) keeps the counters of every
// radius, the history, and carries what a new arc brings backwards through the
// graph, in a multi-source breadth-first search. To save memory it keeps history only
// on a vertex cover: any other node has all its neighbours in the cover, so its
// counters are one union away.
//
// # The law
//
// After any insertions, deletions and pins, in any batches, on any number of
// workers, every register equals what a build from scratch would give. The counters
// are a function of the arcs alone. So they need never be saved, [Graph.Refresh] may
// be put off for as long as nobody reads them, and every test has an oracle.
//
// # Departures from the thesis
//
// A traveler stops where it changes nothing. A large counter rarely changes, and
// large counters are what hubs have, so most searches die before they fan out. It
// carries only the registers that changed, as (register, value) pairs.
//
// Arcs can be deleted. A maximum cannot be undone, but a register can only fall if
// the value that was lost equals the one it holds. Only such a register is
// checked, against the node's out-neighbours, until one supplies the value again;
// and only if none does, does the loss travel on.
//
// An update costs more than a rebuild once a batch is more than about one arc in m,
// for m registers, since by then most registers' sources have changed. Refresh
// updates one radius after another while that is cheaper, and rebuilds the rest.
//
// The caller can pin nodes into the cover, and so keep their neighbours out.
//
// # Accuracy
//
// Radius 1 is exact. Beyond it the relative standard error is at most about 1.04/√m:
// 6.5% by default. The errors of different nodes are not independent, because balls
// overlap and a node has one hash. So they hardly average out in a sum over the
// graph, but they also hardly disturb a comparison of nodes that reach much the same.
// [Graph.Exact] gives true sizes, at the cost of a search.
//
// # Memory
//
// An arc takes about 10 bytes, a node about 80, and a node of the cover m more for
// each radius from 2, and for radius 1 if its degree makes that worthwhile. Changes
// that wait for a refresh take at most a constant times the graph. The large arrays
// hold no pointers, and the largest grow by pages, so there is little for the garbage
// collector to scan and no moment at which the counters exist twice. A graph holds up
// to 2³¹ nodes.
//
// # Traps
//
// Reach follows arcs forwards. Harmonic centrality is often defined on distances
// to a node, for which add each arc reversed; for an undirected graph add both.
// [Graph.Reach] sees the last refresh, but Exact sees the arcs as they are now.
package danf
