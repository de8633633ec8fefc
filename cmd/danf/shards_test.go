//go:build unix

package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"danf/internal/kafka/kafkatest"
)

var faultRounds = flag.Int("rounds", 8, "rounds of faults that a sharded group is put through")

// coordinator waits for one of the members to run the service, and returns its index.
func (s *site) coordinator(members []*process) (i int) {
	s.t.Helper()
	s.Eventually("a coordinator", func() bool {
		i = slices.IndexFunc(members, func(m *process) bool { return m.metric("danf_coordinator") == 1 && m.metric("danf_publisher") == 1 })
		return i >= 0
	})
	return i
}

// readings returns what a reader learns of the window, the history and the archive.
func (s *site) readings(where ...string) (lines []string) {
	for _, command := range [][]string{
		{"top", "-k", "30"}, {"top", "--by", "rising"}, {"top", "--by", "reach", "--kind", "person"}, {"top", "--at", "2025-03-04"}, {"articles", "NOT nothing", "-k", "0"},
	} {
		lines = append(lines, s.danf(nil, append(command, where...)...)...)
	}
	return lines
}

// smallArchive has a segment for every few hundred documents, and room for about two thousand.
const smallArchive = "--archive-size=768KiB"

// expectAnswers compares those of a group or a state with a replay's.
func (s *site) expectAnswers(docs []string, where ...string) {
	s.t.Helper()
	state := filepath.Join(s.t.TempDir(), "replayed")
	s.danf(docs, "replay", "-", "--state", state, smallArchive)
	want, got := s.readings("--state", state), s.readings(where...)
	for i := range min(len(want), len(got)) {
		if want[i] != got[i] {
			s.t.Fatalf("%s gives\n%s\nwant\n%s", where, got[i], want[i])
		}
	}
	if len(got) != len(want) || len(want) < min(len(docs), 1500) {
		s.t.Fatalf("%s gives %d lines, want %d for %d documents", where, len(got), len(want), len(docs))
	}
}

func (s *site) expectRefusal(text string, args ...string) {
	s.t.Helper()
	if out, err := exec.Command("danf", args...).CombinedOutput(); err == nil || !strings.Contains(string(out), text) {
		s.t.Errorf("danf %s: got %v and %s, want %q", args, err, out, text)
	}
}

func TestShardedGroupGivesTheResultsOfOneProcess(t *testing.T) {
	t.Parallel()
	s := newSite(t, kafkatest.New(t), 2)
	docs, want := s.generate(6)
	parts, four := s.parts(docs, 3), []string{"--shards", "4", smallArchive}
	home := func() string { return filepath.Join(t.TempDir(), "state") }

	// The first part is one process's, whose state is carried to shards.
	alone, backup, first := s.run(home(), smallArchive), filepath.Join(t.TempDir(), "backup"), home()
	s.send(parts[0])
	alone.settle()
	alone.stop()
	s.launch(alone.state, four...).exit(exitFailed, `"danf restore --shards"`)
	s.danf(nil, "backup", "--state", alone.state, backup)
	s.danf(nil, "restore", backup, "--state", first, "--shards", "4")
	s.launch(first, append(four, "--window", "2d")...).exit(exitFailed, "the restored state cannot become the group's: the state was built with --window")
	members := []*process{s.run(first, four...), s.run(home(), four...), s.run(home(), four...)}
	s.launch(home(), append(four, "--min-mentions", "3")...).exit(exitFailed, `--min-mentions is "3" here and "2" in the group`)
	s.launch(home(), "--shards", "3", smallArchive).exit(exitFailed, `--shards is "3" here and "4" in the group`)
	s.send(parts[1])
	members[s.coordinator(members)].settle()
	held := []float64{members[0].metric("danf_held_shards"), members[1].metric("danf_held_shards"), members[2].metric("danf_held_shards")}
	if held[0] != 1 || held[1]+held[2] != 3 || members[0].metric(`danf_shard_documents{shard="3"}`) < 20 {
		t.Errorf("the members hold %v shards, and the coordinator shows:\n%s", held, members[0].get("/metrics"))
	}
	s.expectAnswers(slices.Concat(parts[:2]...), "--server", members[1].url)
	s.expectRefusal("--server "+members[1].url, "top", "--state", members[1].state)
	s.expectRefusal("holds no whole state", "top", "--state", filepath.Join(first, "coordinator"))

	// The group goes on with another number of shards, and its backup is one process's again.
	for _, m := range members {
		m.signal(syscall.SIGTERM)
	}
	for _, m := range members {
		m.exit(exitDone, "left the group")
	}
	last := s.run(home(), "--shards", "2", smallArchive)
	last.await("the archive to come to its disk unasked", func() bool {
		return last.metric("danf_held_archive_bytes") > 50<<10 && last.metric("danf_lacking_segments") == 0
	})
	s.send(parts[2])
	last.settle()
	if repeats := s.expectAlerts(want); repeats > 0 {
		t.Errorf("%d alerts were repeated", repeats)
	}
	whole := home()
	s.danf(nil, "backup", "--server", last.url, backup)
	s.danf(nil, "restore", backup, "--state", whole)
	s.expectAnswers(docs, "--state", whole)
}

