package topk_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"danf/topk"
)

func TestBoardAndSelectAgreeWithASort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var board topk.Board[int]
		scores := map[int]float64{}
		key := rapid.IntRange(0, 200)
		order := func(a, b int) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), cmp.Compare(a, b)) }
		t.Repeat(map[string]func(*rapid.T){
			"set": func(t *rapid.T) {
				for _, k := range rapid.SliceOfN(key, 1, 100).Draw(t, "keys") {
					scores[k] = float64(rapid.IntRange(-5, 5).Draw(t, "score"))
					board.Set(k, scores[k])
				}
			},
			"delete": func(t *rapid.T) {
				for k, to := key.Draw(t, "from"), key.Draw(t, "to"); k <= to; k++ {
					delete(scores, k)
					board.Delete(k)
				}
			},
			"": func(t *rapid.T) {
				want := slices.SortedFunc(maps.Keys(scores), order)
				var got []int
				for k, score := range board.Descending() {
					if got = append(got, k); score != scores[k] {
						t.Fatalf("key %d has %v, want %v", k, score, scores[k])
					}
				}
				if !slices.Equal(got, want) || board.Len() != len(want) {
					t.Fatalf("board has %v, want %v", got, want)
				}
				k := rapid.IntRange(0, 30).Draw(t, "k")
				if got := topk.Select(maps.Keys(scores), k, order); !slices.Equal(got, want[:min(k, len(want))]) {
					t.Fatalf("selected %v from %v", got, want)
				}
			},
		})
	})
}

// Reading the top 20 costs the same as the board grows tenfold.
func BenchmarkBoardTop20(b *testing.B) {
	for _, n := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var board topk.Board[int]
			random := rand.New(rand.NewPCG(1, 2))
			for k := range n {
				board.Set(k, random.Float64())
			}
			for b.Loop() {
				read := 0
				for range board.Descending() {
					if read++; read == 20 {
						break
					}
				}
			}
		})
	}
}

func ExampleBoard() {
	var board topk.Board[string]
	board.Set("harbour", 12)
	board.Set("election", 40)
	board.Set("weather", 25)
	board.Set("harbour", 55)
	board.Delete("weather")
	for key, score := range board.Descending() {
		fmt.Println(key, score)
	}
	// Output:
	// harbour 55
	// election 40
}
