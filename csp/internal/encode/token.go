package encode

import (
	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// listTokenPairs says that the moves of a token overlap neither each other nor a step that needs it.
func (e *Encoding) listTokenPairs() {
	t := e.task
	if len(e.tokens) == 0 {
		return
	}
	needs := make([][]*task.Need, len(t.Facts))
	for _, n := range t.Needs {
		if n.Kind == task.Link && !n.Negated {
			needs[n.Fact] = append(needs[n.Fact], n)
		}
	}
	moving := make([]int, len(t.Events)) // one more than the last token that the event took
	for index, token := range e.tokens {
		for apart := 1; apart < len(token.Moves); apart++ {
			for i, b := range token.Moves[apart:] {
				a := token.Moves[i]
				e.either(disjunction{one: ordering{a.Give, b.Take, true}, other: ordering{b.Give, a.Take, true}})
			}
		}
		for _, m := range token.Moves {
			moving[m.Take] = index + 1
		}
		for _, fact := range token.Facts {
			for _, n := range needs[fact] {
				if !n.Instant() || moving[n.From] != index+1 {
					e.listVisitPairs(n, token.Moves)
				}
			}
		}
	}
}

func (e *Encoding) listVisitPairs(n *task.Need, moves []task.Move) {
	t := e.task
	if e.work += len(moves); len(e.pairs) > maxPairs {
		return
	}
	for _, m := range moves {
		if t.Events[m.Take].Step != t.Events[n.From].Step {
			e.either(disjunction{one: ordering{m.Give, n.From, n.Instant()}, other: ordering{n.To, m.Take, n.Instant()}})
		}
	}
}

// visitCount calls visit with each ordering that adds one to the count of a token that a condition
// sees: an add before it, or a delete after it. It returns how many of them the condition needs.
func (e *Encoding) visitCount(n *task.Need, visit func(ordering)) (needed int) {
	if !e.task.Initially(n) {
		needed++
	}
	for _, w := range e.task.Makers(n) {
		if !w.Redundant {
			visit(ordering{w.Event, n.From, n.Instant()})
		}
	}
	for _, w := range e.task.Breakers(n) {
		if w.Event != n.To {
			needed++
			visit(ordering{n.To, w.Event, n.Instant()})
		}
	}
	return needed
}

// settleCount takes in the orderings of a count that can spare none, and reports whether it did.
func (e *Encoding) settleCount(n *task.Need) bool {
	possible := 0
	needed := e.visitCount(n, func(o ordering) {
		if e.work++; e.possible(o) {
			possible++
		}
	})
	e.infeasible = e.infeasible || possible < needed
	if possible != needed {
		return false
	}
	e.forced = e.forced[:0]
	e.visitCount(n, func(o ordering) {
		if given, _ := e.task.Given(o.from, o.to, o.strict); !given && e.possible(o) {
			e.forced = append(e.forced, o)
		}
	})
	for _, o := range e.forced {
		e.imply(e.arcOf(o))
	}
	return e.compact
}

// addCount replaces a link and its protection, which are cubic, by one row: the token has been given
// more often than taken. For a lock the terms cancel, and nothing is left but the pairs.
func (e *Encoding) addCount(n *task.Need, guard model.Literal) {
	e.terms = e.terms[:0]
	needed := e.visitCount(n, func(o ordering) {
		e.terms = append(e.terms, model.Term{Literal: e.before(o, model.Interference), Weight: 1})
	})
	e.addRow(guard, e.terms, int64(needed))
}

// addExclusiveSupport says, in the plain encoding, that a supporter serves at most one of the events
// that consume what it adds. Link protection implies this, but only after much search.
func (e *Encoding) addExclusiveSupport() {
	t := e.task
	type supply struct {
		literal   int32
		supporter task.Event
	}
	index := map[supply]int{}
	var rivals [][]model.Term
	for _, n := range t.Needs {
		if n.Kind != task.Link || !t.Consumes(n) {
			continue
		}
		for _, s := range e.supporters[n.ID] {
			key := supply{2*n.Fact + int32(n.Sign()), s.event}
			if _, known := index[key]; !known {
				index[key], rivals = len(rivals), append(rivals, nil)
			}
			rivals[index[key]] = append(rivals[index[key]], model.Term{Literal: s.literal.Not(), Weight: 1})
		}
	}
	for _, terms := range rivals {
		e.addRow(model.True, terms, int64(len(terms)-1))
	}
}
