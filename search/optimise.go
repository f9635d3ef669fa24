package search

import (
	"slices"
	"time"

	"partialize/csp"
)

func (r *run) partsOf(problem *csp.Problem) []*csp.Problem {
	if !r.uses("parts") {
		return []*csp.Problem{problem}
	}
	return problem.Parts()
}

// optimise takes the objectives in turn, each under the costs reached for those before it. It returns
// the best solution and a bound for each objective.
func (r *run) optimise(b budget, problem *csp.Problem, first *csp.Solution) (*csp.Solution, []int64, error) {
	objectives := problem.Objectives()
	best := better(len(objectives), problem.Greedy(), first)
	bounds := make([]int64, len(objectives))
	var parts []*csp.Problem
	var solutions []*csp.Solution
	proved := true // all objectives so far
	for k := range objectives {
		bounds[k], _ = problem.Bound(k)
		r.report(problem, k, best.Cost(k), bounds[k])
		if best.Cost(k) == bounds[k] || r.spent(b) {
			proved = proved && best.Cost(k) == bounds[k]
			continue
		}
		if parts == nil {
			parts, solutions = r.split(problem, best)
		}
		team := r.newTeam(problem, k, parts, solutions, bounds[k])
		portion, cancel := b, func() {}
		if k+1 < len(objectives) {
			portion, cancel = r.share(b, 2.0/3)
		}
		err := team.improve(portion)
		if cancel(); err != nil {
			return nil, nil, err
		}
		improved := make([]*csp.Solution, len(parts))
		for i, s := range team.stages {
			improved[i] = s.best
		}
		if joined := problem.Join(improved); better(len(objectives), joined, best) == joined {
			best, solutions = joined, improved
		}
		// Parts keep their own shares of an earlier cost. Unless that is optimal, other shares might do better.
		if proved || len(parts) == 1 {
			bounds[k] = team.bound()
		}
		proved = proved && best.Cost(k) == bounds[k]
	}
	return best, bounds, nil
}

// split returns the independent parts with their greedy solutions, unless a better solution than those
// is known for the whole.
func (r *run) split(problem *csp.Problem, best *csp.Solution) (parts []*csp.Problem, solutions []*csp.Solution) {
	if best == problem.Greedy() {
		parts = r.partsOf(problem)
		for _, part := range parts {
			solutions = append(solutions, part.Greedy())
		}
		if !slices.Contains(solutions, nil) {
			return parts, solutions
		}
	}
	return []*csp.Problem{problem}, []*csp.Solution{best}
}

// better compares two solutions objective by objective, and prefers the first.
func better(objectives int, a, b *csp.Solution) *csp.Solution {
	for k := 0; k < objectives && a != b; k++ {
		if a.Cost(k) != b.Cost(k) {
			if a.Cost(k) < b.Cost(k) {
				return a
			}
			return b
		}
	}
	return a
}

func (r *run) report(problem *csp.Problem, objective int, cost, bound int64) {
	if r.Progress != nil {
		r.Progress(Progress{
			Objective: string(problem.Objectives()[objective]), Best: problem.Value(objective, cost),
			Bound: problem.Value(objective, bound), Elapsed: time.Since(r.started),
		})
	}
}
