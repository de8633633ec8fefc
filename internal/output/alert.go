package output

import (
	"fmt"
	"strings"

	"github.com/rivo/uniseg"

	"danf/news"
)

// What a person is shown of an alert. JSON has all of it.
const (
	shownTerms     = 5
	ShownHeadlines = 3
	indent         = "    "
)

// Alert writes an alert.
func (p *Printer) Alert(a news.Alert) error {
	return p.Print(a, func() string { return p.alertText(a) })
}

// Heading returns what kind of alert this is, and the first of its terms.
func Heading(a news.Alert) (label, terms string) {
	if label = strings.ToUpper(string(a.Status)); a.Status == news.Open {
		label = strings.ToUpper(string(a.Reason))
	}
	if a.Watch != "" {
		label += " [" + a.Watch + "]"
	}
	var names []string
	for _, t := range a.Terms[:min(len(a.Terms), shownTerms)] {
		names = append(names, t.Name)
	}
	return label, strings.Join(names, " · ")
}

func (p *Printer) alertText(a news.Alert) string {
	label, names := Heading(a)
	style := Red
	switch a.Status {
	case news.Update:
		style = Yellow
	case news.Closed:
		label = strings.Replace(label, "CLOSED", "closed", 1) // it is no news
	}
	label = Safe(label)
	when := a.Time.UTC().Format("Mon 2006-01-02 15:04")
	title := Clip(Safe(names), p.width-len(when)-uniseg.StringWidth(label)-4)
	if a.Status == news.Closed {
		return p.Paint(Dim, when+"  "+label+"  "+title) + "\n\n"
	}

	var b strings.Builder
	fmt.Fprintf(&b, "%s  %s  %s\n", p.Paint(Dim, when), p.Paint(style, label), p.Paint(Bold, title))
	room := p.width - len(indent)
	for _, line := range wrap(Safe(a.Summary), room) {
		b.WriteString(indent + line + "\n")
	}
	for _, d := range a.Documents[:min(len(a.Documents), ShownHeadlines)] {
		if d.Title == "" {
			continue
		}
		source := ""
		if d.Source != "" {
			source = "  " + Clip(Safe(d.Source), room/3)
		}
		fmt.Fprintf(&b, "%s› %s%s\n", indent, Clip(Safe(d.Title), room-2-uniseg.StringWidth(source)), p.Paint(Dim, source))
	}
	figures := fmt.Sprintf("score %.1f, threshold %.1f, story %s", a.Score, a.Threshold, Safe(a.Story))
	return b.String() + indent + p.Paint(Dim, figures) + "\n\n"
}

// wrap breaks text between words into lines of at most width columns.
func wrap(text string, width int) (lines []string) {
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && uniseg.StringWidth(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
