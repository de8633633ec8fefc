package storage

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

type contents map[string][]byte

func open(t testing.TB, dir string, opts Options) *Store {
	t.Helper()
	s, err := Open(dir, opts)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func noise(seed byte, size int) []byte {
	b := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

// commit takes nil as a deletion.
func commit(s *Store, changes contents) error {
	b := s.Batch()
	for key, value := range changes {
		if value == nil {
			b.Delete(key)
		} else {
			b.Put(key, value)
		}
	}
	return b.Commit()
}

func (c contents) with(changes contents) contents {
	next := contents{}
	maps.Copy(next, c)
	maps.Copy(next, changes)
	maps.DeleteFunc(next, func(_ string, value []byte) bool { return value == nil })
	return next
}

func (c contents) equal(other contents) bool { return maps.EqualFunc(c, other, bytes.Equal) }

func read(t testing.TB, r Reader) contents {
	t.Helper()
	all := contents{}
	must(t, r.Scan("", "", func(key string, value []byte) error {
		all[key] = value
		return nil
	}))
	return all
}

func TestRandomHistoryEqualsAMap(t *testing.T) {
	keys := []string{"", "a", "a\x00", "a\x00\x00\x00\x00", "a\xff", "ab", "b", "e", "p", "\xff\xff"}
	sizes := []int{0, 1, inlineSize, inlineSize + 1, 1 << 20}
	for _, dir := range []string{"", t.TempDir()} {
		rng := rand.New(rand.NewPCG(1, 2))
		pick := func() string { return keys[rng.IntN(len(keys))] }
		s, want := open(t, dir, Options{}), contents{}
		for step := range 80 {
			changes := contents{pick(): nil}
			for range 3 {
				changes[pick()] = noise(byte(step), sizes[rng.IntN(len(sizes))])
			}
			must(t, commit(s, changes))
			want = want.with(changes)
			if dir != "" && step%20 == 0 {
				must(t, s.Close())
				s = open(t, dir, Options{})
			}
			key, from, to := pick(), pick(), pick()
			got, err := s.Get(key)
			if err != nil || !bytes.Equal(got, want[key]) || (got == nil) != (want[key] == nil) {
				t.Fatalf("step %d: Get(%q) gives %d bytes and %v, want %d", step, key, len(got), err, len(want[key]))
			}
			var scanned []string
			must(t, s.Scan(from, to, func(key string, _ []byte) error {
				scanned = append(scanned, key)
				return nil
			}))
			inRange := slices.DeleteFunc(slices.Sorted(maps.Keys(want)), func(k string) bool { return k < from || to != "" && k >= to })
			if !slices.Equal(scanned, inRange) {
				t.Fatalf("step %d: Scan(%q, %q) = %q, want %q", step, from, to, scanned, inRange)
			}
		}
		if !read(t, s).equal(want) {
			t.Error("the values differ at the end")
		}
	}
}

func TestReadersSeeWholeCommits(t *testing.T) {
	s := open(t, "", Options{})
	var readers sync.WaitGroup
	readers.Go(func() {
		for {
			snapshot := s.Snapshot()
			a, errA := snapshot.Get("a")
			z, errZ := snapshot.Get("z")
			snapshot.Close()
			if err := errors.Join(errA, errZ); err != nil {
				if !errors.Is(err, errClosed) {
					t.Error(err)
				}
				return
			}
			if !bytes.Equal(a, z) {
				t.Error("a snapshot has parts of two commits")
				return
			}
		}
	})
	for i := range 50 {
		value := noise(byte(i), inlineSize+1)
		must(t, commit(s, contents{"a": value, "z": value}))
	}
	must(t, s.Close())
	readers.Wait()
}

// diskUse leaves out Badger's logs, which are sparse and of a fixed size.
func diskUse(t *testing.T, dir string) (bytes int64) {
	tables, _ := filepath.Glob(filepath.Join(dir, dbName, "*.sst"))
	files, _ := filepath.Glob(filepath.Join(dir, blobsName, "*"))
	for _, path := range append(tables, files...) {
		info, err := os.Stat(path)
		if err == nil {
			bytes += info.Size()
		} else if !errors.Is(err, os.ErrNotExist) {
			t.Fatal(err)
		}
	}
	return bytes
}

// Keys are never used again, and their deletions lie beside a busy key.
func TestDiskLevelsOffAndSnapshotsOutliveCompaction(t *testing.T) {
	if testing.Short() {
		t.Skip("writes 300 MiB")
	}
	const live, total, perCommit = 4, 100, 256 // 2 MiB of short values and 1 MiB of long to a commit
	dir := t.TempDir()
	s, short, long := open(t, dir, Options{}), noise(1, inlineSize), noise(2, 1<<20)
	var snapshot *Snapshot
	var pinned contents
	least := int64(math.MaxInt64)
	for i := range total {
		changes := contents{"busy": noise(byte(i), 10), fmt.Sprint("long/", i): long, fmt.Sprint("long/", i-live): nil}
		for j := range perCommit {
			changes[fmt.Sprintf("short/%03d/%d", i, j)], changes[fmt.Sprintf("short/%03d/%d", i-live, j)] = short, nil
		}
		must(t, commit(s, changes))
		switch {
		case i == 2:
			snapshot, pinned = s.Snapshot(), read(t, s)
		case i == 30:
			if !read(t, snapshot).equal(pinned) {
				t.Fatal("the snapshot has changed")
			}
			snapshot.Close()
		case i > 80:
			least = min(least, diskUse(t, dir))
		}
	}
	t.Logf("%d MiB on disk for %d MiB live, after %d MiB", least>>20, 3*live, 3*total)
	if least > 100<<20 { // Badger lets 15 flushed buffers await compaction
		t.Errorf("the state takes %d MiB", least>>20)
	}
	if files, _ := os.ReadDir(filepath.Join(dir, blobsName)); len(files) != live || s.Size() < live<<20 {
		t.Errorf("%d blobs in %d bytes, want %d", len(files), s.Size(), live)
	}
}

func TestSecondOpenIsRefused(t *testing.T) {
	dir := t.TempDir()
	first := open(t, dir, Options{})
	if _, err := Open(dir, Options{}); !errors.Is(err, ErrLocked) {
		t.Fatalf("got %v", err)
	}
	must(t, first.Close())
	open(t, dir, Options{})
}

func TestOtherFilesAreNotTakenOver(t *testing.T) {
	dir := t.TempDir()
	must(t, os.Mkdir(filepath.Join(dir, "lost+found"), 0o700))
	must(t, os.WriteFile(filepath.Join(dir, "notes.txt"), nil, 0o600))
	if _, err := Open(dir, Options{}); err == nil || !strings.Contains(err.Error(), "notes.txt") {
		t.Fatalf("got %v", err)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 2 {
		t.Errorf("the directory now holds %v", entries)
	}
	must(t, os.Remove(filepath.Join(dir, "notes.txt")))
	open(t, dir, Options{})
}

func TestReaderCreatesNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "state")
	if _, err := Open(dir, Options{MustExist: true}); !errors.Is(err, ErrNoState) {
		t.Fatalf("got %v", err)
	}
	if _, err := os.Stat(dir); err == nil {
		t.Error("the directory was created")
	}
}

func TestNewerFormatIsRefusedWithAdvice(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, headName), fmt.Appendf(nil, stateLine+"something new\n", format+1), 0o600))
	if _, err := Open(dir, Options{}); err == nil || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "upgrade danf") {
		t.Fatalf("got %v", err)
	}
}

