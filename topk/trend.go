package topk

import (
	"math"
	"time"

	"danf/internal/base/safeguard"
)

const (
	// unseenDays is how often a key is taken to occur beyond what was seen, and at
	// least once: one that has never occurred is rare, not impossible.
	unseenDays = 20
	// haste is the deviance that the shortest horizon must do without. A few items
	// come close together for dull reasons, such as being published in one batch,
	// so it is there for the bursts that a whole day's items would drown.
	haste = 14
)

// Trend compares a key's recent count with its baseline.
type Trend struct {
	// Span is how far back the count goes.
	Span time.Duration
	// Count is the key's occurrences, and Expected what its baseline predicts.
	Count    int
	Expected float64
	// Burstiness is the ratio of variance to mean in the key's past: 1 if its
	// occurrences are independent, and more if they come in clumps.
	Burstiness float64
	// Score is the distance from Expected to Count in standard deviations of a
	// normal distribution. It is negative for a fall.
	Score float64

	past     float64 // the baseline's items for each item of the span
	handicap float64 // deviance that does not count
}

// Without returns the trend as it would be with n occurrences fewer.
func (t Trend) Without(n int) Trend {
	if t.Count = max(0, t.Count-n); t.past > 0 {
		count := float64(t.Count)
		g := deviance(count, 1, t.Expected*t.past, t.past)
		t.Score = math.Copysign(math.Sqrt(max(0, g/t.Burstiness-t.handicap)), count-t.Expected)
	}
	return t
}

// View reads a tracker at one moment, and is valid until the tracker changes.
// It holds what all keys share, so that scoring one is cheap.
type View struct {
	t        *Tracker
	horizons [3]horizon
	unseen   float64 // added to every baseline
}

// horizon is a run of blocks that ends now.
type horizon struct {
	from, to int
	// settled is where the last 24 hours begin. Blocks before it and before the
	// horizon count towards the baseline.
	settled      int
	volume, past float64 // the stream's items in the horizon and in the baseline
	usual        float64 // its items in such a span, on average
}

// busy returns the volume that a key's rise is judged by. It is never less than the
// usual, so that a quiet night does not make news of three items. A key that has
// come to be most of the stream would hide in the volume that it makes, so then the
// other items tell it, if there used to be enough of them.
func (h *horizon) busy(s *series, count float64) float64 {
	if 2*count > h.volume {
		if share := s.baseline(h) / h.past; share < 0.75 && count > 2*share*h.usual {
			return max((h.volume-count)/(1-share), h.usual)
		}
	}
	return max(h.volume, h.usual)
}

// View returns a view of the tracker as it is now.
func (t *Tracker) View() View {
	v := View{t: t, unseen: max(1, float64(t.days)/unseenDays)}
	to := t.blockOf(t.now) + 1
	for i, from := range [...]int{to - shortBlocks, to - blocksPerDay, 0} {
		h := horizon{from: from, to: to, settled: min(from, to-blocksPerDay), volume: t.volume(from, to)}
		h.past = float64(t.stream.sum) + t.volume(0, h.settled)
		if t.omitted&safeguard.LeastVolume == 0 {
			h.usual = t.usual(to - from)
		}
		v.horizons[i] = h
	}
	return v
}

// Recent returns a key's occurrences since yesterday began.
func (v *View) Recent(key uint32) int {
	if r := v.t.rows.find(key); r != nil {
		return v.t.rows.total(r)
	}
	return 0
}

// ItemsPerDay returns the stream's volume on an average day.
func (v *View) ItemsPerDay() float64 { return v.t.usual(blocksPerDay) }

// PerDay returns a key's baseline, as its occurrences on an average day.
func (v *View) PerDay(key uint32) float64 {
	if r := v.t.rows.find(key); r != nil && v.t.days > 0 {
		return float64(r.sum / v.t.days)
	}
	return 0
}

// Change returns a key's trend, up or down, over the last 24 hours.
func (v *View) Change(key uint32) Trend {
	h := &v.horizons[1]
	var s series
	if !v.t.read(key, &s) {
		return Trend{Span: v.span(h), Burstiness: 1}
	}
	// A ranking asks this of every key, so the side is found without a logarithm.
	if s.recent(h.from, h.to)*h.past <= (s.baseline(h)+v.unseen)*h.volume {
		return v.trend(&s, h, h.volume, 0)
	}
	trend := v.rise(&s, h)
	trend.Score = max(trend.Score, 0)
	return trend
}

