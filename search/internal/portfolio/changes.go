package portfolio

import (
	"partialize/csp"
	"partialize/internal/effort"
)

// Where the steps may change, the same workers search one model that has all candidates. Two things are added. The
// steps of a good solution are handed to the search for fixed steps, which orders them far faster, and whose proof
// rules that selection out of the model. And since the model is only a relaxation of some tasks, a solution of it
// that does not hold up is ruled out too, at the price of the proof.

type changer = effort.Changer[*csp.Solution, *csp.Subproblem, *csp.Encoding]

func changerOf(problem *csp.Problem) changer { return problem.Changer(effort.Changes{}) }

// optimiseChanges is Optimise for a problem whose steps may change.
func (r *Run) optimiseChanges(b Budget, c changer, first *csp.Solution) (*csp.Solution, []int64, error) {
	c.Ground(b.ctx)
	if fixed := c.Fix(first); c.Settled() && fixed.Bounds != nil {
		return r.order(b, fixed)
	}
	starts := []*csp.Solution{first}
	if input := first.Problem().Greedy(); input != nil && !c.SameSteps(input, first) {
		starts = append(starts, input) // a step that is not needed may still let others run sooner
	}
	for _, start := range starts {
		share, release := b.Share(firstOrderingShare)
		ordered, _, _, err := r.orderBriefly(share, c.Fix(start), firstOrderingNodes)
		release()
		if err != nil {
			return nil, nil, err
		}
		first = Better(first, ordered)
	}
	best, bounds, err := r.optimiseInTurn(b, first, c.Asked())
	if err != nil || !c.Pinned() || b.Spent() {
		return best, bounds, err
	}
	best, err = r.orderUncovered(b, c, best)
	return best, bounds, err
}

// orderUncovered improves a solution that has left the pinned orders, since no proof says that its own order is the best.
func (r *Run) orderUncovered(b Budget, c changer, best *csp.Solution) (*csp.Solution, error) {
	fixed := c.Fix(best)
	if fixed.Bounds != nil {
		return best, nil
	}
	ordered, _, _, err := r.orderBriefly(b, fixed, firstOrderingNodes)
	if err != nil {
		return nil, err
	}
	return Better(best, ordered), nil
}

// order optimises the order of some fixed steps. The bounds are among their networks, or nil.
func (r *Run) order(b Budget, fixed effort.Fixed[*csp.Solution, *csp.Subproblem]) (*csp.Solution, []int64, error) {
	best := fixed.Start
	var bounds []int64
	var err error
	if fixed.Ordered {
		best, bounds, err = r.Optimise(b, best)
	}
	if err != nil {
		return nil, nil, err
	}
	lifted, err := fixed.Subproblem.Lift(best)
	if err != nil || fixed.Bounds == nil {
		return lifted, nil, err
	}
	return lifted, fixed.Bounds(best, bounds), nil
}

// orderBriefly is order by one worker, within so many decisions. It may be called by several at once.
func (r *Run) orderBriefly(
	b Budget, fixed effort.Fixed[*csp.Solution, *csp.Subproblem], nodes int64,
) (best *csp.Solution, bounds []int64, work int64, err error) {
	if b.lastNode > 0 {
		nodes = max(1, min(nodes, b.lastNode-r.nodes.Load()))
	}
	own, budget := Start(b.ctx, nodes, Settings{
		Seed:         r.settings.Seed + uint64(nodes),
		Workers:      1,
		Without:      r.settings.Without,
		TooLarge:     func(csp.Objective, bool, error) {},
		FewerWorkers: func(int) {},
	})
	if b.Spent() {
		budget = b
	}
	best, bounds, err = own.order(budget, fixed)
	r.nodes.Add(own.nodes.Load())
	r.conflicts.Add(own.conflicts.Load())
	work = own.work.Load() + workPerOrderingNode*own.nodes.Load() + workToOrderStep*int64(fixed.Start.Problem().Steps())
	return best, bounds, work, err
}

// An orderer gives the selection of the best solution ever longer turns of the search for fixed steps.
type orderer struct {
	portfolio *portfolio
	last      *csp.Solution
	nodes     int64
	done      bool // with the last
}

// turn also reports whether no order of that selection is better than the best solution.
func (o *orderer) turn(b Budget, best *csp.Solution) (gained, exhausted bool, work int64, err error) {
	p := o.portfolio
	if o.last == nil || !p.changer.SameSteps(o.last, best) {
		o.nodes = orderingNodes
		o.done = false
	}
	o.last = best
	if o.done {
		return false, false, idleOrderingWork, nil
	}
	fixed := p.changer.Fix(best)
	ordered, bounds, work, err := p.run.orderBriefly(b, fixed, o.nodes)
	if err != nil {
		return false, false, work, err
	}
	o.nodes *= 2
	gained = p.withinCeilings(ordered) && ordered.Cost(p.objective) < best.Cost(p.objective)
	if gained {
		p.offer(ordered)
	}
	o.done = !fixed.Ordered || bounds != nil && bounds[p.objective] == ordered.Cost(p.objective)
	// The bound on a later objective holds only at the optimum of the earlier ones, and their ceilings may be higher.
	return gained, o.done && bounds != nil && p.objective == 0 && len(p.ceilings) == 0, work, nil
}

func (w *worker) addOrdering() {
	p := w.portfolio
	if p.changer == nil || p.nested || w.index > 0 || p.objective >= p.changer.Asked() || !p.run.uses(selections) {
		return
	}
	o := &orderer{portfolio: p}
	turn := func() (bool, error) {
		if w.incumbent == nil {
			return false, nil
		}
		gained, exhausted, work, err := o.turn(w.meter.budget, w.incumbent)
		w.localWork += work
		if exhausted {
			w.ruleOut(o.last)
		}
		return gained, err
	}
	w.strategies = append(w.strategies, &strategy{turn: turn, weight: orderingWeight, leastWeight: leastOrderingWeight})
}
