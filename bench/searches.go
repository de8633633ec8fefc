package main

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"strings"
	"time"

	"danf/internal/stream/match"
	"danf/news"
)

// A search is a request to a service's archive, with its answer and its times.
type search struct {
	what, path, answer string
	series
}

// searchArchive asks about the two terms that lead a ranking, and about one that no article has.
func (l *lab) searchArchive(ctx context.Context, s *service, ranking string) (all []*search, err error) {
	var r news.Ranking
	if err := json.Unmarshal([]byte(ranking), &r); err != nil || len(r.Terms) < 2 {
		return nil, fmt.Errorf("the last ranking has no two terms: %.200s", ranking)
	}
	first, second := url.QueryEscape(match.Quote(r.Terms[0].Name)), url.QueryEscape(match.Quote(r.Terms[1].Name))
	all = []*search{
		{what: "the latest articles about the leading term", path: "articles?q=" + first},
		// As a later page, since the first would look through the dictionary for a name like it.
		{what: "a search that finds nothing", path: "articles?q=unheard&after=7" + strings.Repeat("0", 31)},
		{what: "comparing the two leading terms", path: "compare?since=3d&q=" + first + "&q=" + second},
	}
	for _, one := range all {
		for range l.rounds {
			began := time.Now()
			if one.answer, err = s.get(ctx, "/api/v1/"+one.path); err != nil {
				return nil, err
			}
			one.seconds = append(one.seconds, time.Since(began).Seconds())
		}
	}
	return all, nil
}

// compareSearches reports a group's beside one process's, whose answers they must have.
func compareSearches(r *result, group, alone []*search) error {
	for i, s := range group {
		r.figure(fmt.Sprintf("%s in that group's archive", s.what), fmt.Sprintf("%s; one process, %s", duration(s.median()), duration(alone[i].median())))
		if s.answer != alone[i].answer {
			return fmt.Errorf("%s gives the group %.500s, and one process %.500s", s.path, s.answer, alone[i].answer)
		}
	}
	return nil
}
