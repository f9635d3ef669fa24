package stn

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Bound is one side of a constraint: its Min or, if Upper, its Max.
type Bound struct {
	Constraint int // an index into the list of constraints
	Upper      bool
}

// An InconsistentError reports constraints that no schedule meets.
type InconsistentError struct {
	// Cycle lists bounds that contradict each other. Each pushes later the point that the next one
	// counts from. The rule that no point is before the Origin may close the cycle; it is not listed.
	Cycle []Bound
}

func (e *InconsistentError) Error() string {
	return fmt.Sprintf("no schedule meets the constraints: %d bounds contradict each other", len(e.Cycle))
}

var errTooLong = errors.New("a chain of constraints is too long to count in 64 bits")

// A push says that its head is at least gap after its tail. It is an edge of the distance graph,
// reversed and negated, so that earliest times are longest paths.
type push struct {
	tail, head Point
	gap        int64
	bound      int32 // twice the constraint's index, plus one for its Max; or afterOrigin
}

const afterOrigin = -1

// A pushGraph holds pushes by their tail.
type pushGraph struct {
	first  []int32 // the pushes from p are pushes[first[p]:first[p+1]]
	pushes []push
	order  []Point // all points; pushes that are not negative run forward in it, cycles aside
}

// pushesOf checks the constraints and lists their pushes, with one from the Origin to every point.
func pushesOf(points int, constraints []Constraint) ([]push, error) {
	if points < 1 || points+2*len(constraints) >= math.MaxInt32 {
		return nil, fmt.Errorf("cannot build a network of %d points and %d constraints", points, len(constraints))
	}
	pushes := make([]push, 0, points+len(constraints)*3/2)
	for i, c := range constraints {
		if c.From < 0 || c.To < 0 || int(c.From) >= points || int(c.To) >= points {
			return nil, fmt.Errorf("constraint %d joins points %d and %d, but the last point is %d", i, c.From, c.To, points-1)
		}
		if c.Min >= Unbounded || c.Max <= -Unbounded {
			return nil, fmt.Errorf("constraint %d: %w", i, errTooLong)
		}
		if c.Min > -Unbounded {
			pushes = append(pushes, push{c.From, c.To, c.Min, int32(2 * i)})
		}
		if c.Max < Unbounded {
			pushes = append(pushes, push{c.To, c.From, -c.Max, int32(2*i + 1)})
		}
	}
	for p := Origin + 1; int(p) < points; p++ {
		pushes = append(pushes, push{Origin, p, 0, afterOrigin})
	}
	return pushes, nil
}

func newPushGraph(points int, pushes []push) *pushGraph {
	g := &pushGraph{first: make([]int32, points+1), pushes: make([]push, len(pushes))}
	for _, e := range pushes {
		g.first[e.tail+1]++
	}
	for p := range points {
		g.first[p+1] += g.first[p]
	}
	free := slices.Clone(g.first)
	for _, e := range pushes {
		g.pushes[free[e.tail]] = e
		free[e.tail]++
	}
	g.order = g.depthFirst(func(e push) bool { return e.gap >= 0 })
	return g
}

func (g *pushGraph) points() int { return len(g.first) - 1 }

func (g *pushGraph) from(p Point) []push { return g.pushes[g.first[p]:g.first[p+1]] }

// reversed gives the graph in which longest paths from the Origin are negated latest times.
func (g *pushGraph) reversed() *pushGraph {
	pushes := slices.Clone(g.pushes)
	for i, e := range pushes {
		pushes[i].tail, pushes[i].head = e.head, e.tail
	}
	return newPushGraph(g.points(), pushes)
}

// depthFirst lists all points in the reverse postorder of a search along the chosen pushes, which is
// a topological order if they have no cycle.
func (g *pushGraph) depthFirst(chosen func(push) bool) []Point {
	order := make([]Point, 0, g.points())
	next := slices.Clone(g.first)
	seen := make([]bool, g.points())
	var stack []Point
	for root := range Point(g.points()) {
		if !seen[root] {
			seen[root] = true
			stack = append(stack, root)
		}
		for len(stack) > 0 {
			p := stack[len(stack)-1]
			if next[p] == g.first[p+1] {
				stack = stack[:len(stack)-1]
				order = append(order, p)
				continue
			}
			e := g.pushes[next[p]]
			next[p]++
			if !seen[e.head] && chosen(e) {
				seen[e.head] = true
				stack = append(stack, e.head)
			}
		}
	}
	slices.Reverse(order)
	return order
}
