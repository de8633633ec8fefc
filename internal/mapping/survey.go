package mapping

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"danf/internal/record"
)

// Bounds on a survey.
const (
	surveyRecords = 1000 // whose every value is looked at
	surveyPaths   = 200
	surveyDepth   = 4
	surveyValues  = 50 // distinct ones kept for each path
)

// Survey notes what some records hold and how they are read, in order to show
// that and to advise on a mapping. It is not safe for concurrent use.
type Survey struct {
	m       *Mapping
	layout  layout
	records int
	foreign bool // some record has a key that a native document does not
	presets []string
	uses    []Use
	paths   []*seen
}

// Use is a key or a path from which a field was filled.
type Use struct {
	Field   string `json:"field"`
	From    string `json:"from"`
	Records int    `json:"records"`

	field field
	last  int // the record that was last counted
}

// seen is a path that leads to plain values.
type seen struct {
	path, top     string
	values        []string
	count         int
	listed, split int // values that were in a list, or looked like several
	times         int
}

// Survey returns an empty survey.
func (m *Mapping) Survey() *Survey { return &Survey{m: m} }

// Add takes note of one of [Mapping.Records].
func (s *Survey) Add(v record.Value) {
	if v.Kind() != record.Object {
		return
	}
	s.records++
	l := &s.layout
	s.m.locate(l, v)
	if s.m.presets[l.preset] != nil && !slices.Contains(s.presets, l.preset) {
		s.presets = append(s.presets, l.preset)
	}
	for _, h := range l.hits {
		s.use(h)
	}
	for member := range v.All() {
		if u, ok := usualKey(member.Key()); !l.native && (!ok || u.preset != "" || u.rank > 0 || !fields[u.field].native) {
			s.foreign = true
		}
		if s.records <= surveyRecords {
			s.walk(member, member.Key(), member.Key(), false, 1)
		}
	}
}

func (s *Survey) use(h hit) {
	i := slices.IndexFunc(s.uses, func(u Use) bool { return u.field == h.field && u.From == h.from })
	if i < 0 && len(s.uses) < surveyPaths {
		i, s.uses = len(s.uses), append(s.uses, Use{Field: h.field.String(), From: strings.Clone(h.from), field: h.field})
	}
	// Of a field that holds one thing, only the first hit is read.
	first := s.layout.hits[slices.IndexFunc(s.layout.hits, func(o hit) bool { return o.field == h.field })]
	if i >= 0 && s.uses[i].last != s.records && h.value.Text() != "[]" && (h.field >= fieldAuthors || first.from == h.from) {
		s.uses[i].Records++
		s.uses[i].last = s.records
	}
}

func (s *Survey) walk(v record.Value, top, path string, listed bool, depth int) {
	if v = v.Expand(); v.Kind() >= record.List && !v.Empty() {
		for child := range v.All() {
			if v.Kind() == record.List {
				s.walk(child, top, path, true, depth)
			} else if depth < surveyDepth {
				s.walk(child, top, path+"."+child.Key(), listed, depth+1)
			}
		}
		return
	}
	i := slices.IndexFunc(s.paths, func(p *seen) bool { return p.path == path })
	if i < 0 {
		if path == "" || len(s.paths) >= surveyPaths && (depth > 1 || len(s.paths) >= 2*surveyPaths) {
			return
		}
		i, s.paths = len(s.paths), append(s.paths, &seen{path: strings.Clone(path), top: strings.Clone(top)})
	}
	s.note(s.paths[i], v, listed)
}

func (s *Survey) note(p *seen, v record.Value, listed bool) {
	const nameBytes = 200
	text := v.Text()
	if text == "" || len(text) > nameBytes || p.count == surveyValues {
		return
	}
	p.count++
	if _, err := s.m.times.Parse(text); err == nil && (v.Kind() == record.Text || len(text) >= 10) {
		p.times++
		return
	}
	if _, isNumber := number(v); isNumber || v.Kind() != record.Text || strings.Contains(text, "://") {
		return
	}
	if !slices.Contains(p.values, text) {
		p.values = append(p.values, strings.Clone(text))
	}
	if listed {
		p.listed++
	} else if strings.ContainsAny(text, ";|") || strings.Count(text, ",")*3 > strings.Count(text, " ") {
		p.split++
	}
}

