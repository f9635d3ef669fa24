package portfolio

import (
	"errors"
	"slices"

	"partialize/csp"
)

// probed reports whether the objective is one that a model can only hold to a ceiling, and this portfolio
// is not itself the search under one.
func (p *portfolio) probed() bool {
	switch {
	case len(p.ceilings) != p.objective:
		return false
	case p.changer != nil:
		return p.changer.Probed(p.objective)
	}
	return p.problem.Objectives()[p.objective].Traits().Probed
}

// probeCeilings is improve for a probed objective. Each probe asks a model of its own for any solution under
// a ceiling. Every other one asks for the least gain, which alone can end in a proof. Those between them
// bisect, but give up early. It ends at a probe for the least gain that so many conflicts do not decide.
// Where arguments are reassigned, that takes turns with the probes, so each has a limit, which grows.
func (p *portfolio) probeCeilings(b Budget, most int64) error {
	if p.bound == belowAnyCost {
		bound, _ := p.problem.Bound(p.objective)
		p.raise(bound)
	}
	patience := int64(ceilingConflicts)
	for bisect := false; !p.done() && !b.Spent(); bisect = !bisect {
		ceiling := p.cost() - 1
		conflicts := most
		if p.reassigns() {
			conflicts = min(most, patience)
		}
		if bisect {
			ceiling = p.bound + (ceiling-p.bound)/2
			conflicts = min(most, ceilingConflicts)
		}
		before := p.run.work.Load()
		decided, err := p.probe(b, ceiling, conflicts)
		if errors.Is(err, csp.ErrTooLarge) {
			return p.giveUpModel(b, err, most)
		}
		if err != nil || !decided && !bisect && conflicts == most {
			return err
		}
		if !decided && !bisect {
			patience *= 2
		}
		p.reassignFor(b, reassigningShare*(p.run.work.Load()-before)/int64(p.size), 0)
	}
	return nil
}

func (p *portfolio) probe(b Budget, ceiling, conflicts int64) (decided bool, err error) {
	inner := p.run.newPortfolio(p.problem, p.objective, append(slices.Clone(p.ceilings), ceiling), nil)
	inner.nested = true
	inner.size = p.size
	err = inner.improve(b, Unlimited, conflicts)
	switch {
	case err != nil:
		return false, err
	case inner.best != nil && inner.cost() > ceiling:
		return false, errors.New("internal error: a solution costs more than the ceiling of its model")
	case inner.best != nil:
		p.offer(inner.best)
		return true, p.orderProbed(b)
	case inner.closed && inner.doubts > 0:
		p.closed = ceiling == p.cost()-1
		if p.closed {
			p.doubts++
		}
		return false, nil
	case inner.closed:
		p.raise(ceiling + 1)
	}
	return inner.best != nil || inner.closed, nil
}

// orderProbed improves the order of the steps that a probe has chosen.
func (p *portfolio) orderProbed(b Budget) error {
	if p.changer == nil {
		return nil
	}
	_, _, _, err := (&orderer{portfolio: p}).turn(b, p.best)
	return err
}
