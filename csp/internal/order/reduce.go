package order

import (
	"slices"

	"partialize/csp/internal/task"
)

// Essential returns the orderings between steps that no chain of others implies, each pair of events
// once. A step's duration counts as 0 in a chain, so an ordering that only durations imply stays.
func (p *Plan) Essential(t *task.Task) []task.Ordering {
	g := newGraph(t, p.Orderings)
	precedences, first := g.leaving()
	// Duplicates, the most common implied orderings, are next to each other.
	implied := make([]bool, len(precedences))
	for i := 1; i < len(precedences); i++ {
		a, b := precedences[i-1], precedences[i]
		implied[i] = g.component[a.from] == g.component[b.from] && g.component[a.to] == g.component[b.to] &&
			g.component[a.from] != g.component[a.to]
	}
	reach, strictly := newMatrix(g.components, g.components), newMatrix(g.components, g.components)
	for base := 0; base < g.components; base += blockBits {
		end := int32(min(g.components, base+blockBits))
		for from := end - 1; from >= 0; from-- {
			after, wellAfter := reach.row(from), strictly.row(from)
			clear(after)
			clear(wellAfter)
			for i := first[from]; i < first[from+1]; i++ {
				p, to := precedences[i], g.component[precedences[i].to]
				if implied[i] || to == from || to >= end {
					continue
				}
				if column := int(to) - base; wellAfter.has(column) || (!p.strict && after.has(column)) {
					implied[i] = true
					continue
				}
				after.include(reach.row(to))
				if p.strict {
					wellAfter.include(reach.row(to))
				} else {
					wellAfter.include(strictly.row(to))
				}
			}
			after.set(int(from) - base)
		}
	}
	var essential []task.Ordering
	for c := range int32(g.components) {
		g.reduceWithin(c, precedences[first[c]:first[c+1]], implied[first[c]:first[c+1]])
	}
	for i, precedence := range precedences {
		if !implied[i] && precedence.ordering >= 0 {
			essential = append(essential, p.Orderings[precedence.ordering])
		}
	}
	return essential
}

// reduceWithin drops, one by one, the precedences that a component can lose and stay connected.
func (g *graph) reduceWithin(component int32, precedences []precedence, implied []bool) {
	within := func(p precedence) bool { return g.component[p.to] == component }
	if !slices.ContainsFunc(precedences, within) {
		return
	}
	leaving, visited := map[task.Event][]int{}, map[task.Event]int{}
	for i, p := range precedences {
		if within(p) {
			leaving[p.from] = append(leaving[p.from], i)
		}
	}
	connected := func(i int) bool {
		for stack := []task.Event{precedences[i].from}; len(stack) > 0; {
			e := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, j := range leaving[e] {
				if to := precedences[j].to; j != i && to == precedences[i].to {
					return true
				} else if j != i && visited[to] != i+1 {
					visited[to], stack = i+1, append(stack, to)
				}
			}
		}
		return false
	}
	for i, p := range precedences {
		if within(p) && p.ordering >= 0 && connected(i) {
			implied[i], leaving[p.from] = true, slices.DeleteFunc(leaving[p.from], func(j int) bool { return j == i })
		}
	}
}
