package archive

import (
	"slices"

	"danf/internal/base/packed"
	"danf/internal/stream/match"
	"danf/news"
)

// finder is the [match.Index] of a segment.
type finder struct {
	*stored
	folded []byte // scratch

	wanted map[*match.Pattern]bool // those whose tones are to be noted
	tones  []tone
}

// Len implements [match.Index].
func (s *finder) Len() int { return s.segment.records }

// Find implements [match.Index].
func (s *finder) Find(p *match.Pattern, found packed.Bits) error {
	if err := s.findTerms(p, found); err != nil {
		return err
	}
	return s.findWords(p, found)
}

// scan visits the entries of an index that may be, or start with, a folded text.
func (s *stored) scan(index, text string, prefix bool, fn func(label []byte, uses postings)) error {
	first := shardOf(text, s.shardsOf(index))
	last := first
	if prefix && len(text) < shardBytes {
		first, last = 0, s.shardsOf(index)-1
	}
	for i := first; i <= last; i++ {
		shard, err := s.value(shardName(index, i))
		if err != nil {
			return err
		}
		for label, uses := range entriesOf(shard) {
			fn(label, uses)
		}
	}
	return nil
}

func (s *finder) findTerms(p *match.Pattern, found packed.Bits) error {
	if p.Kinds == 0 {
		return nil
	}
	wanted := s.wanted[p]
	return s.scan(termsName, p.Name, p.Prefix, func(data []byte, uses postings) {
		l := readLabel(data)
		if len(l.folded) == 0 {
			if !mayFoldTo(l.name, p) {
				return
			}
			s.folded = appendFold(s.folded[:0], l.name)
			l.folded = s.folded
		}
		if !p.MatchesTerm(l.kind, l.folded) {
			return
		}
		for record, sentiment := range uses.all() {
			found.Add(record)
			if sentiment != 0 && wanted {
				s.tones = append(s.tones, tone{uint16(record), news.Sentiment(sentiment)})
			}
		}
	})
}

// mayFoldTo rules out nearly all of the ASCII names that a pattern does not match, by their
// length and by one letter. A search spends most of its time here.
func mayFoldTo(name []byte, p *match.Pattern) bool {
	const small = 'a' - 'A'
	n := len(p.Name)
	return (len(name) == n || p.Prefix && len(name) > n) && (n == 0 || name[n-1]|small == p.Name[n-1]|small)
}

// findWords keeps, word by word, the places at which the phrase may start. Only the last
// word can be a prefix, and so have several lists; the others' places come in order.
func (s *finder) findWords(p *match.Pattern, found packed.Bits) error {
	var starts []uint32 // record << 16 | place
	for i, word := range p.Words {
		before, last := starts, i == len(p.Words)-1
		starts = nil
		err := s.scan(wordsName, word, p.Prefix && last, func(label []byte, uses postings) {
			if !p.MatchesWord(i, label) {
				return
			}
			for record, place := range uses.all() {
				start := record<<16 | (place - uint32(i))
				switch {
				case i > 0 && (place < uint32(i) || !contains(before, start)):
				case last:
					found.Add(record)
				default:
					starts = append(starts, start)
				}
			}
		})
		if err != nil || len(starts) == 0 {
			return err
		}
	}
	return nil
}

func contains(sorted []uint32, v uint32) bool {
	_, found := slices.BinarySearch(sorted, v)
	return found
}
