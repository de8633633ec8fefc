package cluster

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"danf/internal/kafka/group"
)

// A claim is what a member tells the group as it joins.
type claim struct {
	Settings map[string]string
	Of       int // shards in all
	URL      string
	Shards   []int // that it holds, the longest held first
	Stored   []int // that it has on disk
	// Epoch is above 0 while it coordinates.
	Epoch int64
	// Seed says that it has a state from a restore, which is to replace the group's.
	Seed bool
}

// A role is what the group tells a member.
type role struct {
	Coordinates bool
	Shards      []int
	URL         string   // the coordinator's
	Disagrees   []string // in these ways, and so must leave
}

type claimant struct {
	id string
	claim
}

// assign shares out the roles. Each stays with its holder where it can, since moving one costs a restore.
func assign(claims map[string]claim) map[string]role {
	var members []claimant
	for _, id := range slices.Sorted(maps.Keys(claims)) {
		members = append(members, claimant{id, claims[id]})
	}
	coordinator, roles := elect(members), map[string]role{}
	var holders []claimant
	for _, m := range members {
		roles[m.id] = role{Coordinates: m.id == coordinator.id, URL: coordinator.URL, Disagrees: differences(m.Settings, coordinator.Settings)}
		if len(roles[m.id].Disagrees) == 0 && m.id != coordinator.id {
			holders = append(holders, m)
		}
	}
	slices.SortStableFunc(holders, func(a, b claimant) int { return len(b.Shards) - len(a.Shards) })
	if len(holders) < coordinator.Of {
		holders = append(holders, coordinator) // last, so that its share is the smallest
	}
	for i, held := range deal(holders, coordinator.Of) {
		r := roles[holders[i].id]
		r.Shards = held
		roles[holders[i].id] = r
	}
	return roles
}

// elect chooses the coordinator, whose settings are then the group's: the one in office, or else
// one that most agree with. Among those that agree with it, a member with a seed goes first.
func elect(members []claimant) claimant {
	agreeing := func(m claimant) (with []claimant) {
		return slices.DeleteFunc(slices.Clone(members), func(o claimant) bool { return !maps.Equal(m.Settings, o.Settings) })
	}
	best := slices.MaxFunc(members, func(a, b claimant) int {
		return cmp.Or(cmp.Compare(a.Epoch, b.Epoch), cmp.Compare(holding(agreeing(a)), holding(agreeing(b))), len(agreeing(a))-len(agreeing(b)),
			len(b.Shards)-len(a.Shards), len(b.Stored)-len(a.Stored))
	})
	for _, m := range agreeing(best) {
		if m.Seed && !best.Seed {
			return m
		}
	}
	return best
}

func holding(members []claimant) (shards int) {
	for _, m := range members {
		shards += len(m.Shards)
	}
	return shards
}

// deal returns the shards of each holder. The first get any that are over.
func deal(holders []claimant, shards int) [][]int {
	share := func(i int) int { return (shards + len(holders) - 1 - i) / len(holders) }
	dealt, free := make([][]int, len(holders)), group.UpTo(shards)
	give := func(i int, wished []int) {
		for _, s := range wished {
			if at := slices.Index(free, s); at >= 0 && len(dealt[i]) < share(i) {
				dealt[i], free = append(dealt[i], s), slices.Delete(free, at, at+1)
			}
		}
	}
	for i, h := range holders {
		give(i, h.Shards)
	}
	for i, h := range holders {
		give(i, h.Stored)
	}
	for i := range holders {
		give(i, slices.Clone(free))
	}
	return dealt
}

// differences names the settings in which a member differs from its group. One that only either
// knows of is from another version.
func differences(own, group map[string]string) (all []string) {
	for _, name := range slices.Sorted(maps.Keys(own)) {
		if other, known := group[name]; known && own[name] != other {
			all = append(all, fmt.Sprintf("--%s is %.200s here and %.200s in the group", name, own[name], other))
		}
	}
	return all
}

// assignments is [assign] on the wire. Every member speaks the same protocol, so its JSON is whole.
func assignments(encoded map[string][]byte, name string) map[string]group.Assignment {
	claims, all := map[string]claim{}, map[string]group.Assignment{}
	for id, data := range encoded {
		var c claim
		_ = json.Unmarshal(data, &c)
		claims[id] = c
	}
	for id, r := range assign(claims) {
		data, _ := json.Marshal(r)
		all[id] = group.Assignment{Role: data, Partitions: map[string][]int{ordersTopic(name, claims[id].Of): r.Shards}}
	}
	return all
}
