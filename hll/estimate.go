package hll

import (
	"math"
	"math/bits"
)

// Estimate returns the estimated number of distinct items in c, with a relative
// standard error of about 1.04/√m for m registers. It is the improved raw
// estimator of Ertl,
//
//	m² / (2 ln 2 · (m·σ(z/m) + Σ 2^−r))
//
// where z registers are zero and the sum is over the values r of the others,
// with its bias for small m divided out. It takes O(m) time.
//
// The result is the same to the last bit on every architecture: the sum is
// taken in integers, and each product that feeds an addition is rounded by a
// conversion, which forbids the compiler to fuse the two.
func (c Counter) Estimate() float64 {
	q := 64 - c.Precision()
	sum, zeros := tally(c, 1<<q)
	if zeros == len(c) {
		return 0
	}
	sum -= uint64(zeros) << q

	m := float64(len(c))
	mean := sigmaOf(zeros, len(c)) + float64(float64(sum)*0x1p-64) // m · 2^q is 2^64
	d := float64(2 * math.Ln2 * mean)                              // registers for each item

	// m/d runs high by a factor of 1 + b/m: 7% at 16 registers. b is 1/2 for a nearly
	// empty counter, as in linear counting, and Flajolet's 3 ln 2 − 1 for a full one.
	// The curve between them is a fit.
	const sparse, full = 0.5, 3*math.Ln2 - 1
	square := float64(16 * d * d)
	b := full - (full-sparse)*square/(square+float64(3*d)+1)
	return m * m / (d * (m + b))
}

// sigmas holds σ(i/256). The series is the slowest part of estimating a small
// counter that is nearly empty, as most are in a sparse graph.
var sigmas = func() (table [256]float64) {
	for i := range table {
		table[i] = sigma(float64(i) / 256)
	}
	return table
}()

func sigmaOf(zeros, m int) float64 {
	if m <= len(sigmas) {
		return sigmas[zeros*len(sigmas)>>bits.TrailingZeros(uint(m))]
	}
	return sigma(float64(zeros) / float64(m))
}

// sigma returns x + Σ x^(2^k) · 2^(k−1) over k ≥ 1, for 0 ≤ x < 1. It stands in
// for the registers that are zero, which a larger hash would have told apart.
func sigma(x float64) float64 {
	sum := x
	for weight := 1.0; ; weight += weight {
		x *= x
		next := sum + float64(x*weight)
		if next == sum {
			return sum
		}
		sum = next
	}
}
