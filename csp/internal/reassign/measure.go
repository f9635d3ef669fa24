package reassign

import (
	"math"

	"partialize/pddl"
)

// A Measure is what the search estimates of a sequence. Less is better.
type Measure uint8

// The measures. Each is that of the sequence's greedy de-ordering, or near it. Those from Makespan on need a schedule.
const (
	Length        Measure = iota + 1
	Chains                // of orderings, where events that interfere are ordered
	ProtectChains         // likewise, where only threats are
	Makespan
	GoalTimes // their sum
	Rigidity  // the mean, over the steps, of the longest path through each
	Price
)

// An Aim is what a search is after.
type Aim struct {
	Measure  Measure
	PerTime  float64 // the price of a unit of makespan
	Epsilon  int64
	Deadline int64 // for the last event
}

// estimate returns the measure, and a finer one to steer by. Both are infinite if the sequence is too late.
func (e *estimator) estimate(s sequence) (cost, fine float64) {
	e.work += workToEstimate * int64(len(s))
	var last int64
	if e.schedules {
		last = e.scheduleAll(s)
	}
	if last >= never || last > e.Deadline {
		return math.Inf(1), math.Inf(1)
	}
	switch e.Measure {
	case Length:
		cost = float64(s.kept())
	case Chains:
		cost = float64(e.inBlocks(s, e.chains))
	case ProtectChains:
		e.findLinks(s)
		cost = float64(e.inBlocks(s, e.protectingChains))
	case Makespan:
		return float64(last), float64(last) + e.lateness(last)
	case GoalTimes:
		for _, u := range e.goal.Uses {
			cost += float64(e.clocks[u.Fact].readable)
		}
	case Rigidity:
		cost = e.rigidity(s)
	case Price:
		perTick := e.PerTime / float64(pddl.Unit)
		cost = s.price() + perTick*float64(last)
		return cost, cost + perTick*e.lateness(last)
	}
	return cost, cost
}

func (s sequence) kept() (count int) {
	for _, e := range s {
		if e.action != dropped {
			count++
		}
	}
	return count
}

func (s sequence) price() (total float64) {
	for _, e := range s {
		total += e.action.Price
	}
	return total
}

// lateness is less for a schedule whose steps end early.
func (e *estimator) lateness(last int64) float64 {
	squares := 0.0
	for _, span := range e.spans {
		squares += float64(span.end) * float64(span.end)
	}
	return endWeight * squares / (float64(max(1, last)) * float64(len(e.spans)))
}

// rigidity schedules the sequence again, backwards from its end.
func (e *estimator) rigidity(s sequence) float64 {
	e.clearSchedule()
	total := 0.0
	for place := len(s) - 1; place >= 0; place-- {
		a := s[place].action
		own := e.spans[place]
		tail := e.earliest(a, own.end-own.start, backwards)
		e.occupy(a, span{tail, tail + own.end - own.start}, backwards)
		total += float64(own.end + tail)
	}
	e.work += workToEstimate * int64(len(s))
	return total / float64(max(1, s.kept()))
}

// worthOfStep is by how much one step may change the measure of a sequence.
func (e *estimator) worthOfStep(s sequence) float64 {
	steps := float64(len(s))
	var time, price float64
	for _, entry := range s {
		time += durationShare * float64(entry.action.Duration+e.Epsilon) / steps
		price += priceShare * math.Abs(entry.action.Price) / steps
	}
	switch e.Measure {
	case Length:
		return 1
	case Chains, ProtectChains:
		pairs, _ := e.estimate(s)
		return max(1, 2*pairs/steps)
	case GoalTimes:
		return time * math.Sqrt(float64(len(e.goal.Uses)))
	case Price:
		return price + time*e.PerTime/float64(pddl.Unit)
	default:
		return time
	}
}
