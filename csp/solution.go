package csp

import (
	"sync"

	"partialize/csp/internal/order"
	"partialize/csp/internal/task"
)

// A Solution is a valid order-constrained plan for a Problem. It never changes.
type Solution struct {
	problem *Problem
	plan    *order.Plan

	costs    func() []int64
	timeline func() *order.Timeline
}

func (p *Problem) solution(plan *order.Plan) *Solution {
	if plan == nil {
		return nil
	}
	costs := func() (costs []int64) {
		for _, o := range p.objectives {
			costs = append(costs, plan.Cost(p.task, o, p.horizon))
		}
		return costs
	}
	timeline := func() *order.Timeline { return order.NewTimeline(p.task, plan) }
	return &Solution{p, plan, sync.OnceValue(costs), sync.OnceValue(timeline)}
}

// Cost returns an objective's value as a whole number to minimise, on the scale of the model's costs.
func (s *Solution) Cost(objective int) int64 { return s.costs()[objective] }

// Value returns an objective's value in the plan's own units.
func (s *Solution) Value(objective int) float64 { return s.problem.Value(objective, s.Cost(objective)) }

// Parts splits the problem into sets of steps that no ordering can connect. The cost of the whole is
// the greatest of the parts' for makespan and slack-min, and otherwise their sum. A problem that does
// not split is its own only part.
func (p *Problem) Parts() []*Problem {
	var parts []*Problem
	if !p.uses(task.SlackMax) { // which part has the best goal is a choice that they share
		for _, slice := range p.task.Parts(p.uses(task.SlackMin)) {
			part := p.derive(slice.Task)
			part.slice = slice
			parts = append(parts, part)
		}
	}
	if parts == nil {
		return []*Problem{p}
	}
	return parts
}

// Join returns the solution made of one for each of the Parts.
func (p *Problem) Join(parts []*Solution) *Solution {
	if len(parts) == 1 {
		return parts[0]
	}
	slices, plans := make([]*task.Slice, len(parts)), make([]*order.Plan, len(parts))
	for i, part := range parts {
		slices[i], plans[i] = part.problem.slice, part.plan
	}
	return p.solution(order.Join(p.task, slices, plans))
}

// ListSchedule hands out the plan's locks and renewable resources anew, to the waiting step with the
// most work after it, and keeps all other orderings. Noise, if not nil, scales each step's priority.
// It returns nil if that gives no valid plan, or if there is nothing to hand out.
func (s *Solution) ListSchedule(noise func() float64) *Solution {
	p := s.problem
	if p.task.Deorder {
		return nil
	}
	return p.solution(order.ListSchedule(p.task, s.plan, noise))
}

// Window returns the problem of re-ordering some events of the solution's earliest schedule for the
// least makespan, while the others keep their order. Position runs from 0, the plan's start, to 1.
// It returns nil for a de-ordering, whose order is not free.
func (s *Solution) Window(position float64, events int) *Problem {
	p := s.problem
	if p.task.Deorder || p.Steps() == 0 || events < 1 {
		return nil
	}
	window := s.timeline().Window(max(0, min(1, position)), events)
	inner := p.derive(window.Task)
	inner.objectives, inner.options.Objectives = []task.Objective{task.Makespan}, []Objective{Makespan}
	inner.window, inner.whole = window, p
	return inner
}

// Splice turns a solution of a Window into one of the problem that it was cut from. It returns nil
// if the new order does not work in the whole plan.
func (s *Solution) Splice() *Solution {
	if s.problem.window == nil {
		return nil
	}
	plan, _ := s.problem.window.Splice(s.plan)
	return s.problem.whole.solution(plan)
}
