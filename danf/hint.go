package danf

// A hint is what an update can learn about a derived counter from one word. Going to
// the node, to its list and to each neighbour costs many cache misses, and in a
// sliding window of documents it is most of what an update does. The zero hint says
// nothing.
type hint struct {
	// guide is the out-neighbour of greatest degree, and so the likeliest to outdo
	// a traveler.
	guide slot

	// barren has the bit of each class of registers in which the node's counter at
	// level 1 has nothing above lowValue. Three seeds in four are that low.
	barren uint32
}

const lowValue = 2

func classOf(register uint16) uint32 { return 1 << (register % 32) }

// hintFor returns the hint of a node, which holds until its out-list changes. It
// gives none to a node that few will ask about.
func (g *Graph) hintFor(v slot, n *node) hint {
	if n.in.n < 4 || n.out.n > maxBlock || g.cover.Contains(v) {
		return hint{}
	}
	fertile := func(u slot) uint32 {
		seed := g.counters.seeds[u]
		return classOf(seed.register()) * uint32(count(seed.value() > lowValue))
	}
	classes, greatest := fertile(v), uint64(0)
	for _, u := range g.lists.cells(n.out) {
		classes |= fertile(u)
		greatest = max(greatest, uint64(g.nodes.at(u).out.n)<<32|uint64(u))
	}
	return hint{guide: slot(greatest), barren: ^classes}
}

// hintsOf returns the hints of the links' nodes. It reads them all before any is
// used, as a sieve does.
func (f *folder) hintsOf(links []link) []hint {
	hints := f.hints[:len(links)]
	for i, l := range links {
		hints[i] = f.g.counters.hints[l.node]
	}
	f.work += len(links) * costSeed
	return hints
}

// dropBarren leaves out the derived counters of level 1 that have nothing which
// their targets seek.
func (f *folder) dropBarren(links []link) []link {
	n := 0
	for i, h := range f.hintsOf(links) {
		seeks := f.targets[links[i].tag].seeks
		links[n] = links[i]
		n += count(seeks == 0) | count(seeks&^h.barren != 0)
	}
	return links[:n]
}

// dropOutguided leaves out the crossings whose traveler has one mark, which the
// node's guide outdoes.
func (c *courier) dropOutguided(links []link, below *level) []link {
	var values [queueSize]uint8
	for i, h := range c.hintsOf(links) {
		values[i] = *below.register(below.rowOf[h.guide], c.contents(traveler(links[i].tag))[0].register())
	}
	n := 0
	for i, l := range links {
		marks := c.contents(traveler(l.tag))
		links[n] = l
		n += count(len(marks) > 1) | count(!marks[0].outdone(values[i]))
	}
	c.work += len(links) * costMark
	return links[:n]
}
