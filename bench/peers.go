package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
)

// The versions of the Java peers are in peers/pom.xml.
const (
	webgraphVersion = "0.5.0"
	igraphVersion   = "1.0.0"
)

// java returns the command that runs one of the programs in peers.
func (l *lab) java(ctx context.Context, program string, args ...any) (*exec.Cmd, error) {
	jars, err := l.cached("jars", func(path string) error {
		_, err := output(l.command(ctx, "mvn", "-q", "-B", "-f", filepath.Join(l.root, "bench", "peers", "pom.xml"),
			"org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies", "-DoutputDirectory="+path))
		return err
	})
	// The collector for throughput, and a heap that never needs to grow.
	options := []any{"-XX:+UseParallelGC", "-Xms4g", "-Xmx4g", "-XX:+UseTransparentHugePages",
		"-cp", filepath.Join(jars, "*"), filepath.Join(l.root, "bench", "peers", program)}
	return l.command(ctx, "java", append(options, args...)...), err
}

// igraph returns the command that counts a graph's balls with igraph.
func (l *lab) igraph(ctx context.Context, g *graph) (*exec.Cmd, error) {
	venv, err := l.cached("igraph-"+igraphVersion, func(path string) error {
		if _, err := output(l.command(ctx, "python3", "-m", "venv", path)); err != nil {
			return err
		}
		_, err := output(l.command(ctx, filepath.Join(path, "bin", "pip"), "install", "igraph=="+igraphVersion))
		return err
	})
	return l.command(ctx, filepath.Join(venv, "bin", "python"), filepath.Join(l.root, "bench", "peers", "balls.py"), g.path, depth, threads), err
}

// resident starts a peer that loads its input once and then works on request.
// Its first run, which warms it up, is made here.
func resident(name string, cmd *exec.Cmd) (c contender, stop func(), err error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	requests, err1 := cmd.StdinPipe()
	stdout, err2 := cmd.StdoutPipe()
	if err := errors.Join(err1, err2, cmd.Start()); err != nil {
		return c, nil, err
	}
	stop = func() {
		requests.Close()
		_ = cmd.Wait() // a failure has shown as a missing reply
	}
	replies := bufio.NewReader(stdout)
	c = contender{name, func() (seconds, answer float64, err error) {
		if _, err = io.WriteString(requests, "\n"); err == nil {
			_, err = fmt.Fscanln(replies, &seconds, &answer)
		}
		if err != nil {
			stop()
			return 0, 0, failure(cmd, err, stderr.String())
		}
		return seconds, answer, nil
	}}
	_, _, err = c.run()
	return c, stop, err
}

// once runs a peer to its end, and returns its one reply.
func once(cmd *exec.Cmd) (seconds, answer float64, err error) {
	cmd.Stdin = strings.NewReader("\n")
	reply, err := output(cmd)
	if err == nil {
		_, err = fmt.Sscan(reply, &seconds, &answer)
	}
	return seconds, answer, err
}
