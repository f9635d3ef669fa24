package encode

import (
	"math"
	"slices"

	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// A share is what an event adds to a sum, as a whole number.
type share struct {
	event  task.Event
	amount int64
}

// addLevel says that a numeric condition holds in the worst case: a producer counts only if it is
// ordered before, and a consumer unless it is ordered after.
func (e *Encoding) addLevel(n *task.Need, guard model.Literal) {
	changes := e.task.Contributions(n.Level)
	if n.Instant() {
		changes = slices.DeleteFunc(changes, func(c task.Change) bool { return c.Event == n.From })
	}
	shares, needed := wholeShares(n.Level, changes)
	consumes := func(s share) bool { return s.amount < 0 }
	worst, replenished := int64(0), false
	for _, s := range shares {
		worst += min(0, s.amount)
		replenished = replenished || s.amount > 0 && !n.Instant() && s.event != n.From && s.event != n.To
	}
	switch {
	case worst >= needed:
	case !replenished:
		e.addWorstCase(n, guard, shares, needed, task.Finish)
	default: // the level must hold at the start of the interval, and after each consumer within it
		e.addWorstCase(n, guard, slices.DeleteFunc(slices.Clone(shares), consumes), needed, task.Finish)
		for _, s := range shares {
			if consumes(s) && e.size <= maxLiterals {
				e.addWorstCase(n, e.both(guard, e.resourceOrder(ordering{n.To, s.event, false}).Not()), shares, needed, s.event)
			}
		}
	}
}

// addWorstCase adds the row for one moment: that of the condition, or if inside is not Finish, of
// that event within its interval.
func (e *Encoding) addWorstCase(n *task.Need, guard model.Literal, shares []share, needed int64, inside task.Event) {
	if guard == model.False {
		return
	}
	terms := make([]model.Term, len(shares))
	for i, s := range shares {
		plain, finer := ordering{s.event, n.From, n.Instant()}, ordering{s.event, inside, false}
		if s.amount < 0 {
			needed -= s.amount
			plain, finer = ordering{n.To, s.event, n.Instant()}, ordering{inside, s.event, true}
		}
		terms[i] = model.Term{Literal: e.resourceOrder(plain), Weight: max(s.amount, -s.amount)}
		if inside != task.Finish && terms[i].Literal != model.True {
			terms[i].Literal = e.oneOf(terms[i].Literal, e.resourceOrder(finer))
		}
	}
	if inside == task.Finish && !e.options.Whole && !e.options.NoRenewables {
		e.pairLoans(shares, terms)
	}
	e.addRow(guard, terms, needed)
}

// resourceOrder is one value of a three-valued resource variable. With its reverse false too, the
// events are unordered.
func (e *Encoding) resourceOrder(o ordering) model.Literal {
	variables := len(e.Model.Variables)
	l := e.before(o, model.Resource)
	if e.options.Whole && len(e.Model.Variables) > variables {
		unordered := e.value(o, l.Not())
		unordered.AsInput, unordered.Edge = !unordered.AsInput, model.Edge{Guard: l.Not()}
		e.addChoice(model.Resource, max(o.from, o.to), e.value(o, l), unordered)
	}
	return l
}

// pairLoans tightens a row where a step takes an amount at its start and returns it at its end. The
// two terms cannot both be true, but a row does not know that; one term for "either" does.
func (e *Encoding) pairLoans(shares []share, terms []model.Term) {
	t := e.task
	for i, s := range shares {
		if s.amount > 0 || t.Fixed(s.event) {
			continue
		}
		end := t.Steps[t.Events[s.event].Step].End
		j, found := slices.BinarySearchFunc(shares, end, func(s share, e task.Event) int { return int(s.event - e) })
		if found && shares[j].amount == -s.amount && terms[i].Literal > model.False && terms[j].Literal > model.False {
			terms[i].Literal, terms[j].Literal = e.oneOf(terms[i].Literal, terms[j].Literal), model.False
		}
	}
}

// oneOf returns a literal that is true exactly if a or b is.
func (e *Encoding) oneOf(a, b model.Literal) model.Literal {
	switch {
	case a == model.True || b == model.True || a == b.Not():
		return model.True
	case a == model.False || a == b:
		return b
	case b == model.False:
		return a
	}
	key := [2]model.Literal{min(a, b), max(a, b)}
	if l, known := e.unions[key]; known {
		return l
	}
	neither := e.newVariable(model.Auxiliary, task.Origin, task.Origin)
	e.clause(a, b, neither)
	e.clause(a.Not(), neither.Not())
	e.clause(b.Not(), neither.Not())
	e.unions[key] = neither.Not()
	return neither.Not()
}

func (e *Encoding) both(a, b model.Literal) model.Literal { return e.oneOf(a.Not(), b.Not()).Not() }

// wholeShares scales a condition to whole numbers: the shares of the events that have happened must
// add up to needed. Decimal amounts scale exactly. Others are rounded far finer than the tolerance.
func wholeShares(l *task.Linear, changes []task.Change) (shares []share, needed int64) {
	total := 0.0
	for _, c := range changes {
		total += math.Abs(c.Amount)
	}
	scale := decimalScale(changes, total)
	shares = make([]share, len(changes))
	for i, c := range changes {
		shares[i] = share{c.Event, int64(math.Round(c.Amount * scale))}
	}
	threshold := math.Ceil((-l.Base - l.Tolerance) * scale)
	if l.Strict {
		threshold = math.Floor((-l.Base+l.Tolerance)*scale) + 1
	}
	reach := 2*total*scale + 1
	return shares, int64(max(-reach, min(reach, threshold)))
}

func decimalScale(changes []task.Change, total float64) float64 {
	const greatestSum = 1 << 52
	for scale := 1.0; scale <= 1e9 && total*scale < greatestSum; scale *= 10 {
		if !slices.ContainsFunc(changes, func(c task.Change) bool {
			return math.Abs(c.Amount*scale-math.Round(c.Amount*scale)) > 1e-15*math.Abs(c.Amount*scale)
		}) {
			return scale
		}
	}
	return greatestSum / total
}
