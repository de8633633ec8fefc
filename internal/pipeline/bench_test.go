package pipeline_test

import (
	"testing"

	"danf/internal/newsroom"
	"danf/internal/pipeline"
)

// BenchmarkRestart is the time from a state with a million documents in its
// window to the first ranking.
func BenchmarkRestart(b *testing.B) {
	day := newsroom.LargeDay(1_000_000)
	day.Days = 1
	r := newRigIn(b, pipeline.Default(), b.TempDir())
	r.stream(generate(b, day))
	for b.Loop() {
		r.p = nil
		r.check(r.open())
		r.p.Ranking()
	}
	b.ReportMetric(float64(r.p.Stats().Window.Documents), "documents")
}
