package engine

import (
	"partialize/csp/model"
	"partialize/stn"
)

// An Outcome is how a search ended.
type Outcome uint8

// The outcomes.
const (
	Unknown Outcome = iota // it ran out of conflicts, or was stopped
	Solved                 // Values has a solution
	Blocked                // no solution meets the assumptions
	Refuted                // no solution at all is left
)

// A Request is one call of the search.
type Request struct {
	Assumptions []stn.Literal
	// Branch, if set, takes the decisions until it returns false.
	Branch func() (model.Literal, bool)

	Conflicts int64       // the most to spend
	Stop      func() bool // asked before every decision
}

type restarts struct {
	sinceRestart       int64
	fastGlue, slowGlue float64
	nogoodLimit        int
}

// Search looks for a solution.
func (e *Engine) Search(r Request) Outcome {
	if !e.settle() {
		return Refuted
	}
	limit := e.Conflicts + r.Conflicts
	for {
		if !e.propagate() {
			if outcome := e.recover(len(r.Assumptions) > 0); outcome != Unknown {
				return outcome
			}
			continue
		}
		switch {
		case e.Conflicts >= limit || r.Stop():
			return Unknown
		case r.Branch == nil && e.restartDue():
			if !e.restart(len(r.Assumptions) > 0) {
				return Refuted
			}
		case e.net.Level() == 0 && len(r.Assumptions) > 0:
			if !e.assume(r.Assumptions) {
				return Blocked
			}
		case !e.decide(r.Branch):
			return Solved
		}
	}
}

// recover learns from a conflict, or returns why it cannot.
func (e *Engine) recover(assuming bool) Outcome {
	e.Conflicts++
	switch level := e.conflictLevel(); {
	case level == 0:
		e.refuted = true
		return Refuted
	case level == 1 && assuming:
		e.core = e.core[:0]
		e.findCore()
		return Blocked
	default:
		e.backtrack(level)
		glue := float64(e.learn(level))
		e.fastGlue, e.slowGlue = e.fastGlue+(glue-e.fastGlue)/32, e.slowGlue+(glue-e.slowGlue)/min(4096, float64(e.Conflicts))
		e.sinceRestart++
		e.decay()
		return Unknown
	}
}

func (e *Engine) assume(assumptions []literal) bool {
	e.push()
	e.core = e.core[:0]
	for _, l := range assumptions {
		switch {
		case e.net.Holds(l):
			continue
		case e.net.Set(l, decided):
			if e.propagate() {
				continue
			}
		default:
			e.conflict, e.core = append(e.conflict[:0], l.Not()), append(e.core, l)
		}
		e.findCore()
		return false
	}
	return true
}

func (e *Engine) decide(branch func() (model.Literal, bool)) bool {
	l, open := model.True, false
	if branch != nil {
		l, open = branch()
	}
	if !open {
		if l, open = e.nextDecision(); !open {
			return false
		}
	}
	e.Nodes++
	e.push()
	return e.net.Set(e.literal(l), decided)
}

// restartDue holds when recent nogoods are worse than usual, a sign that the search has lost its way.
func (e *Engine) restartDue() bool {
	const soonest, latest, margin = 20, 100, 1.1
	return e.sinceRestart >= latest || (e.sinceRestart >= soonest && e.fastGlue > margin*e.slowGlue)
}

func (e *Engine) restart(assuming bool) bool {
	const firstLimit, growth = 700, 100 // nogoods
	e.sinceRestart = 0
	if e.clauses.learned > firstLimit+e.nogoodLimit {
		e.nogoodLimit += growth
		if e.settle() {
			e.reduce()
		}
		return !e.refuted
	}
	if assuming && e.net.Level() > 0 {
		e.backtrack(1)
		return true
	}
	return e.settle()
}

// Probe reports whether propagation alone leaves room for a literal.
func (e *Engine) Probe(l stn.Literal) bool {
	e.probing = true
	defer func() { e.probing = false }()
	return e.settle() && e.assume([]literal{l})
}

// Open reports whether a literal has no value yet.
func (e *Engine) Open(l model.Literal) bool { return !e.Holds(l) && !e.Holds(l.Not()) }

// Network returns the STN, to read. Its points are the model's.
func (e *Engine) Network() *stn.Network { return e.net }
