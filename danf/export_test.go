package danf

import "testing"

// ShareSmallJobs makes even the smallest refresh use all its workers, until the
// test ends.
func ShareSmallJobs(t *testing.T) {
	old := parallelWork
	parallelWork = 1
	t.Cleanup(func() { parallelWork = old })
}