func TestAnAnswerSaysThatAShardIsMissing(t *testing.T) {
	t.Parallel()
	s := newSite(t, kafkatest.New(t), 1)
	args := []string{"--shards", "2", "--session-timeout", "1m"}
	coordinator, other := s.run(t.TempDir(), args...), s.run(t.TempDir(), args...)
	docs, _ := s.generate(1)
	s.send(docs)
	coordinator.settle()
	other.signal(syscall.SIGSTOP)
	s.expectRefusal("it is missing, busy or being restored", "top", "--by", "reach", "--server", coordinator.url)
	other.signal(syscall.SIGCONT)
	coordinator.await("an answer", func() bool { return strings.Contains(coordinator.get("/api/v1/top?by=reach"), `"harmonic"`) })
}

// Each fault comes while the group works on a part of the news.
func TestApacheShardedGroupSurvivesKillsFreezesWipesAndJoins(t *testing.T) {
	t.Parallel()
	broker := kafkatest.Apache(t)
	s := newSite(t, broker.Cluster, 1)
	docs, want := s.generate(4 + *faultRounds/4)
	parts, random := s.parts(docs, *faultRounds+1), rand.New(rand.NewPCG(1, 0))
	start := func(state string) *process {
		return s.run(state, "--shards", "4", "--session-timeout", "6s", smallArchive)
	}
	members := []*process{start(t.TempDir()), start(t.TempDir()), start(t.TempDir())}
	s.send(parts[0])
	faults, tally := []string{"kill", "freeze", "wipe", "join"}, map[string]int{}
	for round, part := range parts[1:] {
		i, fault, role := s.coordinator(members), faults[round/2%len(faults)], "coordinator"
		if round%2 == 1 {
			i, role = (i+1+random.IntN(len(members)-1))%len(members), "shard"
		}
		s.send(part)
		time.Sleep(time.Duration(random.IntN(150)) * time.Millisecond)
		switch victim := members[i]; fault {
		case "kill":
			victim.kill()
			members[i] = start(victim.state)
		case "wipe":
			victim.kill()
			members[i] = start(t.TempDir())
		case "join":
			members[i] = start(t.TempDir())
			victim.signal(syscall.SIGTERM)
			victim.exit(exitDone, "left the group")
		case "freeze":
			victim.signal(syscall.SIGSTOP)
			others := slices.Delete(slices.Clone(members), i, i+1)
			s.Eventually("the others to take its work", func() bool {
				return others[0].metric("danf_held_shards")+others[1].metric("danf_held_shards") == 4
			})
			others[s.coordinator(others)].settle()
			victim.signal(syscall.SIGCONT)
			victim.await("it to stand down", func() bool { return victim.metric("danf_coordinator") == 0 })
		}
		if round%25 == 4 {
			broker.Kill()
			broker.Start()
			tally["broker's restart"]++
		}
		tally[fmt.Sprint(fault, " of a ", role)]++
	}
	repeats := s.expectAlerts(want)
	members[s.coordinator(members)].settle()
	s.expectAnswers(docs, "--server", members[0].url)
	t.Logf("%v: %d alerts, %d repeated", tally, len(want), repeats)
}
