package report

import (
	"cmp"
	"slices"

	"partialize/csp/internal/task"
	"partialize/csp/network"
)

var reasonKinds = [...]network.ReasonKind{
	task.Support: network.Support, task.Threat: network.Threat, task.Interference: network.Interference,
	task.Resource: network.Resource, task.Pinned: network.Pinned,
}

func (r *reporter) durations() (constraints []network.Constraint) {
	for _, s := range r.Steps {
		if s.Start != s.End {
			constraints = append(constraints, network.Constraint{
				From: r.point(s.Start), To: r.point(s.End), Min: timeOf(s.Min), Max: timeOf(s.Max),
				Reasons: []network.Reason{{Kind: network.Duration}},
			})
		}
	}
	return constraints
}

// orderings returns the essential orderings, each with the reasons of all between its two events.
func (r *reporter) orderings() []network.Constraint {
	index := make(map[[2]task.Event]int, len(r.essential))
	for i, o := range r.essential {
		index[[2]task.Event{o.From, o.To}] = i
	}
	causes := make([][]task.Ordering, len(r.essential))
	for _, o := range r.plan.Orderings {
		if i, kept := index[[2]task.Event{o.From, o.To}]; kept {
			causes[i] = append(causes[i], o)
		}
	}
	constraints := make([]network.Constraint, len(r.essential))
	for i, o := range r.essential {
		constraints[i] = network.Constraint{From: r.point(o.From), To: r.point(o.To), Min: timeOf(r.Gap(o.Strict)), Reasons: r.reasons(causes[i])}
	}
	slices.SortFunc(constraints, func(a, b network.Constraint) int {
		return cmp.Or(comparePoints(a.From, b.From), comparePoints(a.To, b.To))
	})
	return constraints
}

// reasons keeps, for each variable, the most telling one: mere interference says least.
func (r *reporter) reasons(causes []task.Ordering) []network.Reason {
	weight := func(o task.Ordering) int {
		if o.Kind == task.Interference {
			return int(task.Pinned) + 1
		}
		return int(o.Kind)
	}
	slices.SortFunc(causes, func(a, b task.Ordering) int { return cmp.Or(int(a.Variable-b.Variable), weight(a)-weight(b)) })
	causes = slices.CompactFunc(causes, func(a, b task.Ordering) bool { return a.Variable == b.Variable })
	slices.SortStableFunc(causes, func(a, b task.Ordering) int { return weight(a) - weight(b) })
	reasons := make([]network.Reason, len(causes))
	for i, o := range causes {
		reasons[i] = network.Reason{Kind: reasonKinds[o.Kind], Fact: r.Names[o.Variable]}
		if o.Kind == task.Interference && int(o.Variable) >= len(r.Facts) {
			reasons[i].Kind = network.Resource
		}
	}
	return reasons
}
