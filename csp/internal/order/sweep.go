package order

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"partialize/csp/internal/task"
)

// ErrInvalid means that the guide's order is no valid plan, or that it misses a deadline.
var ErrInvalid = errors.New("the order of events is no valid plan")

// ErrTooManyOrderings means that the network passes task.MaxOrderings.
var ErrTooManyOrderings = fmt.Errorf("the plan needs more than the limit of %d orderings", task.MaxOrderings)

// A Guide is the order of events that a sweep follows.
type Guide struct {
	Key     []int64 // by event: times or ranks
	Spacing int64   // the least difference of two keys that counts as epsilon

	Latest  bool    // take the latest supporter of each condition, not the earliest
	Choices Choices // take these instead, if not nil

	// Forced leaves out whatever could be chosen otherwise within this order. The result is no valid
	// plan, but every valid one that agrees with the order has its orderings.
	Forced bool
}

// Choices are the values of a solution's discrete variables.
type Choices interface {
	// Chosen reports whether a part of a disjunction is protected.
	Chosen(part *task.Need) bool
	// Supports reports whether an event is the chosen supporter of a link.
	Supports(supporter task.Event, link *task.Need) bool
	// Orders reports whether the solution has an ordering.
	Orders(a, b task.Event, strict bool) bool
}

type sweep struct {
	*task.Task
	Guide
	plan      Plan
	achievers []task.Event

	sorted   []task.Event
	position []int32    // by event, in sorted
	inOrder  bool       // sorted is the input's order, so every list of the task is sorted too
	last     task.Event // the last event of a step
	writes   [][2][]task.Write
	levels   []prefixSums // by segment
}

// Sweep de-orders a sequence of events: interfering events keep their order, each condition gets a
// supporter after the last event that undid it, and each resource the orderings that its level needs.
// It walks the timeline of each variable, so its work is in proportion to the orderings it returns.
func Sweep(t *task.Task, guide Guide) (*Plan, error) {
	s := newSweep(t, guide)
	s.plan.Orderings = make([]task.Ordering, 0, 3*len(t.Needs))
	s.plan.Links = make([]Link, 0, len(t.Needs)+len(t.Goals))
	ok := s.keepPins()
	for _, c := range t.Channels {
		accesses := inSweepOrder(s, c.Accesses, func(a task.Access) task.Event { return a.Event })
		s.orderChannel(c.Variable, accesses)
		// Steps that interfere are ordered with each other, even where a timed literal lies between.
		if timed := func(a task.Access) bool { return t.Fixed(a.Event) }; slices.ContainsFunc(accesses, timed) {
			s.orderChannel(c.Variable, slices.DeleteFunc(slices.Clone(accesses), timed))
		}
	}
	for _, n := range t.Needs {
		ok = ok && !s.full() && s.meet(n)
	}
	ok = ok && s.meetGoals()
	if s.full() {
		return nil, ErrTooManyOrderings
	}
	plan := s.plan
	if !ok || !plan.schedule(t, s.sorted) {
		return nil, ErrInvalid
	}
	return &plan, nil
}

func (s *sweep) orderChannel(variable int32, accesses []task.Access) {
	task.Chain(accesses, func(i, j int) bool {
		s.order(accesses[i].Event, accesses[j].Event, variable, task.Interference, true)
		return !s.full()
	})
}

// InputAchievers returns a plan that says only which events achieve each goal in the input.
func InputAchievers(t *task.Task) *Plan {
	s := newSweep(t, Guide{Key: t.Ranks(), Spacing: 1})
	s.meetGoals()
	return &Plan{Achievers: s.plan.Achievers}
}

func (s *sweep) meetGoals() bool {
	ok := true
	s.plan.Achievers = make([][]task.Event, len(s.Goals))
	for goal, n := range s.Goals {
		s.achievers = nil
		ok = s.meet(n) && ok
		s.plan.Achievers[goal] = s.achievers
	}
	return ok
}

func newSweep(t *task.Task, guide Guide) *sweep {
	s := &sweep{Task: t, Guide: guide, position: make([]int32, len(t.Events)), sorted: byKey(guide.Key)}
	s.inOrder = slices.IsSorted(s.sorted)
	for i, e := range s.sorted {
		s.position[e] = int32(i)
		if !t.Fixed(e) {
			s.last = e
		}
	}
	s.writes = make([][2][]task.Write, len(t.Facts))
	for f := range t.Facts {
		for sign, writes := range t.Facts[f].Writes {
			s.writes[f][sign] = inSweepOrder(s, writes, func(w task.Write) task.Event { return w.Event })
		}
	}
	s.levels = make([]prefixSums, len(t.Segments))
	return s
}

