package archive

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"danf/internal/stream/match"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
)

// cellar is a depot with one keeper, which counts what that fetches.
type cellar struct {
	*Keeper
	deposits map[Ticket][]byte
	fetched  int
}

func (c *cellar) Deposit(_ context.Context, pieces ...[]byte) (Ticket, error) {
	t := Ticket(fmt.Sprint(len(c.deposits)))
	c.deposits[t] = slices.Concat(pieces...)
	return t, nil
}

func (c *cellar) Fetch(_ context.Context, t Ticket) ([]byte, error) {
	if c.deposits[t] == nil {
		return nil, ErrGone
	}
	c.fetched++
	return c.deposits[t], nil
}

func (c *cellar) Consult(ctx context.Context, _ Ticket, request []byte) ([]byte, error) {
	return c.Answer(ctx, request)
}

const parcelRecords = 600

// newCellar has a keeper in dir that has sealed three parcels.
func newCellar(t *testing.T, dir string) (c *cellar, parcels []*parcel) {
	c, random := &cellar{deposits: map[Ticket][]byte{}}, rand.New(rand.NewPCG(1, 0))
	c.Keeper = must(OpenKeeper(dir, c))
	t.Cleanup(func() { c.Close() })
	for range 3 {
		var some tail
		for i := range parcelRecords {
			e := window.NewEntry(new(invent(random, i, start)), new(terms.Rules), false)
			some.add(func(dst []byte) []byte { return appendDocument(dst, e) })
		}
		parcels = append(parcels, must(dispatch(c, some.runs)).parcel)
	}
	c.fetched = 0
	return c, parcels
}

func TestAKeeperComesToHoldWhatIsWanted(t *testing.T) {
	dir := t.TempDir()
	c, parcels := newCellar(t, dir)
	all, three := []Ticket{parcels[0].ofRecords, parcels[1].ofRecords, "gone", parcels[2].ofRecords}, c.Bytes()
	c.Close()
	c.Keeper = must(OpenKeeper(dir, c))
	if must(c.Tend(t.Context(), nil, time.Now().Add(-time.Minute))); c.Bytes() != three {
		t.Errorf("it keeps %d bytes of %d that are too new to go", c.Bytes(), three)
	}
	if must(c.Tend(t.Context(), all[:1], time.Now())); c.Bytes() == 0 || c.Bytes() > three/2 || c.fetched > 0 {
		t.Errorf("one of three takes %d bytes of %d, after %d fetches", c.Bytes(), three, c.fetched)
	}
	for _, want := range []int{2, 0, 0} {
		if lacking := must(c.Tend(t.Context(), all, time.Now())); lacking != want {
			t.Errorf("it lacks %d, want %d", lacking, want)
		}
	}
	if c.Bytes() != three || c.fetched != 2 {
		t.Errorf("it has %d bytes of %d, after %d fetches", c.Bytes(), three, c.fetched)
	}
}

func TestAKeeperMendsItsDisk(t *testing.T) {
	for _, reopened := range []bool{false, true} {
		dir := t.TempDir()
		c, parcels := newCellar(t, dir)
		files := must(filepath.Glob(filepath.Join(dir, "danf.blobs", "*")))
		for _, file := range files {
			must(0, os.WriteFile(file, make([]byte, must(os.Stat(file)).Size()), 0o600))
		}
		if reopened {
			c.Close()
			c.Keeper = must(OpenKeeper(dir, c))
		}
		found := must(parcels[1].find(t.Context(), searchFor(match.All())))
		if got := found.Rows.at(parcelRecords - 1).key(); got != window.Key(fmt.Sprint("id-", parcelRecords-1)) || c.fetched != 1 {
			t.Errorf("with %d files spoilt: the last key is %x, after %d fetches", len(files), got, c.fetched)
		}
	}
}
