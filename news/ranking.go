package news

import "time"

// Ranking lists the top terms at the end of a tick. Its Kafka key is "top".
type Ranking struct {
	Version int       `json:"version"`
	Time    time.Time `json:"time"`
	Terms   []Rank    `json:"terms"`
}

// Rank is one row of a ranking. Its figures cover the window.
type Rank struct {
	Rank int `json:"rank"`
	Term
	// Mentions counts documents, with all copies of one as one.
	Mentions int `json:"mentions"`
	// Copies counts documents, each copy on its own.
	Copies int `json:"copies"`
	// Reach holds the sizes of the term's balls, from radius 1. The first is
	// exact and the others are estimates.
	Reach []int `json:"reach"`
	// Harmonic is Σ (reach[t] − reach[t−1]) / t.
	Harmonic float64 `json:"harmonic"`
	// Change is how far the term is above its baseline or, if negative, below.
	Change float64 `json:"change"`
}
