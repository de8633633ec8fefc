package danf

// Work is counted, not timed, so that the same calls always take the same paths.
// Its unit is the reading of one seed. The other costs were measured against that,
// on graphs too large for the cache; they steer choices and change no result.
const (
	costSeed     = 1
	costMark     = 1   // looking at a mark
	costRegister = 4   // reading a register of a row
	costArrival  = 8   // sending a traveler to a node
	costDerive   = 12  // reaching a node's list
	costVisit    = 30  // visiting one
	costTail     = 30  // a changed arc's tail, at one level
	costChange   = 60  // sorting and settling a changed arc
	costDoubt    = 200 // a typical recheck
)

// costUnion is the cost of a union over some registers.
func costUnion(registers int) int { return 4 + registers/cacheLine }

// Tests change these two, to take small graphs down the paths of large ones.
var (
	parallelWork = 100_000 // the least that is worth waking another worker for
	minSweepCost = 0
)

func (g *Graph) workersFor(work int) int { return max(min(g.cfg.Workers, work/parallelWork), 1) }

// rebuildCost takes a union at a little over half its cost, since a rebuild walks
// the nodes in order and finds the hubs' rows in the cache.
func (g *Graph) rebuildCost() int {
	union := costUnion(g.counters.registers())
	return (g.arcs*costSeed + (g.cfg.Depth-1)*(g.arcs*union+g.present*(costDerive+union))) * 5 / 9
}

func (g *Graph) sweepCost() int {
	return max((g.arcs*costSeed+g.cfg.Depth*g.present*costRegister)/2, minSweepCost)
}

// byKind has a number for insertions and one for deletions, indexed by a change's kind.
type byKind[T any] [2]T

// atPar is the f·m at which an update costs as much as a rebuild, at depth 3 on web
// and social graphs. Deletions cost more, for their rechecks.
var atPar = byKind[float64]{inserted: 3, deleted: 0.4}

// expect returns what updating should cost for each kind of change, in rebuilds.
//
// A register holds the maximum of a ball, and changes when that node comes or goes.
// If a fraction f of the arcs changes, so do about f·m of a large counter's m
// registers, and each costs a pass over the node's arcs. So an update costs some
// multiple of f·m rebuilds, whatever the size of the graph.
func (g *Graph) expect() (cost byKind[float64]) {
	m := min(g.counters.registers(), 1024) // few balls are large enough to fill more
	travel := float64(m*(g.cfg.Depth-1)) / 2 / float64(g.arcs+1)
	fixed := float64(costChange+g.cfg.Depth*costTail) / float64(g.rebuildCost()+1)
	for kind, changes := range g.journal.tally {
		cost[kind] = float64(changes) * (travel/atPar[kind] + fixed)
	}
	return cost
}

// A forecast corrects what is expected of an update by how recent ones turned out,
// since the multiple depends on the shape of the graph. Both sums are in rebuilds.
type forecast struct{ expected, actual byKind[float64] }

const (
	fade  = 0.8 // at each refresh, so that a forecast that forbids updates does not last
	trust = 0.4 // the rebuilds of experience that the expectation counts as, lest one dear update decide
)

func (f *forecast) share(expected byKind[float64], kind change) float64 {
	return expected[kind] * (f.actual[kind] + trust) / (f.expected[kind] + trust)
}

func (f *forecast) cost(expected byKind[float64]) float64 {
	return f.share(expected, inserted) + f.share(expected, deleted)
}

// learn takes in an update's actual cost. Only a forced update is far dearer than a
// rebuild, and it says little about those for which the choice is close.
func (f *forecast) learn(expected byKind[float64], actual float64) {
	predicted := f.cost(expected)
	if predicted == 0 || predicted > 2 {
		return
	}
	for _, kind := range []change{inserted, deleted} {
		f.actual[kind] += actual * f.share(expected, kind) / predicted
		f.expected[kind] += expected[kind]
	}
}

func (f *forecast) age() {
	for kind := range f.actual {
		f.expected[kind] *= fade
		f.actual[kind] *= fade
	}
}
