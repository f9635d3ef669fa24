package csp

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"partialize/csp/internal/choose"
	"partialize/csp/internal/index"
	"partialize/csp/internal/reassign"
	"partialize/internal/effort"
	"partialize/pddl"
)

// mostRejections in a row show that the sequences miss a constraint, as they do where an uncertain step borrows a fluent.
const mostRejections = 20

// Reassigning makes its search at the first turn, since most plans are proved before that.
func (c changer) Reassigning(ctx context.Context, rng *rand.Rand) effort.Turn[*Solution] {
	aim := c.aim()
	if aim.Measure == 0 || !c.space.rebind || c.scope.Deorder {
		return nil
	}
	var search *reassign.Search
	var offered *Solution
	rejections := 0
	return func(best *Solution, stop func() bool) (*Solution, effort.Spent) {
		task, _ := c.space.task.get(ctx)
		if task == nil || rejections == mostRejections {
			return nil, effort.Spent{}
		}
		if search == nil {
			search = reassign.New(task, aim, rng)
		}
		if best != offered {
			offered = best
			_ = search.Offer(c.inRow(best, startOf)) || search.Offer(c.inRow(best, endOf))
		}
		plan, spent := search.Improve(stop)
		if plan == nil {
			return nil, spent
		}
		found, _ := c.realise(c.proposalFor(plan))
		if found == nil {
			search.Reject()
			rejections++
			return nil, spent
		}
		rejections = 0
		if found.Cost(0) >= best.Cost(0) {
			return nil, spent
		}
		return found, spent
	}
}

// listActions returns nil if the task does not suit that search.
func (p *Problem) listActions(ctx context.Context) (*reassign.Task, error) {
	catalogue := p.space.source.List(ctx, p.space.restrictions, p.scope.Metric)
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

// aim has no measure if nothing stands for the first objective.
func (c changer) aim() reassign.Aim {
	first := c.objectives[0]
	aim := reassign.Aim{Measure: first.Estimate, Epsilon: int64(c.scope.Epsilon), Deadline: int64(c.scope.Deadline)}
	if aim.Measure == reassign.Chains && c.scope.Mutex == index.MutexThreats {
		aim.Measure = reassign.ProtectChains
	}
	if c.scope.Metric != nil {
		aim.PerTime = c.scope.Metric.PerTime
	}
	return aim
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

// proposalFor puts the steps in a row, which needs no trust in the plan's times, if that will do.
func (c changer) proposalFor(plan *reassign.Plan) choose.Proposal {
	proposal := choose.Proposal{Selection: plan.Selection, Times: make([]pddl.Time, len(c.scope.Events))}
	for e, event := range c.scope.Events {
		if event.Kind == index.TimedLiteral {
			proposal.Times[e] = event.Time
		}
	}
	spacing := c.spacingInRow(plan)
	for place, step := range plan.Order {
		start := spacing * pddl.Time(2*place)
		end := start + spacing
		if plan.Timed {
			start = pddl.Time(plan.Times[place][0])
			end = pddl.Time(plan.Times[place][1])
		}
		proposal.Times[c.scope.Steps[step].End] = end
		proposal.Times[c.scope.Steps[step].Start] = start
	}
	return proposal
}

// spacingInRow has room for the range of any uncertain end. It is whole units, so as to bring no decimals.
func (c changer) spacingInRow(plan *reassign.Plan) pddl.Time {
	var longest pddl.Time
	for _, times := range plan.Times {
		longest = max(longest, 2*pddl.Time(times[1]-times[0]))
	}
	for _, r := range c.scope.Ranges {
		longest = max(longest, r.Max)
	}
	units := (longest+2*c.scope.Epsilon)/pddl.Unit + 1
	return min(units*pddl.Unit, pddl.MaxTime/pddl.Time(2*len(plan.Order)+1))
}
