package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// webgraph is the commands of the Rust WebGraph, on one graph.
type webgraph struct {
	*lab
	bin   string
	input *graph
}

func (l *lab) webgraph(ctx context.Context, g *graph) (webgraph, error) {
	root, err := l.cached("webgraph-"+webgraphVersion, func(path string) error {
		cmd := l.command(ctx, "cargo", "install", "webgraph-cli", "--version", webgraphVersion, "--locked", "--root", path)
		cmd.Env = append(cmd.Env, "RUSTFLAGS=-C target-cpu=native")
		_, err := output(cmd)
		return err
	})
	return webgraph{l, filepath.Join(root, "bin"), g}, err
}

// convert writes the graph and its transpose, which HyperBall needs, into dir.
// The two are made at once, since each reads its text on one thread.
func (w webgraph) convert(ctx context.Context, dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	var both errgroup.Group
	both.Go(func() error { return w.compress(ctx, filepath.Join(dir, "graph"), 0, "ef", "dcf") })
	both.Go(func() error { return w.compress(ctx, filepath.Join(dir, "transpose"), 1, "ef") })
	return both.Wait()
}

func (w webgraph) compress(ctx context.Context, base string, sourceColumn int, indexes ...string) error {
	text, err := os.Open(w.input.path)
	if err != nil {
		return err
	}
	defer text.Close()
	// Without references between lists, the graph is quicker to write and to read.
	cmd := w.command(ctx, filepath.Join(w.bin, "webgraph"), "from", "arcs", "--num-nodes", w.input.nodes, "--num-threads", threads,
		"--compression-window", 0, "--source-column", sourceColumn, "--target-column", 1-sourceColumn, base)
	cmd.Stdin = text
	_, err = output(cmd)
	for _, index := range indexes {
		if err == nil {
			_, err = output(w.command(ctx, filepath.Join(w.bin, "webgraph"), "build", index, base))
		}
	}
	return err
}

// iterations matches the log's times for the first iteration's start and the last one's end.
var iterations = regexp.MustCompile(`(?s)\n(\S+ \S+) [^\n]*Performing iteration 1\n.*\n(\S+ \S+) [^\n]*Storing the results`)

// hyperBall returns the seconds of the iterations alone, and the pairs.
func (w webgraph) hyperBall(ctx context.Context, dir string) (seconds, pairs float64, err error) {
	function := filepath.Join(w.scratch, "neighbourhood-function")
	cmd := w.command(ctx, filepath.Join(w.bin, "webgraph-dist"), "hyperball", "--hll8", "--log2m", precision, "--upper-bound", depth,
		"--num-threads", threads, "--neighborhood-function", function, filepath.Join(dir, "graph"), filepath.Join(dir, "transpose"))
	cmd.Env = append(cmd.Env, "RUST_LOG=info")
	said, err := cmd.CombinedOutput()
	if err != nil {
		return 0, 0, failure(cmd, err, string(said))
	}
	times := iterations.FindStringSubmatch(string(said))
	if times == nil {
		return 0, 0, fmt.Errorf("no times in the log of %s", cmd)
	}
	start, err1 := time.Parse(time.DateTime, times[1])
	end, err2 := time.Parse(time.DateTime, times[2])
	values, err3 := os.ReadFile(function)
	pairs, err = strconv.ParseFloat(lastLine(string(values)), 64)
	return end.Sub(start).Seconds(), pairs, errors.Join(err1, err2, err3, err)
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}
