package reassign

import "partialize/internal/candidate"

// A gauge's fact gives it two literals: that it rises, and that it falls. A comparison that fails needs one of them,
// and so is mended like any other flaw.

// levels holds each gauge's value.
type levels []float64

func (l levels) of(sum *candidate.Sum) float64 {
	value := sum.Constant
	for _, t := range sum.Terms {
		value += t.Coefficient * l[t.Atom]
	}
	return value
}

// meet is false where a level is undefined.
func (l levels) meet(condition *candidate.Sum) bool { return l.of(condition) >= 0 }

func (l levels) unmet(a *action) (count int) {
	if a.Numeric == nil {
		return 0
	}
	for i := range a.Numeric.Conditions {
		if !l.meet(&a.Numeric.Conditions[i]) {
			count++
		}
	}
	return count
}

func (l levels) durationOf(a *action) int64 {
	if a.Numeric == nil || a.Numeric.Duration == nil {
		return a.Duration
	}
	return int64(max(0, min(l.of(a.Numeric.Duration), longest)))
}

// longest, in ticks, keeps a sum of durations from overflowing.
const longest = 1e15

// applyNumeric computes all results before it stores one.
func (e *estimator) applyNumeric(a *action) {
	if a.Numeric == nil {
		return
	}
	e.results = e.results[:0]
	for i := range a.Numeric.Results {
		e.results = append(e.results, e.levels.of(&a.Numeric.Results[i].Level))
	}
	for i, level := range e.results {
		e.levels[a.Numeric.Results[i].Gauge] = level
	}
}

func (e *estimator) appendNumericFlaws(flaws []flaw, a *action, place int) []flaw {
	for i := range a.Numeric.Conditions {
		condition := &a.Numeric.Conditions[i]
		if !e.levels.meet(condition) {
			term := condition.Terms[place%len(condition.Terms)]
			flaws = append(flaws, flaw{int32(place), literalFor(e.gauges[term.Atom].Fact, term.Coefficient > 0)})
		}
	}
	return flaws
}

// trendsOf takes any result but a change by a constant to go both ways.
func trendsOf(n *candidate.Numeric, gauges []candidate.Gauge) (trends []literal) {
	if n == nil {
		return nil
	}
	for _, r := range n.Results {
		terms := r.Level.Terms
		constant := len(terms) == 1 && terms[0] == candidate.Term{Atom: r.Gauge, Coefficient: 1}
		if !constant || r.Level.Constant > 0 {
			trends = append(trends, literalFor(gauges[r.Gauge].Fact, true))
		}
		if !constant || r.Level.Constant < 0 {
			trends = append(trends, literalFor(gauges[r.Gauge].Fact, false))
		}
	}
	return trends
}
