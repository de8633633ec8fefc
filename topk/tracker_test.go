package topk_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"danf/topk"
)

var start = time.Date(2025, 3, 3, 0, 0, 0, 0, time.UTC)

func ExampleTracker() {
	const weather, football, volcano = 0, 1, 2
	names := []string{"weather", "football", "volcano"}

	var t topk.Tracker
	for hour := range 10 * 24 {
		t.Advance(start.Add(time.Duration(hour) * time.Hour))
		keys := []uint32{weather, football}
		if hour >= 9*24 { // on the last day a volcano takes football's place
			keys[1] = volcano
		}
		for _, key := range keys {
			t.Count()
			t.Add(key)
		}
	}

	view := t.View()
	for key, name := range names {
		trend := view.Change(uint32(key))
		fmt.Printf("%-8s %2d seen, %2.0f expected, score %3d\n", name, trend.Count, trend.Expected, int(trend.Score))
	}
	// Output:
	// weather  24 seen, 24 expected, score   0
	// football  0 seen, 24 expected, score  -6
	// volcano  24 seen,  0 expected, score   9
}

// feed gives a tracker hours of a stream that has 20 items an hour, each with ten
// keys drawn evenly from n.
func feed(t *topk.Tracker, r *rand.Rand, from, to, n int, rename func(int) uint32) {
	for hour := from; hour < to; hour++ {
		t.Advance(start.Add(time.Duration(hour) * time.Hour))
		for range 20 {
			t.Count()
			for range 10 {
				t.Add(rename(r.IntN(n)))
			}
		}
	}
}

func same(key int) uint32 { return uint32(key) }

func TestScoresOfPureChanceAreNoWiderThanAStandardNormal(t *testing.T) {
	for _, days := range []int{2, 30} {
		var tr topk.Tracker
		const keys = 500
		feed(&tr, rand.New(rand.NewPCG(1, 1)), 0, 24*days, keys, same)
		view, sum, squares := tr.View(), 0.0, 0.0
		for key := range uint32(keys) {
			z := view.Change(key).Score
			sum, squares = sum+z, squares+z*z
		}
		if mean, deviation := sum/keys, math.Sqrt(squares/keys); math.Abs(mean) > 0.3 || deviation < 0.8 || deviation > 1.1 {
			t.Errorf("after %d days the scores have mean %.2f and deviation %.2f", days, mean, deviation)
		}
	}
}

func TestTheCheapBoundsRuleOutNoRise(t *testing.T) {
	var tr topk.Tracker
	r := rand.New(rand.NewPCG(2, 2))
	feed(&tr, r, 0, 200, 2000, same)
	feed(&tr, r, 200, 210, 300, same)
	view, rising := tr.View(), 0
	for key := range uint32(2000) {
		if want, ok := view.Rise(key, 0); ok && want.Score > 0 {
			if got, _ := view.Rise(key, want.Score); got != want {
				t.Fatalf("key %d at a bar of its own score: got %+v, want %+v", key, got, want)
			}
			rising++
		}
		if want, _, ok := view.RiseWithin(key, 0, 0); ok {
			if got, _, _ := view.RiseWithin(key, 0, want.Score); got != want {
				t.Fatalf("key %d within another: got %+v, want %+v", key, got, want)
			}
		}
	}
	if rising < 300 {
		t.Errorf("only %d keys rose", rising)
	}
}

func TestAStoredTrackerGoesOnAlikeUnderOtherKeys(t *testing.T) {
	const keys = 3000
	reverse := func(key int) uint32 { return uint32(keys - key) }
	var a, b topk.Tracker
	feed(&a, rand.New(rand.NewPCG(3, 3)), 0, 100, keys, same)
	for key := range a.Keys() {
		if err := b.LoadKey(reverse(int(key)), a.AppendKey(nil, key)); err != nil {
			t.Fatal(err)
		}
	}
	if err := b.LoadStream(a.AppendStream(nil)); err != nil {
		t.Fatal(err)
	}
	feed(&a, rand.New(rand.NewPCG(4, 4)), 100, 300, keys, same)
	feed(&b, rand.New(rand.NewPCG(4, 4)), 100, 300, keys, reverse)
	a.Forget(1000, func(uint32) {})
	b.Forget(1000, func(uint32) {})
	for key := range keys {
		if !bytes.Equal(a.AppendKey(nil, same(key)), b.AppendKey(nil, reverse(key))) {
			t.Fatalf("key %d differs", key)
		}
	}
	if a.Len() > 1000 || a.Len() < 990 {
		t.Errorf("%d keys are left, want nearly 1000", a.Len())
	}
}

func TestTheStoredFormatIsPinnedAndChecked(t *testing.T) {
	var tr topk.Tracker
	tr.Advance(start)
	tr.Count()
	tr.Add(7)
	tr.Advance(start.Add(48 * time.Hour))
	tr.Add(7)
	key := tr.AppendKey(nil, 7)
	if got, want := fmt.Sprintf("%x", key), "0000803f0000000000000000000100008001"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for n := range key {
		if tr.LoadKey(8, key[:n]) == nil {
			t.Errorf("it took the first %d bytes", n)
		}
	}
	if newer := slices.Replace(tr.AppendStream(nil), 0, 1, 2); tr.LoadStream(newer) == nil {
		t.Error("it took a newer format")
	}
}

func TestRemovingUndoesAdding(t *testing.T) {
	var a, b topk.Tracker
	feed(&a, rand.New(rand.NewPCG(5, 5)), 0, 95, 50, same)
	feed(&b, rand.New(rand.NewPCG(5, 5)), 0, 95, 50, same)
	b.Count()
	b.Add(1)
	a.Advance(start.Add(100 * time.Hour))
	b.Advance(start.Add(100 * time.Hour))
	b.Uncount(start.Add(94 * time.Hour))
	b.Remove(1, start.Add(94*time.Hour))
	b.Remove(1, start) // too old to take back
	if x, y := a.View(), b.View(); x.Change(1) != y.Change(1) {
		t.Errorf("got %+v, want %+v", y.Change(1), x.Change(1))
	}
}

func TestNothingFadesDuringAnOutage(t *testing.T) {
	var tr topk.Tracker
	feed(&tr, rand.New(rand.NewPCG(6, 6)), 0, 72, 50, same)
	tr.Advance(start.AddDate(0, 0, 5))
	before := tr.AppendKey(nil, 1)
	if tr.Advance(start.AddDate(3, 0, 0)); !bytes.Equal(before, tr.AppendKey(nil, 1)) {
		t.Error("the key's baseline changed")
	}
}

func BenchmarkAddAndRise(b *testing.B) {
	var t topk.Tracker
	zipf := rand.NewZipf(rand.New(rand.NewPCG(1, 1)), 1.01, 2, 500_000)
	keys := make([]uint32, 1<<20)
	for day := range 3 {
		t.Advance(start.AddDate(0, 0, day))
		for i := range keys {
			keys[i] = uint32(zipf.Uint64())
			t.Count()
			t.Add(keys[i])
		}
	}
	view := t.View()
	for i := 0; b.Loop(); i++ {
		key := keys[i%len(keys)]
		t.Add(key)
		view.Rise(key, 5)
		t.Remove(key, start.AddDate(0, 0, 2))
	}
}
