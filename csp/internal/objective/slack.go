package objective

import (
	"slices"

	"partialize/csp/internal/choose"
	"partialize/csp/internal/encode"
	"partialize/csp/internal/index"
	"partialize/csp/internal/presolve"
	"partialize/csp/internal/reassign"
	"partialize/csp/internal/sweep"
	"partialize/csp/model"
	"partialize/pddl"
)

// The cost of a goal is its lateness, which is its slack negated. With no goals, all three cost 0.
var (
	slackSum = &Objective{
		Name:        "slack-sum",
		Estimate:    reassign.GoalTimes,
		Maximised:   true,
		UsesHorizon: true,
		Features:    encode.Features{GoalTimes: true},
		Value:       asTime,
		Cost:        latenessCost(sum),
		Encode:      func(s Scope, e *encode.Encoding) model.Cost { return totalLateness(s, e.GoalPoints()) },
		Choose:      func(s Scope, e *choose.Encoding, _ int64) model.Cost { return totalLateness(s, e.GoalPoints()) },
		InTime:      true,
		LeastOfAll:  leastLateness(sum),
		StandIn:     func(Scope) *Objective { return completion },
		Dues:        soonestFirst,
	}
	slackMin = &Objective{
		Name:        "slack-min",
		Estimate:    reassign.Makespan,
		Maximised:   true,
		UsesHorizon: true,
		Combination: Worst,
		NeedsGoal:   true,
		Features:    encode.Features{GoalTimes: true},
		Value:       asTime,
		Cost:        latenessCost(slices.Max),
		StandIn:     byMakespan,
		Dues:        dueAsGiven,
		Encode: func(s Scope, e *encode.Encoding) model.Cost {
			return goalsOf(e).lateness(s, everyGoal)
		},
		Choose: func(s Scope, e *choose.Encoding, _ int64) model.Cost {
			return goalsAmong(e).lateness(s, everyGoal)
		},
		InTime:     true,
		LeastOfAll: leastLateness(slices.Max),
	}
	slackMax = &Objective{
		Name:        "slack-max",
		Maximised:   true,
		UsesHorizon: true,
		Combination: Inseparable, // which component has the best goal is a choice that they share
		Features:    encode.Features{GoalTimes: true},
		Value:       asTime,
		Cost:        latenessCost(slices.Min),
		StandIn:     byMakespan,
		Dues:        onlyBestDue,
		Encode: func(s Scope, e *encode.Encoding) model.Cost {
			return goalsOf(e).lateness(s, someGoal)
		},
		Choose: func(s Scope, e *choose.Encoding, _ int64) model.Cost {
			return goalsAmong(e).lateness(s, someGoal)
		},
		InTime:     true,
		LeastOfAll: leastLateness(slices.Min),
	}
)

// Due returns the time from which a goal's slack is counted back.
func (s Scope) Due(goal int) pddl.Time {
	if deadline := s.GoalDeadlines[goal]; deadline != index.Never {
		return deadline
	}
	return s.Horizon + s.Overhang
}

func sum(costs []int64) (total int64) {
	for _, cost := range costs {
		total += cost
	}
	return total
}

func latenessCost(combine func([]int64) int64) func(Scope, *sweep.Plan) int64 {
	return func(s Scope, p *sweep.Plan) int64 {
		if len(s.Goals) == 0 {
			return 0
		}
		lateness := make([]int64, len(s.Goals))
		for goal := range lateness {
			lateness[goal] = s.InUnits(p.Achieved(goal, p.Earliest) - s.Due(goal))
		}
		return combine(lateness)
	}
}

// leastLateness has each goal achieved as early as it can be.
func leastLateness(combine func([]int64) int64) func(Scope, *choose.Root) int64 {
	return func(s Scope, root *choose.Root) int64 {
		if len(s.Goals) == 0 {
			return 0
		}
		lateness := make([]int64, len(s.Goals))
		for goal := range lateness {
			lateness[goal] = s.InUnits(root.Achieved(goal) - s.Due(goal))
		}
		return combine(lateness)
	}
}

func totalLateness(s Scope, goals []int32) model.Cost {
	cost := model.Cost{Plus: goals}
	for goal := range s.Goals {
		cost.Constant -= s.InUnits(s.Due(goal))
	}
	return cost
}

// goalPoints are a model's, none of which is later than a limit.
type goalPoints struct {
	*encode.Builder
	points []int32
	limit  pddl.Time
}

func goalsOf(e *encode.Encoding) goalPoints {
	return goalPoints{&e.Builder, e.GoalPoints(), e.Distances.Latest[e.FinishPoint]}
}

func goalsAmong(e *choose.Encoding) goalPoints {
	return goalPoints{&e.Builder, e.GoalPoints(), e.Limit()}
}

// Which goals count, as the name of the point for their lateness.
const (
	everyGoal = "most_lateness"
	someGoal  = "least_lateness"
)

// lateness adds a point that is at least the lateness of each goal that counts. At least one does.
// The point is shifted by the last due time, so that it is never negative.
func (g goalPoints) lateness(s Scope, which string) model.Cost {
	if len(g.points) == 0 {
		return model.Cost{}
	}
	var lastDue pddl.Time
	for goal := range g.points {
		lastDue = max(lastDue, s.Due(goal))
	}
	lateness := g.AddPoint(which, 0, lastDue+g.limit)
	guards := make([]model.Literal, len(g.points))
	for goal, point := range g.points {
		if which == someGoal {
			guards[goal] = g.AddVariable(model.Variable{Kind: model.Disjunct})
		}
		g.AddEdge(guards[goal], presolve.Arc{From: point, To: lateness, Gap: lastDue - s.Due(goal)})
	}
	g.AddClause(guards...)
	return model.Cost{Constant: -s.InUnits(lastDue), Plus: []int32{lateness}}
}
