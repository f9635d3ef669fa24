package engine

import (
	"math/rand/v2"

	"partialize/csp/model"
	"partialize/stn"
)

// branching picks the Boolean that took part in the most recent conflicts, and gives it the value that
// it has in the best solution. Times are never branched on: the STN settles them.
type branching struct {
	activity  []float64 // by variable
	increment float64
	heap      []int32
	heapIndex []int32 // by variable, or -1
	phase     []bool
	guided    bool // the phases are a solution's; otherwise each is the variable's last value
}

func (e *Engine) initBranching() {
	e.increment = 1
	rng := rand.New(rand.NewPCG(e.settings.Seed, 0))
	for v, variable := range e.model.Variables {
		if variable.Kind != model.Auxiliary {
			e.activity[v] = 1e-9
			if e.settings.Diverse {
				e.activity[v] *= 1 + rng.Float64()
			}
		}
		e.enqueue(int32(v))
	}
}

// Guide sets the values to try first. If they are a solution's, the search keeps returning to them.
func (e *Engine) Guide(values []bool, solution bool) {
	e.backtrack(0)
	copy(e.phase, values)
	e.guided = solution
}

func (e *Engine) unassigned(l model.Literal) {
	v := int32(l.Variable())
	if !e.guided {
		e.phase[v] = !l.Negated()
	}
	if e.heapIndex[v] < 0 {
		e.enqueue(v)
	}
}

func (e *Engine) bump(side stn.Side) {
	if side < e.firstGuard {
		return
	}
	v := (side - e.firstGuard) / 2
	e.activity[v] += e.increment
	if e.heapIndex[v] >= 0 {
		e.siftUp(e.heapIndex[v])
	}
}

func (e *Engine) decay() {
	const fading, ceiling = 0.95, 1e100
	if e.increment /= fading; e.increment > ceiling {
		for v := range e.activity {
			e.activity[v] /= ceiling
		}
		e.increment /= ceiling
	}
}

// nextDecision returns false if every variable has a value.
func (e *Engine) nextDecision() (model.Literal, bool) {
	for len(e.heap) > 0 {
		v := e.dequeue()
		if l := model.Positive(int(v)); e.Open(l) {
			if !e.phase[v] {
				l = l.Not()
			}
			return l, true
		}
	}
	return model.True, false
}

func (e *Engine) enqueue(v int32) {
	e.heap = append(e.heap, v)
	e.siftUp(int32(len(e.heap) - 1))
}

func (e *Engine) siftUp(i int32) {
	v := e.heap[i]
	for i > 0 && e.activity[e.heap[(i-1)/2]] < e.activity[v] {
		e.heap[i] = e.heap[(i-1)/2]
		e.heapIndex[e.heap[i]], i = i, (i-1)/2
	}
	e.heap[i], e.heapIndex[v] = v, i
}

func (e *Engine) dequeue() int32 {
	top, size := e.heap[0], int32(len(e.heap)-1)
	v, i := e.heap[size], int32(0)
	for child := int32(1); child < size; child = 2*i + 1 {
		if child+1 < size && e.activity[e.heap[child+1]] > e.activity[e.heap[child]] {
			child++
		}
		if e.activity[e.heap[child]] <= e.activity[v] {
			break
		}
		e.heap[i] = e.heap[child]
		e.heapIndex[e.heap[i]], i = i, child
	}
	e.heap[i], e.heapIndex[v] = v, i
	e.heap, e.heapIndex[top] = e.heap[:size], -1
	return top
}
