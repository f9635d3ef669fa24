package csp

import (
	"partialize/csp/internal/index"
	"partialize/csp/internal/objective"
	"partialize/csp/internal/report"
	"partialize/csp/network"
)

// describeChanges sets all that a network says of the plan itself, and of how it differs from the input.
func (s *Solution) describeChanges(n *network.Network) {
	p := s.problem
	fixed := s.changed.order.problem
	report.Fill(n, fixed.scope, p.objectives, s.changed.order.plan)
	fixed.recordConstraints(n)
	n.InputMakespan = p.scope.Trace.Makespan
	n.InputMetrics = report.InputMetrics(p.scope)
	if p.scope.Metric != nil {
		n.InputCost = new(objective.CostAsGiven(p.scope.Metric, p.space.given))
	}
	n.PinnedOrders = max(n.PinnedOrders, len(p.scope.Pins)+p.scope.PinnedRepairs+p.scope.Trace.Derivations)
	if root := p.space.root.orZero(); root != nil {
		n.PinnedOrders = max(n.PinnedOrders, root.Pins())
	}
	if !p.space.drop && !p.space.rebind {
		return
	}
	n.Dropped = []network.DroppedStep{}
	steps := n.Steps
	for i, choice := range s.changed.selection {
		input := &p.scope.Trace.Steps[i]
		was := network.DroppedStep{ID: i + 1, Action: input.Action, InputStart: p.scope.Trace.Events[input.Start].Time}
		if input.Durative {
			was.Duration = new(input.Duration)
		}
		if choice.Kept {
			markChanges(&steps[0], was)
			steps = steps[1:]
		} else {
			n.Dropped = append(n.Dropped, was)
		}
	}
}

func markChanges(step *network.Step, was network.DroppedStep) {
	step.InputID = was.ID
	step.InputStart = was.InputStart
	if step.Action != was.Action {
		step.InputAction = was.Action
	}
	if step.Duration != nil && *step.Duration != *was.Duration {
		step.InputDuration = was.Duration
	}
}

// reportedBound never passes the solution's own cost. A changed plan may leave a pinned order, or hand an invariant
// from one disjunct to another, and so beat all that the bound speaks of.
func (s *Solution) reportedBound(k int, bound int64) int64 {
	if s.problem.objectives[k] == objective.Makespan {
		bound = s.problem.roundedUp(bound)
	}
	return min(bound, s.Cost(k))
}

// roundedUp returns the first makespan from a bound on that a selection can have. Costs count in ticks, so the search
// may prove a bound between two of those.
func (p *Problem) roundedUp(bound int64) int64 {
	root := p.space.root.orZero()
	if root == nil || root.Space.Continuous {
		return bound
	}
	var s scale
	s.addLength(p.scope.Epsilon)
	s.addLength(p.scope.Overhang)
	for event := range index.Event(len(p.scope.Events)) {
		if p.scope.Fixed(event) {
			s.addLength(p.scope.Events[event].Time)
		}
	}
	for _, w := range p.scope.Windows {
		s.addLength(w.Min)
	}
	lengths := p.space.lengths(root.Index, root.Space, p.space.rangeOf)
	for step := range root.Space.Steps {
		for _, d := range root.Space.Steps[step].Durations {
			if d.Unknown {
				return bound
			}
			length := lengths(step, d)
			s.addLength(length.Min)
			s.addLength(length.Max)
			s.addLength(length.Spread)
		}
	}
	unit := int64(s.unit)
	return (bound + unit - 1) / unit * unit
}
