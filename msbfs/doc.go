// Package msbfs runs many breadth-first searches as one.
//
// Searches from different sources cross the same arcs again and again, above all
// in a graph with hubs. Multi-source BFS (Then et al., "The More the Merrier",
// VLDB 2014) moves them all one level at a time, and treats those that reach a
// node at the same depth as one from then on.
//
// Lindhén and Nilsson Hansen (DANF, Chalmers 2016, §4.3) add two things. A
// traveler is data that goes along with a search, and merges with the others that
// it meets. A visitor is called where a traveler arrives, and may stop it.
//
// # One engine
//
// In both papers the engine keeps, for each node, the set of sources that have
// seen it. That takes nodes × sources bits, and was up to three quarters of all
// the memory that DANF used. Here a [Search] keeps none. It holds one traveler for
// each node, and whether a traveler has anything left to do is for its visitor to
// say:
//
//   - [Balls] is the search of Then et al. Its traveler is the set of sources, in a
//     uint64, and its visitor keeps the sets of those seen.
//   - Package danf sends changes to counters. Its visitor stops a traveler that
//     changed nothing, so the counters themselves do the work of those sets, for
//     any number of sources.
//
// Sources may also join at any depth, and a traveler need not be sent to
// neighbours where it cannot matter, before anything is merged or queued.
//
// # Cost and traps
//
// A step takes time in proportion to the arcs crossed, never to the size of the
// graph, so a search that dies early is cheap. Nothing stops a traveler from
// going round a cycle but its visitor, or the caller's ceasing to step. A search
// is sequential and deterministic; to use several cores, give each a Search and a
// share of the sources, or of what the travelers carry.
package msbfs
