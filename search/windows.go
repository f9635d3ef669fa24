package search

import (
	"errors"
	"math/rand/v2"

	"partialize/csp"
)

const (
	largePlan       = 600 // steps
	firstWindow     = 60  // events
	largestWindow   = 600
	windowConflicts = 300
)

// improveWindows re-orders one stretch of the best solution after another. Only pairs of events within a
// window get variables, so the work for each is near-linear in the plan. Windows grow when a whole pass
// gains nothing. It ends there, or if thorough is set, when that happens at the largest size.
func (s *stage) improveWindows(b budget, thorough bool) error {
	return s.together(func(worker int) error {
		rng := rand.New(rand.NewPCG(s.run.Seed, uint64(worker)))
		position := float64(worker) / float64(s.crew)
		size, idle := firstWindow, 0.0
		for size <= largestWindow && !s.run.spent(b) {
			best, _ := s.state()
			window := best.Window(position, size)
			if window == nil {
				return nil
			}
			improved, err := s.improveWindow(b, window)
			if err != nil {
				return err
			}
			stride := float64(size) / float64(2*s.problem.Steps()) * (0.4 + 0.4*rng.Float64())
			if position += stride; position > 1+stride {
				position = 0
			}
			if idle += stride; improved {
				idle = 0
			} else if idle > 1 {
				if !thorough {
					return nil
				}
				size, idle = size*3/2, 0
			}
		}
		return nil
	})
}

func (s *stage) improveWindow(b budget, window *csp.Problem) (bool, error) {
	if window.Greedy() == nil {
		return false, nil
	}
	inner := s.run.newStage(window, 0, nil, window.Greedy())
	inner.crew, inner.inWindow = 1, true
	if err := inner.improve(b, 0, windowConflicts); err != nil && !errors.Is(err, csp.ErrTooLarge) {
		return false, err
	}
	if inner.best == window.Greedy() {
		return false, nil
	}
	spliced := inner.best.Splice()
	if spliced == nil {
		return false, nil
	}
	s.offer(spliced)
	best, _ := s.state()
	return best == spliced, nil
}
