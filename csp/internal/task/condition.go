package task

import (
	"cmp"
	"math"
	"slices"

	"partialize/pddl"
)

// addCondition adds each conjunct of a condition to the task's needs.
func (b *builder) addCondition(f *pddl.Formula, from, to Event) {
	switch {
	case f.Kind == pddl.And:
		for i := range f.Parts {
			b.addCondition(&f.Parts[i], from, to)
		}
	case from != to && !b.protectable(f, from, to):
		facts, fluents := mentions(f)
		b.watch(from, to, facts, fluents)
	default:
		n := b.need(f, from, to)
		if n.Kind == Link {
			if b.repeats(n) {
				return
			}
			if n.Instant() {
				b.markWrites(n)
			}
		}
		b.Needs = append(b.Needs, n)
	}
}

// repeats reports whether a link is needed twice at one place. Needs come event by event.
func (b *builder) repeats(n *Need) bool {
	latest := &b.latestLinks[2*int(n.Fact)+n.Sign()]
	if *latest != nil && (*latest).From == n.From && (*latest).To == n.To {
		return true
	}
	*latest = n
	return false
}

func (b *builder) markWrites(n *Need) {
	if i, found := findWrite(b.Makers(n), n.From); found {
		b.Makers(n)[i].Redundant = true
	}
	if i, found := findWrite(b.Breakers(n), n.From); found {
		b.Breakers(n)[i].Consumes = true
	}
}

func findWrite(writes []Write, e Event) (int, bool) {
	return slices.BinarySearchFunc(writes, e, func(w Write, e Event) int { return cmp.Compare(w.Event, e) })
}

func (b *builder) newNeed(kind NeedKind, from, to Event) *Need {
	if len(b.spare) == 0 {
		b.spare = make([]Need, min(1024, 2*len(b.Events)))
	}
	n := &b.spare[0]
	b.spare = b.spare[1:]
	*n = Need{Kind: kind, ID: int32(b.NeedCount), From: from, To: to}
	b.NeedCount++
	return n
}

func (b *builder) need(f *pddl.Formula, from, to Event) *Need {
	n := b.newNeed(All, from, to)
	switch f.Kind {
	case pddl.Holds:
		n.Kind, n.Fact, n.Negated = Link, int32(f.Literal.Fact), f.Literal.Negated
		if from == Finish && b.Facts[n.Fact].Timed {
			b.pinRepair(n)
		}
	case pddl.Compare:
		n.Kind, n.Level = Level, b.linear(f, from, to)
		if from == Finish {
			b.settle(n)
		}
	case pddl.Or:
		n.Kind = Any
	case pddl.And:
	}
	for i := range f.Parts {
		n.Parts = append(n.Parts, b.need(&f.Parts[i], from, to))
	}
	return n
}

func (b *builder) linear(f *pddl.Formula, from, to Event) *Linear {
	l := &Linear{Base: f.Constant, Strict: f.Strict}
	magnitude := math.Abs(f.Constant)
	for _, term := range f.Terms {
		s := b.segmentAt(term.Fluent, from, to)
		l.Base += term.Coefficient * b.Segments[s].Base
		l.Terms = append(l.Terms, Term{s, term.Coefficient})
		magnitude += math.Abs(term.Coefficient) * b.magnitudes[s]
	}
	// A sum's rounding depends on its order, and grows with the size of its terms.
	l.Tolerance = pddl.Tolerance + 1e-15*magnitude
	return l
}

// settle decides a numeric goal: all changes precede the goal, so their order cannot matter.
func (b *builder) settle(n *Need) {
	sum := n.Level.Base
	for _, c := range b.Contributions(n.Level) {
		sum += c.Amount
	}
	n.Kind = Any // of no parts: false
	if n.Level.Met(sum) {
		n.Kind = Settled
		for _, term := range n.Level.Terms {
			n.Changers = b.appendChangers(n.Changers, term.Segment)
		}
	}
	n.Level = nil
}

func (b *builder) appendChangers(events []Event, segment int32) []Event {
	events = append(events, b.Segments[segment].Opener)
	for _, c := range b.Segments[segment].Changes {
		events = append(events, c.Event)
	}
	return events
}

func (b *builder) addGoal(g *pddl.Goal) {
	n := b.need(&g.Formula, Finish, Finish)
	if len(g.ValueReads) > 0 {
		values, both := b.newNeed(Settled, Finish, Finish), b.newNeed(All, Finish, Finish)
		for _, fluent := range g.ValueReads {
			values.Changers = b.appendChangers(values.Changers, b.segmentAt(fluent, Finish, Finish))
		}
		both.Parts = []*Need{n, values}
		n = both
	}
	b.Goals = append(b.Goals, n)
}

// visitLeaves calls visit for each literal and comparison of a formula.
func visitLeaves(f *pddl.Formula, visit func(*pddl.Formula)) {
	if f.Kind == pddl.Holds || f.Kind == pddl.Compare {
		visit(f)
	}
	for i := range f.Parts {
		visitLeaves(&f.Parts[i], visit)
	}
}

func mentions(f *pddl.Formula) (facts, fluents []int) {
	visitLeaves(f, func(leaf *pddl.Formula) {
		if leaf.Kind == pddl.Holds {
			facts = append(facts, leaf.Literal.Fact)
		}
		for _, term := range leaf.Terms {
			fluents = append(fluents, term.Fluent)
		}
	})
	return facts, fluents
}
