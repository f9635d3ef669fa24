package engine

import "partialize/stn"

// A role says how a propagator is scheduled.
type role uint8

const (
	costly   role = 1 << iota // it waits for the cheap ones
	optional                  // it only prunes: the model's solutions are the same without it
)

// An account rations an optional propagator. One whose inferences take part in conflicts runs at every
// chance. One that gains nothing, as on the way down to an easy solution, runs ever more rarely.
type account struct {
	role   role
	idle   int32 // runs since it last took part in a conflict
	skips  int32 // wake-ups to sleep through
	round  int64
	pushes int32 // runs in this round that changed something
}

func (e *Engine) run(id int32) bool {
	a := &e.accounts[id]
	if a.role&optional != 0 && !a.admits(e) {
		return true
	}
	before := len(e.net.Trail())
	e.running = id
	if !e.propagators[id].propagate(e, stn.Cause(id)*causeKinds+byPropagator) {
		e.reward(id)
		return false
	}
	if len(e.net.Trail()) > before {
		a.pushes++
	}
	return true
}

func (a *account) admits(e *Engine) bool {
	// Bounds can go round a cycle a few ticks at a time. Branching on its orderings refutes it at once.
	const pushesPerRound = 20
	const longestSleep = 64
	if a.round != e.round {
		a.round, a.pushes = e.round, 0
	}
	if a.pushes >= pushesPerRound {
		return false
	}
	if e.net.Level() == 0 || e.probing {
		return true
	}
	if a.skips > 0 {
		a.skips--
		return false
	}
	a.idle++
	a.skips = min(longestSleep, a.idle/2)
	return true
}

func (e *Engine) reward(id int32) {
	a := &e.accounts[id]
	a.idle, a.skips = a.idle/2, 0
}
