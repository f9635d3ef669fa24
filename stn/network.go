package stn

import "slices"

// A Network is an incremental simple temporal network. Build it at level 0, then alternate Push,
// Set and Propagate, and undo with Backtrack. It is not safe for concurrent use.
type Network struct {
	bound  []int64 // by side
	latest []int32 // by side: position of its last change, or -1
	guard  []bool  // by variable

	edges    []edge
	active   [][]arc   // by side of a point: the arcs that push other sides
	reserved []int32   // by side of a point: how many arcs can be active at once
	dormant  [][]watch // by side of a point: the guarded arcs that leave it
	guarded  [][]int32 // by side of a guard: its edges
	waiting  []int32   // edges that were added with a true guard, and are not active yet

	trail     []Change
	activated []int32
	levels    []level
	conflict  []Literal

	// Three cursors follow the trail: bounds spread, guards activate, then bounds rule out guards.
	spreadTo, activatedTo, checkedTo int
	checkedEdges                     int // edges that have been held against the bounds once
}

// An edge says bound[to] >= bound[from] + gap, and the same for the opposite sides, reversed.
type edge struct {
	from, to, guard Side
	gap             int64
}

// An arc is one direction of an edge: its id is twice the edge's index, plus one for latest times.
type arc struct {
	to  Side
	id  int32
	gap int64
}

// A watch is a guarded arc, seen from the side it leaves.
type watch struct {
	limit Side // the opposite of the side that it pushes
	guard Side
	gap   int64
	id    int32
}

type level struct{ trail, activated int32 }

// New returns a network that holds only the Origin.
func New() *Network {
	n := &Network{}
	n.AddPoint(0, 0)
	return n
}

// Grow makes room for so many more variables (points and guards) and edges.
func (n *Network) Grow(variables, edges int) {
	sides := 2 * variables
	n.bound, n.latest = slices.Grow(n.bound, sides), slices.Grow(n.latest, sides)
	n.guard, n.guarded = slices.Grow(n.guard, variables), slices.Grow(n.guarded, sides)
	n.edges, n.activated = slices.Grow(n.edges, edges), slices.Grow(n.activated, edges)
	n.trail = slices.Grow(n.trail, sides)
}

// AddPoint adds a time point with the given bounds, earliest <= latest. Points that are added before
// any guard are numbered 1, 2, 3 and so on.
func (n *Network) AddPoint(earliest, latest int64) Point {
	p := Point(n.addVariable(earliest, latest, false) / 2)
	for len(n.active) < len(n.bound) {
		n.active, n.dormant, n.reserved = append(n.active, nil), append(n.dormant, nil), append(n.reserved, 0)
	}
	return p
}

// AddGuard adds a Boolean variable and returns the literal that says it is true.
func (n *Network) AddGuard() Literal { return Literal{n.addVariable(0, 1, true), 1} }

func (n *Network) addVariable(lower, upper int64, guard bool) Side {
	n.bound = append(n.bound, lower, -upper)
	n.latest = append(n.latest, -1, -1)
	n.guarded = append(n.guarded, nil, nil)
	n.guard = append(n.guard, guard)
	return Side(len(n.bound) - 2)
}

// AddEdge says that, whenever guard holds, time(to) - time(from) >= gap. The guard is Always, a
// result of AddGuard, or its negation. Call it at level 0; it takes effect with the next Propagate.
func (n *Network) AddEdge(from, to Point, gap int64, guard Literal) {
	if n.Holds(guard.Not()) {
		return
	}
	index := int32(len(n.edges))
	e := edge{Side(2 * from), Side(2 * to), guard.Side, gap}
	if n.Holds(guard) {
		e.guard = Always.Side
		n.waiting = append(n.waiting, index)
	} else {
		n.guarded[e.guard] = append(n.guarded[e.guard], index)
		n.dormant[e.from] = append(n.dormant[e.from], watch{e.to ^ 1, e.guard, gap, 2 * index})
		n.dormant[e.to^1] = append(n.dormant[e.to^1], watch{e.from, e.guard, gap, 2*index + 1})
	}
	n.edges = append(n.edges, e)
	n.activated = slices.Grow(n.activated, len(n.edges)-len(n.activated))
	for _, s := range [2]Side{e.from, e.to ^ 1} {
		n.reserved[s]++
		n.active[s] = slices.Grow(n.active[s], int(n.reserved[s])-len(n.active[s]))
	}
}

