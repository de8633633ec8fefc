package hll_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/axiomhq/hyperloglog"

	"danf/hll"
)

func filled(precision, items int) hll.Counter {
	c := make(hll.Counter, 1<<precision)
	for i := range items {
		c.Add(hll.HashUint64(uint64(i)))
	}
	return c
}

func TestPrecisionOutOfRangeIsRefused(t *testing.T) {
	for _, precision := range []int{-1, 3, 17} {
		if _, err := hll.New(precision); err == nil || !strings.Contains(err.Error(), "outside 4..16") {
			t.Errorf("precision %d: got %v", precision, err)
		}
	}
}

func TestUnionOfDifferentLengthsPanics(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	make(hll.Counter, 64).Union(make(hll.Counter, 32))
}

func TestRegistersEqualThoseOfASketch(t *testing.T) {
	for precision := hll.MinPrecision; precision <= hll.MaxPrecision; precision++ {
		for _, items := range []int{0, 3, 5000} {
			for _, sparse := range []bool{false, true} {
				c := make(hll.Counter, 1<<precision)
				sketch, _ := hyperloglog.NewSketch(uint8(precision), sparse)
				for i := range items {
					item := fmt.Append(nil, "item ", i)
					sketch.Insert(item)
					c.Add(hll.Hash(item))
				}
				// The hashes that give the greatest value.
				for _, hash := range []uint64{0, 1 << 63} {
					sketch.InsertHash(hash)
					c.Add(hash)
				}
				if got, err := hll.FromSketch(sketch); err != nil || !bytes.Equal(got, c) {
					t.Fatalf("precision %d, %d items, sparse %t: the registers differ, or %v", precision, items, sparse, err)
				}
				ours, err := c.Sketch()
				if err != nil {
					t.Fatal(err)
				}
				if back, err := hll.FromSketch(ours); err != nil || !bytes.Equal(back, c) {
					t.Fatalf("precision %d, %d items: a round trip changed the registers, or %v", precision, items, err)
				}
			}
		}
	}
}

func TestWhatIsNotACounterIsNotConverted(t *testing.T) {
	tooFine, _ := hyperloglog.NewSketch(18, true)
	for _, sketch := range []*hyperloglog.Sketch{nil, {}, tooFine} {
		if _, err := hll.FromSketch(sketch); err == nil {
			t.Errorf("read %v", sketch)
		}
	}
	for _, c := range []hll.Counter{nil, make(hll.Counter, 48), bytes.Repeat([]byte{99}, 16)} {
		if _, err := c.Sketch(); err == nil {
			t.Errorf("made a sketch of %v", c)
		}
	}
}

// The sizes pass through 2.5 m and 5 m, where other estimators change formula.
func TestErrorAgreesWithTheoryAtEverySize(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds")
	}
	rng := rand.New(rand.NewPCG(2, 2))
	for precision := hll.MinPrecision; precision <= hll.MaxPrecision; precision++ {
		m := 1 << precision
		trials, sigma := max(100_000/m, 16), 1.04/math.Sqrt(float64(m))
		sizes := []int{1, m / 8, m / 2, m, 2 * m, 5 * m / 2, 3 * m, 5 * m, 12 * m}
		sums, squares := make([]float64, len(sizes)), make([]float64, len(sizes))
		for range trials {
			c, n := make(hll.Counter, m), 0
			for i, size := range sizes {
				for ; n < size; n++ {
					c.Add(rng.Uint64())
				}
				e := (c.Estimate()/float64(n) - 1) / sigma
				sums[i], squares[i] = sums[i]+e, squares[i]+e*e
			}
		}
		// In units of the standard error. It is up to a tenth higher for few registers.
		slack := 4 / math.Sqrt(float64(trials))
		for i, size := range sizes {
			bias, spread := sums[i]/float64(trials), math.Sqrt(squares[i]/float64(trials))
			if math.Abs(bias) > slack || spread > 1.1+slack {
				t.Errorf("precision %d, %d items: bias %.2f and spread %.2f standard errors", precision, size, bias, spread)
			}
		}
	}
}

// One item changes one register of m, so it may move the estimate by no more
// than a few parts in m. A change of formula moves it by parts in √m.
func TestEstimateGrowsWithoutAJump(t *testing.T) {
	for _, precision := range []int{6, 8, 11} {
		c, last := make(hll.Counter, 1<<precision), 0.0
		if c.Estimate() != 0 {
			t.Fatalf("an empty counter holds %g", c.Estimate())
		}
		for i := range 20 * len(c) {
			if !c.Add(hll.HashUint64(uint64(i))) {
				continue
			}
			next := c.Estimate()
			if step := next - last; step <= 0 || step > 1.1+16*last/float64(len(c)) {
				t.Fatalf("precision %d, item %d: from %g to %g", precision, i, last, next)
			}
			last = next
		}
	}
}

func TestEstimateHasTheSameBitsEverywhere(t *testing.T) {
	var digest uint64
	for precision := hll.MinPrecision; precision <= hll.MaxPrecision; precision++ {
		for items := 1; items < 20_000; items += 1 + items/2 {
			digest = hll.HashUint64(digest ^ math.Float64bits(filled(precision, items).Estimate()))
		}
	}
	if want := uint64(0x799a8267effb0c0c); digest != want {
		t.Errorf("the estimates hash to %#x, but to %#x on amd64", digest, want)
	}
}

func TestHotPathsDoNotAllocate(t *testing.T) {
	c, other := filled(8, 100), filled(8, 1000)
	if n := testing.AllocsPerRun(10, func() {
		c.Add(hll.HashUint64(7))
		c.Union(other)
		c.Estimate()
	}); n != 0 {
		t.Errorf("%g allocations", n)
	}
}

func BenchmarkEstimate(b *testing.B) {
	for _, items := range []int{10, 10_000} {
		b.Run(fmt.Sprint("items=", items), func(b *testing.B) {
			c := filled(8, items)
			for b.Loop() {
				c.Estimate()
			}
		})
	}
}
