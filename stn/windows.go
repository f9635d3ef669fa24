package stn

import "slices"

// A Window is the range of times that a point can take. Latest is Unbounded if nothing limits it.
type Window struct {
	Earliest, Latest int64
}

// Windows gives the window of each of the points 0 to points-1. All the earliest times together are a
// schedule. If there is no schedule, the error is an *InconsistentError.
//
// It takes O(points × constraints) time at worst, and about linear time on the network of a plan.
func Windows(points int, constraints []Constraint) ([]Window, error) {
	forward, earliest, err := earliestTimes(points, constraints)
	if err != nil {
		return nil, err
	}
	negatedLatest := onlyOrigin(points)
	if err := forward.reversed().raise(negatedLatest, nil); err != nil {
		return nil, err
	}
	windows := make([]Window, points)
	for p := range windows {
		windows[p] = Window{earliest[p], -negatedLatest[p]}
	}
	return windows, nil
}

// earliestTimes builds the graph of the constraints and finds their earliest schedule.
func earliestTimes(points int, constraints []Constraint) (*pushGraph, []int64, error) {
	pushes, err := pushesOf(points, constraints)
	if err != nil {
		return nil, nil, err
	}
	g, earliest := newPushGraph(points, pushes), make([]int64, points)
	return g, earliest, g.raise(earliest, nil)
}

// onlyOrigin gives the labels of a search for longest paths that has reached only the Origin.
func onlyOrigin(points int) []int64 {
	labels := slices.Repeat([]int64{-Unbounded}, points)
	labels[Origin] = 0
	return labels
}

// raise lifts labels as little as satisfies every push between points that are not skipped. A label of
// -Unbounded pushes nothing. It is Bellman-Ford with Tarjan's subtree disassembly: when a point rises,
// those it had pushed are out of date and leave the queue, and finding the pusher among them is a cycle.
func (g *pushGraph) raise(labels []int64, skipped []bool) error {
	tree := newPushTree(g.points())
	queue := append(make([]Point, 0, g.points()), g.order...)
	queued := slices.Repeat([]bool{true}, g.points())
	var later []Point
	for ; len(queue) > 0; queue, later = later, queue[:0] {
		for _, p := range queue {
			queued[p] = false
			if !tree.holds(p) || labels[p] == -Unbounded || (skipped != nil && skipped[p]) {
				continue
			}
			for i := g.first[p]; i < g.first[p+1]; i++ {
				e := &g.pushes[i]
				label := labels[p] + e.gap
				if label <= labels[e.head] || (skipped != nil && skipped[e.head]) {
					continue
				}
				if !tree.graft(e.head, p, i) {
					return g.cycle(tree, *e)
				}
				if label >= Unbounded {
					return errTooLong
				}
				labels[e.head] = label
				if !queued[e.head] {
					queued[e.head] = true
					later = append(later, e.head)
				}
			}
		}
	}
	return nil
}

// cycle reports the cycle that last closes in the tree.
func (g *pushGraph) cycle(tree *pushTree, last push) *InconsistentError {
	var bounds []Bound
	for e := last; ; e = g.pushes[tree.nodes[e.tail].via] {
		if e.bound != afterOrigin {
			bounds = append(bounds, Bound{Constraint: int(e.bound / 2), Upper: e.bound%2 == 1})
		}
		if e.tail == last.head {
			slices.Reverse(bounds)
			return &InconsistentError{Cycle: bounds}
		}
	}
}

// A pushTree records which push set each label, as a circular list in preorder. Its last node is a
// root above all points.
type pushTree struct{ nodes []pushNode }

type pushNode struct {
	previous, next Point
	depth          int32 // 0 for the root, and for a point that is out of the tree
	via            int32
}

func newPushTree(points int) *pushTree {
	nodes := make([]pushNode, points+1)
	for p := range nodes {
		nodes[p] = pushNode{previous: Point(p - 1), next: Point(p + 1), depth: 1}
	}
	nodes[0].previous = Point(points)
	nodes[points].next, nodes[points].depth = 0, 0
	return &pushTree{nodes}
}

func (t *pushTree) holds(p Point) bool { return t.nodes[p].depth > 0 }

// graft drops p's descendants and hangs p under parent. It fails if parent is p or one of them.
func (t *pushTree) graft(p, parent Point, via int32) bool {
	nodes := t.nodes
	if p == parent {
		return false
	}
	if t.holds(p) {
		after := nodes[p].next
		for ; nodes[after].depth > nodes[p].depth; after = nodes[after].next {
			if after == parent {
				return false
			}
			nodes[after].depth = 0
		}
		nodes[nodes[p].previous].next, nodes[after].previous = after, nodes[p].previous
	}
	after := nodes[parent].next
	nodes[p] = pushNode{previous: parent, next: after, depth: nodes[parent].depth + 1, via: via}
	nodes[parent].next, nodes[after].previous = p, p
	return true
}
