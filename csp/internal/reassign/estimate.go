package reassign

// A flaw is a need that a sequence does not meet. A goal's place is the end.
type flaw struct {
	place int32
	need  literal
}

// An estimator measures sequences, and finds their flaws.
type estimator struct {
	*Task
	Aim
	schedules bool // the times bear on the measure, or on what is valid

	state  state
	levels levels
	work   int64

	// Scratch space.
	origins []int32     // by fact: the write that gave it its value, as a place in linked
	linked  []bool      // by write, in the order of the sequence: it supports a need
	pasts   []past      // by literal
	clocks  []clock     // by fact
	held    [][]holding // by gauge
	results []float64
	spans   []span // by place
}

func newEstimator(t *Task, aim Aim) estimator {
	facts := len(t.initial)
	e := estimator{Task: t, Aim: aim, state: make(state, facts), levels: make(levels, len(t.gauges))}
	e.clocks = make([]clock, facts)
	e.held = make([][]holding, len(t.gauges))
	e.schedules = aim.Measure >= Makespan || len(t.windows) > 0 || aim.Deadline < never
	if aim.Measure == Chains || aim.Measure == ProtectChains {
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