// byKey sorts the events; those with equal keys stay in the input's order.
func byKey(key []int64) []task.Event {
	events := make([]task.Event, len(key))
	for e := range events {
		events[e] = task.Event(e)
	}
	slices.SortFunc(events, func(a, b task.Event) int {
		if key[a] != key[b] {
			return cmp.Compare(key[a], key[b])
		}
		return int(a - b)
	})
	return events
}

func inSweepOrder[T any](s *sweep, items []T, event func(T) task.Event) []T {
	compare := func(a, b T) int { return int(s.position[event(a)] - s.position[event(b)]) }
	if s.inOrder || slices.IsSortedFunc(items, compare) {
		return items
	}
	items = slices.Clone(items)
	slices.SortFunc(items, compare)
	return items
}

func (s *sweep) full() bool { return len(s.plan.Orderings) > task.MaxOrderings }

func (s *sweep) keepPins() bool {
	for _, p := range s.Pins {
		if !s.precedes(p.From, p.To, p.Strict) {
			return false
		}
	}
	s.plan.Orderings = append(s.plan.Orderings, s.Pins...)
	return true
}

// precedes reports whether the guide has room for an ordering.
func (s *sweep) precedes(a, b task.Event, strict bool) bool {
	switch {
	case b == task.Finish && s.last == task.Origin:
		return s.Events[a].Time == 0
	case b == task.Finish:
		return !s.Fixed(a) || s.Key[a] <= s.Key[s.last]
	case a == task.Finish && s.last == task.Origin:
		return s.Events[b].Time > 0
	case a == task.Finish:
		return s.Fixed(b) && s.Key[s.last]+s.Spacing <= s.Key[b]
	}
	if given, precedes := s.Given(a, b, strict); given {
		return precedes
	}
	if strict {
		return s.Key[a]+s.Spacing <= s.Key[b]
	}
	return s.Key[a] <= s.Key[b]
}

// allows is precedes, for an ordering that a solution may have done without.
func (s *sweep) allows(a, b task.Event, strict bool) bool {
	return s.precedes(a, b, strict) && (s.Choices == nil || s.Choices.Orders(a, b, strict))
}

func (s *sweep) order(a, b task.Event, variable int32, kind task.Kind, strict bool) {
	if a != task.Finish {
		if given, _ := s.Given(a, b, strict); given {
			return
		}
	}
	s.plan.Orderings = append(s.plan.Orderings, task.Ordering{From: a, To: b, Variable: variable, Kind: kind, Strict: strict})
}

func (s *sweep) meet(n *task.Need) bool {
	switch n.Kind {
	case task.Link:
		return s.link(n)
	case task.Level:
		return s.level(n)
	case task.Any:
		return s.Forced || s.meetAny(n)
	case task.Settled:
		s.achievers = append(s.achievers, n.Changers...)
	case task.All:
	}
	return !slices.ContainsFunc(n.Parts, func(part *task.Need) bool { return !s.meet(part) })
}

// meetAny protects the part that a goal achieves first, or that needs the fewest orderings.
func (s *sweep) meetAny(n *task.Need) bool {
	before := s.mark()
	kept, least := before, int64(math.MaxInt64)
	for _, part := range n.Parts {
		if (s.Choices != nil && !s.Choices.Chosen(part)) || !s.meet(part) {
			s.undo(kept)
			continue
		}
		s.plan.Disjuncts = append(s.plan.Disjuncts, part)
		cost := int64(len(s.plan.Orderings) - kept.orderings)
		if n.From == task.Finish {
			cost = -1
			for _, e := range s.achievers[kept.achievers:] {
				cost = max(cost, s.Key[e])
			}
		}
		if cost < least {
			s.remove(before, kept)
			kept, least = s.mark(), cost
		}
		s.undo(kept)
	}
	return kept != before
}

// A mark is a place in each of the lists that a sweep adds to.
type mark struct{ orderings, links, disjuncts, achievers int }

func (s *sweep) mark() mark {
	return mark{len(s.plan.Orderings), len(s.plan.Links), len(s.plan.Disjuncts), len(s.achievers)}
}

func (s *sweep) undo(m mark) { s.remove(m, s.mark()) }

func (s *sweep) remove(from, to mark) {
	s.plan.Orderings = slices.Delete(s.plan.Orderings, from.orderings, to.orderings)
	s.plan.Links = slices.Delete(s.plan.Links, from.links, to.links)
	s.plan.Disjuncts = slices.Delete(s.plan.Disjuncts, from.disjuncts, to.disjuncts)
	s.achievers = slices.Delete(s.achievers, from.achievers, to.achievers)
}
