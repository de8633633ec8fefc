package main

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// suites are the benchmarks whose figures the page gives.
var suites = []struct{ pkg, pattern, benchtime string }{
	{"hll", "Union|Estimate", "0.3s"},
	{"vertexcover", "Insert|Delete", "0.5s"},
	{"danf", "Rebuild|Insertion|Deletion|SlidingWindow", "0.5s"},
	{"internal/pipeline", "Restart", "1x"},
	{"internal/query", "Query", "0.2s"},
}

var benchmarkLine = regexp.MustCompile(`(?m)^Benchmark(\S+?)(?:-\d+)?\s+\d+\s+(\S+) ns/op(.*)$`)

func (l *lab) goBenchmarks(ctx context.Context, r *result) error {
	for _, suite := range suites[:l.size(len(suites), 1)] {
		if l.tiny {
			suite.benchtime = "1x"
		}
		cmd := l.command(ctx, "go", "test", "-run=^$", "-bench=^Benchmark("+suite.pattern+")", "-benchmem", "-benchtime="+suite.benchtime, "danf/"+suite.pkg)
		cmd.Env = append(cmd.Env, "DANF_DATA="+l.data)
		printed, err := output(cmd)
		if err != nil {
			return err
		}
		if r.addBenchmarks(suite.pkg, printed) == 0 {
			return fmt.Errorf("%s has no benchmark that matches %s", suite.pkg, suite.pattern)
		}
	}
	return nil
}

// addBenchmarks takes the figures from what "go test" printed, and counts them.
func (r *result) addBenchmarks(pkg, printed string) int {
	lines := benchmarkLine.FindAllStringSubmatch(printed, -1)
	for _, line := range lines {
		nanoseconds, _ := strconv.ParseFloat(line[2], 64)
		var allocations string
		var others []string
		for metric := range strings.SplitSeq(line[3], "\t") {
			switch value, unit, _ := strings.Cut(strings.TrimSpace(metric), " "); unit {
			case "", "B/op":
			case "allocs/op":
				allocations = value
			default:
				others = append(others, value+" "+unit)
			}
		}
		r.add(benchmarks, "`"+pkg+"` "+line[1], duration(nanoseconds/1e9), digits(1e9/nanoseconds), allocations, strings.Join(others, ", "))
	}
	return len(lines)
}
