package order

import "partialize/csp/internal/task"

// Due returns the time from which a goal's slack is counted back.
func Due(t *task.Task, goal int, horizon int64) int64 {
	if deadline := t.GoalDeadlines[goal]; deadline != task.Never {
		return deadline
	}
	return horizon + t.Overhang
}

// Cost returns an objective's value for the plan, as a number to minimise: a count, or a time in the
// task's units. Slack and flexibility are negated, and flexibility is a sum, not a mean.
func (p *Plan) Cost(t *task.Task, objective task.Objective, horizon int64) (cost int64) {
	switch objective {
	case task.Makespan:
		return (p.Last + t.Overhang) / t.Unit
	case task.SlackSum, task.SlackMin, task.SlackMax:
		for goal := range t.Goals {
			lateness := (p.Achieved(goal, p.Earliest) - Due(t, goal, horizon)) / t.Unit
			switch {
			case goal == 0 || objective == task.SlackSum:
				cost += lateness
			case objective == task.SlackMin:
				cost = max(cost, lateness)
			default:
				cost = min(cost, lateness)
			}
		}
	case task.Flexibility:
		latest := p.Latest(t, max(horizon, p.Last))
		for _, s := range t.Steps {
			cost += (p.Earliest[s.Start] - latest[s.Start]) / t.Unit
		}
	case task.DirectOrderings:
		return int64(p.Direct(t, nil))
	case task.Orderings:
		ordered, _ := Closure(t, p.Orderings)
		return int64(ordered)
	}
	return cost
}
