package reassign

import (
	"partialize/internal/candidate"
	"partialize/stn"
)

// never is later than any schedule ends. Two such times can be added.
const never = stn.Unbounded

// A span is a stretch of time.
type span struct{ start, end int64 }

// A clock says from when a fact may be read at an event, and written.
type clock struct{ readable, writable int64 }

// A direction of time is the moment that comes last in it.
type direction = candidate.Moment

const (
	forwards  = candidate.AtEnd
	backwards = candidate.AtStart
)

func (e *estimator) clearSchedule() {
	clear(e.clocks)
	for gauge := range e.held {
		e.held[gauge] = e.held[gauge][:0]
	}
}

// scheduleAll starts each step as early as it can, and returns the last end. That is never if a step misses its windows.
func (e *estimator) scheduleAll(s sequence) (last int64) {
	e.clearSchedule()
	e.resetLevels()
	e.spans = e.spans[:0]
	for _, entry := range s {
		own := e.schedule(entry.action)
		e.spans = append(e.spans, own)
		last = max(last, own.end)
	}
	return last
}

// schedule adds an action to the schedule. Of the state, it keeps only the levels up to date.
func (e *estimator) schedule(a *action) span {
	own := e.soonestSpan(a)
	e.occupy(a, own, forwards)
	e.applyNumeric(a)
	return own
}

func (e *estimator) soonestSpan(a *action) span {
	duration := e.levels.durationOf(a)
	start := e.earliest(a, duration, forwards)
	if a.waits != nil {
		start = e.waitForWindows(a, start, duration)
	}
	return span{min(start, never), min(start+duration, never)}
}

// earliest returns when an action can start after those that are scheduled.
func (e *estimator) earliest(a *action, duration int64, last direction) (start int64) {
	for _, u := range a.Uses {
		from := e.clocks[u.Fact].readable
		if isWrite(u) {
			from = e.clocks[u.Fact].writable
		}
		switch u.Moment {
		case candidate.OverAll:
			from -= e.Epsilon
		case last:
			from -= duration
		}
		start = max(start, from)
	}
	if a.borrows() {
		return e.waitForLoans(a, start)
	}
	return start
}

func (e *estimator) occupy(a *action, own span, last direction) {
	if a.borrows() {
		e.borrow(a, own)
	}
	for _, u := range a.Uses {
		c := &e.clocks[u.Fact]
		until := own.start + e.Epsilon
		switch u.Moment {
		case candidate.OverAll:
			until = own.end
		case last:
			until = own.end + e.Epsilon
		}
		c.writable = max(c.writable, until)
		if isWrite(u) {
			c.readable = max(c.readable, until)
		}
	}
}
