package danf

const (
	costSeed     = 1
	costMark     = 1
	costRegister = 3
	costUnion    = 8
	costArrival  = 8
	costDerive   = 20
	costVisit    = 30
	costTail     = 80
)

func (g *Graph) rebuildCost() int {
	return (g.arcs*costUnion + g.present*costDerive) * max(g.cfg.Depth-1, 1)
}

func (g *Graph) workersFor(work int) int { return max(min(g.cfg.Workers, work/parallelWork), 1) }

var parallelWork = 200_000
