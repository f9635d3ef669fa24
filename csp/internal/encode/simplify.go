package encode

import (
	"slices"

	"partialize/csp/internal/task"
)

// A disjunction says that one of two orderings holds.
type disjunction struct {
	one, other ordering
	// interference marks a pair that the network must order. Other disjunctions follow from the
	// structure of the plan: every valid schedule meets them, with no ordering of their own.
	interference bool
}

// simplify finds, before any variable exists, the orderings that every network has: a condition with
// one supporter left, a threat with one side left, a pair with one order left, until nothing changes.
func (e *Encoding) simplify() error {
	t := e.task
	for _, p := range t.Pins {
		e.require(ordering{p.From, p.To, p.Strict})
	}
	e.findStructure()
	open := make([]*task.Need, 0, len(t.Needs)+len(t.Goals))
	for _, n := range slices.Concat(t.Needs, t.Goals) {
		if n.Kind == task.Link {
			open = append(open, n)
		}
	}
	settleLinks := func() {
		open = slices.DeleteFunc(open, func(n *task.Need) bool { return e.infeasible || e.work > maxWork || e.settleLink(n) })
	}
	settleLinks() // most pairs follow from the plain links, and need never be listed
	if err := e.listPairs(); err != nil {
		return err
	}
	for known := -1; known != len(e.implied) && !e.infeasible; {
		if err := e.stop(); err != nil {
			return err
		}
		known = len(e.implied)
		e.work += len(e.pairs)
		e.pairs = slices.DeleteFunc(e.pairs, e.settlePair)
		settleLinks()
	}
	return e.stop()
}

func (e *Encoding) findStructure() {
	t := e.task
	e.counted = make([]bool, len(t.Facts))
	if t.Deorder || e.options.Whole {
		return
	}
	if !e.options.NoTokens {
		e.tokens = t.Tokens()
	}
	for _, token := range e.tokens {
		for _, fact := range token.Facts {
			e.counted[fact] = t.Counted(fact)
		}
	}
	if !e.options.NoRenewables {
		e.renewables = t.Renewables()
	}
	if !e.options.NoSymmetry {
		for _, twins := range t.Twins() {
			e.imply(e.between(t.Steps[twins[0]].Start, t.Steps[twins[1]].Start, 0))
		}
	}
}

// imply takes in an arc that every earliest schedule of interest meets.
func (e *Encoding) imply(a arc) {
	switch {
	case e.infeasible:
	case a.from == a.to:
		e.infeasible = a.gap > 0
	case !e.distance.permits(a):
		e.infeasible = true
	case e.distance.path(a.from, a.to) >= a.gap:
	case (a.from != 0 && a.to != 0) || !e.distance.implies(a):
		e.work += e.distance.add(a)
		e.implied = append(e.implied, a)
	}
}

// require takes in an ordering that every network has.
func (e *Encoding) require(o ordering) {
	if o.from != task.Finish {
		if given, precedes := e.task.Given(o.from, o.to, o.strict); given {
			e.infeasible = e.infeasible || !precedes
			return
		}
		e.infeasible = e.infeasible || e.task.Deorder && !e.task.AsInput(o.from, o.to, o.strict)
	}
	if !e.freeIfImplied && !e.fix(o) {
		return
	}
	e.imply(e.arcOf(o))
}

// possible reports whether some network may still have an ordering.
func (e *Encoding) possible(o ordering) bool {
	if given, precedes := e.task.Given(o.from, o.to, o.strict); given {
		return precedes
	}
	return (!e.task.Deorder || e.task.AsInput(o.from, o.to, o.strict)) && e.distance.permits(e.arcOf(o))
}

// certain reports whether every schedule meets an ordering.
func (e *Encoding) certain(o ordering) bool {
	if given, precedes := e.task.Given(o.from, o.to, o.strict); given {
		return precedes
	}
	return (!e.task.Deorder || e.task.AsInput(o.from, o.to, o.strict)) && e.distance.implies(e.arcOf(o))
}

