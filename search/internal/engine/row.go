package engine

import (
	"cmp"
	"slices"

	"partialize/csp/model"
	"partialize/stn"
)

// A row is a model.Row: a resource level, a token count or a count of orderings. It makes a literal
// true when the sum could not do without it, and its guard false when the sum falls short.
type row struct {
	guard literal
	terms []term // heaviest first
	spare int64  // the weight that may be false
}

type term struct {
	literal
	weight int64
}

func (e *Engine) addRow(m *model.Row) {
	r := &row{guard: e.literal(m.Guard), spare: -m.AtLeast, terms: make([]term, len(m.Terms))}
	sides := append(make([]stn.Side, 0, len(m.Terms)+1), r.guard.Side)
	for i, t := range m.Terms {
		r.terms[i], r.spare = term{e.literal(t.Literal), t.Weight}, r.spare+t.Weight
		sides = append(sides, r.terms[i].Side.Opposite())
	}
	slices.SortStableFunc(r.terms, func(a, b term) int { return cmp.Compare(b.weight, a.weight) })
	e.register(r, 0, sides)
}

func (r *row) propagate(e *Engine, self stn.Cause) bool {
	net, spare := e.net, r.spare
	e.Work += int64(len(r.terms) / 8)
	for _, t := range r.terms {
		if net.Holds(t.Not()) {
			spare -= t.weight
		}
	}
	if spare < 0 {
		if net.Set(r.guard.Not(), self) {
			return true
		}
		e.conflict = append(r.explain(e, r.guard.Not(), len(net.Trail()), e.conflict[:0]), r.guard)
		return false
	}
	for i := 0; i < len(r.terms) && r.terms[i].weight > spare && net.Holds(r.guard); i++ {
		net.Set(r.terms[i].literal, self) // it fails for a false one, which is counted already
	}
	return true
}

func (r *row) explain(e *Engine, l literal, position int, reason []literal) []literal {
	spare := r.spare
	if l.Side != r.guard.Side.Opposite() {
		reason = append(reason, r.guard)
		spare -= r.terms[slices.IndexFunc(r.terms, func(t term) bool { return t.Side == l.Side })].weight
	}
	for i := 0; spare >= 0; i++ {
		if t := r.terms[i]; e.net.Holds(t.Not()) && e.net.Position(t.Not()) < position {
			reason, spare = append(reason, t.Not()), spare-t.weight
		}
	}
	return reason
}
