package search

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"partialize/csp"
)

// A team is the stages of all independent parts for one objective.
type team struct {
	run    *run
	stages []*stage
	worst  bool  // the cost of the whole is the greatest of the parts', not their sum
	floor  int64 // a bound on the whole
}

func countsWorst(objective csp.Objective) bool {
	return objective == csp.Makespan || objective == csp.SlackMin
}

func (r *run) newTeam(problem *csp.Problem, objective int, parts []*csp.Problem, solutions []*csp.Solution, floor int64) *team {
	objectives := problem.Objectives()
	t := &team{run: r, worst: countsWorst(objectives[objective]), floor: floor}
	greatest := slices.Repeat([]int64{math.MinInt64}, objective)
	for _, s := range solutions {
		for k := range greatest {
			greatest[k] = max(greatest[k], s.Cost(k))
		}
	}
	for i, part := range parts {
		limits := slices.Clone(greatest)
		for k := range limits {
			if !countsWorst(objectives[k]) {
				limits[k] = solutions[i].Cost(k)
			}
		}
		s := r.newStage(part, objective, limits, solutions[i])
		if r.Progress != nil {
			s.changed = func() { r.report(problem, objective, t.cost(), t.bound()) }
		}
		if len(parts) == 1 {
			s.bound = floor
		} else if !t.worst {
			s.bound, _ = part.Bound(objective)
		}
		t.stages = append(t.stages, s)
	}
	return t
}

func (t *team) total(of func(*stage) int64) int64 {
	total := of(t.stages[0])
	for _, s := range t.stages[1:] {
		if t.worst {
			total = max(total, of(s))
		} else {
			total += of(s)
		}
	}
	return total
}

func (t *team) cost() int64  { return t.total((*stage).cost) }
func (t *team) bound() int64 { return max(t.floor, t.total(func(s *stage) int64 { return s.bound })) }

func (t *team) improve(b budget) error {
	if t.worst {
		return t.improveWorst(b)
	}
	for conflicts := int64(1000); !t.run.spent(b); conflicts += conflicts / 2 {
		open := slices.DeleteFunc(slices.Clone(t.stages), func(s *stage) bool { return s.closed })
		if len(open) == 0 {
			break
		}
		for _, s := range open {
			if err := s.improve(b, math.MinInt64, conflicts); err != nil && !errors.Is(err, csp.ErrTooLarge) {
				return err
			}
		}
	}
	return nil
}

// improveWorst works on the part that decides the cost, until another does.
func (t *team) improveWorst(b budget) error {
	for !t.run.spent(b) && t.cost() > t.bound() {
		worst := slices.MaxFunc(t.stages, func(a, b *stage) int { return cmp.Compare(a.cost(), b.cost()) })
		if worst.closed {
			break
		}
		target := t.bound()
		for _, s := range t.stages {
			if s != worst {
				target = max(target, s.cost()-1)
			}
		}
		if err := worst.improve(b, target, unlimited); err != nil && !errors.Is(err, csp.ErrTooLarge) {
			return err
		}
	}
	return nil
}
