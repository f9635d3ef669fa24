package csp

import (
	"context"
	"slices"

	"partialize/csp/internal/index"
	"partialize/csp/model"
	"partialize/internal/candidate"
	"partialize/internal/effort"
	"partialize/pddl"
)

// Changer is for package search alone. It is nil unless the problem's steps may change.
func (p *Problem) Changer(effort.Changes) effort.Changer[*Solution, *Subproblem, *Encoding] {
	if !p.usable() || p.space == nil {
		return nil
	}
	return changer{p}
}

type changer struct{ *Problem }

func (c changer) Asked() int { return c.space.asked }

func (c changer) Probed(objective int) bool { return c.objectives[objective].Probed() }

// Ground leaves its error to whoever needs the result.
func (c changer) Ground(ctx context.Context) { _, _ = c.space.root.get(ctx) }

func (c changer) Candidates() int {
	if root := c.space.root.orZero(); root != nil {
		return root.Space.Variables()
	}
	return 0
}

func (c changer) Settled() bool {
	if !c.space.drop && !c.space.rebind {
		return true
	}
	root := c.space.root.orZero()
	return root != nil && root.Settled() && !root.Space.Conditional
}

func (c changer) Relaxed() bool {
	root := c.space.root.orZero()
	return root != nil && (root.Space.Relaxed || root.Space.Continuous)
}

func (c changer) Pinned() bool {
	root := c.space.root.orZero()
	return root != nil && root.Pins() > 0
}

// mostCheckedSteps is the size of a plan up to which each removal may be executed and scheduled.
const mostCheckedSteps = 1000

// Eliminated takes a second, slower try if the first has no schedule. It also tries the plan without steps.
func (c changer) Eliminated(ctx context.Context) *Solution {
	if !c.space.drop {
		return nil
	}
	marked := c.windowed()
	if empty := c.inInputOrder(make(candidate.Selection, len(marked))); empty != nil {
		return empty
	}
	selection := c.space.source.Eliminate(ctx, marked, nil)
	if selection.Equal(c.scope.Input) {
		return c.greedy
	}
	best := c.inInputOrder(selection)
	if best != nil || len(marked) > mostCheckedSteps {
		return best
	}
	c.space.source.Eliminate(ctx, marked, func(selection candidate.Selection) bool {
		s := c.inInputOrder(selection)
		if s != nil {
			best = s
		}
		return s != nil
	})
	return best
}

func (c changer) Unchanged() *Subproblem {
	own, err := c.fix(c.scope.Input, c.space.given)
	if err != nil {
		return nil
	}
	return c.newSubproblem([]*Problem{own}, c.liftOrder(c.scope.Input, c.space.given))
}

// liftOrder is the way back from the problem of one selection.
func (c changer) liftOrder(selection candidate.Selection, trace *pddl.Trace) func([]*Solution) (*Solution, error) {
	return func(solutions []*Solution) (*Solution, error) {
		return c.changedSolution(changed{selection, trace, solutions[0]}), nil
	}
}

func (c changer) Fix(s *Solution) effort.Fixed[*Solution, *Subproblem] {
	start := s.changed.order
	fixed := effort.Fixed[*Solution, *Subproblem]{Start: start, Ordered: len(c.onceFixed()) > 0}
	// The part is shared, so it is not told where it comes from.
	fixed.Subproblem = &Subproblem{whole: c.Problem, parts: []*Problem{start.problem}}
	fixed.Subproblem.lift = c.liftOrder(s.changed.selection, s.changed.trace)
	if c.covers(s.changed) {
		fixed.Bounds = func(best *Solution, bounds []int64) []int64 {
			lifted, _ := fixed.Subproblem.Lift(best)
			return c.liftBounds(lifted, bounds)
		}
	}
	return fixed
}

// covers reports whether the problem of a selection has all the networks that this one allows for it. It has not if
// it holds an effect to firing as it did, or pins orders that this one leaves open.
func (c changer) covers(s *changed) bool {
	if !c.space.drop && !c.space.rebind {
		return true
	}
	root := c.space.root.orZero()
	if root == nil || root.Space.Conditional {
		return false
	}
	x := s.order.problem.scope.Index
	events := c.inputEvents(s.selection, x)
	open := func(o index.Ordering) bool {
		return o.From == index.Finish || !root.Pinned(events[o.From], events[o.To])
	}
	if slices.ContainsFunc(x.Pins, open) {
		return false
	}
	// These go by the times, or by all of the order.
	return len(x.KeptDistances)+x.Trace.Derivations+x.PinnedRepairs == 0 || slices.IsSorted(events)
}

// liftBounds takes the bounds on the order of a solution.
func (c changer) liftBounds(s *Solution, bounds []int64) []int64 {
	order := s.changed.order
	lifted := make([]int64, len(c.objectives))
	for k, o := range c.objectives {
		lifted[k] = s.Cost(k)
		own := slices.Index(order.problem.objectives, o.OnceFixed(c.scope))
		if own < 0 {
			continue
		}
		gap := order.Cost(own) - bounds[own]
		if o.InTime {
			gap *= int64(order.problem.scope.Unit)
		}
		if steps := int64(order.problem.Steps()); o.Mean && gap > 0 {
			gap = (gap + steps - 1) / steps
		}
		lifted[k] -= gap
	}
	return lifted
}

func (c changer) SameSteps(a, b *Solution) bool {
	return a.changed.selection.Equal(b.changed.selection)
}

func (c changer) Selecting(e *Encoding, s *Solution) ([]model.Literal, bool) {
	return e.choices.Selecting(c.proposalOf(s.changed, false))
}

func (c changer) Objects(s *Solution) [][]int32 {
	objects := make([][]int32, c.Steps())
	for step, choice := range s.changed.selection {
		objects[step] = c.scope.Input[step].Objects
		if choice.Kept {
			objects[step] = choice.Objects
		}
	}
	return objects
}
