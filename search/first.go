package search

import (
	"errors"
	"fmt"
	"slices"

	"partialize/csp"
)

// firstSolution returns the value ordering's solution or, where the input's order misses a limit, any.
// The problem that it returns has a Greedy solution.
func (r *run) firstSolution(b budget, problem *csp.Problem) (*csp.Problem, *csp.Solution, error) {
	if problem.Greedy() == nil {
		var err error
		if problem, err = r.meetLimits(b, problem); err != nil {
			return nil, nil, err
		}
		return problem, problem.Greedy(), nil
	}
	var first *csp.Solution
	switch weights, _ := r.ValueOrdering.(Weights); {
	case r.ValueOrdering == nil || weights == earliestSupporter:
	case weights == latestSupporter:
		first = problem.GreedyLatest()
	default:
		first = r.firstLeaf(b, problem, r.ValueOrdering)
	}
	if first == nil {
		first = problem.Greedy()
	}
	return problem, first, nil
}

// meetLimits searches for another order than the input's, or proves that there is none.
func (r *run) meetLimits(b budget, problem *csp.Problem) (*csp.Problem, error) {
	all := make([]int, len(problem.Limits()))
	for i := range all {
		all[i] = i
	}
	wanted := int64(unlimited)
	if slices.Contains(problem.Objectives(), csp.Flexibility) {
		wanted = problem.Horizon() // which must grow if this solution is longer
	}
	solution, err := r.satisfy(b, problem.Keeping(all), wanted)
	if errors.Is(err, csp.ErrTooLarge) {
		return r.shortenToLimits(b, problem, err)
	}
	if err != nil {
		return nil, err
	}
	if solution == nil {
		return nil, r.findClash(b, problem, all)
	}
	return problem.Adopt(solution), nil
}

// satisfy returns a solution, nil if there is none, or an error if it cannot tell. It spends up to half
// of the budget on bringing the makespan down to what is wanted.
func (r *run) satisfy(b budget, problem *csp.Problem, wanted int64) (*csp.Solution, error) {
	if problem.Greedy() != nil {
		return problem.Greedy(), nil
	}
	if _, possible := problem.Bound(0); !possible {
		return nil, nil
	}
	var solutions []*csp.Solution
	for _, part := range r.partsOf(problem) {
		s := r.newStage(part, 0, nil, part.Greedy())
		switch err := s.improve(b, unlimited, unlimited); {
		case s.best == nil && s.closed:
			return nil, nil
		case err != nil:
			return nil, err
		case s.best == nil:
			return nil, ErrNoNetwork
		}
		if s.cost() > wanted {
			half, cancel := r.share(b, 0.5)
			err := s.improve(half, wanted, unlimited)
			if cancel(); err != nil && !errors.Is(err, csp.ErrTooLarge) {
				return nil, err
			}
		}
		solutions = append(solutions, s.best)
	}
	return problem.Join(solutions), nil
}

// shortenToLimits is for a plan that is too large to search whole: shorten it without the limits, and
// see whether that meets them.
func (r *run) shortenToLimits(b budget, problem *csp.Problem, cause error) (*csp.Problem, error) {
	if free := problem.Keeping(nil); free.Greedy() != nil {
		half, cancel := r.share(b, 0.8)
		defer cancel()
		shortened, _, err := r.optimise(half, free, free.Greedy())
		if err != nil {
			return nil, err
		}
		if adopted := problem.Adopt(shortened); adopted != nil {
			return adopted, nil
		}
	}
	return nil, fmt.Errorf("%w: %w", ErrNoNetwork, cause)
}

// findClash drops each limit without which the rest still cannot be met.
func (r *run) findClash(b budget, problem *csp.Problem, clash []int) error {
	failure := &InfeasibleError{Minimal: true}
	for i := len(clash) - 1; i >= 0; i-- {
		others := slices.Delete(slices.Clone(clash), i, i+1)
		if solution, err := r.satisfy(b, problem.Keeping(others), unlimited); err != nil {
			failure.Minimal = false
		} else if solution == nil {
			clash = others
		}
	}
	for _, i := range clash {
		failure.Clash = append(failure.Clash, problem.Limits()[i])
	}
	return failure
}
