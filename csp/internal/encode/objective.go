package encode

import (
	"strconv"

	"partialize/csp/internal/order"
	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// addObjectives gives each objective a cost that is never below order.Plan.Cost, and can equal it.
func (e *Encoding) addObjectives() error {
	for _, objective := range e.options.Objectives {
		var cost model.Cost
		switch objective {
		case task.Makespan:
			cost.Plus, cost.Constant = []int32{e.finish}, e.task.Overhang/e.task.Unit
		case task.SlackSum, task.SlackMin, task.SlackMax:
			cost = e.slackCost(objective)
		case task.Flexibility:
			for _, s := range e.task.Steps {
				start := e.places[s.Start].point
				cost.Plus, cost.Minus = append(cost.Plus, start), append(cost.Minus, e.late(start))
			}
		case task.DirectOrderings:
			cost = e.directCost()
		case task.Orderings:
			cost = e.closureCost()
		}
		e.Model.Costs = append(e.Model.Costs, cost)
	}
	return e.stop()
}

// achievements returns, for each goal, a point that is no earlier than its achievers.
func (e *Encoding) achievements() []int32 {
	if e.goalPoints != nil {
		return e.goalPoints
	}
	for goal, achievers := range e.achievers {
		point := e.addPoint("goal_"+strconv.Itoa(goal+1), 0, min(e.distance.latest[e.finish], e.task.GoalDeadlines[goal]))
		for _, a := range achievers {
			e.edge(a.guard, arc{e.places[a.event].point, point, e.places[a.event].offset})
		}
		e.goalPoints = append(e.goalPoints, point)
	}
	return e.goalPoints
}

// slackCost is the goals' lateness, which is negated slack: its sum, greatest or least.
func (e *Encoding) slackCost(objective task.Objective) (cost model.Cost) {
	t, goals := e.task, e.achievements()
	var dueSum, lastDue int64
	for goal := range goals {
		due := order.Due(t, goal, e.options.Horizon)
		dueSum, lastDue = dueSum+due/t.Unit, max(lastDue, due)
	}
	if objective == task.SlackSum || len(goals) == 0 {
		return model.Cost{Constant: -dueSum, Plus: goals}
	}
	name := map[task.Objective]string{task.SlackMin: "most_lateness", task.SlackMax: "least_lateness"}[objective]
	lateness := e.addPoint(name, 0, lastDue+e.distance.latest[e.finish]) // shifted by lastDue
	var counted []model.Literal
	for goal, point := range goals {
		guard := model.True
		if objective == task.SlackMax {
			guard = e.newVariable(model.Disjunct, task.Origin, task.Finish)
		}
		counted = append(counted, guard)
		e.edge(guard, arc{point, lateness, lastDue - order.Due(t, goal, e.options.Horizon)})
	}
	e.clause(counted...)
	return model.Cost{Constant: -lastDue / t.Unit, Plus: []int32{lateness}}
}

// stepOrderings returns the required and optional orderings between events of two steps.
func (e *Encoding) stepOrderings() (orderings []guardedOrdering) {
	add := func(o guardedOrdering) {
		if o.from != task.Finish && !e.task.Fixed(o.from) && !e.task.Fixed(o.to) {
			orderings = append(orderings, o)
		}
	}
	for _, o := range e.required {
		add(guardedOrdering{o, model.True})
	}
	for _, o := range e.optional {
		add(o)
	}
	return orderings
}

func (e *Encoding) directCost() (cost model.Cost) {
	pairs := map[[2]int32]model.Literal{}
	for _, o := range e.stepOrderings() {
		key := [2]int32{e.task.Events[o.from].Step, e.task.Events[o.to].Step}
		if _, known := pairs[key]; !known && o.guard == model.True {
			pairs[key] = model.True
			cost.Constant++
		} else if !known {
			pairs[key] = e.newVariable(model.Auxiliary, o.from, o.to)
			cost.Literals = append(cost.Literals, pairs[key])
		}
		e.clause(o.guard.Not(), pairs[key])
	}
	return cost
}

// closureCost has, for each step, a literal for each event that its start may reach.
func (e *Encoding) closureCost() (cost model.Cost) {
	t := e.task
	leaving := make([][]guardedOrdering, len(t.Events))
	for _, s := range t.Steps {
		if s.Start != s.End {
			leaving[s.Start] = append(leaving[s.Start], guardedOrdering{ordering{s.Start, s.End, false}, model.True})
		}
	}
	for _, o := range e.stepOrderings() {
		leaving[o.from] = append(leaving[o.from], o)
	}
	reached := make([]model.Literal, len(t.Events))
	for _, source := range t.Steps {
		if e.stop() != nil {
			break
		}
		e.addReach(source.Start, leaving, reached)
		for _, s := range t.Steps {
			switch l := reached[s.End]; {
			case s == source || l == model.False:
			case l == model.True:
				cost.Constant++
			default:
				cost.Literals = append(cost.Literals, l)
			}
		}
	}
	return cost
}

func (e *Encoding) addReach(source task.Event, leaving [][]guardedOrdering, reached []model.Literal) {
	for i := range reached {
		reached[i] = model.False
	}
	reached[source] = model.True
	queue := []task.Event{source}
	for i := 0; i < len(queue); i++ {
		for _, o := range leaving[queue[i]] {
			if o.guard == model.True && reached[o.to] == model.False {
				reached[o.to], queue = model.True, append(queue, o.to)
			}
		}
	}
	for i := 0; i < len(queue); i++ {
		e.work += len(leaving[queue[i]])
		for _, o := range leaving[queue[i]] {
			if reached[o.to] == model.False && e.distance.permits(e.between(source, o.to, 0)) {
				reached[o.to], queue = e.newVariable(model.Auxiliary, source, o.to), append(queue, o.to)
			}
			e.clause(reached[o.from].Not(), o.guard.Not(), reached[o.to])
		}
	}
}
