package reassign

import (
	"slices"

	"partialize/internal/candidate"
)

// A literal is twice a fact, plus one if it says that the fact is true.
type literal = int32

func literalOf(u candidate.Use) literal {
	if u.Way == candidate.ReadsTrue || u.Way == candidate.Adds {
		return 2*u.Fact + 1
	}
	return 2 * u.Fact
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

	equivalents []*action // itself among them
}

func (a *action) threatens(need literal) bool {
	return slices.Contains(a.leaves, need^1) || slices.Contains(a.trends, need^1) && !slices.Contains(a.trends, need)
}

// compress reports false if the action undoes a condition of its own.
func compress(ground *candidate.Action, gauges []candidate.Gauge) (a *action, runs bool) {
	a = &action{Action: ground, trends: trendsOf(ground.Numeric, gauges)}
	for i, u := range ground.Uses {
		l := literalOf(u)
		switch {
		case u.Way >= candidate.Reads:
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

// A list is the actions that some steps may be.
type list struct {
	actions   []*action // sorted by their needs
	tree      []branch  // of those needs, in preorder
	byObjects map[uint64]*action
	achievers map[literal][]*action
	domains   [][]int32 // by parameter

	hasEquivalents bool
}

// A branch is the actions whose needs begin alike.
type branch struct {
	need        literal
	next        int32 // the first branch that is not below this one
	first, last int32 // the actions that need nothing more
}

func hashOf(objects []int32) (hash uint64) {
	const odd = 0x9e3779b97f4a7c15 // 2^64 over the golden ratio
	for _, object := range objects {
		hash = (hash ^ hash>>29 ^ uint64(object+1)) * odd
	}
	return hash
}

// find returns nil if no action has those arguments.
func (l *list) find(objects []int32) *action {
	if a := l.byObjects[hashOf(objects)]; a != nil && slices.Equal(a.Objects, objects) {
		return a
	}
	return nil
}

func newList(ground []candidate.Action, gauges []candidate.Gauge) *list {
	l := &list{byObjects: map[uint64]*action{}, achievers: map[literal][]*action{}}
	for i := range ground {
		a, runs := compress(&ground[i], gauges)
		if !runs {
			continue
		}
		l.actions = append(l.actions, a)
		l.byObjects[hashOf(a.Objects)] = a
		for _, left := range slices.Concat(a.leaves, a.trends) {
			if !slices.Contains(a.needs, left) {
				l.achievers[left] = append(l.achievers[left], a)
			}
		}
		l.domains = append(l.domains, make([][]int32, len(a.Objects)-len(l.domains))...)
		for parameter, object := range a.Objects {
			if place, found := slices.BinarySearch(l.domains[parameter], object); !found {
				l.domains[parameter] = slices.Insert(l.domains[parameter], place, object)
			}
		}
	}
	slices.SortStableFunc(l.actions, func(a, b *action) int { return slices.Compare(a.needs, b.needs) })
	l.grow(-1, 0, len(l.actions), 0)
	l.groupEquivalents()
	return l
}

// grow adds the branch of some actions whose first so many needs are the same.
func (l *list) grow(need literal, first, end, depth int) {
	place := len(l.tree)
	last := first
	for last < end && len(l.actions[last].needs) == depth {
		last++
	}
	l.tree = append(l.tree, branch{need: need, first: int32(first), last: int32(last)})
	for first = last; first < end; first = last {
		need := l.actions[first].needs[depth]
		for last < end && l.actions[last].needs[depth] == need {
			last++
		}
		l.grow(need, first, last, depth+1)
	}
	l.tree[place].next = int32(len(l.tree))
}

// applicable appends the actions whose needs a state meets, and also returns how many branches it has looked at.
func (l *list) applicable(found []*action, s state) (_ []*action, looks int) {
	for i := int32(0); int(i) < len(l.tree) && len(found) < mostApplicable; looks++ {
		b := &l.tree[i]
		if i > 0 && !s.holds(b.need) {
			i = b.next
			continue
		}
		found = append(found, l.actions[b.first:b.last]...)
		i++
	}
	return found, looks
}

// A Task is a catalogue, arranged for the search. It is safe for concurrent use.
type Task struct {
	initial  state
	gauges   []candidate.Gauge
	goal     *action
	lists    []*list
	listOf   []*list             // by step
	optional []bool              // likewise
	input    candidate.Selection // or nil
}

// NewTask takes the steps' restrictions, which the catalogue was made under. Unless the input is nil, steps that have
// the same list may trade places to stay near it.
func NewTask(c *candidate.Catalogue, restrictions []candidate.Restriction, input candidate.Selection) *Task {
	t := &Task{initial: make(state, len(c.Initial)), gauges: c.Gauges, input: input}
	for fact, holds := range c.Initial {
		if holds {
			t.initial[fact] = 1
		}
	}
	t.goal, _ = compress(&c.Goal, c.Gauges)
	for _, ground := range c.Lists {
		t.lists = append(t.lists, newList(ground, c.Gauges))
	}
	for step, place := range c.ListOf {
		t.listOf = append(t.listOf, t.lists[place])
		t.optional = append(t.optional, restrictions[step].Presence == candidate.Optional)
	}
	return t
}
