package network

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"partialize/pddl"
	"partialize/stn"
)

// check finds the first thing in a decoded network that does not fit the rest.
func (n *Network) check(at places) *fault {
	for _, check := range []func(places) *fault{n.checkHeader, n.checkSteps, n.checkPoints, n.checkDurations, n.checkSchedule} {
		if fault := check(at); fault != nil {
			return fault
		}
	}
	return nil
}

func (n *Network) checkHeader(at places) *fault {
	switch {
	case n.Status != Optimal && n.Status != Feasible:
		return faultAt(at.field("status"), "status: expected %q or %q, found %.40q", Optimal, Feasible, n.Status)
	case n.Epsilon <= 0:
		return faultAt(at.field("epsilon"), "epsilon must be positive")
	case n.InputMakespan < 0:
		return faultAt(at.field("input_makespan"), "input_makespan is negative")
	case n.Horizon < 0:
		return faultAt(at.field("horizon"), "horizon is negative")
	}
	return nil
}

func (n *Network) checkSteps(at places) *fault {
	for i, step := range n.Steps {
		words := strings.Fields(strings.Trim(step.Action, "()"))
		switch place := at.item("steps", i); {
		case step.ID != i+1:
			return faultAt(place, "expected step %d, found id %d: ids count from 1", i+1, step.ID)
		case len(words) == 0 || !strings.HasPrefix(step.Action, "(") || strings.IndexByte(step.Action, ')') != len(step.Action)-1:
			return faultAt(place, "step %d: expected an action such as (load parcel van), found %.40q", step.ID, step.Action)
		case len(step.Parameters) > 0 && len(step.Parameters) != len(words)-1:
			return faultAt(place, "step %d has %d parameters for %d arguments", step.ID, len(step.Parameters), len(words)-1)
		case step.InputStart < 0 || (step.Duration != nil && *step.Duration < 0):
			return faultAt(place, "step %d has a negative time", step.ID)
		case step.LatestStart < step.EarliestStart:
			return faultAt(place, "step %d: latest_start %s is before earliest_start %s", step.ID, step.LatestStart, step.EarliestStart)
		}
	}
	return nil
}

func (n *Network) checkPoints(at places) *fault {
	var first *fault
	require := func(list string, i int, points ...Point) {
		for _, p := range points {
			switch {
			case first != nil || n.has(p):
			case p.Step >= 1 && p.Step <= len(n.Steps):
				first = faultAt(at.item(list, i), "there is no %s: step %d is instantaneous", p, p.Step)
			default:
				first = faultAt(at.item(list, i), "there is no step %d: the network has %d", p.Step, len(n.Steps))
			}
		}
	}
	for i, c := range n.Constraints {
		if require("constraints", i, c.From, c.To); first == nil && c.From == c.To {
			return faultAt(at.item("constraints", i), "a constraint joins %s to itself", c.From)
		}
	}
	for i, link := range n.Links {
		require("links", i, link.From, link.To)
	}
	for i, goal := range n.Goals {
		require("goals", i, goal.Supporters...)
	}
	for i, pair := range n.DirectPairs {
		if pair[0] == 0 || pair[1] == 0 {
			return faultAt(at.item("direct_pairs", i), "there is no step 0: ids count from 1")
		}
		require("direct_pairs", i, Point{Step: pair[0]}, Point{Step: pair[1]})
	}
	return first
}

func (n *Network) checkDurations(at places) *fault {
	tied := make([]bool, 1+len(n.Steps))
	for _, c := range n.Constraints {
		if c.From.Step == c.To.Step && c.To.End && c.Min != nil && *c.Min >= 0 {
			tied[c.To.Step] = true
		}
	}
	for i, step := range n.Steps {
		if step.Duration != nil && !tied[step.ID] {
			return faultAt(at.item("steps", i), "step %d has a duration, but no constraint from its start to its end with a min of 0 or more", step.ID)
		}
	}
	return nil
}

func (n *Network) checkSchedule(at places) *fault {
	points, constraints := n.STN()
	windows, err := stn.Windows(len(points), constraints)
	if inconsistent, ok := errors.AsType[*stn.InconsistentError](err); ok {
		return n.contradiction(inconsistent.Cycle, at)
	}
	if err != nil {
		return faultAt(at.field("constraints"), "%v", err)
	}
	var last pddl.Time
	for i, p := range points {
		earliest := pddl.Time(windows[i].Earliest)
		last = max(last, earliest)
		if p != Origin && !p.End && n.Steps[p.Step-1].EarliestStart != earliest {
			return faultAt(at.item("steps", p.Step-1), "step %d has earliest_start %s, but the constraints give %s",
				p.Step, n.Steps[p.Step-1].EarliestStart, earliest)
		}
	}
	if n.Sequential && (len(n.Steps) > 0 || n.Makespan > 0) {
		last += pddl.Unit
	}
	if n.Makespan != last {
		return faultAt(at.field("makespan"), "the makespan is given as %s, but the constraints give %s", n.Makespan, last)
	}
	return nil
}

// contradiction blames the last constraint of the cycle in the file, where one that was added would be.
func (n *Network) contradiction(cycle []stn.Bound, at places) *fault {
	const listed = 6
	var parts []string
	for _, bound := range cycle[:min(len(cycle), listed)] {
		if c := n.Constraints[bound.Constraint]; bound.Upper {
			parts = append(parts, fmt.Sprintf("%s - %s <= %s", c.To, c.From, c.Max))
		} else {
			parts = append(parts, fmt.Sprintf("%s - %s >= %s", c.To, c.From, c.Min))
		}
	}
	if len(cycle) > listed {
		parts = append(parts, fmt.Sprintf("and %d more", len(cycle)-listed))
	}
	last := slices.MaxFunc(cycle, func(a, b stn.Bound) int { return a.Constraint - b.Constraint })
	return faultAt(at.item("constraints", last.Constraint), "no schedule meets these constraints: %s", strings.Join(parts, ", "))
}
