package encode

import (
	"slices"

	"partialize/csp/internal/order"
	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// Hint returns values and times that describe a plan as nearly as the model can. They break what the
// plan breaks: a limit on the makespan, or the order chosen for identical steps.
func (e *Encoding) Hint(plan *order.Plan) (values []bool, times []int64) {
	a := &assignment{e, make([]bool, len(e.Model.Variables))}
	a.values[0] = true
	if e.infeasible {
		return a.values, make([]int64, len(e.Model.Points))
	}
	times = e.timesOf(plan)
	fits := make([]bool, 2*len(a.values)) // by literal: the schedule meets its edges
	for l := range fits {
		fits[l] = true
	}
	for _, edge := range e.Model.Edges {
		if edge.From < e.points && edge.To < e.points && times[edge.From]+edge.Gap > times[edge.To] {
			fits[edge.Guard] = false
		}
	}
	for v, variable := range e.Model.Variables {
		if l := model.Positive(v); variable.Kind == model.Interference || variable.Kind == model.Resource {
			a.values[v] = fits[l] && (e.freeIfImplied || !fits[l.Not()])
		}
	}
	a.takeChoices(plan)
	a.complete(fits)
	e.raiseObjectivePoints(a, times)
	return a.values, times
}

// InputHint returns the values that the input's order of events suggests.
func (e *Encoding) InputHint() []bool {
	a := &assignment{e, make([]bool, len(e.Model.Variables))}
	if e.infeasible {
		return a.values
	}
	for _, o := range e.optional {
		if e.task.AsInput(o.from, o.to, o.strict) {
			a.take(o.guard)
		}
	}
	for _, pair := range e.gapOrder {
		for _, g := range pair.gaps {
			a.values[g.literal.Variable()] = g.events[0] < g.events[1]
		}
	}
	a.values[0] = true
	return a.values
}

func (e *Encoding) timesOf(plan *order.Plan) []int64 {
	t, times := e.task, make([]int64, len(e.Model.Points))
	fill := func(shift int32, byEvent []int64, finish int64) {
		for event, at := range e.places {
			if !t.Fixed(task.Event(event)) {
				times[at.point+shift] = (byEvent[event] - at.offset) / t.Unit
			}
		}
		times[e.finish+shift] = finish / t.Unit
	}
	fill(0, plan.Earliest, plan.Last)
	if e.lateness > 0 {
		horizon := max(plan.Last, min(e.options.Horizon, t.Deadline))
		fill(e.lateness, plan.Latest(t, horizon), horizon)
	}
	return times
}

func (e *Encoding) raiseObjectivePoints(a *assignment, times []int64) {
	for _, edge := range e.Model.Edges {
		if edge.To >= e.points+e.lateness && a.holds(edge.Guard) {
			times[edge.To] = max(times[edge.To], times[edge.From]+edge.Gap)
		}
	}
}

func (a *assignment) take(l model.Literal) {
	if l.Variable() != 0 {
		a.values[l.Variable()] = !l.Negated()
	}
}

func (a *assignment) takeChoices(plan *order.Plan) {
	for _, link := range plan.Links {
		for _, s := range a.supporters[link.Need.ID] {
			if s.event == link.Supporter {
				a.take(s.literal)
			}
		}
	}
	for _, part := range plan.Disjuncts {
		a.take(a.chosen[part.ID])
	}
	for _, o := range plan.Orderings {
		if o.From == task.Finish || a.compact {
			continue
		}
		if l, known := a.known(ordering{o.From, o.To, o.Strict}); known {
			a.take(l)
		}
	}
}

// complete makes true, in each clause that is not met, a variable that costs no time.
func (a *assignment) complete(fits []bool) {
	for changed := true; changed; {
		changed = false
		for _, clause := range a.Model.Clauses {
			if slices.ContainsFunc(clause, a.holds) {
				continue
			}
			for i := len(clause) - 1; i >= 0; i-- {
				if l := clause[i]; !l.Negated() && fits[l] {
					a.take(l)
					changed = true
					break
				}
			}
		}
	}
}
