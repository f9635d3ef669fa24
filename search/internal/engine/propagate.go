package engine

import "partialize/stn"

// A propagator draws consequences from a constraint. It returns false, with Engine.conflict set, if
// the constraint cannot hold.
type propagator interface {
	propagate(e *Engine, self stn.Cause) bool
}

// An explainer is a propagator that says why it set a literal only when asked.
type explainer interface {
	explain(e *Engine, l literal, position int, reason []literal) []literal
}

// A cause is an index, shifted, and one of these.
const (
	byClause stn.Cause = iota
	byReason
	byPropagator
	decided
	causeKinds
)

type queue struct {
	ids  []int32
	next int
}

func (q *queue) pop() (int32, bool) {
	if q.next == len(q.ids) {
		q.ids, q.next = q.ids[:0], 0
		return 0, false
	}
	q.next++
	return q.ids[q.next-1], true
}

// register adds a propagator that runs once now, and again when any of the sides rises.
func (e *Engine) register(p propagator, role role, sides []stn.Side) {
	id := int32(len(e.propagators))
	e.propagators, e.queued, e.accounts = append(e.propagators, p), append(e.queued, false), append(e.accounts, account{role: role})
	for _, s := range sides {
		if wakes := e.wakes[s]; len(wakes) == 0 || wakes[len(wakes)-1] != id {
			e.wakes[s] = append(wakes, id)
		}
	}
	e.wake(id)
}

func (e *Engine) wake(id int32) {
	e.queued[id] = true
	q := &e.queues[0]
	if e.accounts[id].role&costly != 0 {
		q = &e.queues[1]
	}
	q.ids = append(q.ids, id)
}

// propagate runs clauses, then the STN, then one propagator at a time, until all are at rest.
func (e *Engine) propagate() bool {
	e.round++
	for {
		if !e.propagateClauses() {
			return false
		}
		if !e.net.Propagate() {
			e.conflict = append(e.conflict[:0], e.net.Conflict()...)
			return false
		}
		trail := e.net.Trail()
		if e.watchedTo < len(trail) {
			continue
		}
		e.Work += int64(len(trail) - e.wokenTo)
		for ; e.wokenTo < len(trail); e.wokenTo++ {
			for _, id := range e.wakes[trail[e.wokenTo].Side] {
				if !e.queued[id] {
					e.wake(id)
				}
			}
		}
		for len(e.net.Trail()) == len(trail) {
			id, ok := e.queues[0].pop()
			if !ok {
				if id, ok = e.queues[1].pop(); !ok {
					return true
				}
			}
			if e.queued[id] = false; !e.run(id) {
				return false
			}
		}
	}
}

// beginReason starts an explanation, to which a propagator appends in Engine.reasons.
func (e *Engine) beginReason() int {
	e.reasons = append(e.reasons, literal{Side: stn.Side(e.running)}) // a header: who gave it, and its length
	return len(e.reasons) - 1
}

// infer sets a literal for the reason that began at start.
func (e *Engine) infer(l literal, start int) bool {
	e.reasons[start].Bound = int64(len(e.reasons) - start - 1)
	if e.net.Set(l, stn.Cause(start)*causeKinds+byReason) {
		if e.net.Level() == 0 {
			e.reasons = e.reasons[:start] // the root is never explained
		}
		return true
	}
	e.reasons = append(e.reasons, l.Not())
	return e.fail(start)
}

// fail makes the reason that began at start the conflict.
func (e *Engine) fail(start int) bool {
	e.conflict, e.reasons = append(e.conflict[:0], e.reasons[start+1:]...), e.reasons[:start]
	return false
}

// because adds "this side is at least that" to the reason being built.
func (e *Engine) because(side stn.Side, bound int64) {
	e.reasons = append(e.reasons, literal{Side: side, Bound: bound})
}

// explain appends earlier literals that imply one that the change at a position made true.
func (e *Engine) explain(l literal, position int, reason []literal) []literal {
	cause := e.net.Trail()[position].Cause
	if cause < 0 {
		return e.net.Explain(l, position, reason)
	}
	switch index := int(cause / causeKinds); cause % causeKinds {
	case byClause:
		for _, other := range e.clauses.use(int32(index)) {
			if other.Side != l.Side {
				reason = append(reason, other.Not())
			}
		}
	case byReason:
		e.reward(int32(e.reasons[index].Side))
		reason = append(reason, e.reasons[index+1:index+1+int(e.reasons[index].Bound)]...)
	case byPropagator:
		if p, ok := e.propagators[index].(explainer); ok {
			reason = p.explain(e, l, position, reason)
		}
	}
	return reason
}
