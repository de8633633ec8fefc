package topk_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"danf/topk"
)

func TestSelectAgreesWithASort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		items, k := rapid.SliceOf(rapid.IntRange(-20, 20)).Draw(t, "items"), rapid.IntRange(0, 30).Draw(t, "k")
		want := slices.Sorted(slices.Values(items))
		if got := topk.Select(slices.Values(items), k, cmp.Compare); !slices.Equal(got, want[:min(k, len(want))]) {
			t.Fatalf("selected %v from %v", got, want)
		}
	})
}

func ExampleBest() {
	scores := map[string]float64{"ferry": 40, "harbour": 55, "election": 40, "weather": 25}
	fmt.Println(topk.Best(maps.All(scores), 2, cmp.Compare))
	// Output: [harbour election]
}
