package search

import (
	"slices"
	"sync"

	"partialize/stn"
)

// An exchange passes the best nogoods of each worker to the others, so that they do not refute the
// same things twice.
type exchange struct {
	mutex sync.Mutex
	boxes [][]nogood // by worker
}

type nogood struct {
	literals []stn.Literal
	glue     int
}

func (x *exchange) post(sender int, literals []stn.Literal, glue int) {
	const greatestGlue, longest, fullBox = 4, 30, 10_000
	if glue > greatestGlue || len(literals) > longest {
		return
	}
	n := nogood{slices.Clone(literals), glue}
	x.mutex.Lock()
	defer x.mutex.Unlock()
	for worker, box := range x.boxes {
		if worker != sender && len(box) < fullBox {
			x.boxes[worker] = append(box, n)
		}
	}
}

func (x *exchange) collect(worker int) (nogoods []nogood) {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	nogoods, x.boxes[worker] = x.boxes[worker], nil
	return nogoods
}
