package shardtest

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"sync"

	"danf/internal/stream/archive"
)

// Depot is an [archive.Depot] in memory, with one keeper for all shards.
type Depot struct {
	mu       sync.Mutex
	deposits [][]byte
	keeper   *archive.Keeper
}

// Deposit implements [archive.Vault].
func (d *Depot) Deposit(_ context.Context, pieces ...[]byte) (archive.Ticket, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.deposits = append(d.deposits, slices.Concat(pieces...))
	return archive.Ticket(strconv.Itoa(len(d.deposits) - 1)), nil
}

// Fetch implements [archive.Vault].
func (d *Depot) Fetch(_ context.Context, t archive.Ticket) ([]byte, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	i, err := strconv.Atoi(string(t))
	if err != nil || i >= len(d.deposits) {
		return nil, errors.Join(archive.ErrGone, err)
	}
	return d.deposits[i], nil
}

// Consult implements [archive.Depot].
func (d *Depot) Consult(ctx context.Context, _ archive.Ticket, request []byte) (_ []byte, err error) {
	d.mu.Lock()
	if d.keeper == nil {
		d.keeper, err = archive.OpenKeeper("", d)
	}
	keeper := d.keeper
	d.mu.Unlock()
	if err != nil {
		return nil, err
	}
	return keeper.Answer(ctx, request)
}

// Wipe makes the keeper lose all that it holds. No call may be under way.
func (d *Depot) Wipe() error {
	if keeper := d.keeper; keeper != nil {
		d.keeper = nil
		return keeper.Close()
	}
	return nil
}
