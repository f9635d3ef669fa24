package reassign

import "slices"

// Steps borrow from a gauge in the order of the sequence, so a schedule need only remember the loans that are out when
// the last one begins.

// A holding is such a loan.
type holding struct {
	end    int64
	amount float64
}

func (a *action) borrows() bool { return a.Numeric != nil && len(a.Numeric.Loans) > 0 }

// waitForLoans returns the first start from some time on at which enough is back, and no return is within an epsilon.
func (e *estimator) waitForLoans(a *action, start int64) int64 {
	for before := int64(-1); start != before; {
		before = start
		for _, loan := range a.Numeric.Loans {
			out := 0.0
			for _, h := range slices.Backward(e.held[loan.Gauge]) {
				out += h.amount
				if out > loan.Room || h.end < start+e.Epsilon {
					start = max(start, h.end+e.Epsilon)
					break
				}
			}
			e.work += int64(len(e.held[loan.Gauge]))
		}
	}
	return start
}

// borrow keeps the holdings sorted by their ends.
func (e *estimator) borrow(a *action, own span) {
	for _, loan := range a.Numeric.Loans {
		held := slices.DeleteFunc(e.held[loan.Gauge], func(h holding) bool { return h.end < own.start })
		place := len(held)
		for place > 0 && held[place-1].end > own.end {
			place--
		}
		e.held[loan.Gauge] = slices.Insert(held, place, holding{own.end, loan.Amount})
	}
}
