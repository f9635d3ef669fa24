package task

import (
	"cmp"
	"math"
	"slices"
)

// The ways to touch a fluent.
const (
	reads Class = 1 << iota
	readsValue
	changes
	assigns
	assignsSeen // some reader sees the result
	assignsUnseen
	readsLoosely // for an invariant or a goal, which needs no gap
)

type fluent struct {
	accesses []Access  // of events
	amounts  []float64 // by access
	loose    []looseRead
	segments []int32
}

// A looseRead is an end of an invariant, or the goal. It comes just before or after a happening.
type looseRead struct {
	event Event
	place int64
}

// Three places a happening: before it, in it, and after it.
func (b *builder) place(e Event, shift int64) int64 { return 3*b.rankOf(e) + shift }

func (b *builder) addFluents() {
	b.fluents = make([]fluent, len(b.Trace.Fluents))
	for i := range b.Trace.Events {
		b.addFluentAccesses(i)
	}
	readLoosely := func(fluents []int, e Event, shift int64) {
		for _, f := range fluents {
			b.fluents[f].loose = append(b.fluents[f].loose, looseRead{e, b.place(e, shift)})
		}
	}
	for i := range b.Trace.Steps {
		for j := range b.Trace.Steps[i].Invariants {
			_, fluents := mentions(&b.Trace.Steps[i].Invariants[j])
			readLoosely(fluents, b.Steps[i].Start, 1)
			readLoosely(fluents, b.Steps[i].End, -1)
		}
	}
	for i := range b.Trace.Goals {
		_, fluents := mentions(&b.Trace.Goals[i].Formula)
		readLoosely(append(fluents, b.Trace.Goals[i].ValueReads...), Finish, 1)
	}
	for f := range b.fluents {
		b.Names = append(b.Names, b.Trace.Fluents[f].Name)
		timeline := b.timeline(f)
		b.addSegments(f)
		variable := int32(len(b.Facts) + f)
		b.pinChain(variable, timeline, assignsSeen, assignsSeen|reads|readsLoosely|changes|assignsUnseen)
		b.pinChain(variable, timeline, assignsUnseen, reads|readsLoosely)
		b.pinChain(variable, timeline, readsValue, changes)
	}
}

func (b *builder) addFluentAccesses(index int) {
	event := &b.Trace.Events[index]
	access := func(f int, class Class, amount float64) {
		state := &b.fluents[f]
		state.accesses = touch(state.accesses, Event(index+1), class)
		state.amounts = append(state.amounts[:len(state.accesses)-1], amount)
	}
	for _, f := range event.FluentReads {
		access(f, reads, 0)
	}
	for _, f := range event.ValueReads {
		access(f, reads|readsValue, 0)
	}
	for _, u := range event.Updates {
		if u.Assign {
			access(u.Fluent, assigns, u.Amount)
		} else {
			access(u.Fluent, changes, u.Amount)
		}
	}
}

// timeline marks which assignments of a fluent are seen, and returns its accesses and loose reads
// in the input's order.
func (b *builder) timeline(f int) []Access {
	state := &b.fluents[f]
	slices.SortStableFunc(state.loose, func(x, y looseRead) int { return cmp.Compare(x.place, y.place) })
	timeline := make([]Access, len(state.accesses)+len(state.loose))
	next, loose, seen := len(timeline), len(state.loose), false
	addLoose := func(after int64) {
		for ; loose > 0 && state.loose[loose-1].place > after; loose-- {
			next--
			timeline[next], seen = Access{state.loose[loose-1].event, readsLoosely}, true
		}
	}
	definer := -1 // the assignment that gives the fluent its first value must precede all changes
	if !b.Trace.Fluents[f].Defined {
		definer = slices.IndexFunc(state.accesses, func(a Access) bool { return a.Class&assigns != 0 })
	}
	for i := len(state.accesses) - 1; i >= 0; i-- {
		a := &state.accesses[i]
		addLoose(b.place(a.Event, 0))
		switch {
		case a.Class&assigns == 0:
		case seen || i == definer:
			a.Class, seen = a.Class|assignsSeen, false
		default:
			a.Class |= assignsUnseen
		}
		seen = seen || a.Class&reads != 0
		next--
		timeline[next] = *a
	}
	addLoose(math.MinInt64)
	return timeline
}

func (b *builder) addSegments(f int) {
	state := &b.fluents[f]
	open := func(opener Event, base float64) {
		state.segments = append(state.segments, int32(len(b.Segments)))
		b.Segments = append(b.Segments, Segment{Variable: int32(len(b.Facts) + f), Opener: opener, Base: base})
		b.magnitudes = append(b.magnitudes, math.Abs(base))
	}
	open(Origin, b.Trace.Fluents[f].Initial)
	for i, a := range state.accesses {
		switch last := len(b.Segments) - 1; {
		case a.Class&assignsSeen != 0:
			open(a.Event, state.amounts[i])
		case a.Class&changes != 0:
			b.Segments[last].Changes = append(b.Segments[last].Changes, Change{a.Event, state.amounts[i]})
			b.magnitudes[last] += math.Abs(state.amounts[i])
		}
	}
}

// segmentAt returns the segment that a need sees, or for an invariant sees first.
func (b *builder) segmentAt(f int, from, to Event) int32 {
	rank := b.rankOf(from)
	if from == to && from != Finish {
		rank-- // an event reads before it writes, and nothing else in its happening writes what it reads
	}
	segments := b.fluents[f].segments
	return segments[max(0, firstAfter(b.Task, segments, rank, func(s int32) Event { return b.Segments[s].Opener })-1)]
}