// Earliest returns the earliest time of a point. After Propagate, these times are a schedule.
func (n *Network) Earliest(p Point) int64 { return n.bound[2*p] }

// Latest returns the latest time of a point. After Propagate, these times are a schedule too.
func (n *Network) Latest(p Point) int64 { return -n.bound[2*p+1] }

// Bound returns the present value of a side.
func (n *Network) Bound(s Side) int64 { return n.bound[s] }

// Holds reports whether a literal is true now.
func (n *Network) Holds(l Literal) bool { return n.bound[l.Side] >= l.Bound }

// Set makes a literal true. It returns false, and changes nothing, if its negation holds.
func (n *Network) Set(l Literal, cause Cause) bool {
	if n.bound[l.Side] >= l.Bound {
		return true
	}
	if l.Bound+n.bound[l.Side^1] > 0 {
		return false
	}
	n.raise(l.Side, l.Bound, cause)
	return true
}

func (n *Network) raise(s Side, bound int64, cause Cause) {
	n.trail = append(n.trail, Change{n.bound[s], bound, s, cause, int32(len(n.levels)), n.latest[s]})
	n.bound[s], n.latest[s] = bound, int32(len(n.trail)-1)
}

// Trail returns all changes so far, oldest first. It is valid until the network next changes.
func (n *Network) Trail() []Change { return n.trail }

// Level returns the number of Push calls that have not been undone.
func (n *Network) Level() int { return len(n.levels) }

// Push opens a level to which Backtrack can return. Propagate must have succeeded just before.
func (n *Network) Push() {
	n.levels = append(n.levels, level{int32(len(n.trail)), int32(len(n.activated))})
}

// Start returns the position on the trail where a level from 1 up begins.
func (n *Network) Start(level int) int { return int(n.levels[level-1].trail) }

// Backtrack undoes all above a level, in time linear in what it undoes.
func (n *Network) Backtrack(level int) {
	if level >= len(n.levels) {
		return
	}
	mark := n.levels[level]
	for i := len(n.trail) - 1; i >= int(mark.trail); i-- {
		c := &n.trail[i]
		n.bound[c.Side], n.latest[c.Side] = c.Old, c.previous
	}
	for _, index := range n.activated[mark.activated:] {
		e := &n.edges[index]
		n.active[e.from] = n.active[e.from][:len(n.active[e.from])-1]
		n.active[e.to^1] = n.active[e.to^1][:len(n.active[e.to^1])-1]
	}
	n.trail, n.activated, n.levels = n.trail[:mark.trail], n.activated[:mark.activated], n.levels[:level]
	n.spreadTo, n.activatedTo, n.checkedTo = len(n.trail), len(n.trail), len(n.trail)
}

// Compact stops watching the guards that are decided at level 0, which speeds up Propagate.
// Call it at level 0, after Propagate.
func (n *Network) Compact() {
	for s := range n.dormant {
		n.dormant[s] = slices.DeleteFunc(n.dormant[s], func(w watch) bool { return n.decided(w.guard) })
	}
}

func (n *Network) decided(guard Side) bool { return n.bound[guard]+n.bound[guard^1] == 0 }

// truth returns the literal for a side of a guard, or Always.
func truth(guard Side) Literal {
	if guard == Always.Side {
		return Always
	}
	return Literal{guard, int64(1 - guard&1)}
}
