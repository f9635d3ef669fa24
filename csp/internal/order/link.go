package order

import (
	"math"
	"sort"

	"partialize/csp/internal/task"
)

// link finds a supporter for a condition, and keeps every threat out of the link.
func (s *sweep) link(n *task.Need) bool {
	makers, breakers := s.writes[n.Fact][n.Sign()], s.writes[n.Fact][1-n.Sign()]
	split := s.firstHarmless(n, breakers)
	threats, later := breakers[:split], breakers[split:]
	supporter, found := s.supporter(n, makers, threats, s.Latest)
	if !found {
		return false
	}
	s.orderLater(n, makers, later)
	if s.Forced {
		if other, _ := s.supporter(n, makers, threats, !s.Latest); other != supporter {
			return true
		}
	}
	s.plan.Links = append(s.plan.Links, Link{supporter, n})
	// Where adds and deletes interfere, they are in order already.
	for i := len(threats) - 1; i >= 0 && s.Mutex == task.Threats; i-- {
		s.order(threats[i].Event, supporter, n.Fact, task.Threat, true)
		if threats[i].Consumes && !s.Facts[n.Fact].Timed { // its own link puts all earlier threats before it
			break
		}
	}
	if n.From != task.Finish {
		s.order(supporter, n.From, n.Fact, task.Support, n.Instant())
		return true
	}
	s.achievers = append(s.achievers, supporter)
	return !s.Fixed(supporter) || s.Events[supporter].Time == 0 || s.Forced || s.outlast(supporter, n.Fact)
}

// firstHarmless returns the index from which the breakers come after a condition.
func (s *sweep) firstHarmless(n *task.Need, breakers []task.Write) int {
	harmless := func(e task.Event) bool { return e == n.To || e > n.Outlasts && s.precedes(n.To, e, n.Instant()) }
	// The keys give the place to within epsilon, where the condition's own step is an exception.
	i := s.firstBeyond(breakers, n.To)
	for i > 0 && harmless(breakers[i-1].Event) {
		i--
	}
	return i
}

// firstBeyond returns the index of the first write that is more than the gap after an event.
func (s *sweep) firstBeyond(writes []task.Write, e task.Event) int {
	if e == task.Finish {
		return len(writes)
	}
	return sort.Search(len(writes), func(i int) bool { return s.Key[writes[i].Event] > s.Key[e]+s.Spacing })
}

// supporter returns the first or last event that makes the literal true after all threats.
func (s *sweep) supporter(n *task.Need, makers, threats []task.Write, latest bool) (task.Event, bool) {
	makers = makers[:s.firstBeyond(makers, n.From)]
	if len(threats) > 0 {
		undone := s.position[threats[len(threats)-1].Event]
		makers = makers[sort.Search(len(makers), func(i int) bool { return s.position[makers[i].Event] > undone }):]
	}
	initial := len(threats) == 0 && s.Initially(n) && (s.Choices == nil || s.Choices.Supports(task.Origin, n))
	if initial && !latest {
		return task.Origin, true
	}
	for i := range makers {
		if latest {
			i = len(makers) - 1 - i
		}
		e := makers[i].Event
		if s.precedes(e, n.From, n.Instant()) && s.follows(e, threats) && (s.Choices == nil || s.Choices.Supports(e, n)) {
			return e, true
		}
	}
	return task.Origin, initial
}

func (s *sweep) follows(e task.Event, threats []task.Write) bool {
	for i := len(threats) - 1; i >= 0 && s.Key[threats[i].Event]+s.Spacing > s.Key[e]; i-- {
		if !s.precedes(threats[i].Event, e, true) {
			return false
		}
	}
	return true
}

// orderLater puts the breakers that follow a condition after it, as far as no other link or
// interference does.
func (s *sweep) orderLater(n *task.Need, makers, later []task.Write) {
	if len(later) == 0 {
		return
	}
	// A chain through a timed literal is no chain of orderings between steps.
	limit, timed := int32(math.MaxInt32), s.Facts[n.Fact].Timed
	if s.Mutex != task.Threats {
		first := s.position[later[0].Event]
		if n.Instant() {
			limit = first
		} else if i := sort.Search(len(makers), func(i int) bool { return s.position[makers[i].Event] > first }); i < len(makers) && !timed {
			limit = s.position[makers[i].Event]
		}
	}
	for _, w := range later {
		if s.position[w.Event] > limit {
			return
		}
		s.order(n.To, w.Event, n.Fact, task.Threat, n.Instant())
		if w.Consumes && w.Event != n.To && !timed {
			return
		}
	}
}

// outlast makes some step end no earlier than the timed literal that supports a goal.
func (s *sweep) outlast(literal task.Event, fact int32) bool {
	for i := len(s.sorted) - 1; i > 0; i-- {
		if e := s.sorted[i]; !s.Fixed(e) && s.Steps[s.Events[e].Step].End == e && s.allows(literal, e, false) {
			s.order(literal, e, fact, task.Support, false)
			return true
		}
	}
	return false
}
