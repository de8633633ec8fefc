package anf

// A Slot is a node's number. The counters take some bytes for every number up to
// the greatest, and no result depends on which a node has.
type Slot = uint32

// A Link is a node, with the number of the job that wants it.
type Link struct {
	Tag  uint32
	Node Slot
}

// A Direction is a way to follow arcs.
type Direction int

// The two directions.
const (
	Out Direction = iota
	In
)

// Graph is the arcs. Several goroutines call it at once, but only during a call of
// the counters' own.
type Graph interface {
	// Arcs returns the number of arcs.
	Arcs() int

	// Degrees returns the numbers of v's neighbours, which are 0 for an unused slot.
	Degrees(v Slot) (out, in int)

	// Follow writes to dst a link to each neighbour of l.Node, with l's tag, and
	// returns how many. It starts at position from of the node's list, and goes no
	// further than dst is long. next is the position to go on from, or 0 at the end.
	// A neighbour may come more than once.
	Follow(dst []Link, l Link, d Direction, from int) (n, next int)

	// Prefetch starts to fetch what Degrees reads of the links' nodes.
	Prefetch(links []Link)

	// PrefetchLists starts to fetch what Follow reads. It comes after Prefetch.
	PrefetchLists(links []Link, d Direction)

	// Stores returns the lowest level of v that should be stored, with all above it,
	// or 0 for a node outside the cover. It is asked again when v is touched.
	Stores(v Slot) (from int)
}

// FirstStored is the level from which a node of the cover should store its counters.
// Deriving level 1 reads every out-neighbour, once for each in-neighbour and once for
// the caller. Most nodes of a skewed graph have few of either, and a row of theirs
// would be nearly all zeros.
func FirstStored(out, in int) int {
	if out*(in+1) >= 48 {
		return 1
	}
	return 2
}
