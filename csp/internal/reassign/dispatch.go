package reassign

import (
	"cmp"
	"math"
	"slices"
)

// groupEquivalents links the actions that change the same facts for good. They differ in what they borrow, such as a
// machine, and in how long they take.
func (l *list) groupEquivalents() {
	groups := map[uint64][]*action{}
	keys := make([]uint64, len(l.actions))
	var lasting []literal
	for i, a := range l.actions {
		lasting = append(lasting[:0], a.leaves...)
		lasting = slices.DeleteFunc(lasting, func(left literal) bool { return slices.Contains(a.needs, left) })
		slices.Sort(lasting)
		keys[i] = hashOf(lasting)
		groups[keys[i]] = append(groups[keys[i]], a)
	}
	for i, a := range l.actions {
		a.equivalents = groups[keys[i]]
		l.hasEquivalents = l.hasEquivalents || len(a.equivalents) > 1
	}
}

// dispatch is list scheduling. It sorts the trial sequence by its starts, and from some place on gives each step
// the equivalent action that ends soonest. A weight on the duration leaves more room for the steps that follow.
func (s *Search) dispatch() {
	s.sortByStart()
	first := s.rng.IntN(2) * s.rng.IntN(len(s.trial))
	weight := 1 + mostDurationWeight*s.rng.Float64()
	s.clearSchedule()
	s.reset()
	for place := range s.trial {
		e := &s.trial[place]
		if place >= first {
			e.action = s.soonest(e.action, weight)
		}
		s.schedule(e.action)
		s.state.apply(e.action)
	}
}

func (s *Search) soonest(old *action, weight float64) (best *action) {
	best = old
	least := math.Inf(1)
	rivals := old.equivalents[:min(len(old.equivalents), mostRivals)]
	for _, a := range rivals {
		own := s.soonestSpan(a)
		if score := float64(own.start) + weight*float64(own.end-own.start); score < least && s.unmet(a) == 0 {
			least = score
			best = a
		}
	}
	s.work += int64(workToEstimate * (1 + len(rivals)))
	return best
}

func (s *Search) sortByStart() {
	s.scheduleAll(s.trial)
	s.starts = slices.Grow(s.starts[:0], len(s.trial))[:len(s.trial)]
	for place, e := range s.trial {
		s.starts[e.step] = s.spans[place].start
	}
	slices.SortStableFunc(s.trial, func(a, b entry) int { return cmp.Compare(s.starts[a.step], s.starts[b.step]) })
	s.work += workToSortStep * int64(len(s.trial))
}
