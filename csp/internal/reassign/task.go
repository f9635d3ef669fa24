package reassign

import (
	"slices"

	"partialize/internal/candidate"
)

// A literal is twice a fact, plus one if it says that the fact is true.
type literal = int32

func literalFor(fact int32, holds bool) literal {
	if holds {
		return 2*fact + 1
	}
	return 2 * fact
}

func literalOf(u candidate.Use) literal {
	return literalFor(u.Fact, u.Way == candidate.ReadsTrue || u.Way == candidate.Adds)
}

func isWrite(u candidate.Use) bool {
	return u.Way == candidate.Adds || u.Way == candidate.Deletes || u.Way >= candidate.Changes
}

// A state holds each fact's value, as 0 or 1.
type state []uint8

func (s state) holds(l literal) bool { return s[l>>1] == uint8(l&1) }

func (s state) set(l literal) { s[l>>1] = uint8(l & 1) }

func (s state) apply(a *action) {
	for _, l := range a.leaves {
		s.set(l)
	}
}

func (s state) unmet(a *action) (count int) {
	for _, l := range a.needs {
		if !s.holds(l) {
			count++
		}
	}
	return count
}

// An action is a ground action that runs by itself, from its start to its end.
type action struct {
	*candidate.Action
	needs  []literal // beforehand
	leaves []literal // afterwards
	undoes []literal // for a while, or for good
	trends []literal // of the gauges
	waits  []wait

	equivalents []*action // itself among them
}

func (a *action) threatens(need literal) bool {
	return slices.Contains(a.leaves, need^1) || slices.Contains(a.trends, need^1) && !slices.Contains(a.trends, need)
}

// compress reports false if the action undoes a condition of its own.
func (t *Task) compress(ground *candidate.Action) (a *action, runs bool) {
	a = &action{Action: ground, trends: trendsOf(ground.Numeric, t.gauges)}
	for i, u := range ground.Uses {
		l := literalOf(u)
		switch {
		case u.Way >= candidate.Reads:
		case t.windows[l] != nil:
			a.waits = append(a.waits, wait{u.Moment, t.windows[l]})
		case !isWrite(u) && slices.Contains(a.leaves, l^1):
			return nil, false
		case !isWrite(u):
			if !slices.Contains(a.leaves, l) && !slices.Contains(a.needs, l) {
				a.needs = append(a.needs, l)
			}
		case slices.Contains(ground.Uses[i:], candidate.Use{Fact: u.Fact, Way: candidate.Adds, Moment: u.Moment}) &&
			u.Way == candidate.Deletes:
		default:
			a.leaves = append(slices.DeleteFunc(a.leaves, func(old literal) bool { return old>>1 == u.Fact }), l)
			a.undoes = append(a.undoes, l^1)
		}
	}
	return a, true
}

// A Task is a catalogue, arranged for the search. It is safe for concurrent use.
type Task struct {
	initial  state
	gauges   []candidate.Gauge
	windows  map[literal][]span
	goal     *action
	lists    []*list
	listOf   []*list             // by step
	optional []bool              // likewise
	input    candidate.Selection // or nil
}

// NewTask takes the steps' restrictions, which the catalogue was made under. Unless the input is nil, steps that have
// the same list may trade places to stay near it.
func NewTask(c *candidate.Catalogue, restrictions []candidate.Restriction, input candidate.Selection) *Task {
	t := &Task{initial: make(state, len(c.Initial)), gauges: c.Gauges, windows: windowsOf(c), input: input}
	for fact, holds := range c.Initial {
		if holds {
			t.initial[fact] = 1
		}
	}
	t.goal, _ = t.compress(&c.Goal)
	for _, ground := range c.Lists {
		t.lists = append(t.lists, t.newList(ground))
	}
	for step, place := range c.ListOf {
		t.listOf = append(t.listOf, t.lists[place])
		t.optional = append(t.optional, restrictions[step].Presence == candidate.Optional)
	}
	return t
}
