package archive

import (
	"cmp"
	"encoding/binary"

	"github.com/klauspost/compress/s2"

	"danf/internal/stream/persist"
)

// unsealer gives back the records of a segment, in their order.
type unsealer struct {
	*stored
	sources [][]byte
	starts  [maxShards][]uint32 // of the entries of each shard of terms, as far as was needed
	block   *persist.Reader
	next    int // the record that block is at
}

// seek leaves block at a record.
func (u *unsealer) seek(record int) error {
	if u.block == nil || record < u.next || record/blockRecords != (u.next-1)/blockRecords {
		name := textName(record / blockRecords)
		data, err := u.get(u.state, name)
		if err != nil {
			return err
		}
		if data, err = s2.Decode(nil, data); err != nil {
			return persist.Damaged(u.key(name), err)
		}
		u.block, u.next = persist.NewReader(data), record-record%blockRecords
	}
	for ; u.next < record; u.next++ {
		u.block.Bytes()
		for range u.block.Uvarint() {
			u.block.Uvarint()
		}
	}
	u.next++
	return nil
}

// append appends a [record].
func (u *unsealer) append(dst []byte, record int) ([]byte, error) {
	if err := cmp.Or(u.readRow(record), u.seek(record)); err != nil {
		return nil, err
	}
	r, text, tags := u.rows.at(record), u.block.Bytes(), u.block.Uvarint()
	if len(text) == 0 {
		return appendRetraction(dst, r.key()), nil
	}
	dst = appendHead(dst, r.id(), r.key(), r.copyKey(), r.time())
	dst = binary.AppendUvarint(persist.AppendBytes(persist.AppendBytes(dst, text), u.sources[r.source()]), tags)
	for range tags {
		v := u.block.Uvarint()
		label, err := u.label(int(v >> sentimentBits))
		if err != nil {
			return nil, err
		}
		dst = append(append(dst, byte(v&(1<<sentimentBits-1))), label[:len(label)-len(readLabel(label).folded)]...)
	}
	return dst, nil
}

func (u *unsealer) label(address int) ([]byte, error) {
	number, place := address%u.shards, address/u.shards
	shard, err := u.value(shardName(termsName, number))
	if err != nil {
		return nil, err
	}
	if u.starts[number] == nil {
		u.starts[number] = append(make([]uint32, 0, place+1), 1) // after the width
	}
	starts := u.starts[number]
	for len(starts) <= place {
		_, rest := cut(shard[starts[len(starts)-1]:])
		_, rest = cut(rest)
		starts = append(starts, uint32(len(shard)-len(rest)))
	}
	u.starts[number] = starts
	label, _ := cut(shard[starts[place]:])
	return label, nil
}
