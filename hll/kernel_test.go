package hll

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// guard is how many bytes lie on each side of a counter, to catch a kernel that
// writes beyond it.
const guard = 40

// forLengths calls test with a maker of random counters, for lengths around every
// size of block. The counters start at odd addresses.
func forLengths(t *testing.T, test func(n int, random func() Counter)) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, 15, 16, 17, 31, 32, 33, 63, 64, 65, 96, 127, 128, 160, 255, 256, 257, 447, 512, 1000, 4096} {
		var guards [][]byte
		test(n, func() Counter {
			start := guard + rng.IntN(32)
			memory := make([]byte, start+n+guard)
			for i := range n {
				memory[start+i] = byte(rng.IntN(62) * rng.IntN(2))
			}
			guards = append(guards, memory[:start], memory[start+n:])
			return memory[start : start+n]
		})
		for _, g := range guards {
			if slices.Max(g) != 0 {
				t.Fatalf("length %d: a byte outside the counter was written", n)
			}
		}
	}
}

func TestUnionIsTheMaximumAndSeesAChangeInAnyRegister(t *testing.T) {
	for name, union := range map[string]func(dst, src Counter) bool{"chosen": union, "Go": unionGo} {
		forLengths(t, func(n int, random func() Counter) {
			dst, src := random(), random()
			want := slices.Clone(dst)
			for i := range want {
				want[i] = max(dst[i], src[i])
			}
			if union(dst, src); !bytes.Equal(dst, want) {
				t.Fatalf("%s, length %d: got %v, want %v", name, n, dst, want)
			}
			for i := range min(n, 300) {
				src[i] = dst[i] + 1
				if !union(dst, src) || union(dst, src) {
					t.Fatalf("%s, length %d: a change in register %d is misreported", name, n, i)
				}
			}
		})
	}
}

func TestTallyAgreesWithItsTwin(t *testing.T) {
	forLengths(t, func(n int, random func() Counter) {
		for i := range 6 {
			one, limit := []uint64{1 << 48, 1 << 60}[i%2], []byte{16, 17, 62}[i%3]
			c := random()
			for i := range c {
				c[i] %= limit // the assembly has a shorter way for small values
			}
			sum, zeros := tally(c, one)
			if wantSum, wantZeros := tallyGo(c, one); sum != wantSum || zeros != wantZeros {
				t.Fatalf("length %d: got %d and %d zeros, want %d and %d", n, sum, zeros, wantSum, wantZeros)
			}
		}
	})
}

func BenchmarkUnion(b *testing.B) {
	for _, kernel := range []struct {
		name  string
		union func(dst, src Counter) bool
	}{{"vector", Counter.Union}, {"go", unionGo}} {
		b.Run(kernel.name, func(b *testing.B) {
			dst, src := make(Counter, 256), make(Counter, 256)
			for b.Loop() {
				kernel.union(dst, src)
			}
		})
	}
}
