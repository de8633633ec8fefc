package detect

import (
	"math"
	"math/bits"

	"danf/internal/terms"
)

// radii is how many increments of reach are watched: the entities named with a
// term, and the other documents that name those. Further out, a term reaches most
// of the window whatever it does.
const radii = 2

// reading is a term's neighbourhood at one check, in logarithms, where growth by
// a factor is the same step for a small term as for a large one.
type reading struct {
	Mentions float32
	Reach    [radii]float32
}

// profile is what is usual for a term's neighbourhood. It is stored as it is.
type profile struct {
	Usual   reading
	Errors  [radii]float32 // squared, faded
	Weight  float32        // readings learned, faded
	Held    reading        // the last window's, which overlaps the present one
	Holding bool
	Missed  uint8 // windows since it was last read
	Company company
}

const (
	// profileFade halves a reading's weight in fourteen windows.
	profileFade = 0.95
	// peerWeight is how many readings the scatter of other terms is worth.
	peerWeight = 4
	// maxStep is how many deviations one reading may teach.
	maxStep = 3
)

// rise returns how far a reading is over the usual, less what its mentions explain.
func (p *profile) rise(r reading, i int) float64 {
	return float64(r.Reach[i] - p.Usual.Reach[i] - max(0, r.Mentions-p.Usual.Mentions))
}

// variance returns the variance of a rise, given what is to be expected of a term
// of this size and the least that the counters' error allows.
func (p *profile) variance(i int, peers, least float64) float64 {
	own := (float64(p.Errors[i]) + peerWeight*peers) / (max(0, float64(p.Weight)-1) + peerWeight)
	return max(own, least) * (1 + 1/float64(p.Weight))
}

// learn adds a reading. One far from the usual is cut down, as in the tracker.
func (p *profile) learn(r reading, peers [radii]float64, least float64) {
	if p.Weight == 0 {
		p.Usual, p.Weight = r, 1
		return
	}
	weight := p.Weight*profileFade + 1
	for i := range radii {
		limit := maxStep * math.Sqrt(p.variance(i, peers[i], least))
		rise := p.rise(r, i)
		cut := max(-limit, min(rise, limit))
		p.Errors[i] = p.Errors[i]*profileFade + float32(cut*cut)/(1+1/p.Weight)
		p.Usual.Reach[i] += (r.Reach[i] - p.Usual.Reach[i] - float32(rise-cut)) / weight
	}
	p.Usual.Mentions += (r.Mentions - p.Usual.Mentions) / weight
	p.Weight = weight
}

// company is the terms that a term has lately been named with, as a Bloom filter
// of one hash. It may take a stranger for a regular, which only leaves a name out
// of an alert.
type company struct {
	Bits [8]uint64
	Next uint8 // the word to clear next
}

func (c *company) has(id terms.ID) bool { return c.Bits[id>>6&7]>>(id&63)&1 != 0 }

func (c *company) add(id terms.ID) { c.Bits[id>>6&7] |= 1 << (id & 63) }

// makeRoom forgets part of a filter that is over a third full. The regulars among
// those forgotten are added again at once.
func (c *company) makeRoom() {
	for {
		set := 0
		for _, word := range c.Bits {
			set += bits.OnesCount64(word)
		}
		if 3*set <= 64*len(c.Bits) {
			return
		}
		c.Bits[c.Next&7] = 0
		c.Next++
	}
}
