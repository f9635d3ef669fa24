package search

import (
	"errors"
	"math/rand/v2"

	"partialize/csp"
)

const (
	largePlan       = 600 // steps
	smallestWindow  = 40  // events
	largestWindow   = 2000
	windowConflicts = 200
)

// improveWindows re-orders one stretch of the best solution after another. Only pairs of events within a
// window get variables, so the work for each is near-linear in the plan. Windows grow while they are
// solved with ease. It ends after so many passes over the plan have gained nothing.
func (s *stage) improveWindows(b budget, passes float64) error {
	return s.together(func(worker int) error {
		rng := rand.New(rand.NewPCG(s.run.Seed, uint64(worker)))
		position, size := float64(worker)/float64(s.crew), float64(smallestWindow)
		for idle := 0.0; idle < passes && !s.run.spent(b); {
			before, _ := s.state()
			window := before.Window(position, int(size))
			if window == nil {
				return nil
			}
			easy, err := s.improveWindow(b, window)
			if err != nil {
				return err
			}
			stride := size / float64(2*s.problem.Steps()) * (0.4 + 0.4*rng.Float64())
			if position += stride; position > 1+stride {
				position = 0
			}
			if after, _ := s.state(); after != before {
				idle = 0
			} else if idle += stride; easy {
				size = min(largestWindow, size*1.3)
			}
			if !easy {
				size = max(smallestWindow, size/1.3)
			}
		}
		return nil
	})
}

// improveWindow reports whether the window was solved to the end.
func (s *stage) improveWindow(b budget, window *csp.Problem) (easy bool, err error) {
	if window.Greedy() == nil {
		return false, nil
	}
	inner := s.run.newStage(window, 0, nil, window.Greedy())
	inner.crew, inner.inWindow = 1, true
	if err := inner.improve(b, 0, windowConflicts); errors.Is(err, csp.ErrTooLarge) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	if inner.best != window.Greedy() {
		if spliced := inner.best.Splice(); spliced != nil {
			s.offer(spliced)
		}
	}
	return inner.closed, nil
}
