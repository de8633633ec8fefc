package danf

import (
	"math"
	"testing"
)

// ShareSmallJobs makes even the smallest refresh use all its workers, until the
// test ends.
func ShareSmallJobs(t *testing.T) {
	old := parallelWork
	parallelWork = 1
	t.Cleanup(func() { parallelWork = old })
}

// NeverSweep leaves every register to the travelers, until the test ends. On a
// small graph a sweep is so cheap that it would hide their faults.
func NeverSweep(t *testing.T) {
	minSweepCost = math.MaxInt
	t.Cleanup(func() { minSweepCost = 0 })
}
