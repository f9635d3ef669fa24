package task

import (
	"cmp"
	"math"
	"slices"

	"partialize/pddl"
)

// A NeedKind says which fields of a Need count.
type NeedKind uint8

// The kinds of need.
const (
	All     NeedKind = iota // all of Parts
	Any                     // one of Parts
	Link                    // a causal link for Fact
	Level                   // a resource level
	Settled                 // a numeric goal: it holds once all of Changers have happened
)

// A Need is a condition, or a part of one. It is read at one event, or at Finish, if From equals
// To, and otherwise holds in the open interval between the two.
type Need struct {
	Kind     NeedKind
	Negated  bool
	ID       int32
	From, To Event
	Fact     int32
	Parts    []*Need
	Level    *Linear
	Changers []Event

	// Outlasts, for a link of a goal, is a timed literal that the plan may not dodge by ending early, or
	// Origin. It is the last word on the fact, and the input repairs it. Validators that read the goals
	// after all timed literals accept the input, and so must accept the network.
	Outlasts Event
}

// Instant reports whether the need is read at one event, which keeps others epsilon away.
func (n *Need) Instant() bool { return n.From == n.To }

// Sign returns the index in Fact.Writes of the events that make a link's literal true.
func (n *Need) Sign() int {
	if n.Negated {
		return 1
	}
	return 0
}

// Makers returns the events that make a link's literal true.
func (t *Task) Makers(n *Need) []Write { return t.Facts[n.Fact].Writes[n.Sign()] }

// Breakers returns the events that make a link's literal false.
func (t *Task) Breakers(n *Need) []Write { return t.Facts[n.Fact].Writes[1-n.Sign()] }

// Initially reports whether the initial state supports a link.
func (t *Task) Initially(n *Need) bool { return t.Facts[n.Fact].Initial != n.Negated }

// LastThreat returns the last event of the input that undoes a link's literal before it is needed, or Origin.
func (t *Task) LastThreat(n *Need) Event {
	rank := t.Events[t.Last].Rank
	if n.To != Finish {
		rank = t.Events[n.To].Rank - 1
	}
	breakers := t.Breakers(n)
	if i := firstAfter(t, breakers, rank, func(w Write) Event { return w.Event }); i > 0 {
		return breakers[i-1].Event
	}
	return Origin
}

// Consumes reports whether the event that needs a link undoes its literal.
func (t *Task) Consumes(n *Need) bool {
	_, found := findWrite(t.Breakers(n), n.From)
	return found && n.Instant()
}

// A Segment is the life of a fluent between two assignments that are seen. Pins keep each reader and
// each change in its segment, so within it the fluent is a plain resource.
type Segment struct {
	Variable int32
	Opener   Event // the assignment, or Origin
	Base     float64
	Changes  []Change
}

// A Change is an amount that an event adds.
type Change struct {
	Event  Event
	Amount float64
}

// Linear says that Base, plus multiples of the changes that have happened, is not negative.
type Linear struct {
	Base      float64
	Terms     []Term
	Strict    bool // it must be positive
	Tolerance float64
}

// A Term is a multiple of the changes in a segment.
type Term struct {
	Segment     int32
	Coefficient float64
}

// Met reports whether a value of the sum meets the condition.
func (l *Linear) Met(sum float64) bool {
	if l.Strict {
		return sum > l.Tolerance
	}
	return sum >= -l.Tolerance
}

// Contributions returns what each event adds to the sum, in the input's order.
func (t *Task) Contributions(l *Linear) []Change {
	var all []Change
	for _, term := range l.Terms {
		for _, c := range t.Segments[term.Segment].Changes {
			all = append(all, Change{c.Event, c.Amount * term.Coefficient})
		}
	}
	if len(l.Terms) > 1 {
		slices.SortStableFunc(all, func(a, b Change) int { return cmp.Compare(a.Event, b.Event) })
	}
	merged := all[:0]
	for _, c := range all {
		if last := len(merged) - 1; last >= 0 && merged[last].Event == c.Event {
			merged[last].Amount += c.Amount
		} else {
			merged = append(merged, c)
		}
	}
	return slices.DeleteFunc(merged, func(c Change) bool { return c.Amount == 0 })
}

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
