package cluster

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"danf/internal/base/disk"
	"danf/storage"
)

// A member's directory holds nothing that must last, except a seed until it is planted.
const (
	noteName    = "danf.member" // a [note], as JSON
	lockName    = "danf.lock"
	seedName    = "seed"        // a state from a restore
	copyName    = "coordinator" // the coordinator's copy of the group's state
	archiveName = "archive"     // the segments of its shards
)

type note struct {
	// Member is its id in the group, for the next start to give up.
	Member string `json:"member,omitempty"`
	Seed   uint64 `json:"seed,omitempty"`
	// Shards are those whose segments it has, for the next start to ask for.
	Shards []int `json:"shards,omitempty"`
}

// Home is a member's directory.
type Home struct {
	dir  string
	lock *os.File
	note note
}

// IsHome reports whether a directory is a member's, or lies in one.
func IsHome(dir string) (home string, is bool) {
	for _, home := range []string{dir, filepath.Join(dir, "..")} {
		if _, err := os.Stat(filepath.Join(home, noteName)); err == nil && dir != "" {
			return home, true
		}
	}
	return "", false
}

// OpenHome locks a member's directory, which it makes of one that is missing or empty.
func OpenHome(dir string) (*Home, error) {
	h := &Home{dir: dir}
	if err := h.open(); err != nil {
		return nil, fmt.Errorf("open state %s: %w", dir, errors.Join(err, h.Close()))
	}
	return h, nil
}

func (h *Home) open() error {
	if err := os.MkdirAll(h.dir, 0o750); err != nil {
		return err
	}
	text, err := os.ReadFile(h.path(noteName))
	if errors.Is(err, fs.ErrNotExist) {
		text, err = []byte("{}"), h.checkEmpty()
	}
	if err != nil {
		return err
	}
	if err := json.Unmarshal(text, &h.note); err != nil {
		return fmt.Errorf("%s is damaged; give a new or empty directory: %w", noteName, err)
	}
	if h.lock, err = disk.Lock(h.path(lockName)); err != nil {
		return err
	}
	return h.save()
}

func (h *Home) checkEmpty() error {
	entries, err := os.ReadDir(h.dir)
	for _, e := range entries {
		switch name := e.Name(); {
		case name == "lost+found", name == lockName, strings.HasPrefix(name, "."), strings.HasPrefix(name, noteName):
		case strings.HasPrefix(name, "danf."):
			return errors.New(`it holds the state of one process; to carry that to shards, run "danf backup" on it, and "danf restore --shards" into a new directory`)
		default:
			return fmt.Errorf("the directory holds other files, such as %q; give a new or empty one", name)
		}
	}
	return err
}

func (h *Home) path(name string) string { return filepath.Join(h.dir, name) }

func (h *Home) save() error {
	text, _ := json.Marshal(h.note) // it holds only text and numbers
	return disk.Replace(h.path(noteName), append(text, '\n'))
}

func (h *Home) dropSeed() error {
	h.note.Seed = 0
	if err := h.save(); err != nil {
		return err
	}
	return os.RemoveAll(h.path(seedName))
}

// Close releases the directory.
func (h *Home) Close() error {
	if h.lock == nil {
		return nil
	}
	return h.lock.Close()
}

// Restore makes a member's directory from a backup. When that member starts, the backup replaces
// its group's state.
func Restore(dir string, backup io.Reader) error {
	h, err := OpenHome(dir)
	if err != nil {
		return err
	}
	if h.note.Seed != 0 {
		return errors.Join(fmt.Errorf("%s holds a restored state already; restore into a new directory", dir), h.Close())
	}
	if err = os.RemoveAll(h.path(seedName)); err == nil { // of a restore that was cut short
		err = storage.Restore(h.path(seedName), backup)
	}
	if err == nil {
		h.note.Seed = rand.Uint64() | 1
		err = h.save()
	}
	return errors.Join(err, h.Close())
}
