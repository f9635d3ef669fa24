package encode

import (
	"cmp"
	"slices"

	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// pairGaps holds all that the compact encoding knows of the difference time(to) - time(from).
//
// Each interference forbids a short range of it, and each token or lock a long one. Ranges that
// overlap merge into one gap, and one variable says on which side of the gap the difference lies.
type pairGaps struct {
	from, to int32
	gaps     []gap // in ascending order
}

// A gap says that the difference is at most below or, if the literal is true, at least above.
type gap struct {
	below, above int64
	events       [2]task.Event // that its variable is named for
	needed       bool          // it stands for an interference, so it must have a variable
	literal      model.Literal // True while it has none
}

func (e *Encoding) gapsOf(p, q int32) *pairGaps {
	key := [2]int32{min(p, q), max(p, q)}
	pair := e.gaps[key]
	if pair == nil {
		pair = &pairGaps{from: key[0], to: key[1]}
		e.gaps[key], e.gapOrder = pair, append(e.gapOrder, pair)
	}
	return pair
}

func (e *Encoding) addGaps() {
	var uneven []disjunction // between four points, where durations vary
	for _, d := range e.pairs {
		one, other := e.arcOf(d.one), e.arcOf(d.other)
		if one.from != other.to || one.to != other.from {
			uneven = append(uneven, d)
			continue
		}
		if one.from > one.to {
			one, other, d.one = other, one, d.other
		}
		if -other.gap < one.gap {
			e.gapsOf(one.from, one.to).forbid(gap{-other.gap, one.gap, [2]task.Event{d.one.from, d.one.to}, d.interference, model.True})
		}
	}
	for _, pair := range e.gapOrder {
		for i := range pair.gaps {
			if g := &pair.gaps[i]; g.needed {
				g.literal = e.newVariable(model.Interference, g.events[0], g.events[1])
			}
		}
	}
	for _, d := range uneven {
		e.clause(e.before(d.one, model.Interference), e.before(d.other, model.Interference))
	}
}

func (p *pairGaps) forbid(g gap) {
	p.gaps = slices.DeleteFunc(p.gaps, func(old gap) bool {
		overlap := old.below < g.above && g.below < old.above
		if overlap {
			g.below, g.above, g.needed = min(g.below, old.below), max(g.above, old.above), g.needed || old.needed
		}
		return overlap
	})
	i, _ := slices.BinarySearchFunc(p.gaps, g.above, compareAbove)
	p.gaps = slices.Insert(p.gaps, i, g)
}

func compareAbove(g gap, difference int64) int { return cmp.Compare(g.above, difference) }

// threshold turns an arc into "the difference is at least this", or the negation of that.
func (e *Encoding) threshold(a arc) (least int64, negated bool) {
	if a.from < a.to {
		return a.gap, false
	}
	return e.task.Unit - a.gap, true
}

// gapLiteral returns the literal that is true exactly if a schedule meets an ordering.
func (e *Encoding) gapLiteral(o ordering, kind model.Kind) model.Literal {
	a := e.arcOf(o)
	pair := e.gapsOf(a.from, a.to)
	least, negated := e.threshold(a)
	i, _ := slices.BinarySearchFunc(pair.gaps, least, compareAbove)
	if i == len(pair.gaps) || pair.gaps[i].below >= least {
		events := [2]task.Event{o.from, o.to}
		if negated {
			events = [2]task.Event{o.to, o.from}
		}
		pair.gaps = slices.Insert(pair.gaps, i, gap{below: least - e.task.Unit, above: least, events: events})
	}
	g := &pair.gaps[i]
	if g.literal == model.True {
		g.literal = e.newVariable(kind, g.events[0], g.events[1])
	}
	if negated {
		return g.literal.Not()
	}
	return g.literal
}

// apart reports whether two tasks, in ticks, can never overlap, and whether their order is open.
func (e *Encoding) apart(first, second model.Task) (ok, open bool) {
	if first.Point > second.Point {
		first, second = second, first
	}
	forward := arc{first.Point, second.Point, first.Offset + first.Length - second.Offset}
	backward := arc{second.Point, first.Point, second.Offset + second.Length - first.Offset}
	if e.distance.implies(forward) || e.distance.implies(backward) {
		return true, false
	}
	pair := e.gaps[[2]int32{first.Point, second.Point}]
	open = pair != nil && slices.ContainsFunc(pair.gaps, func(g gap) bool { return g.below <= -backward.gap && g.above >= forward.gap })
	return open, open
}

func (e *Encoding) addGapEdges() {
	for _, pair := range e.gapOrder {
		lower := model.True
		for _, g := range pair.gaps {
			if g.literal == model.True {
				continue
			}
			e.edge(g.literal, arc{pair.from, pair.to, g.above})
			e.edge(g.literal.Not(), arc{pair.to, pair.from, -g.below})
			e.clause(g.literal.Not(), lower)
			lower = g.literal
		}
	}
}
