// Package news defines what crosses the wire: the tagged [Document] that goes
// in, and the [Alert] and [Ranking] that come out. Their JSON forms are the
// native formats of the Kafka topics.
//
// A document names terms. A [Term] is a kind and a name, and two names are the
// same when [Fold] makes them equal. Every term of a document has an arc to the
// document, and the terms of a few kinds, the bridges, also have one back:
//
//	term → document           for every term
//	document → term           for bridges (by default [DefaultBridges])
//
// So a term's ball of radius 1 holds its documents, radius 2 adds the entities
// named with it, and radius 3 adds the other documents that name those.
package news
