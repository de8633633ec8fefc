package anf

import (
	"sync"
	"sync/atomic"
)

// A crew shares out numbered tasks among a few goroutines. None outlives a call
// of run, so there is nothing to close.
type crew struct {
	task    func(worker, i int)
	tasks   int
	next    atomic.Int64
	helpers []func() // kept, since starting a goroutine on a new closure allocates
	done    sync.WaitGroup
}

// run calls task for each i below tasks, on at most the given number of workers,
// of which the caller is worker 0.
func (c *crew) run(workers, tasks int, task func(worker, i int)) {
	helpers := max(min(workers, tasks)-1, 0)
	for len(c.helpers) < helpers {
		worker := len(c.helpers) + 1
		c.helpers = append(c.helpers, func() {
			defer c.done.Done()
			c.work(worker)
		})
	}
	c.task, c.tasks = task, tasks
	c.next.Store(0)
	c.done.Add(helpers)
	for _, help := range c.helpers[:helpers] {
		go help()
	}
	c.work(0)
	c.done.Wait()
}

func (c *crew) work(worker int) {
	for i := int(c.next.Add(1)) - 1; i < c.tasks; i = int(c.next.Add(1)) - 1 {
		c.task(worker, i)
	}
}

// tasks returns how many tasks some items make, at most each to a task.
func tasks(items, each int) int { return (items + each - 1) / each }

// share returns the items of one of those tasks.
func share[T any](items []T, task, each int) []T {
	return items[task*each : min((task+1)*each, len(items))]
}
