package order

import (
	"slices"
	"sort"

	"partialize/csp/internal/task"
)

// prefixSums are the levels of a segment, before each of its changes in sweep order and after the last.
type prefixSums struct {
	changes []task.Change
	sums    []float64
}

// level orders what it takes for a numeric condition to hold in the worst case.
func (s *sweep) level(n *task.Need) bool {
	if n.Instant() && s.Mutex != task.Threats {
		return n.Level.Met(s.exactLevel(n))
	}
	if s.Forced {
		return true
	}
	changes := s.Contributions(n.Level)
	if n.Instant() {
		changes = slices.DeleteFunc(changes, func(c task.Change) bool { return c.Event == n.From })
	}
	before := s.mark()
	if s.secure(n, changes, n.From, false) {
		return true
	}
	if n.Instant() {
		return false
	}
	// Producers within the interval may make up for consumers after them: look at each consumer's moment.
	s.undo(before)
	producers := slices.DeleteFunc(slices.Clone(changes), func(c task.Change) bool { return c.Amount < 0 })
	if !s.secure(n, producers, n.From, false) {
		return false
	}
	for _, c := range changes {
		switch {
		case c.Amount > 0:
		case s.allows(n.To, c.Event, false):
			s.order(n.To, c.Event, s.variableOf(n, c.Event), task.Resource, false)
		case s.full() || !s.secure(n, changes, c.Event, true):
			return false
		}
	}
	return true
}

// exactLevel is the sum that a reader sees when every change is ordered against it.
func (s *sweep) exactLevel(n *task.Need) float64 {
	sum := n.Level.Base
	for _, term := range n.Level.Terms {
		level := &s.levels[term.Segment]
		if level.sums == nil {
			level.changes = inSweepOrder(s, s.Segments[term.Segment].Changes, func(c task.Change) task.Event { return c.Event })
			level.sums = make([]float64, len(level.changes)+1)
			for i, c := range level.changes {
				level.sums[i+1] = level.sums[i] + c.Amount
			}
		}
		seen := sort.Search(len(level.changes), func(i int) bool { return s.position[level.changes[i].Event] >= s.position[n.From] })
		sum += term.Coefficient * level.sums[seen]
	}
	return sum
}

// secure starts from the worst case, in which every consumer has happened and no producer, and orders
// producers before and consumers after until the level is met. If inside is set, the level is that at
// a moment within the interval, against which changes can be ordered too.
func (s *sweep) secure(n *task.Need, changes []task.Change, moment task.Event, inside bool) bool {
	type remedy struct {
		from, to, changer task.Event
		strict            bool
		gain              float64
	}
	var remedies []remedy
	sum := n.Level.Base
	for _, c := range changes {
		options := [2]remedy{{c.Event, n.From, c.Event, n.Instant(), c.Amount}, {c.Event, moment, c.Event, false, c.Amount}}
		if c.Amount < 0 {
			sum += c.Amount
			options = [2]remedy{{n.To, c.Event, c.Event, n.Instant(), -c.Amount}, {moment, c.Event, c.Event, true, -c.Amount}}
		}
		for i, r := range options {
			if (i == 1 && !inside) || !s.allows(r.from, r.to, r.strict) {
				continue
			}
			if given, _ := s.Given(r.from, r.to, r.strict); given {
				sum += r.gain
			} else {
				remedies = append(remedies, r)
			}
			break
		}
	}
	// Events that were far apart in the input are the likeliest to be ordered anyway.
	distance := func(r remedy) int { return int(r.to - r.from) }
	slices.SortStableFunc(remedies, func(a, b remedy) int { return distance(b) - distance(a) })
	for _, r := range remedies {
		if n.Level.Met(sum) {
			break
		}
		sum += r.gain
		s.order(r.from, r.to, s.variableOf(n, r.changer), task.Resource, r.strict)
	}
	return n.Level.Met(sum)
}

// variableOf returns a fluent of the condition that an event changes.
func (s *sweep) variableOf(n *task.Need, e task.Event) int32 {
	terms := n.Level.Terms
	for _, term := range terms[1:] {
		if segment := &s.Segments[term.Segment]; slices.ContainsFunc(segment.Changes, func(c task.Change) bool { return c.Event == e }) {
			return segment.Variable
		}
	}
	return s.Segments[terms[0].Segment].Variable
}
