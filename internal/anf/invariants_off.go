//go:build !invariants

package anf

func (*Counters) checkInvariants() {}
