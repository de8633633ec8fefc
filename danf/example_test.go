package danf_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"danf/danf"
)

func Example() {
	g, err := danf.New(danf.Config{Depth: 3, Precision: 10})
	if err != nil {
		log.Fatal(err)
	}
	g.AddAll([]danf.Arc{{From: 1, To: 2}, {From: 2, To: 3}, {From: 2, To: 4}, {From: 4, To: 5}})
	g.Refresh()
	reach := g.Reach(nil, 1)
	fmt.Printf("reach %.0f, harmonic %.1f\n", reach, danf.Harmonic(reach))

	g.Remove(2, 4)
	fmt.Printf("before the refresh: %.0f\n", g.Reach(nil, 1))
	g.Refresh()
	fmt.Printf("after it: %.0f\n", g.Reach(nil, 1))
	// Output:
	// reach [1 3 4], harmonic 2.3
	// before the refresh: [1 3 4]
	// after it: [1 2 2]
}

func ExampleGraph_Exact() {
	g, err := danf.New(danf.Config{Depth: 4})
	if err != nil {
		log.Fatal(err)
	}
	for v := danf.Node(1); v < 1000; v++ { // a binary tree
		g.Add(v, 2*v)
		g.Add(v, 2*v+1)
	}
	sizes, err := g.Exact(context.Background(), []danf.Node{1, 300})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(sizes)
	// Output: [[2 6 14 30] [2 6 6 6]]
}

// With the topics pinned, the articles store no counters.
func ExampleGraph_Pin() {
	g, err := danf.New(danf.Config{})
	if err != nil {
		log.Fatal(err)
	}
	const topics = 50
	for topic := range danf.Node(topics) {
		g.Pin(topic, true)
	}
	for article := danf.Node(1000); article < 3000; article++ {
		g.Add(article%topics, article)
		g.Add(article, article%topics)
	}
	stats := g.Refresh()
	fmt.Printf("%d of %d nodes store counters\n", stats.Cover, stats.Nodes)

	g.Add(7, 3000)
	stats = g.Refresh()
	fmt.Printf("%s: %d nodes may have changed\n", stats.Path, len(slices.Collect(g.Changed())))
	// Output:
	// 50 of 2050 nodes store counters
	// update: 41 nodes may have changed
}
