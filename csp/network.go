package csp

import (
	"math"
	"strings"

	"partialize/csp/internal/report"
	"partialize/csp/internal/task"
	"partialize/csp/network"
	"partialize/pddl"
)

// Network writes the solution out, with only the orderings that no chain of others implies.
//
// The bounds are costs that the caller has proved no solution to be below, each among the solutions
// that are as good in the objectives before it. Problem.Bound stands in for those left out. The
// network is optimal if every cost equals its bound.
func (s *Solution) Network(bounds ...int64) *network.Network {
	p := s.problem
	n := &network.Network{
		Format: network.Format, Status: network.Optimal, Mode: string(p.options.Mode), Mutex: string(p.options.Mutex),
		ObjectiveValue: s.Value(0),
	}
	report.Fill(n, p.task, s.plan, p.horizon, p.uses(task.DirectOrderings))
	names := make([]string, len(p.objectives))
	for i, name := range p.options.Objectives {
		if i == len(bounds) {
			bound, _ := p.Bound(i)
			bounds = append(bounds[:i:i], bound)
		}
		outcome := network.Outcome{Name: string(name), Value: s.Value(i), Bound: p.Value(i, bounds[i]), Proved: bounds[i] == s.Cost(i)}
		if !outcome.Proved {
			n.Status = network.Feasible
			outcome.Gap = math.Abs(outcome.Value-outcome.Bound) / max(math.Abs(outcome.Value), math.Abs(outcome.Bound))
		}
		names[i], n.Objectives = string(name), append(n.Objectives, outcome)
	}
	n.Objective = strings.Join(names, ",")
	shortest := bounds[0]
	if p.objectives[0] != task.Makespan {
		shortest = p.makespanBound(p.relax())
	}
	lowerBound := pddl.Time(shortest * p.task.Unit)
	n.LowerBound = &lowerBound
	return n
}
