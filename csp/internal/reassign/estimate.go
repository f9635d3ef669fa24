package reassign

import (
	"partialize/internal/candidate"
)

// A Measure is what the search estimates of a sequence.
type Measure uint8

// The measures. Each is that of the sequence's greedy de-ordering, or near it.
const (
	Makespan      Measure = iota + 1
	Chains                // of orderings, where events that interfere are ordered
	ProtectChains         // likewise, where only threats are
	Length
)

// A flaw is a need that a sequence does not meet. A goal's place is the end.
type flaw struct {
	place int32
	need  literal
}

// An estimator measures sequences, and finds their flaws.
type estimator struct {
	*Task
	measure Measure
	epsilon int64

	state  state
	levels levels
	work   int64

	// Scratch space.
	origins []int32 // by fact: the write that gave it its value, as a place in linked
	linked  []bool  // by write, in the order of the sequence: it supports a need
	pasts   []past  // by literal
	clocks  []clock // by fact
	results []float64
}

// A clock says from when a fact may be read at an event, and written.
type clock struct{ readable, writable int64 }

func newEstimator(t *Task, measure Measure, epsilon int64) estimator {
	facts := len(t.initial)
	e := estimator{Task: t, measure: measure, epsilon: epsilon, state: make(state, facts), levels: make(levels, len(t.gauges))}
	if measure == Makespan {
		e.clocks = make([]clock, facts)
	} else {
		e.origins = make([]int32, facts)
		e.pasts = make([]past, 2*facts)
	}
	return e
}

// reset sets the state to the initial one.
func (e *estimator) reset() {
	copy(e.state, e.initial)
	e.resetLevels()
}

func (e *estimator) resetLevels() {
	for i, g := range e.gauges {
		e.levels[i] = g.Initial
	}
}

func (e *estimator) apply(a *action) {
	e.state.apply(a)
	e.applyNumeric(a)
}

// unmet counts the conditions of an action that the state does not meet.
func (e *estimator) unmet(a *action) int { return e.state.unmet(a) + e.levels.unmet(a) }

// runTo sets the state to that before a place.
func (e *estimator) runTo(s sequence, place int) {
	e.reset()
	for _, entry := range s[:place] {
		e.apply(entry.action)
	}
	e.work += int64(place)
}

func (e *estimator) findFlaws(flaws []flaw, s sequence) []flaw {
	e.reset()
	for place, entry := range s {
		flaws = e.appendFlaws(flaws, entry.action, place)
		e.apply(entry.action)
	}
	e.work += 2 * int64(len(s))
	return e.appendFlaws(flaws, e.goal, len(s))
}

// appendFlaws takes a fact as met from its flaw on, so that one cause gives one flaw.
func (e *estimator) appendFlaws(flaws []flaw, a *action, place int) []flaw {
	for _, l := range a.needs {
		if !e.state.holds(l) {
			flaws = append(flaws, flaw{int32(place), l})
			e.state.set(l)
		}
	}
	if a.Numeric != nil {
		return e.appendNumericFlaws(flaws, a, place)
	}
	return flaws
}

// estimate returns the measure, and a finer one to steer by.
func (e *estimator) estimate(s sequence) (cost int64, fine float64) {
	e.work += workToEstimate * int64(len(s))
	switch e.measure {
	case Makespan:
		return e.makespan(s)
	case Chains:
		cost = e.inBlocks(s, e.chains)
	case ProtectChains:
		e.findLinks(s)
		cost = e.inBlocks(s, e.protectingChains)
	case Length:
		for _, entry := range s {
			if entry.action != dropped {
				cost++
			}
		}
	}
	return cost, float64(cost)
}

func (e *estimator) makespan(s sequence) (last int64, fine float64) {
	clear(e.clocks)
	e.resetLevels()
	squares := 0.0
	for _, entry := range s {
		if entry.action != dropped {
			_, end := e.schedule(entry.action)
			last = max(last, end)
			squares += float64(end) * float64(end)
		}
	}
	return last, float64(last) + endWeight*squares/float64(max(1, last)*int64(len(s)))
}

// earliest returns when an action can start after those that are scheduled.
func (e *estimator) earliest(a *action, duration int64) (start int64) {
	for _, u := range a.Uses {
		from := e.clocks[u.Fact].readable
		if isWrite(u) {
			from = e.clocks[u.Fact].writable
		}
		switch u.Moment {
		case candidate.AtStart:
		case candidate.OverAll:
			from -= e.epsilon
		case candidate.AtEnd:
			from -= duration
		}
		start = max(start, from)
	}
	return start
}

// schedule starts an action as early as it can. Of the state, it keeps only the levels up to date.
func (e *estimator) schedule(a *action) (start, end int64) {
	duration := e.levels.durationOf(a)
	start = e.earliest(a, duration)
	e.applyNumeric(a)
	for _, u := range a.Uses {
		c := &e.clocks[u.Fact]
		until := start + e.epsilon
		switch u.Moment {
		case candidate.AtStart:
		case candidate.OverAll:
			until = start + duration
		case candidate.AtEnd:
			until += duration
		}
		c.writable = max(c.writable, until)
		if isWrite(u) {
			c.readable = until
		}
	}
	return start, start + duration
}