// settlePair reports whether a disjunction is decided.
func (e *Encoding) settlePair(d disjunction) bool {
	switch {
	case !e.possible(d.one):
		d.one = d.other
	case e.possible(d.other):
		return false
	}
	if d.interference {
		e.require(d.one)
	} else {
		e.imply(e.arcOf(d.one))
	}
	return true
}

func (e *Encoding) either(d disjunction) {
	if !e.settlePair(d) {
		e.pairs = append(e.pairs, d)
	}
}

func (e *Encoding) listPairs() error {
	t, pairs := e.task, 0
	for _, c := range t.Channels {
		pairs += len(c.Accesses) * len(c.Accesses) / 2
	}
	for _, token := range e.tokens {
		pairs += len(token.Moves) * len(token.Moves) / 2
	}
	for _, r := range e.renewables {
		pairs += len(r.Steps) * len(r.Steps) / 2
	}
	if pairs > maxPairs {
		return ErrTooLarge
	}
	for _, c := range t.Channels {
		// Neighbours first: once they are ordered, the rest follows for nothing.
		for apart := 1; apart < len(c.Accesses); apart++ {
			for i, b := range c.Accesses[apart:] {
				if a := c.Accesses[i]; a.Class.Interferes(b.Class) && t.Events[a.Event].Step != t.Events[b.Event].Step {
					e.either(disjunction{ordering{a.Event, b.Event, true}, ordering{b.Event, a.Event, true}, true})
				}
			}
		}
	}
	e.listTokenPairs()
	e.listRenewablePairs()
	return nil
}

// settleLink requires what a link leaves no choice about, and reports whether nothing is left open.
func (e *Encoding) settleLink(n *task.Need) bool {
	if e.counted[n.Fact] && !n.Negated && len(e.task.Makers(n)) > 1 {
		if n.From == task.Finish {
			return true
		}
		if done := e.settleCount(n); done || e.compact {
			return done
		}
	}
	candidates := e.candidates(n, 2)
	if len(candidates) != 1 {
		e.infeasible = e.infeasible || len(candidates) == 0
		return false
	}
	supporter, done := candidates[0], true
	if n.From != task.Finish {
		e.require(ordering{supporter, n.From, n.Instant()})
	}
	for _, w := range e.task.Breakers(n) {
		before, after := ordering{w.Event, supporter, true}, ordering{n.To, w.Event, n.Instant()}
		switch {
		case w.Event == n.To:
		case !e.canFollow(n, w.Event):
			e.require(before)
		case !e.possible(before):
			e.require(after)
		default:
			done = false
		}
	}
	return done
}

// canFollow reports whether a threat may come after a condition.
func (e *Encoding) canFollow(n *task.Need, threat task.Event) bool {
	t := e.task
	if n.To != task.Finish {
		return threat == n.To || e.possible(ordering{n.To, threat, n.Instant()})
	}
	if !t.Fixed(threat) || threat <= n.Outlasts || (t.Deorder && !t.AsInput(t.Last, threat, true)) {
		return false
	}
	return e.distance.permits(e.arcOf(ordering{task.Finish, threat, true}))
}

// candidates returns the events that may still support a link, in the input's order, up to a limit.
func (e *Encoding) candidates(n *task.Need, limit int) (found []task.Event) {
	t := e.task
	e.threats = e.threats[:0] // those that must precede the supporter
	for _, w := range t.Breakers(n) {
		if !e.canFollow(n, w.Event) {
			e.threats = append(e.threats, w.Event)
		}
	}
	if t.Initially(n) && len(e.threats) == 0 {
		found = append(found, task.Origin)
	}
	e.work += len(t.Breakers(n)) + len(t.Makers(n))
next:
	for _, w := range t.Makers(n) {
		if len(found) == limit {
			break
		}
		// Whatever supports an event that needs what it adds is as good a supporter as that event.
		if (w.Redundant && e.freeIfImplied && !t.Deorder) || (n.From != task.Finish && !e.possible(ordering{w.Event, n.From, n.Instant()})) {
			continue
		}
		for i := len(e.threats) - 1; i >= 0; i-- {
			if e.work++; !e.possible(ordering{e.threats[i], w.Event, true}) {
				continue next
			}
		}
		found = append(found, w.Event)
	}
	return found
}
