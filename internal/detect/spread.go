package detect

import (
	"cmp"
	"math"
	"slices"
	"time"

	"danf/internal/journal"
	"danf/internal/terms"
	"danf/news"
	"danf/topk"
)

const (
	// several is how many documents must show a spread.
	several = 5
	// checksPerWindow trades delay against the cost of refreshing the counters.
	checksPerWindow = 4
	// maxProfiles bounds the terms whose reach is read: the most mentioned.
	maxProfiles = 1 << 16
	// maxMissed is how many windows a profile outlives its term's last reading.
	maxMissed = 14
	// companySample is how many documents of a window teach a term's company.
	companySample = 16
)

// spread watches the deeper reach of the terms that have several documents.
type spread struct {
	spreadState
	profiles map[terms.Slot]*profile
	rows     *journal.Journal
}

type spreadState struct {
	// The settings that the profiles hold good for.
	Depth, Precision int
	Bridges          news.Kinds

	Full             int64 // when the window is, or will be, full
	Checked, Learned int64 // ends of ticks
}

// growth is the evidence for a spread.
type growth struct {
	radius       int
	mentions     int
	reach, usual float64 // increments at that radius
	company      []terms.Slot
}

// measured is a term's reading at this check.
type measured struct {
	term     terms.Slot
	mentions int
	reading
	*profile // nil for a new term
}

// span is the time that reach is taken to cover.
func (d *Detector) span() int64 { return seconds(cmp.Or(d.Window, 24*time.Hour)) }

// noteTick waits for the window to fill, at the start and after an outage.
func (sp *spread) noteTick(d *Detector, end int64) {
	if !d.Started || end-d.Now > d.span() {
		sp.Full = end - seconds(d.Tick) + d.span()
	}
}

// checkSpread reads the counters if a check is due, and returns the terms whose
// reach has cleared the threshold.
func (d *Detector) checkSpread() (found []signal) {
	sp := &d.spread
	due := func(last, every int64) bool { return (d.Now-1)/every != (last-1)/every }
	if d.Depth < 2 || d.Bridges == 0 || !d.Config.wants(news.ReasonSpread) || d.Config.AlertsPerDay == 0 {
		return nil
	}
	if d.Now <= sp.Full || !due(sp.Checked, max(d.span()/checksPerWindow, 1)) {
		return nil
	}
	all := d.measure()
	learning := due(sp.Learned, d.span())
	if sp.Checked = d.Now; learning {
		sp.Learned = d.Now
		d.learnHeld(all)
	}
	crowd := crowdOf(all)
	for _, s := range d.Stories {
		s.Spread = 0
	}
	for _, m := range all {
		sig := d.scoreSpread(m, crowd)
		if s := d.owners[m.term]; s != nil && s.slots[0] == m.term {
			s.Spread = sig.Score
		}
		if sig.Score >= d.Budget.Threshold && d.warm() && d.findCompany(&sig, m.profile) {
			found = append(found, sig)
		}
		if learning {
			d.hold(m, sig.Score < maxStep)
		}
	}
	return found
}

// measure reads the counters of the most mentioned terms.
func (d *Detector) measure() (all []measured) {
	for s := range d.Terms.All() {
		if mentions, _ := d.Source.Count(s); mentions >= several && news.Subjects.Has(d.Terms.Kind(s)) {
			all = append(all, measured{term: s, mentions: mentions})
		}
	}
	if len(all) > maxProfiles {
		slices.SortFunc(all, func(a, b measured) int {
			return cmp.Or(b.mentions-a.mentions, cmp.Compare(d.Terms.ID(a.term), d.Terms.ID(b.term)))
		})
		all = all[:maxProfiles]
	}
	var reach []float64
	for i := range all {
		m := &all[i]
		reach = d.Source.Reach(reach[:0], m.term)
		m.profile, m.reading.Mentions = d.spread.profiles[m.term], float32(math.Log(float64(m.mentions)))
		for r := range min(radii, d.Depth-1) {
			// The whole ball, since the counters' error is relative to that.
			m.reading.Reach[r] = float32(math.Log(reach[r+1]))
		}
	}
	return all
}

// crowd is how the terms as a whole stand against their profiles.
type crowd struct {
	// shift is the median rise, which is the stream's and no term's own.
	shift [radii]float64
	// scatter is the variance of a rise, times the documents behind it.
	scatter [radii]float64
}

