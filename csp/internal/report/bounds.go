package report

import (
	"slices"

	"partialize/csp/internal/order"
	"partialize/csp/internal/task"
	"partialize/csp/network"
)

// A side holds the lower bounds of all events, or their negated upper bounds.
type side struct {
	bounds  []int64
	reasons [][]network.Reason
}

func newSide(events int, open int64) *side {
	return &side{slices.Repeat([]int64{open}, events), make([][]network.Reason, events)}
}

func (s *side) tighten(e task.Event, bound int64, reason network.Reason) {
	switch {
	case bound > s.bounds[e]:
		s.bounds[e], s.reasons[e] = bound, []network.Reason{reason}
	case bound == s.bounds[e] && s.reasons[e] != nil && !slices.Contains(s.reasons[e], reason):
		s.reasons[e] = append(s.reasons[e], reason)
	}
}

// dropImplied forgets each bound that another event's bound implies through the arcs. They must be
// in topological order.
func (s *side) dropImplied(arcs []order.Arc) {
	reached := slices.Clone(s.bounds)
	for _, a := range arcs {
		reached[a.To] = max(reached[a.To], reached[a.From]+a.Gap)
		if reached[a.From]+a.Gap >= s.bounds[a.To] {
			s.reasons[a.To] = nil
		}
	}
}

// bounds returns the constraints from the origin: timed literals, deadlines and windows.
func (r *reporter) bounds() (constraints []network.Constraint) {
	lower, upper := newSide(len(r.Events), 0), newSide(len(r.Events), -task.Never)
	if !r.collectBounds(lower, upper) {
		return nil
	}
	forward := order.Chains(r.Task, r.essential)
	backward := make([]order.Arc, len(forward))
	for i, a := range forward {
		backward[len(forward)-1-i] = order.Arc{From: a.To, To: a.From, Gap: a.Gap}
	}
	lower.dropImplied(forward)
	upper.dropImplied(backward)
	for _, s := range r.Steps {
		for _, e := range slices.Compact([]task.Event{s.Start, s.End}) {
			c := network.Constraint{From: network.Origin, To: r.point(e), Reasons: slices.Compact(slices.Concat(lower.reasons[e], upper.reasons[e]))}
			if lower.reasons[e] != nil {
				c.Min = timeOf(lower.bounds[e])
			}
			if upper.reasons[e] != nil {
				c.Max = timeOf(-upper.bounds[e])
			}
			if len(c.Reasons) > 0 {
				constraints = append(constraints, c)
			}
		}
	}
	return constraints
}

func (r *reporter) collectBounds(lower, upper *side) (found bool) {
	end := newSide(1, -task.Never)
	end.tighten(0, -r.Deadline, network.Reason{Kind: network.Deadline})
	for _, o := range r.plan.Orderings {
		reason := network.Reason{Kind: network.TimedLiteral, Fact: r.Names[o.Variable]}
		switch {
		case o.From == task.Finish:
			end.tighten(0, r.Epsilon-r.Events[o.To].Time, reason)
		case r.Fixed(o.From):
			lower.tighten(o.To, r.Events[o.From].Time+r.Gap(o.Strict), reason)
		case r.Fixed(o.To):
			upper.tighten(o.From, r.Gap(o.Strict)-r.Events[o.To].Time, reason)
		}
	}
	for _, s := range r.Steps {
		for _, reason := range end.reasons[0] {
			upper.tighten(s.End, end.bounds[0], reason)
		}
	}
	for _, b := range r.Bounds {
		lower.tighten(b.Event, b.Min, network.Reason{Kind: network.Window})
		upper.tighten(b.Event, -b.Max, network.Reason{Kind: network.Window})
	}
	for goal, achievers := range r.plan.Achievers {
		for _, e := range achievers {
			upper.tighten(e, -r.GoalDeadlines[goal], network.Reason{Kind: network.GoalDeadline, Fact: r.Trace.Goals[goal].Name})
		}
	}
	given := func(reasons []network.Reason) bool { return reasons != nil }
	return slices.ContainsFunc(lower.reasons, given) || slices.ContainsFunc(upper.reasons, given)
}
