// Package vertexcover keeps a small vertex cover of a graph while arcs come and
// go.
//
// A vertex cover is a set of nodes that holds an end of every arc. Finding the
// smallest is NP-hard, but the ends of a maximal matching (arcs that share no
// node, and to which no other can be added) are a cover, and at most twice the
// smallest, since any cover needs a different node for each matched arc.
//
// The matching is kept greedily, by the method of Ivković and Lloyd as Lindhén
// and Nilsson Hansen adapt it to directed graphs (DANF, Chalmers 2016, §4.4.1).
// A new arc between two free nodes matches them. When a matched arc is deleted,
// each end takes the first free neighbour that it finds, in either direction, or
// else leaves the cover. Only that search takes more than constant time, and
// only one of a node's arcs can cause it.
//
// # Pins
//
// Our addition is that the caller can pin nodes. They are in the cover whatever
// their arcs, and the matching is over the arcs with no pinned end, so
//
//	size ≤ pins + 2 × optimum
//
// This matters in a bipartite graph with one small side. Left alone, the matching
// brings in a node of the large side for each of the small one. With the small
// side pinned it is empty, and no deletion ever searches.
//
// # Traps
//
// The cover has no copy of the graph: change the graph by one arc, then tell the
// cover. Self-loops are ignored, so a node whose only arc is one stays out.
// Which nodes are chosen depends on the order of the changes and of the lists;
// only validity and the bound do not. Nodes are numbered below 2³² − 2, and
// memory follows the greatest number: to give it back, renumber the graph and
// cover it anew.
package vertexcover
