package objective

import (
	"partialize/csp/internal/choose"
	"partialize/csp/internal/encode"
	"partialize/csp/internal/index"
	"partialize/csp/internal/measure"
	"partialize/csp/internal/presolve"
	"partialize/csp/internal/reassign"
	"partialize/csp/internal/sweep"
	"partialize/csp/model"
)

// Orderings is the number of ordered pairs of steps with a chain of orderings from one to the other.
var Orderings = &Objective{
	Name:       "orderings",
	Estimate:   reassign.Chains,
	DearMetric: true,
	Features:   encode.Features{Orderings: true, Exclusions: true},
	Value:      asCount,
	Cost:       closureCost,
	Bound: func(s Scope, relaxed *sweep.Plan) int64 {
		return int64(measure.Unavoidable(s.Index, s.Structure, relaxed))
	},
	Encode: encodeOrderings,
	Choose: func(_ Scope, e *choose.Encoding, _ int64) model.Cost { return choose.Count(e.Chains()) },
}

func closureCost(s Scope, p *sweep.Plan) int64 {
	ordered, _ := measure.Closure(s.Index, p.Orderings)
	return int64(ordered)
}

func encodeOrderings(s Scope, e *encode.Encoding) (cost model.Cost) {
	if !e.Lazy() {
		return encodeClosure(s, e)
	}
	closure := e.Closure()
	if closure == nil {
		return cost
	}
	for a := range int32(len(s.Steps)) {
		for b := range a {
			one := closure.Chain(s.Steps[a].Start, s.Steps[b].End)
			other := closure.Chain(s.Steps[b].Start, s.Steps[a].End)
			countPair(e, &cost, one, other, closure.Related(a, b))
		}
	}
	return cost
}

// countPair counts the two directions of a pair of steps. If at least one holds, that is paid for at once,
// and only having both is left to the search.
func countPair(e *encode.Encoding, cost *model.Cost, one, other model.Literal, atLeastOne bool) {
	if atLeastOne {
		e.AddClause(one, other)
		other = e.Both(one, other)
		one = model.True
	}
	for _, l := range [2]model.Literal{one, other} {
		if l == model.True {
			cost.Constant++
		} else if l != model.False {
			cost.Literals = append(cost.Literals, l)
		}
	}
}

// A closure is transitivity as clauses, for solvers that have nothing else. It has, for the start of one step at a
// time, a literal for each event that it may reach.
type closure struct {
	*encode.Encoding
	leaving [][]encode.GuardedOrdering // by event
	reached []model.Literal            // by event
}

func encodeClosure(s Scope, e *encode.Encoding) (cost model.Cost) {
	c := newClosure(e)
	for _, source := range s.Steps {
		if e.Spent() {
			break
		}
		c.addOptional(source.Start, c.reachRequired(source.Start))
		for _, step := range s.Steps {
			switch reached := c.reached[step.End]; {
			case step == source || reached == model.False:
			case reached == model.True:
				cost.Constant++
			default:
				cost.Literals = append(cost.Literals, reached)
			}
		}
	}
	return cost
}

func newClosure(e *encode.Encoding) *closure {
	c := &closure{e, make([][]encode.GuardedOrdering, len(e.Events)), make([]model.Literal, len(e.Events))}
	for _, s := range e.Steps {
		if s.Start != s.End {
			within := encode.GuardedOrdering{Ordering: presolve.Ordering{From: s.Start, To: s.End}, Guard: model.True}
			c.leaving[s.Start] = append(c.leaving[s.Start], within)
		}
	}
	for _, o := range e.StepOrderings() {
		c.leaving[o.From] = append(c.leaving[o.From], o)
	}
	return c
}

// reachRequired starts anew, and returns the events that a source reaches in every network.
func (c *closure) reachRequired(source index.Event) []index.Event {
	for i := range c.reached {
		c.reached[i] = model.False
	}
	c.reached[source] = model.True
	queue := []index.Event{source}
	for i := 0; i < len(queue); i++ {
		for _, o := range c.leaving[queue[i]] {
			if o.Guard == model.True && c.reached[o.To] == model.False {
				c.reached[o.To] = model.True
				queue = append(queue, o.To)
			}
		}
	}
	return queue
}

// addOptional says that an ordering out of an event that is reached reaches another.
func (c *closure) addOptional(source index.Event, queue []index.Event) {
	for i := 0; i < len(queue); i++ {
		c.Budget.Work += len(c.leaving[queue[i]])
		for _, o := range c.leaving[queue[i]] {
			if c.reached[o.To] == model.False && c.Distances.Permits(c.Between(source, o.To, 0)) {
				c.reached[o.To] = c.NewVariable(model.Auxiliary, source, o.To)
				queue = append(queue, o.To)
			}
			c.AddClause(c.reached[o.From].Not(), o.Guard.Not(), c.reached[o.To])
		}
	}
}
