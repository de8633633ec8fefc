package danf

import "fmt"

// A Path is a way of bringing the counters up to date. All lead to the same
// registers.
type Path int

const (
	// None does nothing, because nothing changed.
	None Path = iota
	// Update sends travelers from the arcs that changed.
	Update
	// Rebuild computes the counters afresh.
	Rebuild
)

// String returns "none", "update" or "rebuild".
func (p Path) String() string {
	switch p {
	case None:
		return "none"
	case Update:
		return "update"
	case Rebuild:
		return "rebuild"
	}
	return fmt.Sprintf("Path(%d)", int(p))
}

// Stats describes a refresh, and the graph that it left.
type Stats struct {
	Path    Path // the path that finished the job
	Updated int  // how many levels, from the first, were updated; any others were rebuilt
	Work    int  // a count in rough proportion to the processor time, on either path

	Nodes int // nodes that have arcs
	Arcs  int // self-loops included
	Cover int // nodes that store their counters
	Bytes int // memory held by the arcs, the nodes and the counters
}
