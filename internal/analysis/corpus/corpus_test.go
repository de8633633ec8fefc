package corpus

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"danf/internal/stream/archive"
	"danf/internal/stream/match"
	pt "danf/internal/stream/pipelinetest"
	"danf/internal/stream/terms"
	"danf/news"
)

// newCorpus has Politics in every article, and a bank whose news is mostly of a fine.
func newCorpus(t *testing.T, limit int) *Corpus {
	r, n := pt.New(t, ""), 0
	add := func(times int, names ...string) {
		for range times {
			r.Apply(pt.Document(fmt.Sprint(n), time.Duration(n)*time.Second, append(names, "Politics")...))
			n++
		}
	}
	add(300, "Senate")
	add(60, "Harbour Bank", "Regulator", "Fines")
	add(20, "Harbour Bank", "Mira Voss")
	add(20, "Tarn Mills", "Ignored")
	r.CatchUp()
	admits := func(term news.Term) bool { return term.Name != "Ignored" }
	return pt.Must(readUpTo(t.Context(), pt.Must(r.Pipeline.Archive().Reader())(t), archive.Range{}, admits, limit))(t)
}

func TestADigestLeadsWithWhatIsParticularAndCoversEachStory(t *testing.T) {
	d := pt.Must(newCorpus(t, maxArticles).Digest(t.Context(), match.AnyTerm([]string{"harbour bank"}), 9, 2))(t)
	var got []string
	for _, term := range d.Terms {
		got = append(got, fmt.Sprint(term.Name, " ", term.Mentions))
	}
	for _, document := range d.Documents {
		got = append(got, document.Entities[1].Name)
	}
	if want := []string{"Fines 60", "Regulator 60", "Mira Voss 20", "Politics 80", "Regulator", "Mira Voss"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTermsOfOneEventFormOneCluster(t *testing.T) {
	c := newCorpus(t, maxArticles)
	var ids []terms.ID
	for _, name := range []string{"Regulator", "Tarn Mills", "Fines", "Senate"} {
		term, _ := c.Named(name)
		ids = append(ids, term.ID)
	}
	clusters := pt.Must(c.Clusters(t.Context(), ids, 2))(t)
	if len(clusters) != 2 || !slices.Equal(clusters[0].Terms, []terms.ID{ids[0], ids[2]}) || clusters[1].Document.Entities[0].Name != "Tarn Mills" {
		t.Errorf("%+v", clusters)
	}
	bank := news.Term{Name: "Harbour Bank"}
	about := c.About([][]news.Term{{bank}, {bank, {Name: "mira voss"}, {Name: "Senate"}}, {{Name: "Ignored"}}})
	if got := []int{len(about[0]), len(about[1]), len(about[2])}; !slices.Equal(got, []int{80, 20, 0}) {
		t.Errorf("the articles about each: %v", got)
	}
}

func TestPastItsLimitACorpusIsAnEvenSample(t *testing.T) {
	c := newCorpus(t, 128)
	if bank, _ := c.Named("Harbour Bank"); c.Sampling != 4 || c.Len() != 400 || bank.Mentions < 50 || bank.Mentions > 110 {
		t.Errorf("one in %d of %d, with %d mentions of the 80", c.Sampling, c.Len(), bank.Mentions)
	}
}
