package reassign

import (
	"slices"

	"partialize/internal/candidate"
)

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

func (t *Task) newList(ground []candidate.Action) *list {
	l := &list{byObjects: map[uint64]*action{}, achievers: map[literal][]*action{}}
	for i := range ground {
		a, runs := t.compress(&ground[i])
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
