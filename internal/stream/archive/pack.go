package archive

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"danf/storage"
)

// Pack gives put each value of one process's state, but with parcels for its segments.
func Pack(ctx context.Context, state storage.Reader, to Vault, put func(key string, value []byte) error) error {
	segments, err := loadSegments(state, nil)
	for i := 0; i < len(segments) && err == nil; i++ {
		err = segments[i].in(state).pack(ctx, to, put)
	}
	if err != nil {
		return err
	}
	const valuesFrom, valuesEnd = Prefix + "0", Prefix + "1" // no stream has 2⁶⁰ records
	if err := state.Scan("", valuesFrom, put); err != nil {
		return err
	}
	return state.Scan(valuesEnd, "", put)
}

func (s *stored) pack(ctx context.Context, to Vault, put func(key string, value []byte) error) error {
	var t tail
	all := make([]int, s.segment.records)
	for i := range all {
		all[i] = i
	}
	err := s.records(ctx, all, func(data []byte) { t.add(func(dst []byte) []byte { return append(dst, data...) }) })
	keys, keysErr := s.value(keysName)
	if err := errors.Join(err, keysErr); err != nil {
		return err
	}
	for name, pieces := range map[string][][]byte{parcelName: wrap(t.runs), parcelKeysName: {keys}} {
		ticket, err := to.Deposit(ctx, pieces...)
		if err == nil {
			err = put(s.key(name), []byte(ticket))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Unpack undoes [Pack] for one value: it gives put those, in order, that one process has in its place.
func Unpack(ctx context.Context, from Vault, key string, value []byte, put func(key string, value []byte) error) error {
	if !HoldsTicket(key) {
		return put(key, value)
	}
	if !HoldsParcel(key) {
		return nil
	}
	s, err := unwrap(ctx, from, Ticket(value), 0)
	if err != nil {
		return fmt.Errorf("read %q: %w", key, err)
	}
	values := *s.unsaved.Load()
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if err := put(strings.TrimSuffix(key, parcelName)+name, values[name]); err != nil {
			return err
		}
	}
	return nil
}
