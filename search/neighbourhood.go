package search

import (
	"cmp"
	"slices"

	"partialize/csp/model"
	"partialize/search/internal/engine"
	"partialize/stn"
)

// neighbourhoods is large-neighbourhood search: keep the best solution's orderings except those of a
// few steps, and search the rest briefly. Each kind of neighbourhood grows while it is refuted within
// its conflicts, and shrinks while it is not.
type neighbourhoods struct {
	shares      [neighbourhoodKinds]float64 // of the steps to free
	starts      []int32                     // by step: its point
	free        []bool                      // by step id
	assumptions []stn.Literal
}

const (
	inTime   = iota // steps that are close in time
	atRandom        // any steps
	related         // steps that share variables
	neighbourhoodKinds
)

func (w *worker) searchNeighbourhood() (bool, error) {
	if w.guide == nil {
		return false, nil
	}
	n, m := &w.neighbourhoods, w.stage.encoding.Model
	if n.starts == nil {
		n.init(m, w.stage.problem.Steps())
	}
	kind := w.rng.IntN(neighbourhoodKinds+1) % neighbourhoodKinds // the first kind gains most often
	w.freeSteps(kind, max(2, int(n.shares[kind]*float64(len(n.starts)))))
	n.assumptions = append(n.assumptions[:0], stn.Always)
	for v, variable := range m.Variables {
		if variable.Kind != model.Interference && variable.Kind != model.Resource || n.free[variable.From] || n.free[variable.To] {
			continue
		}
		l := model.Positive(v)
		if !w.values[v] {
			l = l.Not()
		}
		n.assumptions = append(n.assumptions, w.engine.Assumption(l))
	}
	const conflicts = 50
	outcome := w.engine.Search(w.request(conflicts, n.assumptions...))
	switch outcome {
	case engine.Blocked:
		n.shares[kind] = min(0.9, n.shares[kind]*1.05)
	case engine.Unknown:
		n.shares[kind] = max(0.01, n.shares[kind]/1.1)
	case engine.Solved, engine.Refuted:
	}
	return w.harvest(outcome)
}

func (n *neighbourhoods) init(m *model.Model, steps int) {
	n.starts, n.free = m.Starts, make([]bool, steps+1)
	for kind := range n.shares {
		n.shares[kind] = 0.15
	}
}

func (w *worker) freeSteps(kind, count int) {
	n := &w.neighbourhoods
	clear(n.free)
	steps := w.rng.Perm(len(n.starts))
	count = min(count, len(steps))
	switch kind {
	case inTime:
		slices.SortFunc(steps, func(a, b int) int { return cmp.Compare(w.times[n.starts[a]], w.times[n.starts[b]]) })
		steps = steps[max(0, min(len(steps)-count, w.rng.IntN(len(steps)+count)-count)):]
	case related:
		w.freeRelated(count)
		return
	}
	for _, step := range steps[:count] {
		n.free[step+1] = true
	}
}

// freeRelated frees the steps that share a variable with one step, then with another, and so on.
func (w *worker) freeRelated(count int) {
	n, variables := &w.neighbourhoods, w.stage.encoding.Model.Variables
	for tries := 0; count > 0 && tries < len(n.starts); tries++ {
		centre, offset := variables[w.rng.IntN(len(variables))].From, w.rng.IntN(len(variables))
		for i := 0; i < len(variables) && count > 0; i++ {
			v := variables[(i+offset)%len(variables)]
			if v.Kind == model.Auxiliary || (v.From != centre && v.To != centre) {
				continue
			}
			for _, step := range [2]int32{v.From, v.To} {
				if step > 0 && !n.free[step] {
					n.free[step] = true
					count--
				}
			}
		}
	}
}