// Rise returns a key's steepest rise over the last 6 hours, the last 24 or since
// yesterday began, and whether its score is at least bar. Most keys are ruled out
// without a logarithm; the trend is then zero.
func (v *View) Rise(key uint32, bar float64) (best Trend, ok bool) {
	var s series
	if !v.t.read(key, &s) {
		return best, false
	}
	for i := range v.horizons {
		h := &v.horizons[i]
		// The deviance of a rise is less than (count - expected)² / expected, which
		// this multiplies out.
		recent := s.recent(h.from, h.to)
		count, expected := recent*h.past, (s.baseline(h)+v.unseen)*h.busy(&s, recent)
		if over := count - expected; over <= 0 || over*over < bar*bar*expected*h.past {
			continue
		}
		if trend := v.rise(&s, h); trend.Score >= bar && (!ok || trend.Score > best.Score) {
			best, ok = trend, true
		}
	}
	return best, ok
}

// RiseWithin is Rise for a key that only occurs together with another, whole. It
// scores the key's share of the whole's occurrences, which it also returns.
func (v *View) RiseWithin(key, whole uint32, bar float64) (best Trend, of int, ok bool) {
	var s, w series
	if !v.t.read(key, &s) || !v.t.read(whole, &w) {
		return best, 0, false
	}
	for i := range v.horizons {
		h := &v.horizons[i]
		past, pastAll := s.baseline(h)+0.5, w.baseline(h)+1 // Jeffreys' prior
		count, all := s.recent(h.from, h.to), w.recent(h.from, h.to)
		count, past = min(count, all), min(past, pastAll-0.5)
		expected := all * past / pastAll
		// A binomial's deviance is less than twice Pearson's statistic.
		if over := count - expected; over <= 0 || 2*over*over*all < bar*bar*expected*(all-expected) {
			continue
		}
		trend := Trend{Span: v.span(h), Count: int(count), Expected: expected, Burstiness: v.burstiness(&s, h)}
		g := deviance(count, all, past, pastAll) + deviance(all-count, all, pastAll-past, pastAll)
		if trend.Score = math.Sqrt(g / trend.Burstiness); trend.Score >= bar && (!ok || trend.Score > best.Score) {
			best, of, ok = trend, int(all), true
		}
	}
	return best, of, ok
}

// Over returns a key's trend over the horizon of another trend from this view.
func (v *View) Over(key uint32, span time.Duration) Trend {
	h := &v.horizons[0]
	for i := 1; i < len(v.horizons) && v.span(h) < span; i++ {
		h = &v.horizons[i]
	}
	var s series
	v.t.read(key, &s)
	return v.rise(&s, h)
}

func (v *View) rise(s *series, h *horizon) Trend {
	return v.trend(s, h, h.busy(s, s.recent(h.from, h.to)), v.weekly(s, h))
}

// trend scores a series in a horizon of the given volume, of which a part, weekly,
// is habit.
func (v *View) trend(s *series, h *horizon, volume, weekly float64) Trend {
	count := s.recent(h.from, h.to)
	trend := Trend{Span: v.span(h), Count: int(count), Expected: count, Burstiness: v.burstiness(s, h)}
	if h.past == 0 || volume == 0 {
		return trend
	}
	trend.Expected = (s.baseline(h)+v.unseen)*volume/h.past + weekly
	trend.past = h.past / volume
	if h.to-h.from <= shortBlocks && v.t.omitted&safeguard.Handicap == 0 {
		trend.handicap = haste
	}
	return trend.Without(0)
}

// weekly returns what habit adds on the days that a horizon touches.
func (v *View) weekly(s *series, h *horizon) float64 {
	today := floorDiv(v.t.now, day)
	if h.from < blocksPerDay {
		return s.weekly(today, v.t.omitted) + s.weekly(today-1, v.t.omitted)
	}
	return s.weekly(today, v.t.omitted)
}

func (v *View) span(h *horizon) time.Duration {
	start := (floorDiv(v.t.now, day)-1)*day + int64(h.from)*block
	return time.Duration(v.t.now+1-start) * time.Second
}

func (s *series) baseline(h *horizon) float64 { return float64(s.sum) + s.recent(0, h.settled) }

func (v *View) burstiness(s *series, h *horizon) float64 {
	if h.to-h.from <= shortBlocks {
		return s.burstiness(s.shortErrors, v.t.omitted)
	}
	return s.burstiness(s.dayErrors, v.t.omitted)
}

// deviance is the likelihood-ratio statistic G for whether a occurrences in n
// items and b in m have one Poisson rate. Unlike a comparison with a known rate,
// it allows for how little a short past can say.
func deviance(a, n, b, m float64) float64 {
	rate, g := (a+b)/(n+m), 0.0
	if a > 0 {
		g += a * math.Log(a/(n*rate))
	}
	if b > 0 {
		g += b * math.Log(b/(m*rate))
	}
	return max(0, 2*g)
}