// crowdOf uses order statistics, which a few spreading terms do not move.
func crowdOf(all []measured) (c crowd) {
	const (
		few   = 10  // terms that say nothing of the rest
		guess = 1.0 // the scatter until there are more
		// Nine tenths of a normal variable's squares are under this.
		ninthDecile = 2.71
	)
	known := slices.DeleteFunc(slices.Clone(all), func(m measured) bool { return m.profile == nil || m.Weight == 0 })
	values := make([]float64, len(known))
	for i := range radii {
		if c.scatter[i] = guess; len(known) < few {
			continue
		}
		for j, m := range known {
			values[j] = m.rise(m.reading, i)
		}
		slices.Sort(values)
		c.shift[i] = values[len(values)/2]
		for j, m := range known {
			rise := m.rise(m.reading, i) - c.shift[i]
			values[j] = rise * rise * float64(m.mentions) / (1 + 1/float64(m.Weight))
		}
		slices.Sort(values)
		c.scatter[i] = values[len(values)*9/10] / ninthDecile
	}
	return c
}

func (c *crowd) peers(mentions float64) (variance [radii]float64) {
	for i := range radii {
		variance[i] = c.scatter[i] / mentions
	}
	return variance
}

// counterVariance is the variance of the logarithm of a counter's estimate.
func (d *Detector) counterVariance() float64 { return 1.04 * 1.04 / float64(int(1)<<d.Precision) }

var minGrowth = topk.Tune("grow", 2)

// scoreSpread scores the radius at which a term has grown most.
func (d *Detector) scoreSpread(m measured, c crowd) signal {
	sig := signal{reason: news.ReasonSpread, term: m.term}
	if m.profile == nil || m.Weight == 0 {
		return sig
	}
	peers := c.peers(float64(m.mentions))
	for i := range min(radii, d.Depth-1) {
		rise := m.rise(m.reading, i) - max(0, c.shift[i])
		score := rise / math.Sqrt(m.variance(i, peers[i], d.counterVariance()))
		if score > sig.Score && rise >= math.Log(minGrowth) {
			reach := math.Exp(float64(m.reading.Reach[i]))
			sig.Score, sig.growth = score, growth{radius: i + 2, mentions: m.mentions, reach: reach, usual: reach / math.Exp(rise)}
		}
	}
	return sig
}

// findCompany names a spreading term's new company, and reports whether several
// documents each bring a fair part of the growth. One that names a celebrity
// multiplies a term's reach, and means nothing.
func (d *Detector) findCompany(sig *signal, p *profile) bool {
	g := &sig.growth
	sig.Span, sig.Count = time.Duration(d.span())*time.Second, g.mentions
	reports := d.sample(sig)
	fair := (g.reach - g.usual) / float64(2*g.mentions)
	weight, showing := map[terms.Slot]int{}, 0
	for _, r := range reports {
		gain := 0
		for _, m := range r.Mentions {
			if m.Term == sig.term || !d.Bridges.Has(d.Terms.Kind(m.Term)) || p.Company.has(d.Terms.ID(m.Term)) {
				continue
			}
			brings := 1
			if g.radius > 2 {
				brings, _ = d.Source.Count(m.Term)
			}
			gain += brings
			weight[m.Term] += brings
		}
		if float64(gain) >= fair {
			showing++
		}
	}
	for s := range weight {
		g.company = append(g.company, s)
	}
	slices.SortFunc(g.company, func(a, b terms.Slot) int { return cmp.Or(weight[b]-weight[a], d.Terms.Compare(a, b)) })
	g.company = g.company[:min(len(g.company), maxNames)]
	return showing >= several
}

// learnHeld teaches each profile the reading of a window ago, which shares no
// document with the present, and drops those of terms that have gone quiet.
func (d *Detector) learnHeld(all []measured) {
	sp, c := &d.spread, crowdOf(all)
	patience := uint8(maxMissed)
	if len(sp.profiles) > 2*maxProfiles {
		patience = 1
	}
	for s, p := range sp.profiles {
		if p.Holding {
			p.learn(p.Held, c.peers(math.Exp(float64(p.Held.Mentions))), d.counterVariance())
		}
		if p.Holding, p.Missed = false, p.Missed+1; p.Missed > patience {
			delete(sp.profiles, s)
			d.Terms.Release(s)
		}
	}
	for i := range all {
		all[i].profile = sp.profiles[all[i].term]
	}
	sp.rows.Rewrite()
}

// hold keeps a reading to be learned a window from now. The company of an ordinary
// window is learned at once.
func (d *Detector) hold(m measured, ordinary bool) {
	p := m.profile
	if p == nil {
		p = &profile{}
		d.spread.profiles[m.term] = p
		d.Terms.Hold(m.term)
	}
	p.Held, p.Holding, p.Missed = m.reading, true, 0
	if !ordinary {
		return
	}
	p.Company.makeRoom()
	seen := 0
	for doc := range d.Source.Documents(m.term) {
		for _, other := range doc.Mentions {
			if d.Bridges.Has(d.Terms.Kind(other.Term)) {
				p.Company.add(d.Terms.ID(other.Term))
			}
		}
		if seen++; seen == companySample {
			break
		}
	}
}
