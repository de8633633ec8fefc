package storage

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

var errInjected = errors.New("injected fault")

// failAt fails write number n, counting from 0.
func failAt(n int) func() error {
	return func() error {
		if n--; n == -1 {
			return errInjected
		}
		return nil
	}
}

func TestEachWriteFailsInTurn(t *testing.T) {
	history := []contents{
		{"kept": noise(1, 10), "shrinks": noise(2, 2*inlineSize), "goes": noise(3, inlineSize+1)},
		{"shrinks": noise(4, 10), "goes": nil, "comes": noise(5, inlineSize+1)},
	}
	for n := 0; ; n++ {
		dir := t.TempDir()
		var before, after contents
		s, err := Open(dir, Options{Fault: failAt(n)})
		if err == nil {
			for i := 0; i < len(history) && err == nil; i++ {
				before, after = after, after.with(history[i])
				err = commit(s, history[i])
			}
			if err != nil && (commit(s, contents{"more": {}}) == nil || !read(t, s).equal(before)) {
				t.Fatalf("write %d: the store went on from a failed commit", n)
			}
			must(t, s.Close())
		}
		if err == nil {
			t.Logf("failed %d writes", n)
			return
		} else if !errors.Is(err, errInjected) {
			t.Fatal(err)
		}

		if s, err := Open(dir, Options{Fault: failAt(n % 4)}); err == nil { // recovery fails too
			must(t, s.Close())
		}
		// Leftovers would show once a commit has taken their number.
		s = open(t, dir, Options{})
		later := contents{"later": {}}
		must(t, commit(s, later))
		must(t, s.Close())
		s = open(t, dir, Options{})
		if got := read(t, s); !got.equal(before.with(later)) && !got.equal(after.with(later)) {
			t.Fatalf("write %d: the state has part of a commit", n)
		}
		must(t, s.Close())
	}
}

func TestCommitLargerThanTheWriteBuffersIsAtomic(t *testing.T) {
	dir := t.TempDir()
	changes := contents{"huge": noise(1, 30<<20)}
	for i := range 20_000 {
		changes[fmt.Sprint("small/", i)] = []byte("x")
	}
	s := open(t, dir, Options{Fault: failAt(len(changes))})
	if err := commit(s, changes); !errors.Is(err, errInjected) {
		t.Fatalf("got %v", err)
	}
	must(t, s.Close())
	s = open(t, dir, Options{})
	if got := read(t, s); len(got) != 0 {
		t.Fatalf("%d values are left", len(got))
	}
	must(t, commit(s, changes))
	must(t, s.Close())
	if !read(t, open(t, dir, Options{})).equal(changes) {
		t.Error("the values differ")
	}
}

// crashed returns a copy of a directory that is in use, which is what a crash
// leaves, with values both in a table and in the log.
func crashed(t *testing.T) (string, contents) {
	dir, image := t.TempDir(), t.TempDir()
	first, second := contents{"a": noise(1, 5000), "b": noise(2, 50), "long": noise(5, 2*inlineSize)}, contents{"b": noise(3, 50), "c": noise(4, 5000)}
	s := open(t, dir, Options{})
	must(t, commit(s, first))
	must(t, s.Close())
	must(t, commit(open(t, dir, Options{}), second))
	must(t, os.CopyFS(image, os.DirFS(dir)))
	logs, _ := filepath.Glob(filepath.Join(image, dbName, "*.mem"))
	for _, log := range logs {
		must(t, os.Truncate(log, 5500)) // the rest is zeros
	}
	return image, first.with(second)
}

func TestDamageIsReportedOrHarmless(t *testing.T) {
	image, want := crashed(t)
	damages := map[string]func(b []byte) []byte{
		"removed": func([]byte) []byte { return nil },
		"emptied": func([]byte) []byte { return []byte{} },
		"halved":  func(b []byte) []byte { return b[:len(b)/2] },
		"middle":  func(b []byte) []byte { b[len(b)/2] ^= 0x40; return b },
		"footer":  func(b []byte) []byte { b[len(b)-3] ^= 0x40; return b },
	}
	for pattern, holdsState := range map[string]bool{
		headName: true, blobsName + "/*": true, dbName + "/*.sst": true, dbName + "/*.mem": true, dbName + "/MANIFEST": true, dbName + "/KEYREGISTRY": false,
	} {
		for name, damage := range damages {
			dir := t.TempDir()
			must(t, os.CopyFS(dir, os.DirFS(image)))
			paths, _ := filepath.Glob(filepath.Join(dir, pattern))
			b, err := os.ReadFile(paths[0])
			must(t, err)
			must(t, os.Remove(paths[0]))
			if b = damage(b); b != nil {
				must(t, os.WriteFile(paths[0], b, 0o600))
			}
			for range 2 { // the first attempt must not hide anything from the second
				s, err := Open(dir, Options{})
				if err == nil {
					if !read(t, s).equal(want) || holdsState && name != "footer" {
						t.Errorf("%s %s: not reported", pattern, name)
					}
					must(t, s.Close())
				} else if !errors.Is(err, ErrDamaged) {
					t.Errorf("%s %s: %v", pattern, name, err)
				}
			}
		}
	}
}

func TestCrashWhileALogIsCreated(t *testing.T) {
	dir, want := crashed(t)
	for _, name := range []string{"00009.mem", "000009.vlog"} {
		must(t, os.WriteFile(filepath.Join(dir, dbName, name), nil, 0o600))
	}
	if !read(t, open(t, dir, Options{})).equal(want) {
		t.Error("the values differ")
	}
}

func TestBackupAndRestore(t *testing.T) {
	s, want := open(t, "", Options{}), contents{"": {}, "a": noise(1, 3*inlineSize), "b": noise(2, 7)}
	must(t, commit(s, want))
	snapshot := s.Snapshot()
	defer snapshot.Close()
	must(t, commit(s, contents{"a": nil}))
	var backup bytes.Buffer
	must(t, snapshot.Backup(&backup))
	whole := backup.Bytes()
	changed := bytes.Clone(whole)
	changed[len(changed)/2]++

	dir := t.TempDir()
	for _, bad := range [][]byte{nil, []byte("some text"), whole[:len(whole)/2], whole[:len(whole)-1], changed} {
		if CheckBackup(bytes.NewReader(bad)) == nil || Restore(dir, bytes.NewReader(bad)) == nil {
			t.Fatalf("a bad backup of %d bytes was taken", len(bad))
		}
		if _, err := Open(dir, Options{MustExist: true}); !errors.Is(err, ErrNoState) {
			t.Fatalf("after a failed restore: %v", err)
		}
	}
	must(t, CheckBackup(bytes.NewReader(whole)))
	must(t, Restore(dir, bytes.NewReader(whole)))
	if Restore(dir, bytes.NewReader(whole)) == nil {
		t.Error("existing state was overwritten")
	}
	if !read(t, open(t, dir, Options{})).equal(want) {
		t.Error("the values differ")
	}
}
