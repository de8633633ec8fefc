// Package archive keeps every document after the window has let it go, and finds it by
// term, title word and time.
//
// It is a log. A document, a correction and a retraction each add a record to the tail,
// which costs the stream one copy of its bytes. A full tail is sealed, on another
// goroutine, into a segment: an index that never changes. Segments leave whole, the oldest
// first. A reader sees the tail as a few small segments that it seals for itself, so there
// is one way to search.
//
// A record withdraws all earlier ones with its id. Looking each new id up would take
// memory in proportion to the archive, so that is put off: readers check their hits
// against the ids of the recent records, and once those are a 32nd of the whole, one sweep
// over the stored ids marks what they withdrew. A withdrawn document is never shown, but
// its bytes stay until its segment leaves.
//
// In a sharded group a full tail goes to a [Depot] as a parcel, and a [Keeper] in another process
// seals and searches it. The segments, and so all results, are the same.
//
// All of it is committed with the rest of the state. The keys, with N in hexadecimal:
//
//	a/head            how far back it goes
//	a/off             in place of the head, while no archive is kept
//	a/tail/N          records from the Nth on, compressed
//	a/segments/N      the size and times of the segment that starts with the Nth
//	a/dead/N          a bit for each of its records that is no live document
//	a/N/keys          a hash of each record's id
//	a/N/rows/PAGE     each record's time, keys and source
//	a/N/sources       the sources' names
//	a/N/words/SHARD   the words of the titles, with their places
//	a/N/terms/SHARD   the terms, with their documents
//	a/N/text/BLOCK    ids, titles, URLs and each document's terms, compressed
//	a/N/parcel        with a depot, these two tickets in place of the last six
//	a/N/parcel-keys
package archive