// Foreign reports whether any record was other than a native document, so that
// a mapping might find more in it.
func (s *Survey) Foreign() bool { return s.foreign }

// Presets returns the presets that were applied.
func (s *Survey) Presets() []string { return s.presets }

// Uses returns where the fields came from.
func (s *Survey) Uses() []Use {
	uses := slices.DeleteFunc(slices.Clone(s.uses), func(u Use) bool { return u.Records == 0 })
	slices.SortStableFunc(uses, func(a, b Use) int { return cmp.Compare(a.field, b.field) })
	return uses
}

// Unread returns the records' keys from which nothing was read.
func (s *Survey) Unread() (keys []string) {
	for _, p := range s.paths {
		read := slices.ContainsFunc(s.Uses(), func(u Use) bool {
			path, err := record.ParsePath(u.From)
			return err == nil && path.Starts(p.top)
		})
		if !read && !slices.Contains(keys, p.top) {
			keys = append(keys, p.top)
		}
	}
	return keys
}

// Unmatched returns the user's rules that found nothing in any record.
func (s *Survey) Unmatched() (rules []string) {
	for f, rule := range s.m.user.fields {
		for _, c := range rule.choices {
			if s.records > 0 && !slices.ContainsFunc(s.uses, func(u Use) bool {
				return u.field == field(f) && slices.ContainsFunc(c, func(p record.Path) bool { return p.String() == u.From })
			}) {
				rules = append(rules, fmt.Sprintf("--map %s=%s", field(f), c[0]))
			}
		}
	}
	return rules
}

// Advice lists the paths that were seen and suggests rules for what is missing.
func (s *Survey) Advice(needTime, needTags bool) string {
	const shown = 60
	var paths, flags []string
	for _, p := range s.paths[:min(len(s.paths), shown)] {
		paths = append(paths, fmt.Sprintf("%.60s", p.path))
	}
	if len(s.paths) > shown {
		paths = append(paths, "…")
	}
	text := "The fields are: " + cmp.Or(strings.Join(paths, ", "), "(none)") + "\n"
	for _, rule := range s.Unmatched() {
		text += rule + " matches none of them.\n"
	}
	if needTime {
		flags = append(flags, mapFlag(fieldTime, s.best(func(p *seen) int { return 2*p.times - p.count })))
	}
	if needTags {
		path := s.best(likeTags)
		if path == "" {
			text += "None of them looks like a list of tags. danf does not tag text itself: add keywords or entities first, or count a plain field.\n"
			path = s.best(func(p *seen) int { return min(len(p.values)-1, 1) * (2*p.count - len(p.values)) * min(p.count-len(p.values)+1, 2) })
		}
		flags = append(flags, mapFlag(fieldConcepts, path))
	}
	return text + "Try: " + strings.Join(flags, " ")
}

// likeTags favours a list with many names, and above all one with a usual name.
func likeTags(p *seen) int {
	if 2*(p.listed+p.split) <= p.count {
		return 0
	}
	for key := range strings.SplitSeq(p.path, ".") {
		if u, ok := usualKey(key); ok && u.field.tags() {
			return surveyValues + len(p.values)
		}
	}
	return len(p.values)
}

// best returns the first path with the highest score, if that is above 0.
func (s *Survey) best(score func(*seen) int) (path string) {
	most := 0
	for _, p := range s.paths {
		if n := score(p); n > most {
			path, most = p.path, n
		}
	}
	return path
}

// mapFlag is safe to paste into a shell: a path matches without its punctuation.
func mapFlag(f field, path string) string {
	steps := strings.Split(cmp.Or(path, "FIELD"), ".")
	for i, step := range steps {
		if strings.Trim(step, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-") != "" {
			steps[i] = record.Name(step)
		}
	}
	return fmt.Sprintf("--map %s=%s", f, strings.Join(steps, "."))
}
