package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"

	"danf/internal/kafka/embedded"
)

// patience is how long the service may show no progress.
const patience = 10 * time.Minute

// service is a running "danf run", which is watched from outside.
type service struct {
	cmd    *exec.Cmd
	stderr bytes.Buffer
	exited chan struct{}
	listen string
	state  string
	name   string // begins the names of its topics
}

// sample is the service's metrics at one moment, by name with any labels.
type sample struct {
	at     time.Time
	values map[string]float64
}

const (
	records       = "danf_records_total"
	cpuSeconds    = "process_cpu_seconds_total"
	entered       = `danf_documents_total{outcome="entered"}`
	windowTerms   = "danf_window_terms"
	residentBytes = "process_resident_memory_bytes"
)

// startService runs the service on a topic, with empty state. It runs this tree's build unless
// it is given another.
func (l *lab) startService(ctx context.Context, other string, t *topic, flags ...any) (*service, error) {
	binary, err1 := l.binary(ctx)
	state, err2 := os.MkdirTemp(l.scratch, "state-")
	if err := errors.Join(err1, err2); err != nil {
		return nil, err
	}
	s := &service{exited: make(chan struct{}), listen: loopback(embedded.FreePorts(1)), state: state, name: fmt.Sprint("bench", time.Now().UnixNano())}
	if l.tiny {
		flags = append(flags, "--idle", "200ms")
	}
	s.cmd = l.command(ctx, cmp.Or(other, binary), append([]any{"run", "--brokers", t.broker, "--topic", t.name, "--state", state,
		"--listen", s.listen, "--alert-topic", s.name + ".alerts", "--top-topic", s.name + ".top"}, flags...)...)
	s.cmd.Stderr = &s.stderr
	if err := s.cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = s.cmd.Wait() // await reports an exit that stop did not ask for
		close(s.exited)
	}()
	return s, nil
}

// stop may be called again, and on no service.
func (s *service) stop() {
	if s != nil {
		_ = s.cmd.Process.Kill() // it may have exited
		<-s.exited
		os.RemoveAll(s.state)
	}
}

func (s *service) get(ctx context.Context, path string) (string, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+s.listen+path, nil)
	if err != nil {
		return "", err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s: %.500s", path, response.Status, text)
	}
	return string(text), err
}

func (s *service) scrape(ctx context.Context) (sample, error) {
	text, err := s.get(ctx, "/metrics")
	if err != nil {
		return sample{}, err
	}
	now := sample{time.Now(), map[string]float64{}}
	for line := range strings.Lines(text) {
		if name, value, _ := strings.Cut(strings.TrimSpace(line), " "); name != "#" {
			now.values[name], _ = strconv.ParseFloat(value, 64)
		}
	}
	return now, err
}

// await returns the first sample in which a metric has reached a value, and the
// sample before it.
func (s *service) await(ctx context.Context, metric string, value int) (before, after sample, err error) {
	for progressed := time.Now(); time.Since(progressed) < patience; {
		if after, err = s.scrape(ctx); err == nil {
			if after.values[metric] >= float64(value) {
				return before, after, nil
			}
			if after.values[metric] > before.values[metric] {
				progressed = after.at
			}
			before = after
		}
		select {
		case <-ctx.Done():
			return before, after, ctx.Err()
		case <-s.exited:
			return before, after, failure(s.cmd, errors.New("exited"), s.stderr.String())
		case <-time.After(100 * time.Millisecond):
		}
	}
	return before, after, errors.Join(fmt.Errorf("%s stays at %v, short of %d", metric, before.values[metric], value), err)
}

// rest waits until the service has finished what it does after a ranking, as it would in the
// rest of a real minute, and returns the processor time that it has taken in all.
func (s *service) rest() float64 {
	const glance, idle = 40 * time.Millisecond, 0.002
	for before := processorTimeOf(s.cmd.Process.Pid); ; {
		time.Sleep(glance)
		now := processorTimeOf(s.cmd.Process.Pid)
		if now-before < idle {
			return now
		}
		before = now
	}
}

// catchUp is what a day cost.
type catchUp struct{ seconds, cpuSeconds, terms float64 }

// catchUp follows the service to the end of the topic. Samples do not fall on the
// third day's bounds, so the cost between the two around it is scaled to a day.
func (s *service) catchUp(ctx context.Context, t *topic) (catchUp, error) {
	start := time.Now()
	first, _, err := s.await(ctx, records, 2*t.perDay)
	if err != nil {
		return catchUp{}, err
	}
	if first.at.IsZero() {
		first.at = start
	}
	_, last, err := s.await(ctx, records, 3*t.perDay-stragglers)
	if err != nil {
		return catchUp{}, err
	}
	days := (last.values[records] - first.values[records]) / float64(t.perDay)
	_, idle, err := s.await(ctx, entered, 3*t.perDay)
	return catchUp{
		seconds:    last.at.Sub(first.at).Seconds() / days,
		cpuSeconds: (last.values[cpuSeconds] - first.values[cpuSeconds]) / days,
		terms:      idle.values[windowTerms],
	}, err
}

var highWater = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// peakMemory returns the most bytes of a process that have been resident at once.
func peakMemory(pid int) (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	found := highWater.FindSubmatch(status)
	if found == nil {
		return 0, errors.Join(errors.New("peak memory is read from Linux's /proc"), err)
	}
	kibibytes, err := strconv.ParseFloat(string(found[1]), 64)
	return 1024 * kibibytes, err
}
