//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"danf/internal/kafka"
	"danf/internal/kafka/kafkatest"
	"danf/news"
)

// site is an input topic, and the processes that are run on it. The danf on the
// path is this test binary.
type site struct {
	*kafkatest.Cluster
	t                               *testing.T
	brokers, topic, alertTopic, top string
	partitions, sent                int
	env                             []string // for the next process, beside the test's own
}

func newSite(t *testing.T, k *kafkatest.Cluster, partitions int) *site {
	return &site{
		Cluster: k, t: t, brokers: strings.Join(k.Brokers, ","), partitions: partitions,
		topic: k.Topic("news", partitions), alertTopic: k.Name("alerts"), top: k.Name("top"),
	}
}

func (s *site) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

// danf runs a command to its end, and returns its lines.
func (s *site) danf(stdin []string, args ...string) []string {
	s.t.Helper()
	var log bytes.Buffer
	cmd := exec.Command("danf", args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(strings.Join(stdin, "\n")), &log
	out, err := cmd.Output()
	if err != nil {
		s.t.Fatalf("danf %s: %v\n%s", args, err, &log)
	}
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == '\n' })
}

// parts cuts documents into n parts, never inside a tick, since a pause there
// changes what detection sees.
func (s *site) parts(docs []string, n int) (parts [][]string) {
	tick := func(i int) time.Time {
		var doc struct{ Time time.Time }
		s.must(json.Unmarshal([]byte(docs[i]), &doc))
		return doc.Time.Truncate(time.Minute)
	}
	for i, from := 1, 0; i <= n; i++ {
		to := max(from, i*len(docs)/n)
		for to < len(docs) && tick(to).Equal(tick(to-1)) {
			to++
		}
		parts, from = append(parts, docs[from:to]), to
	}
	return parts
}

// send deals documents out to the partitions.
func (s *site) send(docs []string) {
	dealt := make([][]kafka.Message, s.partitions)
	for i, doc := range docs {
		dealt[i%s.partitions] = append(dealt[i%s.partitions], kafka.Message{Value: []byte(doc)})
	}
	for partition, messages := range dealt {
		s.Produce(s.topic, partition, messages...)
	}
	s.sent += len(docs)
}

// expectAlerts waits for the last of want, checks that the topic holds just those
// alerts, in order, and returns how many of them came again.
func (s *site) expectAlerts(want []string) (repeats int) {
	s.t.Helper()
	if len(want) == 0 {
		s.t.Fatal("the stream gives no alerts")
	}
	var got []string
	s.Eventually("the alerts", func() bool {
		got, repeats = nil, 0
		for _, m := range s.Read(s.alertTopic) {
			if slices.Contains(got, string(m.Value)) {
				repeats++
			} else {
				got = append(got, string(m.Value))
			}
		}
		return len(got) >= len(want) || slices.Contains(got, want[len(want)-1])
	})
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			s.t.Fatalf("alert %d of %d is\n%s\nwant\n%s", i, len(want), got[i], want[i])
		}
	}
	if len(got) != len(want) {
		s.t.Fatalf("%d alerts, want %d", len(got), len(want))
	}
	return repeats
}

// ranking returns the rows that were published last.
func (s *site) ranking() []news.Rank {
	var r news.Ranking
	if all := s.Read(s.top); len(all) > 0 {
		s.must(json.Unmarshal(all[len(all)-1].Value, &r))
	}
	return r.Terms
}

// process is a running "danf run" or "danf follow".
type process struct {
	site           *site
	cmd            *exec.Cmd
	state, logFile string
	url            string
	done           chan struct{}
}

func (s *site) launch(state string, args ...string) *process {
	return s.start(state, append([]string{
		"run", "--brokers", s.brokers, "--topic", s.topic,
		"--alert-topic", s.alertTopic, "--top-topic", s.top, "--publish-backlog", "--idle", "100ms",
	}, args...)...)
}

// start begins a command that serves a state.
func (s *site) start(state string, args ...string) *process {
	p := &process{site: s, state: state, logFile: filepath.Join(s.t.TempDir(), "log"), done: make(chan struct{})}
	log, err := os.Create(p.logFile)
	s.must(err)
	defer log.Close()
	p.cmd = exec.Command("danf", slices.Concat(args[:1], []string{"--state", state, "--listen", "127.0.0.1:0"}, args[1:])...)
	p.cmd.Stderr, p.cmd.Env = log, append(os.Environ(), s.env...)
	s.must(p.cmd.Start())
	go func() {
		defer close(p.done)
		_ = p.cmd.Wait() // ProcessState tells
	}()
	s.t.Cleanup(func() {
		if !p.ended() && s.t.Failed() {
			s.t.Logf("danf run --state %s logged:\n%s", state, p.log())
		}
		p.kill()
	})
	return p
}

var pageAddress = regexp.MustCompile(`http://127\.0\.0\.1:\d+`)

// run returns once the service is ready.
func (s *site) run(state string, args ...string) *process {
	s.t.Helper()
	return s.launch(state, args...).ready()
}

func (p *process) ready() *process {
	p.site.t.Helper()
	p.await("readiness", func() bool {
		p.url = pageAddress.FindString(p.log())
		return p.get("/readyz") == "ok\n"
	})
	return p
}

func (p *process) log() string {
	text, err := os.ReadFile(p.logFile)
	p.site.must(err)
	return string(text)
}

func (p *process) ended() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

func (p *process) await(what string, holds func() bool) {
	p.site.t.Helper()
	p.site.Eventually(what, func() bool { return p.ended() || holds() })
	if p.ended() {
		p.site.t.Fatalf("danf run ended before %s, with %v:\n%s", what, p.cmd.ProcessState, p.log())
	}
}

func (p *process) signal(sig syscall.Signal) { p.site.must(p.cmd.Process.Signal(sig)) }

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // it may have ended
	<-p.done
}

// exit waits for the process to end with a status, and to have said something.
func (p *process) exit(status int, text string) {
	p.site.t.Helper()
	p.site.Eventually("the process to end", p.ended)
	if p.cmd.ProcessState.ExitCode() != status || !strings.Contains(p.log(), text) {
		p.site.t.Fatalf("got %v, want status %d and %q in:\n%s", p.cmd.ProcessState, status, text, p.log())
	}
}

func (p *process) stop() {
	p.site.t.Helper()
	p.signal(syscall.SIGTERM)
	p.exit(exitDone, "stopped")
}

func (p *process) get(path string) string { return fetch(p.url + path) }

// fetch returns the body, or nothing if there is no answer.
func fetch(url string) string {
	res, err := http.Get(url)
	if err != nil {
		return ""
	}
	defer res.Body.Close()
	body, _ := io.ReadAll(res.Body)
	return string(body)
}

// metric returns a series, or -1.
func (p *process) metric(series string) float64 {
	_, rest, _ := strings.Cut(p.get("/metrics"), "\n"+series+" ")
	text, _, _ := strings.Cut(rest, "\n")
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return -1
	}
	return value
}

// settle waits until the process has saved and published all that was sent.
func (p *process) settle() {
	p.site.t.Helper()
	quiet := 0
	p.await("the topic to be dealt with", func() bool {
		m := p.get("/metrics")
		for _, series := range []string{
			"danf_lag_records 0", "danf_uncommitted_seconds 0", "danf_outbox_messages 0", "danf_caught_up 1",
			`danf_partitions{state="idle"} ` + strconv.Itoa(p.site.partitions),
		} {
			if !strings.Contains(m, "\n"+series+"\n") {
				quiet = -1
			}
		}
		quiet++
		return quiet > 1
	})
}
