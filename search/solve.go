package search

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"partialize/csp"
	"partialize/csp/network"
)

// Techniques returns the names that Options.Without takes.
func Techniques() []string {
	return []string{"tokens", "locks", "cliques", "renewables", "arrivals", "symmetry", "parts", "cores", "lists", "neighbourhoods"}
}

// A run is one call of Solve.
type run struct {
	Options
	started time.Time

	nodes, conflicts, solutions atomic.Int64
}

// Solve returns the best network that it finds within the limits. When the context ends or a limit is
// reached, that is the best so far, without an error. If there is none, the error is ErrNoNetwork; if
// there can be none, it is an *InfeasibleError.
func Solve(ctx context.Context, problem *csp.Problem, options Options) (*network.Network, error) {
	r := &run{Options: options, started: time.Now()}
	if err := r.check(); err != nil {
		return nil, err
	}
	if r.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, r.TimeLimit)
		defer cancel()
	}
	b := budget{ctx, r.NodeLimit}
	problem, best, err := r.firstSolution(b, problem)
	if err != nil {
		return nil, err
	}
	var bounds []int64
	method := "greedy"
	if !r.Greedy {
		method = "search"
		if best, bounds, err = r.optimise(b, problem, best); err != nil {
			return nil, err
		}
	}
	n := best.Network(bounds...)
	n.Stats = network.Stats{
		Method: method, Seconds: time.Since(r.started).Seconds(), Workers: r.Workers,
		Nodes: r.nodes.Load(), Conflicts: r.conflicts.Load(), Solutions: 1 + int(r.solutions.Load()),
	}
	return n, nil
}

func (r *run) check() error {
	if r.TimeLimit < 0 || r.NodeLimit < 0 || r.Workers < 0 {
		return errors.New("the time limit, node limit and number of workers cannot be negative")
	}
	for _, name := range r.Without {
		if !slices.Contains(Techniques(), name) {
			return fmt.Errorf("unknown technique %q: expected one of %v", name, Techniques())
		}
	}
	if r.Workers == 0 {
		r.Workers = runtime.GOMAXPROCS(0)
	}
	if r.Greedy {
		r.Workers = 1
	}
	return nil
}

func (r *run) uses(technique string) bool { return !slices.Contains(r.Without, technique) }

// A budget says when to stop: at the end of a context, or at a total of nodes if that is not 0.
type budget struct {
	ctx   context.Context
	nodes int64
}

func (r *run) spent(b budget) bool {
	return b.ctx.Err() != nil || (b.nodes > 0 && r.nodes.Load() >= b.nodes)
}

// share returns a part of what is left of a budget.
func (r *run) share(b budget, part float64) (budget, context.CancelFunc) {
	if used := r.nodes.Load(); b.nodes > used {
		b.nodes = used + 1 + int64(part*float64(b.nodes-used-1))
	}
	deadline, limited := b.ctx.Deadline()
	if !limited {
		return b, func() {}
	}
	ctx, cancel := context.WithTimeout(b.ctx, time.Duration(part*float64(time.Until(deadline))))
	return budget{ctx, b.nodes}, cancel
}
