package window

// What a window takes with its dictionary, its graph and a ranking, as the heap shows
// (TestMemoryEstimate in package pipeline). A survey takes less than the counters that are allowed for.
const (
	bytesPerDocument = 130
	bytesPerPlace    = 6 // between the oldest document and the newest, whether live or not
	bytesPerLink     = 60
	bytesPerMention  = 11
	bytesPerTerm     = 230 // and its counters, if it stores them
)

// Bytes estimates the memory that the window takes. It goes by counts of the documents
// in it and the lengths of their names, and not by the heap, so it is the same on every machine and after any restart.
func (w *Window) Bytes() int64 {
	c, storing := w.graph.counters, w.size.Terms
	if c.Depth <= rareDepth {
		storing = min(storing, w.commonTerms+w.crowdedMentions)
	}
	longNames, _ := w.terms.LongNames()
	return int64(longNames) + int64(w.size.Documents)*bytesPerDocument + int64(w.log.span())*bytesPerPlace + int64(w.size.Mentions)*bytesPerMention +
		int64(len(w.byLink))*bytesPerLink + int64(w.size.Terms)*bytesPerTerm + int64(storing)*int64(c.Depth)<<c.Precision
}

// What a ledger takes, and a window that has neither names nor counters.
const (
	bytesPerLedgerDocument = 50 // copies' terms included
	bytesPerLedgerTerm     = 150
	bytesPerBareTerm       = 130
)

// Bytes is [Window.Bytes] for the ledger or, if that is more, for each of the shards that have
// its documents. It takes a shard to have all the terms that it could.
func (l *Ledger) Bytes(shards int) int64 {
	longNames, _ := l.terms.LongNames()
	documents, mentions, terms, n := int64(l.size.Documents), int64(l.size.Mentions), int64(l.size.Terms), int64(shards)
	own := int64(longNames) + documents*bytesPerLedgerDocument + int64(len(l.byLink))*bytesPerLink + terms*bytesPerLedgerTerm
	return max(own, (documents*(bytesPerDocument+bytesPerPlace)+mentions*bytesPerMention)/n+min(terms, mentions/n)*bytesPerBareTerm)
}

// Unsaved returns the bytes of text that are in memory only until the next save.
func (w *Window) Unsaved() int { return w.log.unsaved }
