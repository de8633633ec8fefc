// Package topk finds the keys that matter in a stream: those with the highest
// scores, and those that are rising or falling against their own baselines.
//
// [Best] and [Select] take the best few of a sequence in one pass. The rest of this essay is
// about [Tracker].
//
// # What it computes
//
// A stream is made of items, such as documents, and an item has keys, such as its
// terms. A tracker counts both in blocks of three hours, for today and yesterday
// (UTC), and keeps older days only as a baseline that halves in four weeks. A key's
// baseline is a share of the stream, so it follows the stream's volume through
// nights, weekends and growth.
//
// A [Trend] compares a key's recent share with its past one by the likelihood ratio
// of two Poisson counts, the G statistic. Its score is
//
//	±√(G / φ)
//
// which is close to a standard normal variable for a key that is not changing. φ
// is the key's own burstiness: the ratio of variance to mean in its past days, as
// in a quasi-Poisson model. Because G compares two samples, a short past gives low
// scores, and a key is not surprising merely because the tracker is new.
//
// SigniTrend scores (x − mean) / (deviation + a constant). That constant has to
// suit the stream's volume, where a likelihood needs none: three items of a key
// never seen and three thousand of a common one are on one scale.
//
// # What does not fool it
//
// A key that comes every Friday is expected on Fridays: each key remembers its last
// three weeks, and adds the median excess of that day of the week. A day far above a
// key's baseline is cut down before it is learned, until it has happened three
// times. A flood of items that leaves the commonest keys as they were does not count
// as volume. Days without items are skipped.
//
// # Cost
//
// A key takes 56 bytes, in arrays without pointers. Adding is one increment, and
// [View.Rise] rules most keys out without a logarithm. Each new day takes one pass
// over the keys. Nothing is dropped until [Tracker.Forget], which bounds the keys.
//
// # Traps
//
// Scores mean little until the tracker has a day or two of past. The last 24 hours
// are whole blocks, so they are between 21 and 24 hours long; [Trend.Span] says how
// long. Among a million keys, chance alone gives some a score of 5. Time arrives as
// an argument, and the same calls give the same scores.
package topk
