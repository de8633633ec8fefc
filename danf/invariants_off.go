//go:build !invariants

package danf

func (g *Graph) checkInvariants() {}