func TestNearlyFullDiskStopsCleanly(t *testing.T) {
	dir := t.TempDir()
	s, before := open(t, dir, Options{}), contents{"a": []byte("1")}
	must(t, commit(s, before))
	s.dir.freeSpace = func(string) (uint64, error) { return defaultMinFree - 1, nil }
	if err := commit(s, contents{"a": []byte("2")}); !errors.Is(err, ErrDiskFull) {
		t.Fatalf("commit: %v", err)
	}
	must(t, s.Close())
	if _, err := Open(dir, Options{MinFree: 1 << 62}); !errors.Is(err, ErrDiskFull) {
		t.Fatalf("open: %v", err)
	}
	if !read(t, open(t, dir, Options{})).equal(before) {
		t.Error("the state has changed")
	}
}

func TestClosingOnAFullDiskWritesNothing(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir, Options{})
	must(t, commit(s, contents{"a": {}}))
	s.dir.freeSpace = func(string) (uint64, error) { return 0, nil }
	if err := s.Close(); !errors.Is(err, ErrDiskFull) || diskUse(t, dir) > 0 {
		t.Errorf("got %v, and %d bytes of tables", err, diskUse(t, dir))
	}
	if _, err := Open(dir, Options{}); !errors.Is(err, ErrLocked) {
		t.Errorf("Badger still runs, and a second open gives %v", err)
	}
	must(t, errors.Join(s.db.Close(), s.dir.lock.Close()))
}

// BenchmarkSlidingBlocks commits 4 MiB of new blocks and deletes as many old ones,
// with 400 MiB live.
func BenchmarkSlidingBlocks(b *testing.B) {
	s, block := open(b, b.TempDir(), Options{}), noise(1, 512<<10)
	b.SetBytes(8 * int64(len(block)))
	for i := 0; b.Loop(); {
		changes := contents{"a": block[:100], "z": block[:100]}
		for range 8 {
			changes[fmt.Sprintf("block/%08d", i)], changes[fmt.Sprintf("block/%08d", i-800)] = block, nil
			i++
		}
		must(b, commit(s, changes))
	}
	b.ReportMetric(float64(s.Size()>>20), "disk-MiB")
}

func TestLongValuesShareAFileUntilTheLastHasGone(t *testing.T) {
	dir := t.TempDir()
	s, want := open(t, dir, Options{}), contents{}
	expect := func(files int, changes contents) {
		t.Helper()
		must(t, commit(s, changes))
		for key, value := range changes {
			if want[key] = value; value == nil {
				delete(want, key)
			}
		}
		if got, _ := os.ReadDir(filepath.Join(dir, blobsName)); len(got) != files || !read(t, s).equal(want) {
			t.Fatalf("%d files, want %d; or the values differ", len(got), files)
		}
	}
	third := packSize / 3
	expect(3, contents{"a/1": noise(1, third), "a/2": noise(2, third), "a/3": noise(3, third), "a/4": noise(4, third), "b/1": noise(5, third)})
	expect(3, contents{"a/1": nil, "a/3": nil})
	if s.Size() < 5*int64(third) {
		t.Errorf("the size is %d, though no file has gone", s.Size())
	}
	must(t, s.Close())
	s = open(t, dir, Options{}) // which must count the files' blobs again
	expect(4, contents{"a/5": noise(6, third)})
	expect(3, contents{"a/2": []byte("short")})
	expect(0, contents{"a/4": nil, "a/5": nil, "b/1": nil})
}
