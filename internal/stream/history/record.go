package history

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/klauspost/compress/s2"

	"danf/internal/stream/neighbours"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
	"danf/news"
)

// How many of a day's most central terms, and of its most rising, are kept with
// more than a row.
const (
	withCompany = 20
	withName    = 100
)

// Source is the window at the end of a day, with its counters current.
type Source interface {
	Terms() *terms.Table
	Window() window.Reader
	Central(k int) []terms.Slot
	Rows([]terms.Slot) []news.Rank
	Change(terms.Slot) float64
	Expected(terms.Slot) float64
	Watched(terms.Slot) bool
}

// Record keeps a day. After a rewind one can come again, and then the fuller stands.
func (h *History) Record(date Date, src Source) error {
	size := src.Window().Size()
	d := Day{Date: date, Documents: size.Nodes, Terms: size.Terms}
	i, again := slices.BinarySearch(h.days, date)
	if again {
		var kept Day
		data, err := h.state.Get(daysPrefix + date.String())
		if err := cmp.Or(err, kept.decode(data)); err != nil || kept.Documents > d.Documents {
			return err
		}
		h.deleteDay(date)
	} else {
		h.days = slices.Insert(h.days, i, date)
	}
	if h.cfg.Rows > 0 {
		c := choose(src, h.cfg)
		d.Rows, d.Floor = len(c.slots), c.floor
		h.recordRows(date, src, c.slots)
		h.recordNames(date, src, c.leading(withName))
		if err := h.recordCompany(date, src, c.leading(withCompany)); err != nil {
			return err
		}
	}
	h.state.put(daysPrefix+date.String(), d.encode()) // last, since readers start from it
	return nil
}

func (h *History) recordRows(date Date, src Source, slots []terms.Slot) {
	tones := src.Window().Sentiments(slots)
	rows := make([]Row, len(slots))
	for i, r := range src.Rows(slots) {
		s := slots[i]
		tone := neighbours.Tone{Negative: tones[i][news.Negative], Neutral: tones[i][news.Neutral], Positive: tones[i][news.Positive]}
		rows[i] = Row{src.Terms().ID(s), r.Term, r.Mentions, r.Copies, r.Reach, r.Harmonic, r.Change, src.Expected(s), tone}
	}
	for shard, list := range listRows(rows) {
		if list != nil {
			h.state.put(shardKey(date, shard), list)
		}
	}
}

// listRows returns the value of each shard, or nil for one with no row.
func listRows(rows []Row) (lists [shards][]byte) {
	var entry []byte
	for _, row := range rows {
		entry = row.append(entry[:0])
		lists[shardOf(row.ID)] = appendEntry(lists[shardOf(row.ID)], row.ID, entry)
	}
	return lists
}

func (h *History) recordNames(date Date, src Source, slots []terms.Slot) {
	var list []byte
	for _, s := range slots {
		row := Row{Term: src.Terms().Term(s)}
		row.Mentions, _ = src.Window().Count(s)
		list = appendEntry(list, src.Terms().ID(s), row.appendName(nil))
	}
	h.state.put(namesPrefix+date.String(), list)
}

// recordCompany compresses the day's together, since its leading terms share most
// of their headlines and neighbours.
func (h *History) recordCompany(date Date, src Source, slots []terms.Slot) error {
	var list []byte
	for _, s := range slots {
		company, err := neighbours.To(s, src.Window(), src.Terms())
		if err != nil {
			return err
		}
		entry, err := json.Marshal(company)
		if err != nil {
			return err
		}
		list = appendEntry(list, src.Terms().ID(s), entry)
	}
	h.state.put(companyPrefix+date.String(), slices.Clone(s2.EncodeBetter(nil, list))) // without its spare room
	return nil
}
