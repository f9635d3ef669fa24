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
	for i, p := range precedences {
		if g.component[p.to] != component || p.ordering < 0 {
			continue
		}
		implied[i] = true
		reached := []task.Event{p.from}
		for next := 0; next < len(reached); next++ {
			for j, q := range precedences {
				if !implied[j] && q.from == reached[next] && g.component[q.to] == component && !slices.Contains(reached, q.to) {
					reached = append(reached, q.to)
				}
			}
		}
		implied[i] = slices.Contains(reached, p.to)
	}
}
