package order

import (
	"partialize/csp/internal/task"
)

// blockWords is the width of the bit matrices here. Wider ones are done a block of columns at a time,
// which keeps them in memory that grows only linearly with the plan.
const (
	blockWords = 32
	blockBits  = 64 * blockWords
)

// A matrix is one block of columns.
type matrix struct {
	words []uint64
	width int
}

func newMatrix(rows, columns int) matrix {
	width := min(blockWords, (columns+63)/64)
	return matrix{make([]uint64, rows*width), width}
}

type row []uint64

func (m matrix) row(i int32) row { return m.words[int(i)*m.width : (int(i)+1)*m.width] }

// set ignores a column outside the block.
func (r row) set(column int) {
	if column >= 0 && column < 64*len(r) {
		r[column/64] |= 1 << (column % 64)
	}
}

func (r row) has(column int) bool {
	return column >= 0 && column < 64*len(r) && r[column/64]>>(column%64)&1 == 1
}

func (r row) include(other row) {
	other = other[:len(r)]
	for i := range r {
		r[i] |= other[i]
	}
}

// A precedence is an ordering between events of two steps, or a step's start before its end.
type precedence struct {
	from, to task.Event
	strict   bool
	ordering int32 // its index, or -1 within a step
}

// A graph holds the precedences of a plan. Events that must coincide form one component, and
// components are numbered so that every precedence between two of them leads upward.
type graph struct {
	precedences []precedence
	component   []int32 // by event
	components  int
}

func newGraph(t *task.Task, orderings []task.Ordering) *graph {
	g := &graph{precedences: make([]precedence, 0, len(t.Steps)+len(orderings))}
	for _, s := range t.Steps {
		if s.Start != s.End {
			g.precedences = append(g.precedences, precedence{s.Start, s.End, false, -1})
		}
	}
	for i, o := range orderings {
		if o.From != task.Finish && !t.Fixed(o.From) && !t.Fixed(o.To) {
			g.precedences = append(g.precedences, precedence{o.From, o.To, o.Strict, int32(i)})
		}
	}
	g.findComponents(len(t.Events))
	return g
}

// findComponents is Tarjan's algorithm, along reversed precedences so that sources come first.
func (g *graph) findComponents(events int) {
	into, first := group(events, g.precedences, func(p precedence) int32 { return int32(p.to) })
	g.component = make([]int32, events)
	index, closed := make([]int32, events), make([]bool, events)
	var stack []task.Event
	count := int32(0)
	var visit func(e task.Event) int32
	visit = func(e task.Event) int32 {
		count++
		index[e] = count
		low, depth := count, len(stack)
		stack = append(stack, e)
		for _, p := range into[first[e]:first[e+1]] {
			if index[p.from] == 0 {
				low = min(low, visit(p.from))
			} else if !closed[p.from] {
				low = min(low, index[p.from])
			}
		}
		if low == index[e] {
			for _, member := range stack[depth:] {
				g.component[member], closed[member] = int32(g.components), true
			}
			stack, g.components = stack[:depth], g.components+1
		}
		return low
	}
	for e := range events {
		if index[e] == 0 {
			visit(task.Event(e))
		}
	}
}

// leaving returns the precedences grouped by the component that they leave, nearest target first.
func (g *graph) leaving() (precedences []precedence, first []int32) {
	byTarget, _ := group(2*g.components, g.precedences, func(p precedence) int32 {
		if p.strict {
			return 2 * g.component[p.to]
		}
		return 2*g.component[p.to] + 1
	})
	return group(g.components, byTarget, func(p precedence) int32 { return g.component[p.from] })
}

// Chains returns the orderings between steps as arcs between events, with a step's duration counted
// as 0. It leaves out those between events that must coincide, so each arc comes after all that lead to it.
func Chains(t *task.Task, orderings []task.Ordering) (arcs []Arc) {
	g := newGraph(t, orderings)
	precedences, _ := g.leaving()
	for _, p := range precedences {
		if g.component[p.from] != g.component[p.to] {
			arcs = append(arcs, Arc{int32(p.from), int32(p.to), t.Gap(p.strict)})
		}
	}
	return arcs
}
