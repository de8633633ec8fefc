package cluster

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

func TestRolesStayWhereTheyCan(t *testing.T) {
	holds := func(shards ...int) claim { return claim{Shards: shards} }
	other := map[string]string{"window": "2d"}
	for name, c := range map[string]struct {
		claims []claim // of the members a, b and so on
		want   string  // a star marks the coordinator
	}{
		"alone":                      {[]claim{{}}, "*[0 1 2 3]"},
		"a second takes half":        {[]claim{{Epoch: 1, Shards: []int{0, 1, 2, 3}}, {}}, "*[0 1] [2 3]"},
		"the coordinator has least":  {[]claim{{}, {Epoch: 1, Shards: []int{0, 1}}, holds(2, 3)}, "[1] *[0] [2 3]"},
		"and none if it can":         {[]claim{holds(3), holds(1), {Epoch: 1, Shards: []int{0}}, holds(2), {}}, "[3] [1] *[] [2] [0]"},
		"a spare member takes over":  {[]claim{holds(3), holds(1), {}, holds(2), holds(0)}, "[3] [1] *[] [2] [0]"},
		"a newcomer moves nothing":   {[]claim{{}, holds(3), holds(1), {Epoch: 1}, holds(2), holds(0)}, "[] [3] [1] *[] [2] [0]"},
		"each gets back its disk's":  {[]claim{{Stored: []int{2}}, {Stored: []int{0}}, {}, {Stored: []int{3}}, {Stored: []int{1}}}, "[2] [0] *[] [3] [1]"},
		"the latest shard goes back": {[]claim{{Epoch: 1}, holds(3, 1), holds(0), holds(2), {Stored: []int{1}}}, "*[] [3] [0] [2] [1]"},
		"a woken member stands down": {[]claim{{Epoch: 4, Shards: []int{0, 1}}, {Epoch: 9, Shards: []int{0, 1, 2, 3}}}, "[0 1] *[2 3]"},
		"a seed takes over":          {[]claim{{Epoch: 4, Shards: []int{0, 1, 2, 3}}, {Seed: true}}, "[0 1] *[2 3]"},
		"the fewer are refused":      {[]claim{{Settings: other}, {}, {}}, "[][--window is 2d here and 1d in the group] *[2 3] [0 1]"},
		"but not those in office":    {[]claim{{Settings: other, Epoch: 1}, {Seed: true}}, "*[0 1 2 3] [][--window is 1d here and 2d in the group]"},
	} {
		claims := map[string]claim{}
		for i, claim := range c.claims {
			if claim.Of = 4; claim.Settings == nil {
				claim.Settings = map[string]string{"window": "1d"}
			}
			claims[string(rune('a'+i))] = claim
		}
		var got []string
		roles := assign(claims)
		for _, id := range slices.Sorted(maps.Keys(roles)) {
			r := roles[id]
			text := map[bool]string{true: "*"}[r.Coordinates] + fmt.Sprint(r.Shards)
			if r.Disagrees != nil {
				text += fmt.Sprint(r.Disagrees)
			}
			got = append(got, text)
		}
		if got := strings.Join(got, " "); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
