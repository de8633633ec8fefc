package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// The files of a report. The page's own words are kept, and what stands between
// its markers is written anew from the latest result of every row.
const (
	resultsFile = "bench/results.json"
	pageFile    = "docs/measurements.md"
	plotFile    = "docs/update-cost.svg"
)

// report reads the page from one tree, and writes to the same or another.
type report struct{ from, to string }

func newReport(root, out string) report { return report{root, cmp.Or(out, root)} }

func (rep report) save(name string, r *result) error {
	results := map[string]*result{}
	stored, err := os.ReadFile(filepath.Join(rep.to, resultsFile))
	if err == nil {
		err = json.Unmarshal(stored, &results)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("read %s: %w", resultsFile, err)
	}
	results[name] = r
	if stored, err = json.MarshalIndent(results, "", "\t"); err != nil {
		return err
	}
	if err := rep.write(resultsFile, string(stored)+"\n"); err != nil {
		return err
	}
	if len(r.Curves) > 0 {
		if err := rep.write(plotFile, plot(r.Curves)); err != nil {
			return err
		}
	}
	page, err := os.ReadFile(filepath.Join(rep.from, pageFile))
	if err != nil {
		return err
	}
	text, err := fill(string(page), results)
	if err != nil {
		return err
	}
	return rep.write(pageFile, text)
}

func (rep report) write(name, text string) error {
	path := filepath.Join(rep.to, name)
	return errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666))
}

// fill rewrites the page's marked blocks.
func fill(page string, results map[string]*result) (string, error) {
	blocks := map[table]string{"runs": runs(results)}
	for _, t := range tables {
		lines := [][]string{t.header}
		for _, row := range rows {
			if r := results[row.name]; r != nil {
				lines = append(lines, r.Lines[t.name]...)
			}
		}
		blocks[t.name] = markdown(lines)
	}
	for name, block := range blocks {
		begin, end := fmt.Sprintf("<!-- %s -->\n", name), fmt.Sprintf("<!-- /%s -->", name)
		before, rest, begun := strings.Cut(page, begin)
		_, after, ended := strings.Cut(rest, end)
		if !begun || !ended {
			return "", fmt.Errorf("%s lacks the markers of its %s", pageFile, name)
		}
		page = before + begin + "\n" + block + "\n" + end + after
	}
	return page, nil
}

// runs says when and where each row was measured.
func runs(results map[string]*result) string {
	lines := [][]string{{"row", "measures", "last run", "on", "load before"}}
	for _, row := range rows {
		r := cmp.Or(results[row.name], &result{Date: "never"})
		lines = append(lines, []string{"`" + row.name + "`", row.about, r.Date, r.Machine, r.Load})
	}
	return markdown(lines)
}

func markdown(lines [][]string) string {
	var b strings.Builder
	for i, cells := range lines {
		b.WriteString("| " + strings.Join(cells, " | ") + " |\n")
		if i == 0 {
			b.WriteString(strings.Repeat("|---", len(cells)) + "|\n")
		}
	}
	return b.String()
}
