package encode

import (
	"fmt"

	"partialize/csp/internal/order"
	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// Decode returns the plan that an assignment stands for. It has no ordering that the assignment
// lacks, so it is at least as good.
func (e *Encoding) Decode(values []bool) (*order.Plan, error) {
	if len(values) != len(e.Model.Variables) || e.infeasible {
		return nil, fmt.Errorf("%d values for %d variables: %w", len(values), len(e.Model.Variables), order.ErrInvalid)
	}
	solution := &assignment{e, values}
	times := solution.earliest()
	if times == nil {
		return nil, order.ErrInvalid
	}
	t := e.task
	guide := order.Guide{Key: t.Ranks(), Spacing: 1, Choices: solution}
	if !t.Deorder {
		guide.Spacing = t.Epsilon
		for event, at := range e.places[1:] {
			guide.Key[event+1] = times[at.point]*t.Unit + at.offset
		}
	}
	if e.compact {
		guide.Choices = nil // the schedule says it all
	}
	return order.Sweep(t, guide)
}

// An assignment gives order.Choices from the values of the variables.
type assignment struct {
	*Encoding
	values []bool
}

func (a *assignment) holds(l model.Literal) bool {
	return (l.Variable() == 0 || a.values[l.Variable()]) != l.Negated()
}

func (a *assignment) earliest() []int64 {
	times := make([]int64, len(a.Model.Points))
	for p, point := range a.Model.Points {
		times[p] = point.Min
	}
	var arcs []order.Arc
	for _, edge := range a.Model.Edges {
		if a.holds(edge.Guard) {
			arcs = append(arcs, order.Arc{From: edge.From, To: edge.To, Gap: edge.Gap})
		}
	}
	if !order.LongestPaths(times, arcs) || times[0] != 0 {
		return nil
	}
	return times
}

func (a *assignment) Chosen(part *task.Need) bool { return a.holds(a.chosen[part.ID]) }

func (a *assignment) Supports(event task.Event, link *task.Need) bool {
	for _, s := range a.supporters[link.ID] {
		if s.event == event {
			return a.holds(s.literal)
		}
	}
	return false
}

func (a *assignment) Orders(first, second task.Event, strict bool) bool {
	l, known := a.known(ordering{first, second, strict})
	return known && a.holds(l)
}
