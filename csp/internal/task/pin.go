package task

import (
	"slices"

	"partialize/pddl"
)

// pinChain keeps the input's order between the accesses of two groups of classes.
func (b *builder) pinChain(variable int32, timeline []Access, one, other Class) {
	kept := project(timeline, one, other)
	if kept == nil {
		return
	}
	loose := make([]bool, 0, len(kept))
	for _, a := range timeline {
		if a.Class&(one|other) != 0 {
			loose = append(loose, a.Class == readsLoosely)
		}
	}
	Chain(kept, func(i, j int) bool {
		b.pin(kept[i].Event, kept[j].Event, variable, !loose[i] && !loose[j])
		return len(b.Pins) <= MaxOrderings
	})
}

// MaxOrderings is the most orderings that a network may have before the implied ones are dropped.
const MaxOrderings = 20_000_000

func (b *builder) pin(from, to Event, variable int32, strict bool) {
	if to == Finish {
		if !b.Fixed(from) {
			return
		}
		to = b.Last
	}
	if from == Finish {
		strict = true
	} else if given, _ := b.Given(from, to, strict); given {
		return
	}
	if i, known := b.pinned[[2]Event{from, to}]; known {
		b.Pins[i].Strict = b.Pins[i].Strict || strict
		return
	}
	b.pinned[[2]Event{from, to}] = len(b.Pins)
	b.Pins = append(b.Pins, Ordering{from, to, variable, Pinned, strict})
}

// pinRepair sets Need.Outlasts.
func (b *builder) pinRepair(goal *Need) {
	lastTimed := func(writes []Write) (last Event) {
		for _, w := range writes {
			if b.Fixed(w.Event) {
				last = w.Event
			}
		}
		return last
	}
	if threat := lastTimed(b.Breakers(goal)); threat > lastTimed(b.Makers(goal)) && b.rankOf(threat) <= b.rankOf(Finish) {
		goal.Outlasts = threat
		b.PinnedRepairs++
	}
}

// protectable reports whether links and levels can say why an invariant held in the input. They
// cannot if an assignment falls within it, or if its disjuncts took turns.
func (b *builder) protectable(f *pddl.Formula, from, to Event) bool {
	if f.Kind == pddl.Holds {
		return true
	}
	_, fluents := mentions(f)
	for _, fluent := range fluents {
		if b.segmentAt(fluent, from, to) != b.segmentAt(fluent, to, to) {
			return false
		}
	}
	return f.Kind == pddl.Compare || b.heldThroughout(f, from, to)
}

func (b *builder) heldThroughout(f *pddl.Formula, from, to Event) bool {
	held := func(part pddl.Formula) bool { return b.heldThroughout(&part, from, to) }
	switch f.Kind {
	case pddl.And:
		return !slices.ContainsFunc(f.Parts, func(part pddl.Formula) bool { return !held(part) })
	case pddl.Or:
		return slices.ContainsFunc(f.Parts, held)
	case pddl.Holds:
		return b.literalHeld(&Need{Fact: int32(f.Literal.Fact), Negated: f.Literal.Negated}, from, to)
	default:
		return b.levelHeld(b.linear(f, from, to), from, to)
	}
}

func (b *builder) literalHeld(n *Need, from, to Event) bool {
	eventOf := func(w Write) Event { return w.Event }
	makers, breakers := b.Makers(n), b.Breakers(n)
	made, broken := firstAfter(b.Task, makers, b.rankOf(from), eventOf), firstAfter(b.Task, breakers, b.rankOf(to)-1, eventOf)
	if broken == 0 {
		return made > 0 || b.Initially(n)
	}
	return made > 0 && makers[made-1].Event > breakers[broken-1].Event
}

func (b *builder) levelHeld(l *Linear, from, to Event) bool {
	sum, rank := l.Base, b.rankOf(from)
	for _, c := range b.Contributions(l) {
		next := b.rankOf(c.Event)
		if next >= b.rankOf(to) {
			break
		}
		if next > rank && !l.Met(sum) {
			return false
		}
		sum, rank = sum+c.Amount, max(rank, next)
	}
	return l.Met(sum)
}

// watch pins what it takes for some variables to go through the same values between two events as
// they did in the input.
func (b *builder) watch(from, to Event, facts, fluents []int) {
	type writer struct {
		event    Event
		variable int32
	}
	var inside []writer
	place := func(variable int32, writes []Access) {
		if !b.frozen[variable] {
			b.frozen[variable] = true
			b.pinChain(variable, writes, 1, 2)
		}
		for _, w := range writes {
			switch rank := b.rankOf(w.Event); {
			case rank <= b.rankOf(from):
				b.pin(w.Event, from, variable, false)
			case rank >= b.rankOf(to):
				b.pin(to, w.Event, variable, false)
			default:
				inside = append(inside, writer{w.Event, variable})
			}
		}
	}
	for _, f := range facts {
		place(int32(f), b.factWrites(f))
	}
	for _, f := range fluents {
		place(int32(len(b.Facts)+f), b.fluentWrites(f))
	}
	if len(inside) == 0 {
		return
	}
	slices.SortFunc(inside, func(x, y writer) int { return int(x.event - y.event) })
	previous := from
	for _, w := range inside {
		together := b.rankOf(previous) == b.rankOf(w.event)
		b.pin(previous, w.event, w.variable, !together)
		if together {
			b.pin(w.event, previous, w.variable, false)
		}
		previous = w.event
	}
	b.pin(previous, to, inside[len(inside)-1].variable, true)
}

// factWrites returns the adds as class 1 and the deletes as class 2.
func (b *builder) factWrites(f int) (writes []Access) {
	for sign, list := range b.Facts[f].Writes {
		for _, w := range list {
			writes = append(writes, Access{w.Event, 1 << sign})
		}
	}
	slices.SortFunc(writes, func(x, y Access) int { return int(x.Event - y.Event) })
	return writes
}

// fluentWrites returns the changes as class 1 and the assignments as exclusive.
func (b *builder) fluentWrites(f int) (writes []Access) {
	for _, a := range b.fluents[f].accesses {
		if a.Class&assigns != 0 {
			writes = append(writes, Access{a.Event, 3})
		} else if a.Class&changes != 0 {
			writes = append(writes, Access{a.Event, 1})
		}
	}
	return writes
}
