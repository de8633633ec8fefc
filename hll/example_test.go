package hll_test

import (
	"fmt"
	"log"

	"danf/hll"
)

func Example() {
	monday, err := hll.New(12)
	if err != nil {
		log.Fatal(err)
	}
	tuesday := make(hll.Counter, len(monday))
	for reader := range uint64(10_000) {
		monday.Add(hll.HashUint64(reader))
		tuesday.Add(hll.HashUint64(reader + 5_000))
	}

	fmt.Printf("about %.0f thousand on Monday\n", monday.Estimate()/1000)
	fmt.Println("changed:", monday.Union(tuesday))
	fmt.Printf("about %.0f thousand on either day\n", monday.Estimate()/1000)
	fmt.Println("changed:", monday.Union(tuesday))
	// Output:
	// about 10 thousand on Monday
	// changed: true
	// about 15 thousand on either day
	// changed: false
}

func ExampleCounter_Sketch() {
	c := make(hll.Counter, 1<<10)
	c.Add(hll.Hash([]byte("Oslo")))

	sketch, err := c.Sketch()
	if err != nil {
		log.Fatal(err)
	}
	sketch.Insert([]byte("Oslo"))
	sketch.Insert([]byte("Lima"))

	if c, err = hll.FromSketch(sketch); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", c.Estimate())
	// Output: 2.0
}
