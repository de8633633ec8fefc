package danf

// queueSize is enough links for their cache misses to overlap, and few enough for
// what they fetch to stay in the cache.
const queueSize = 256

// ahead is how many nodes ahead a loop over nodes fetches.
const ahead = 16

// A link is one end of an arc, with the number of the job that wants it.
type link struct {
	tag  uint32
	node slot
}

// A queue gathers the arcs of many nodes into one flat run. Most lists are too
// short for a loop over one to keep the memory busy, and its end is a mispredicted
// branch. A loop over a full queue has neither fault.
type queue struct {
	links [queueSize]link
	n     uint
}

// add takes as many of a list's cells as it has room for, and returns the rest.
// It leaves out the cells that hold the list's owner, which are a hub's empty ones.
func (q *queue) add(tag uint32, owner slot, cells []slot) (rest []slot) {
	n, room := q.n, min(uint(len(cells)), queueSize-q.n)
	for _, u := range cells[:room] {
		q.links[n%queueSize] = link{tag, u}
		n += uint(count(u != owner))
	}
	q.n = n
	return cells[room:]
}

// full reports whether the queue is worth taking. One that is not has room.
func (q *queue) full() bool { return q.n > queueSize-queueSize/8 }

// take empties the queue. What it returns is good until the next add.
func (q *queue) take() []link {
	links := q.links[:q.n]
	q.n = 0
	return links
}

// A sieve divides links into those whose node has a row and the others.
type sieve struct {
	rows   [queueSize]uint32
	stored [queueSize]storedLink
}

type storedLink struct {
	link
	row uint32
}

// sift leaves the links that have no row at the start of links. It looks all the
// rows up first: a processor holds back the loads that follow a store to an
// address that it does not know yet, so a single loop would miss one at a time.
func (s *sieve) sift(links []link, rowOf []uint32) (stored []storedLink, derived []link) {
	rows := s.rows[:len(links)]
	for i, l := range links {
		rows[i] = rowOf[l.node]
	}
	n := uint(0)
	for i, l := range links {
		to := &s.stored[n%queueSize]
		to.link, to.row, links[uint(i)-n] = l, rows[i], l
		n += uint(count(rows[i] != 0))
	}
	return s.stored[:n], links[:uint(len(links))-n]
}

// count returns 1 for true and 0 for false, without a branch. Loops that sort
// nodes by what they find in memory use it: a mispredicted branch would hold up
// the loads that follow, and it is their overlap that makes those loops fast.
func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
