package portfolio

import (
	"errors"

	"partialize/csp"
)

// The ways in which Satisfy can end without a solution, besides csp.ErrTooLarge.
var (
	ErrInfeasible = errors.New("there is no solution")
	ErrUndecided  = errors.New("the search was cut short")
)

// Satisfy returns any solution. If the input's order gives none, it spends a part of the budget on
// bringing the first objective's cost down to what is wanted, which may be Unlimited.
func (r *Run) Satisfy(b Budget, problem *csp.Problem, wanted int64) (*csp.Solution, error) {
	if problem.Greedy() != nil {
		return problem.Greedy(), nil
	}
	solution, err := r.satisfyParts(b, problem, wanted)
	if c := changerOf(problem); c != nil && err != nil {
		return r.satisfyUnchanged(b, c, err)
	}
	return solution, err
}

// satisfyUnchanged tries the input's own steps, where the search over all selections has failed.
func (r *Run) satisfyUnchanged(b Budget, c changer, failure error) (*csp.Solution, error) {
	refuted := errors.Is(failure, ErrInfeasible)
	own := c.Unchanged()
	if own == nil || refuted && !c.Pinned() {
		return nil, failure
	}
	solution, err := r.Satisfy(b, own.Parts()[0], Unlimited)
	switch {
	case err == nil:
		return own.Lift(solution)
	case refuted:
		return nil, err
	}
	return nil, failure
}

func (r *Run) satisfyParts(b Budget, problem *csp.Problem, wanted int64) (*csp.Solution, error) {
	_, possible := problem.Bound(0)
	if !possible {
		return nil, ErrInfeasible
	}
	d := r.split(problem)
	for i, part := range d.parts {
		solution, err := r.satisfyPart(b, part, wanted)
		if err != nil {
			return nil, err
		}
		d.solutions[i] = solution
	}
	return d.lift(d.solutions)
}

func (r *Run) satisfyPart(b Budget, part *csp.Problem, wanted int64) (*csp.Solution, error) {
	p := r.newPortfolio(part, 0, nil, part.Greedy())
	err := p.improve(b, Unlimited, Unlimited)
	switch {
	case p.best == nil && p.closed && p.doubts == 0:
		return nil, ErrInfeasible
	case err != nil:
		return nil, err
	case p.best == nil:
		return nil, ErrUndecided
	case p.cost() <= wanted:
		return p.best, nil
	}
	share, release := b.Share(horizonShare)
	defer release()
	err = p.improve(share, wanted, Unlimited)
	return p.best, err
}

// AllConstraints returns the argument for which csp.Problem.Relax changes only the objective.
func AllConstraints(problem *csp.Problem) []int {
	all := make([]int, len(problem.Constraints()))
	for i := range all {
		all[i] = i
	}
	return all
}
