// Package order turns an order of events into an order-constrained plan, and measures such plans.
//
// Every network that leaves the solver is made by Sweep, from the input's order or from a solution's.
// Sweep finds and protects a support for each condition by itself, and fails where there is none, so
// the validity of a network never rests on the search or on its encoding.
package order

import "partialize/csp/internal/task"

// A Plan is an order-constrained plan with its earliest schedule.
type Plan struct {
	Orderings []task.Ordering // implied ones may be among them; one from Finish ends the plan before a timed literal
	Links     []Link
	Disjuncts []*task.Need   // the protected part of each disjunction
	Achievers [][]task.Event // by goal: it is achieved when all of these have happened

	Earliest []int64 // by event
	Last     int64   // the earliest end of the plan, tails included
}

// A Link is a causal link.
type Link struct {
	Supporter task.Event
	Need      *task.Need
}

// Achieved returns the time at which a schedule achieves a goal.
func (p *Plan) Achieved(goal int, times []int64) (time int64) {
	for _, e := range p.Achievers[goal] {
		time = max(time, times[e])
	}
	return time
}
