package topk

import (
	"math"
	"slices"

	"danf/internal/base/safeguard"
)

const (
	weeks      = 3
	remembered = 7 * weeks // days
	// shortBlocks make the shortest horizon, of up to six hours.
	shortBlocks = 2
)

const (
	// fade is what is left of a baseline after a day: it halves in four weeks.
	fade = 0.9755
	// outlier is how many deviations over its baseline a day may teach.
	outlier = 4
	// calm is how many occurrences of pure chance a key's burstiness starts from.
	calm = 4
)

// series is the history of one key, or of the stream.
type series struct {
	counts [blocks]uint32
	learned
}

// learned is what a series has kept of the days before its counts.
type learned struct {
	// sum is the baseline: the counts of the days before yesterday, faded.
	sum float32
	// The squared errors of the baseline over whole days and over quarters of a
	// day, faded like sum. For a Poisson process each is about equal to sum.
	dayErrors, shortErrors float32
	// excess is how far each of the last days was over the baseline, by day
	// modulo remembered, as a [tiny].
	excess [remembered]tiny
	common bool // it was among the commonest keys when the day began
}

// tiny is a count in one byte: exact below 32, and within 5% up to ten billion.
type tiny uint8

const tinyExact, tinySteps = 32, 8 // steps to each doubling

var tinyValues = func() (values [256]float32) {
	for i := range values {
		values[i] = float32(i)
		if i > tinyExact {
			values[i] = float32(tinyExact * math.Exp2(float64(i-tinyExact)/tinySteps))
		}
	}
	return values
}()

func tinyOf(x float64) tiny {
	if x > tinyExact {
		x = tinyExact + tinySteps*math.Log2(x/tinyExact)
	}
	return tiny(min(max(x+0.5, 0), 255))
}

func (x tiny) value() float64 { return float64(tinyValues[x]) }

// recent sums the blocks from..to-1.
func (s *series) recent(from, to int) float64 {
	var n uint64
	for _, count := range s.counts[from:to] {
		n += uint64(count)
	}
	return float64(n)
}

func (s *series) add(block int) {
	if block >= 0 {
		s.counts[block]++
	}
}

func (s *series) remove(block int) {
	if block >= 0 && s.counts[block] > 0 {
		s.counts[block]--
	}
}

func (s *series) merge(o *series) {
	s.sum, s.dayErrors, s.shortErrors = s.sum+o.sum, s.dayErrors+o.dayErrors, s.shortErrors+o.shortErrors
	for i, count := range o.counts {
		s.counts[i] = max(s.counts[i], count)
	}
	for i, x := range o.excess {
		s.excess[i] = tinyOf(s.excess[i].value() + x.value())
	}
}

// burstiness turns squared errors into the ratio of variance to mean.
func (s *series) burstiness(errors float32, omitted safeguard.Set) float64 {
	if omitted&safeguard.Burstiness != 0 {
		return 1
	}
	return max(1, (float64(errors)+calm)/(float64(s.sum)+calm))
}

// weekly returns what the key gets on this day of the week over its baseline: the
// median of the last three, so that one event is not taken for a habit and one
// holiday does not end it. One occurrence a week is no habit, whatever its day.
func (s *series) weekly(day int64, omitted safeguard.Set) float64 {
	if omitted&safeguard.Weekdays != 0 {
		return 0
	}
	i := dayIndex(day) % 7
	a, b, c := s.excess[i], s.excess[i+7], s.excess[i+14]
	if habit := max(min(a, b), min(max(a, b), c)).value(); habit > 1 {
		return habit
	}
	return 0
}

// repeated returns the excess that two of the last days have reached.
func (s *series) repeated() float64 {
	var first, second tiny
	for _, x := range s.excess {
		first, second = max(first, x), max(second, min(first, x))
	}
	return second.value()
}

func dayIndex(day int64) int { return int(day - floorDiv(day, remembered)*remembered) }

