package search

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"partialize/csp"
	"partialize/csp/model"
)

const unlimited = math.MaxInt64 / 2

// A stage optimises one objective for one independent part. Its workers share the best solution, the
// bound and short nogoods, and keep what they have learned between calls of improve.
type stage struct {
	run       *run
	problem   *csp.Problem
	objective int
	limits    []int64 // on the objectives before it
	changed   func()  // called under the lock
	crew      int     // the number of workers
	inWindow  bool

	encoding *csp.Encoding
	workers  []*worker
	exchange exchange

	mutex  sync.Mutex
	best   *csp.Solution
	bound  int64
	closed bool // nothing more can be done: best is optimal, there is no solution, or no way to search
	target int64
	finish context.CancelFunc // stops the workers
}

func (r *run) newStage(problem *csp.Problem, objective int, limits []int64, best *csp.Solution) *stage {
	return &stage{run: r, problem: problem, objective: objective, limits: limits, best: best, bound: math.MinInt64, crew: r.Workers, finish: func() {}}
}

func (s *stage) cost() int64 { return s.best.Cost(s.objective) }

func (s *stage) done() bool { return s.closed || (s.best != nil && s.cost() <= s.target) }

// state returns the best solution and the bound.
func (s *stage) state() (*csp.Solution, int64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.best, s.bound
}

func (s *stage) update(change func() bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !change() {
		return
	}
	if s.best != nil && s.bound >= s.cost() {
		s.bound, s.closed = s.cost(), true
	}
	if s.done() {
		s.finish()
	}
	if s.changed != nil {
		s.changed()
	}
}

func (s *stage) offer(solution *csp.Solution) {
	cost := solution.Cost(s.objective)
	s.update(func() bool {
		if s.best != nil && cost >= s.cost() {
			return false
		}
		if s.best = solution; !s.inWindow {
			s.run.solutions.Add(1)
		}
		return true
	})
}

// raise takes in that no solution better than the best costs less than a bound. With unlimited, there is none.
func (s *stage) raise(bound int64) {
	s.update(func() bool {
		if bound <= s.bound {
			return false
		}
		s.bound, s.closed = bound, s.closed || bound == unlimited
		return true
	})
}

// improve searches until the cost is at most the target, or each worker has spent so many conflicts.
func (s *stage) improve(b budget, target, conflicts int64) error {
	ctx, cancel := context.WithCancel(b.ctx)
	defer cancel()
	b.ctx, s.finish, s.target = ctx, cancel, target
	if s.closed = s.closed || (s.best != nil && s.bound >= s.cost()); s.done() || s.run.spent(b) {
		return nil
	}
	if s.encoding == nil {
		if err := s.prepare(b); s.encoding == nil {
			if errors.Is(err, ctx.Err()) {
				return nil
			}
			return err
		}
	}
	return s.together(func(i int) error { return s.worker(i).search(b, conflicts) })
}

// together runs one call for each worker, and stops them all if one fails.
func (s *stage) together(work func(int) error) error {
	failures := make([]error, s.crew)
	var group sync.WaitGroup
	call := func(i int) {
		if failures[i] = work(i); failures[i] != nil {
			s.finish()
		}
	}
	for i := 1; i < s.crew; i++ {
		group.Go(func() { call(i) })
	}
	call(0)
	group.Wait()
	return errors.Join(failures...)
}

func (s *stage) worker(i int) *worker {
	if s.workers[i] == nil {
		s.workers[i] = newWorker(s, i)
	}
	return s.workers[i]
}

// prepare builds the model. A large plan is first shortened window by window, which is far quicker
// than search on the whole, and is all that can be done if the whole is too large to encode.
func (s *stage) prepare(b budget) (err error) {
	shortening := s.best != nil && !s.inWindow && s.objective == 0 && s.problem.Objectives()[0] == csp.Makespan
	if shortening && s.run.uses("lists") {
		if s.scheduleLists(b); s.done() {
			return nil
		}
	}
	windows := shortening && s.run.uses("neighbourhoods")
	if windows && s.problem.Steps() > largePlan {
		if err := s.improveWindows(b, 1); err != nil || s.done() {
			return err
		}
	}
	options := csp.EncodingOptions{Objectives: s.objective + 1, Without: s.run.Without}
	switch k := slices.Index(s.problem.Objectives(), csp.Makespan); {
	case k == s.objective && s.best != nil:
		shorter := s.cost() - 1
		options.MaxMakespan = &shorter
	case k >= 0 && k < s.objective:
		options.MaxMakespan = &s.limits[k]
	}
	s.encoding, err = s.problem.Encoding(b.ctx, options)
	if err == nil {
		s.crew = min(s.crew, affordableWorkers(s.encoding.Model))
	}
	s.workers, s.exchange.boxes = make([]*worker, s.crew), make([][]nogood, s.crew)
	if errors.Is(err, csp.ErrTooLarge) && s.best != nil {
		if windows {
			err = s.improveWindows(b, 20)
		}
		s.closed = s.closed || !s.done()
	}
	return err
}

// affordableWorkers keeps the workers' copies of a model to a few gigabytes, however many cores there are.
func affordableWorkers(m *model.Model) int {
	const affordable = 20_000_000
	return max(1, affordable/(len(m.Variables)+len(m.Edges)+len(m.Clauses)+len(m.Rows)))
}
