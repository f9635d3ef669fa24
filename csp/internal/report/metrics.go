package report

import (
	"slices"
	"sort"

	"partialize/csp/internal/order"
	"partialize/csp/network"
	"partialize/pddl"
)

func (r *reporter) metrics() network.Metrics {
	m := network.Metrics{Makespan: pddl.Time(r.plan.Last + r.Overhang), DirectOrderings: r.plan.Direct(r.Task, nil)}
	r.setSlack(&m, r.plan, r.plan.Earliest)
	for _, s := range r.Steps {
		m.Flexibility += float64(r.latest[s.Start] - r.plan.Earliest[s.Start])
	}
	m.Flexibility /= float64(pddl.Unit) * float64(max(1, len(r.Steps)))
	var related int
	m.Orderings, related = order.Closure(r.Task, r.essential)
	m.Flex = r.flex(related)
	return m
}

func (r *reporter) flex(related int) float64 {
	pairs := len(r.Steps) * (len(r.Steps) - 1) / 2
	return 1 - float64(related)/float64(max(1, pairs))
}

func (r *reporter) setSlack(m *network.Metrics, plan *order.Plan, times []int64) {
	for goal := range r.Goals {
		slack := float64(order.Due(r.Task, goal, r.horizon) - plan.Achieved(goal, times))
		if goal == 0 {
			m.SlackMin, m.SlackMax = slack, slack
		}
		m.SlackSum, m.SlackMin, m.SlackMax = m.SlackSum+slack, min(m.SlackMin, slack), max(m.SlackMax, slack)
	}
	unit := float64(pddl.Unit)
	m.SlackSum, m.SlackMin, m.SlackMax = m.SlackSum/unit, m.SlackMin/unit, m.SlackMax/unit
}

// inputMetrics measures the fixed times, which order A before B wherever A starts before B ends.
func (r *reporter) inputMetrics() network.Metrics {
	m := network.Metrics{Makespan: r.Trace.Makespan}
	times := make([]int64, len(r.Events))
	for e, timing := range r.Events {
		times[e] = timing.Time
	}
	r.setSlack(&m, order.InputAchievers(r.Task), times)
	starts, instants := make([]int64, len(r.Steps)), map[int64]int{}
	for i, s := range r.Steps {
		starts[i] = times[s.Start]
	}
	slices.Sort(starts)
	related := len(r.Steps) * (len(r.Steps) - 1) / 2
	for _, s := range r.Steps {
		m.Orderings += sort.Search(len(starts), func(i int) bool { return starts[i] >= times[s.End] })
		if times[s.Start] < times[s.End] {
			m.Orderings-- // itself
		} else {
			related -= instants[times[s.Start]]
			instants[times[s.Start]]++
		}
	}
	m.DirectOrderings, m.Flex = m.Orderings, r.flex(related)
	return m
}