// lesson is what all keys share about the day that is being learned.
type lesson struct {
	day      int64
	volume   float64
	quarters [blocksPerDay / shortBlocks]float64 // parts of the volume
	past     float64                             // the volume behind the baselines
	omitted  safeguard.Set
}

// turn adds yesterday to the baselines, and makes today yesterday.
func (t *Tracker) turn(yesterday int64) {
	items := t.stream.recent(0, blocksPerDay)
	l := lesson{day: yesterday, volume: t.volume(0, blocksPerDay), past: float64(t.stream.sum), omitted: t.omitted}
	for q := range l.quarters {
		l.quarters[q] = t.stream.recent(q*shortBlocks, (q+1)*shortBlocks) / max(items, 1)
	}
	for i := range t.rows.n {
		t.rows.change(t.rows.at(i), func(s *series) {
			if items > 0 {
				s.learn(&l)
			}
			s.shift()
		})
	}
	if items > 0 {
		t.stream.sum = t.stream.sum*fade + float32(l.volume)
		t.days = t.days*fade + 1
	}
	t.stream.shift()
	t.findPanel()
}

func (s *series) shift() {
	copy(s.counts[:], s.counts[blocksPerDay:])
	clear(s.counts[blocksPerDay:])
}

// learn adds the first day of the counts to the baseline. A day far above it is
// cut down, since an event is not the new normal, unless the key has had two such
// days lately.
func (s *series) learn(l *lesson) {
	count := s.recent(0, blocksPerDay)
	expected, believed, doubt := count, count, 1.0
	var dayError, shortError float64
	if l.past > 0 {
		expected, doubt = float64(s.sum)*l.volume/l.past, 1+l.volume/l.past
		if count > expected+outlier && l.omitted&safeguard.Outliers == 0 {
			deviation := math.Sqrt(s.burstiness(s.dayErrors, l.omitted) * (expected + 1) * doubt)
			believed = min(count, expected+max(outlier*deviation, s.repeated()))
		}
		dayError = believed - expected
		if dayError > 0 {
			dayError = max(0, dayError-s.weekly(l.day, l.omitted))
		}
	}
	for q, part := range l.quarters {
		e := -expected * part
		if count > 0 {
			e += s.recent(q*shortBlocks, (q+1)*shortBlocks) * believed / count
		}
		shortError += e * e
	}
	s.excess[dayIndex(l.day)] = tinyOf(count - expected)
	s.sum = s.sum*fade + float32(believed)
	s.dayErrors = s.dayErrors*fade + float32(dayError*dayError/doubt)
	s.shortErrors = s.shortErrors*fade + float32(shortError/doubt)
}

const (
	panelSize = 64
	// swell is how far the stream may outgrow both its past and its commonest keys
	// before the rest is taken for a flood.
	swell = 2
)

// findPanel finds the commonest keys.
func (t *Tracker) findPanel() {
	least := t.cutoff(panelSize, func(r *row) float32 { return r.sum })
	t.panel = t.panel[:0]
	for i := range t.rows.n {
		r := t.rows.at(i)
		if r.common = r.sum > least; r.common {
			t.panel = append(t.panel, r.key)
		}
	}
}

// usual returns the stream's average volume in n blocks.
func (t *Tracker) usual(n int) float64 {
	if t.days == 0 {
		return 0
	}
	return float64(t.stream.sum/t.days) * float64(n) / blocksPerDay
}

// volume returns the items in the blocks from..to-1, less any flood. When a stream
// really grows, its commonest keys grow with it. A flood brings a few keys of its
// own and leaves most of them as they were, so their median tells the two apart.
func (t *Tracker) volume(from, to int) float64 {
	items, usual := t.stream.recent(from, to), t.usual(to-from)
	if items <= swell*usual || len(t.panel) == 0 {
		return items
	}
	growth := make([]float64, 0, panelSize)
	for _, key := range t.panel {
		var s series
		t.read(key, &s)
		growth = append(growth, s.recent(from, to)/float64(s.sum))
	}
	slices.Sort(growth)
	return min(items, swell*max(usual, growth[len(growth)/2]*float64(t.stream.sum)))
}
