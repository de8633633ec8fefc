// Package hll is HyperLogLog for programs that hold millions of counters and
// spend their time on unions.
//
// A HyperLogLog counter (Flajolet, Fusy, Gandouet and Meunier, 2007) estimates
// how many distinct items it has seen, in m = 2^precision small registers. An
// item's hash picks a register and offers it a value, k with probability 2^−k,
// and the register keeps the greatest. So a counter depends on the set of its
// items alone, and the counter of a union is the maximum, register by register.
//
// # Layout
//
// A [Counter] is a slice of bytes, one for each register, with no header and no
// sparse form. Six bits would do, but whole bytes let one instruction take the
// maximum of 16 or 32, let counters lie side by side in one array, and let a
// caller read or set a single register. [Counter.Union] reports whether it changed
// anything, which is how an iteration knows that it has converged.
//
// The unions and the estimate run on AVX2, where the processor has it, and on
// NEON. Each kernel has a twin in plain Go that gives the same bits; the build
// tag purego selects those.
//
// # Accuracy
//
// The original estimator switches to linear counting for small sets, and is
// biased around the switch. A ball that grew through that size would seem to
// jump. [Counter.Estimate] uses the improved raw estimator of Ertl ("New
// cardinality estimation algorithms for HyperLogLog sketches", 2017), which is
// one formula for all sizes. The relative standard error is about 1.04/√m, and less
// for sets of under a few times m items:
//
//	precision   4     6     8      10     12     14      16
//	error       28%   13%   6.5%   3.3%   1.6%   0.81%   0.41%
//
// We depart from Ertl twice. His estimator runs high by about 1/m, which matters
// at low precision, and we divide that out. And we leave out his correction for
// registers that have reached their greatest value, which matters only near 2^64
// items.
//
// # Compatibility
//
// For the same items and precision, the registers equal those of
// github.com/axiomhq/hyperloglog. [Counter.Sketch] and [FromSketch] convert. Its
// estimator is a different one, so the two estimates are close but not equal.
//
// # Traps
//
// Items cannot be removed. And counters that share most of their items share
// most of their error, so a sum of many such estimates is little more accurate
// than one of them.
package hll
