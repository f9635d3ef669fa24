package encode

import (
	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// An orderKey names an ordering in the plain encoding.
type orderKey uint64

func keyOf(o ordering) orderKey {
	key := orderKey(uint32(o.from))<<33 | orderKey(uint32(o.to))<<1
	if o.strict {
		key |= 1
	}
	return key
}

// set gives an ordering its literal, and with it the same ordering without a gap.
func (e *Encoding) set(o ordering, l model.Literal) {
	e.literals[keyOf(o)] = l
	if o.strict {
		e.literals[keyOf(ordering{o.from, o.to, false})] = l
	}
}

// fix records a required ordering, and reports whether it is new.
func (e *Encoding) fix(o ordering) bool {
	if _, known := e.literals[keyOf(o)]; known {
		return false
	}
	e.set(o, model.True)
	e.required = append(e.required, o)
	return true
}

// known returns the literal of an ordering if that takes no new variable.
func (e *Encoding) known(o ordering) (l model.Literal, ok bool) {
	if given, precedes := e.task.Given(o.from, o.to, o.strict); given {
		return constant(precedes), true
	}
	if !e.possible(o) {
		return model.False, true
	}
	if e.freeIfImplied && e.certain(o) {
		return model.True, true
	}
	if e.compact {
		return 0, false
	}
	l, ok = e.literals[keyOf(o)]
	return l, ok
}

// before returns a literal that, when true, puts the ordering in the network.
func (e *Encoding) before(o ordering, kind model.Kind) model.Literal {
	if l, ok := e.known(o); ok {
		return l
	}
	if e.compact {
		return e.gapLiteral(o, kind)
	}
	l := e.newVariable(kind, o.from, o.to)
	e.literals[keyOf(o)] = l
	e.optional = append(e.optional, guardedOrdering{o, l})
	return l
}

// addInterference gives each pair that is still open its variable.
func (e *Encoding) addInterference() error {
	if e.compact {
		e.addGaps()
		return e.stop()
	}
	for _, d := range e.pairs {
		if _, known := e.literals[keyOf(d.one)]; known || !d.interference {
			continue
		}
		l := e.newVariable(model.Interference, d.one.from, d.one.to)
		e.set(d.one, l)
		e.set(d.other, l.Not())
		e.optional = append(e.optional, guardedOrdering{d.one, l}, guardedOrdering{d.other, l.Not()})
		e.addChoice(model.Interference, max(d.one.from, d.one.to), e.value(d.one, l), e.value(d.other, l.Not()))
	}
	return e.stop()
}

func (e *Encoding) value(o ordering, l model.Literal) model.Value {
	t := e.task
	from, to, gap := o.from, o.to, t.Gap(o.strict)
	if to == task.Finish {
		at := e.places[from]
		return model.Value{
			Edge:    e.edgeOf(l, arc{at.point, e.finish, at.offset}),
			AsInput: t.AsInput(from, t.Last, false), Distance: 1 - float64(t.Events[from].Rank+1)/float64(e.ranks),
		}
	}
	if given, _ := t.Given(from, to, o.strict); given {
		gap = 0
	}
	ranks := t.Events[to].Rank - t.Events[from].Rank
	return model.Value{
		Edge:    e.edgeOf(l, e.between(from, to, gap)),
		AsInput: t.AsInput(from, to, o.strict), Distance: float64(max(ranks, -ranks)) / float64(e.ranks),
	}
}
