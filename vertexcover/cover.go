package vertexcover

// Graph is the caller's directed graph, whose nodes are small integers: the
// cover takes four bytes for every number up to the greatest that it has held.
// It reads a list only during its own calls, and never changes one.
type Graph interface {
	// Out returns the nodes that v has an arc to.
	Out(v uint32) []uint32
	// In returns the nodes that have an arc to v.
	In(v uint32) []uint32
}

// A state is free, pinned, or matched plus the number of the node's mate.
type state uint32

const (
	free state = iota
	pinned
	matched
)

// A Cover is a set of nodes that holds an end of every arc between two
// different nodes. Contains and Len may run concurrently with each other, but
// not with a change.
type Cover struct {
	graph  Graph
	moved  func(v uint32)
	states []state
	size   int
}

// New returns the cover of a graph that has no arcs yet. To cover one that has,
// call [Cover.Insert] for each. Unless it is nil, moved is called for every node
// that joins or leaves the cover, in the middle of the change: it may note the
// node, but not use the cover.
func New(graph Graph, moved func(v uint32)) *Cover {
	return &Cover{graph: graph, moved: moved}
}

// Contains reports whether v is in the cover.
func (c *Cover) Contains(v uint32) bool { return c.state(v) != free }

// Len returns the number of nodes in the cover, pins included.
func (c *Cover) Len() int { return c.size }

// Insert covers the arc u → v, which the graph has just gained. It takes O(1)
// time, and no node leaves the cover.
func (c *Cover) Insert(u, v uint32) {
	if u != v && c.state(u) == free && c.state(v) == free {
		c.match(u, v)
	}
}

// Delete forgets the arc u → v, which the graph has just lost. It takes O(1)
// time unless u and v were matched to each other, when both search their
// neighbours for a new mate.
func (c *Cover) Delete(u, v uint32) {
	if c.state(u) == matched+state(v) {
		c.release(u)
		c.release(v)
	}
}

// Pin holds v in the cover whether or not it has arcs, or lets it go. It takes
// time in proportion to the degree of v's mate, or of v when letting go.
func (c *Cover) Pin(v uint32, pin bool) {
	switch old := c.state(v); {
	case pin:
		c.set(v, pinned)
		if old >= matched {
			c.release(uint32(old - matched))
		}
	case old == pinned:
		c.release(v)
	}
}

// release takes away v's reason to be in the cover. It stays if it has a free
// neighbour, as that one's mate; if it has none, its arcs are covered without it.
func (c *Cover) release(v uint32) {
	if !c.matchAny(v, c.graph.Out(v)) && !c.matchAny(v, c.graph.In(v)) {
		c.set(v, free)
	}
}

func (c *Cover) matchAny(v uint32, neighbours []uint32) bool {
	for _, u := range neighbours {
		if u != v && c.state(u) == free {
			c.match(v, u)
			return true
		}
	}
	return false
}

func (c *Cover) match(u, v uint32) {
	c.set(u, matched+state(v))
	c.set(v, matched+state(u))
}

func (c *Cover) state(v uint32) state {
	if int(v) >= len(c.states) {
		return free
	}
	return c.states[v]
}

func (c *Cover) set(v uint32, s state) {
	for int(v) >= len(c.states) {
		c.states = append(c.states, free)
	}
	was, is := c.states[v] != free, s != free
	c.states[v] = s
	switch {
	case was == is:
		return
	case is:
		c.size++
	default:
		c.size--
	}
	if c.moved != nil {
		c.moved(v)
	}
}
