package task

import (
	"math"

	"partialize/pddl"
)

// A Renewable is a resource that steps borrow at their start and return at their end.
type Renewable struct {
	Variable int32
	Steps    []int32
	Demands  []float64
	Capacity float64 // the demands of the steps under way never pass it
}

// findRenewables finds the resources whose every change is a loan, and whose borrowers all check at their
// start that there is enough. A count of what is in use, with an upper bound, is one too.
func (t *Task) findRenewables() (found []Renewable) {
	type check struct {
		segment int32
		event   Event
	}
	checks := map[check][]*Linear{}
	for _, n := range t.Needs {
		if n.Kind == Level && n.Instant() && len(n.Level.Terms) == 1 {
			key := check{n.Level.Terms[0].Segment, n.From}
			checks[key] = append(checks[key], n.Level)
		}
	}
	for i := range t.Segments {
		at := func(e Event) []*Linear { return checks[check{int32(i), e}] }
		if r, ok := t.renewable(&t.Segments[i], at); ok {
			found = append(found, r)
		}
	}
	return found
}

func (t *Task) renewable(s *Segment, checksAt func(Event) []*Linear) (r Renewable, ok bool) {
	if len(s.Changes) < 4 {
		return r, false
	}
	r.Variable = s.Variable
	loans := map[int32]float64{}
	sign := math.Copysign(1, s.Changes[0].Amount) // of a loan
	for _, c := range s.Changes {
		step := t.Events[c.Event].Step
		if step == pddl.NoStep {
			return r, false
		}
		if c.Event != t.Steps[step].Start {
			if loans[step] != -c.Amount {
				return r, false
			}
			delete(loans, step)
			continue
		}
		// The check is Base + Coefficient*sign*lent >= 0, for what others have borrowed.
		room := math.Inf(1)
		for _, l := range checksAt(c.Event) {
			if weight := -l.Terms[0].Coefficient * sign; weight > 0 {
				room = min(room, (l.Base+margin(l))/weight)
			}
		}
		if c.Amount*sign <= 0 || math.IsInf(room, 1) {
			return r, false
		}
		loans[step] = c.Amount
		r.Steps, r.Demands = append(r.Steps, step), append(r.Demands, c.Amount*sign)
		r.Capacity = max(r.Capacity, room+c.Amount*sign, c.Amount*sign)
	}
	return r, len(loans) == 0
}

// margin is by how much a sum may fall below 0, or must stay above it.
func margin(l *Linear) float64 {
	if l.Strict {
		return -l.Tolerance / 2
	}
	return 2 * l.Tolerance
}
