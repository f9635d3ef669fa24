package encode

import (
	"math"
	"slices"

	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// listRenewablePairs says that two steps that together need more than there is cannot overlap.
func (e *Encoding) listRenewablePairs() {
	for _, r := range e.renewables {
		for i, first := range r.Steps {
			for j, second := range r.Steps[:i] {
				if a, b := e.task.Steps[first], e.task.Steps[second]; r.Demands[i]+r.Demands[j] > r.Capacity {
					e.either(disjunction{one: ordering{b.End, a.Start, true}, other: ordering{a.End, b.Start, true}})
				}
			}
		}
	}
}

// occupation is the time from one event of a step until epsilon after another, in ticks.
func (e *Encoding) occupation(first, last task.Event) model.Task {
	length := e.task.Epsilon
	if first != last {
		length += e.task.Steps[e.task.Events[first].Step].Min
	}
	return model.Task{Point: e.places[first].point, Offset: e.places[first].offset, Length: length}
}

func (e *Encoding) inUnits(t model.Task) model.Task {
	return model.Task{Point: t.Point, Offset: t.Offset / e.task.Unit, Length: t.Length / e.task.Unit}
}

func (e *Encoding) addCumulatives() {
	for _, r := range e.renewables {
		// Rounding each demand down keeps the constraint true.
		const finest = 1 << 20
		scale, c := 1.0, model.Cumulative{Capacity: int64(min(r.Capacity, finest))}
		if r.Capacity > finest || slices.ContainsFunc(r.Demands, func(d float64) bool { return d != math.Floor(d) }) {
			scale, c.Capacity = finest/r.Capacity, finest
		}
		total := int64(0)
		for i, step := range r.Steps {
			if demand := int64(r.Demands[i] * scale); demand > 0 {
				c.Tasks = append(c.Tasks, e.inUnits(e.occupation(e.task.Steps[step].Start, e.task.Steps[step].End)))
				c.Demands, total = append(c.Demands, demand), total+demand
			}
		}
		if total > c.Capacity {
			e.Model.Cumulatives = append(e.Model.Cumulatives, c)
		}
	}
}
