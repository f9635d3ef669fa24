package csp

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"partialize/csp/internal/choose"
	"partialize/csp/internal/index"
	"partialize/csp/internal/objective"
	"partialize/csp/internal/reassign"
	"partialize/internal/effort"
	"partialize/pddl"
)

// Reassigning makes its search at the first turn, since most plans are proved before that.
func (c changer) Reassigning(ctx context.Context, rng *rand.Rand) effort.Turn[*Solution] {
	measure := c.estimate()
	if measure == 0 || !c.space.rebind || c.scope.Deorder {
		return nil
	}
	var search *reassign.Search
	var offered *Solution
	return func(best *Solution, stop func() bool) (*Solution, effort.Spent) {
		task, _ := c.space.task.get(ctx)
		if task == nil {
			return nil, effort.Spent{}
		}
		if search == nil {
			search = reassign.New(task, measure, int64(c.scope.Epsilon), rng)
		}
		if best != offered {
			offered = best
			_ = search.Offer(c.inRow(best, startOf)) || search.Offer(c.inRow(best, endOf))
		}
		plan, spent := search.Improve(stop)
		if plan == nil {
			return nil, spent
		}
		found, _ := c.realise(c.proposalInRow(plan))
		if found == nil {
			search.Reject()
		}
		if found == nil || found.Cost(0) >= best.Cost(0) {
			return nil, spent
		}
		return found, spent
	}
}

// listActions returns nil if the task does not suit that search.
func (p *Problem) listActions(ctx context.Context) (*reassign.Task, error) {
	catalogue := p.space.source.List(ctx, p.space.restrictions)
	if catalogue == nil {
		return nil, ctx.Err()
	}
	input := p.scope.Input
	named := func(overrides []Uncertain) bool { return len(overrides) > 0 }
	if slices.Contains(p.windowed(), true) || slices.ContainsFunc(p.space.overrides, named) {
		input = nil
	}
	return reassign.NewTask(catalogue, p.space.restrictions, input), nil
}

// estimate returns what stands for the first objective, or 0.
func (c changer) estimate() reassign.Measure {
	switch first := c.objectives[0]; {
	case first == objective.Makespan:
		return reassign.Makespan
	case first == objective.Steps:
		return reassign.Length
	case first != objective.Orderings:
		return 0
	case c.scope.Mutex == index.MutexThreats:
		return reassign.ProtectChains
	}
	return reassign.Chains
}

func startOf(step index.Step) index.Event { return step.Start }

func endOf(step index.Step) index.Event { return step.End }

// inRow sorts a solution's steps by the time of one of their events.
func (c changer) inRow(s *Solution, event func(index.Step) index.Event) reassign.Plan {
	times := c.proposalOf(s.changed, false).Times
	order := keptSteps(s.changed.selection)
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(times[event(c.scope.Steps[a])], times[event(c.scope.Steps[b])])
	})
	return reassign.Plan{Selection: s.changed.selection, Order: order}
}

// proposalInRow puts the events far apart. Only their order counts.
func (c changer) proposalInRow(plan *reassign.Plan) choose.Proposal {
	proposal := choose.Proposal{Selection: plan.Selection, Times: make([]pddl.Time, len(c.scope.Events))}
	spacing := pddl.MaxTime / pddl.Time(2*len(plan.Order)+1)
	for place, step := range plan.Order {
		proposal.Times[c.scope.Steps[step].End] = spacing * pddl.Time(2*place+1)
		proposal.Times[c.scope.Steps[step].Start] = spacing * pddl.Time(2*place)
	}
	return proposal
}
