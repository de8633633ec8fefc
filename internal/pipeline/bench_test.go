package pipeline_test

import (
	"context"
	"runtime/pprof"
	"slices"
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

// BenchmarkCatchUp is the time for a day of a million documents, from decoded to
// committed, with a full window. In a profile that day has the label day=timed.
func BenchmarkCatchUp(b *testing.B) {
	const perDay = 1_000_000
	for b.Loop() {
		b.StopTimer()
		r := newRigIn(b, pipeline.Default(), b.TempDir())
		docs := slices.Collect(generate(b, newsroom.LargeDay(perDay)))
		r.stream(slices.Values(docs[:len(docs)-perDay]))
		b.StartTimer()
		pprof.Do(b.Context(), pprof.Labels("day", "timed"), func(context.Context) {
			r.stream(slices.Values(docs[len(docs)-perDay:]))
		})
		b.StopTimer()
		b.ReportMetric(float64(heap())/(1<<20), "heap-MiB")
		b.ReportMetric(float64(r.p.Stats().WindowBytes)/(1<<20), "estimate-MiB")
		b.StartTimer()
	}
}
