// Package report writes an order-constrained plan as a network: constraints with their reasons,
// windows, links and metrics.
package report

import (
	"cmp"
	"slices"

	"partialize/csp/internal/order"
	"partialize/csp/internal/task"
	"partialize/csp/network"
	"partialize/pddl"
)

// maxDirectPairs keeps a list that can be quadratic in the plan from swamping the network.
const maxDirectPairs = 1_000_000

type reporter struct {
	*task.Task
	plan      *order.Plan
	horizon   int64
	essential []task.Ordering
	latest    []int64
}

// Fill sets all that a network says of the plan itself. It lists the direct pairs if asked to.
func Fill(n *network.Network, t *task.Task, plan *order.Plan, horizon int64, listPairs bool) {
	r := &reporter{t, plan, horizon, plan.Essential(t), plan.Latest(t, max(horizon, plan.Last))}
	n.Domain, n.Problem, n.Sequential = t.Trace.Domain, t.Trace.Problem, t.Overhang > 0
	n.Epsilon, n.InputMakespan = pddl.Time(t.Epsilon), t.Trace.Makespan
	n.Makespan, n.Horizon = pddl.Time(plan.Last+t.Overhang), pddl.Time(horizon+t.Overhang)
	n.PinnedOrders = len(t.Pins) + t.PinnedRepairs
	n.Steps, n.Links, n.Goals = r.steps(), r.links(), r.goals()
	n.Constraints = slices.Concat(r.durations(), r.orderings(), r.bounds())
	n.InputMetrics, n.Metrics = r.inputMetrics(), r.metrics()
	if listPairs && n.Metrics.DirectOrderings <= maxDirectPairs {
		plan.Direct(t, func(from, to int) { n.DirectPairs = append(n.DirectPairs, [2]int{from + 1, to + 1}) })
	}
}

func (r *reporter) point(e task.Event) network.Point {
	if r.Fixed(e) {
		return network.Origin
	}
	step := r.Events[e].Step
	return network.Point{Step: int(step) + 1, End: r.Steps[step].Start != e}
}

func timeOf(ticks int64) *pddl.Time {
	if ticks == task.Never {
		return nil
	}
	time := pddl.Time(ticks)
	return &time
}

func (r *reporter) steps() []network.Step {
	steps := make([]network.Step, len(r.Steps))
	for i, s := range r.Steps {
		planned := &r.Trace.Steps[i]
		steps[i] = network.Step{
			ID: i + 1, Action: planned.Action, Parameters: planned.Parameters, InputStart: pddl.Time(r.Events[s.Start].Time),
			EarliestStart: pddl.Time(r.plan.Earliest[s.Start]), LatestStart: pddl.Time(r.latest[s.Start]),
		}
		if planned.Durative {
			steps[i].Duration = timeOf(int64(planned.Duration))
		}
	}
	return steps
}

func (r *reporter) links() []network.Link {
	links := make([]network.Link, 0, len(r.plan.Links))
	for _, l := range r.plan.Links {
		if l.Need.From == task.Finish {
			continue
		}
		fact := r.Names[l.Need.Fact]
		if l.Need.Negated {
			fact = "(not " + fact + ")"
		}
		links = append(links, network.Link{From: r.point(l.Supporter), To: r.point(l.Need.From), Fact: fact, OverAll: !l.Need.Instant()})
	}
	slices.SortStableFunc(links, func(a, b network.Link) int { return comparePoints(a.To, b.To) })
	return links
}

func comparePoints(a, b network.Point) int {
	index := func(p network.Point) int {
		if p.End {
			return 2*p.Step + 1
		}
		return 2 * p.Step
	}
	return cmp.Compare(index(a), index(b))
}

func (r *reporter) goals() []network.Goal {
	goals := make([]network.Goal, len(r.Goals))
	for i := range goals {
		g := network.Goal{Fact: r.Trace.Goals[i].Name, Deadline: timeOf(r.GoalDeadlines[i])}
		for _, e := range r.plan.Achievers[i] {
			if r.Fixed(e) {
				g.NotBefore = max(g.NotBefore, pddl.Time(r.Events[e].Time))
			} else {
				g.Supporters = append(g.Supporters, r.point(e))
			}
		}
		slices.SortFunc(g.Supporters, comparePoints)
		if g.Supporters = slices.Compact(g.Supporters); g.Supporters == nil {
			g.Supporters = []network.Point{network.Origin}
		}
		goals[i] = g
	}
	return goals
}
