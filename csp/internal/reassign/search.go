// Package reassign is simulated annealing on a sequence of steps and their arguments. It only proposes: what it finds
// is executed and swept like any other selection.
//
// A better binding is seldom one change away, since a step's arguments are tied to those of its neighbours. So a move
// is a change that may leave flaws, which are needs that the sequence does not meet, and then a few tries to mend those.
// Only a sequence without flaws is measured: a flaw cuts chains of orderings, and would look like a great gain.
package reassign

import (
	"math"
	"math/rand/v2"
	"slices"

	"partialize/internal/candidate"
	"partialize/internal/effort"
)

// A Plan is a selection with the order of the steps that it keeps.
type Plan struct {
	Selection candidate.Selection
	Order     []int
	Times     [][2]int64 // the start and the end, by place in that order; an offer needs none
	// Timed says that the steps in a row would not do: some wait for timed literals, or share what they borrow.
	Timed bool
}

// A Search keeps its state from one turn to the next.
type Search struct {
	estimator
	rng        *rand.Rand
	dispatches bool

	current, best sequence // both are valid
	fine          float64  // of current
	least         float64  // of best
	fallback      sequence // the best before the last turn

	scale                float64 // what one step is worth
	temperature, cooling float64
	moves                int64 // of this cycle
	cycle                int64 // its length
	mends                int   // the tries that each of its moves has

	trial, beforeMend     sequence
	flaws, flawsAfterMend []flaw
	outlook

	mended  int // the place in trial after which its steps have yet to be looked at
	found   []*action
	objects []int32
	starts  []int64 // by step
}

// New returns a search that has no sequence yet.
func New(t *Task, aim Aim, rng *rand.Rand) *Search {
	s := &Search{estimator: newEstimator(t, aim), rng: rng}
	s.wants = make([]want, len(t.initial))
	s.dispatches = aim.Measure >= Makespan && slices.ContainsFunc(t.lists, func(l *list) bool { return l.hasEquivalents })
	return s
}

// Offer makes a plan the best sequence if it is valid as one, and measures less. Steps that overlap may fail
// in a row, which it tries to mend if it has no other.
func (s *Search) Offer(p Plan) (valid bool) {
	var offered sequence
	for _, step := range p.Order {
		a := s.listOf[step].find(p.Selection[step].Objects)
		if a == nil {
			return false
		}
		offered = append(offered, entry{int32(step), a})
	}
	for step, choice := range p.Selection {
		if !choice.Kept {
			offered = slices.Insert(offered, min(step, len(offered)), entry{int32(step), dropped})
		}
	}
	s.trial = offered
	tries := 0
	if s.best == nil {
		tries = mostMends
	}
	if len(offered) == 0 || !s.mendAll(tries) {
		return false
	}
	last := s.scheduleAll(s.trial)
	if last >= never {
		return false
	}
	s.Deadline = max(s.Deadline, last) // the plan keeps it, so the estimate is too long
	if cost, _ := s.estimate(s.trial); s.best == nil || cost < s.least {
		s.best = slices.Clone(s.trial)
		s.least = cost
		s.goBack(s.best)
	}
	return true
}

// Improve takes one turn. It returns a plan if it finds one that measures less than any so far.
func (s *Search) Improve(stop func() bool) (better *Plan, spent effort.Spent) {
	before := s.least
	s.fallback = s.best
	s.work = 0
	steps := int64(len(s.best))
	turn := min(workPerTurn, workPerPair*steps*steps)
	for s.work < turn && !stop() {
		if s.moves >= s.cycle {
			s.beginCycle()
		}
		s.move()
		spent.Moves++
	}
	if s.least < before {
		better = s.planOf(s.tidy(turn / turnsPerTidying))
	}
	spent.Work = workScale * s.work
	return better, spent
}

func (s *Search) planOf(found sequence) *Plan {
	p := &Plan{Selection: make(candidate.Selection, len(found)), Timed: len(s.windows) > 0}
	s.scheduleAll(found)
	for place, e := range found {
		if e.action == dropped {
			continue
		}
		p.Selection[e.step] = candidate.Choice{Kept: true, Objects: e.action.Objects}
		p.Timed = p.Timed || e.action.borrows()
		p.Order = append(p.Order, int(e.step))
		p.Times = append(p.Times, [2]int64{s.spans[place].start, s.spans[place].end})
	}
	return p
}

// Reject takes back the gain of the last turn. A sequence knows only some of the constraints, so its plan may fail.
func (s *Search) Reject() {
	s.best = s.fallback
	s.least, _ = s.estimate(s.best)
	s.goBack(s.best)
}

func (s *Search) beginCycle() {
	s.cycle = max(cycleMovesPerStep*int64(len(s.best)), int64(float64(s.cycle)*cycleGrowth))
	s.moves = 0
	s.temperature = hot
	s.cooling = math.Pow(cold/hot, 1/float64(s.cycle))
	s.mends = int(leastMends * math.Pow(mostMends/leastMends, s.rng.Float64()))
	s.scale = s.worthOfStep(s.best)
	if s.rng.Float64() < returnShare {
		s.goBack(s.best)
	}
}

func (s *Search) goBack(to sequence) {
	s.current = append(s.current[:0], to...)
	_, s.fine = s.estimate(s.current)
}

func (s *Search) move() {
	s.moves++
	s.work++
	s.temperature *= s.cooling
	s.trial = append(s.trial[:0], s.current...)
	switch {
	case s.dispatches && s.rng.Float64() < s.dispatchShare():
		s.dispatch()
	case s.propose():
		s.carryOn()
	default:
		return
	}
	if !s.mendAll(s.mends) {
		return
	}
	cost, fine := s.estimate(s.trial)
	if cost < s.least {
		s.best = slices.Clone(s.trial)
		s.least = cost
	}
	if fine <= s.fine+s.scale*s.temperature*s.rng.ExpFloat64() {
		s.current, s.trial = s.trial, s.current
		s.fine = fine
	}
}

// dispatchShare grows with the plan, since a move of one step then changes ever less for what it costs.
func (s *Search) dispatchShare() float64 {
	return min(greatestDispatchShare, float64(len(s.best))/dispatchSteps)
}
