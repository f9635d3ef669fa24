package order

import (
	"cmp"
	"math"
	"slices"

	"partialize/csp/internal/task"
)

// A Relaxation holds orderings that every network of a task has. Its costs are lower bounds that take
// no search and no pairs, so they serve plans of any size.
type Relaxation struct {
	task *task.Task
	plan *Plan
}

// Relax returns the relaxation, or nil if even that has no schedule.
func Relax(t *task.Task) *Relaxation {
	if t.Deorder {
		plan, err := Sweep(t, Guide{Key: t.Ranks(), Spacing: 1, Forced: true})
		if err != nil {
			return nil
		}
		return &Relaxation{t, plan}
	}
	s := &sweep{Task: t}
	s.plan.Orderings = slices.Clone(t.Pins)
	for _, n := range t.Needs {
		s.orderSoleSupporter(n)
	}
	for _, n := range t.Goals {
		var achievers []task.Event
		if n.Kind == task.Link && !t.Initially(n) && len(t.Makers(n)) == 1 {
			achievers = append(achievers, t.Makers(n)[0].Event)
		}
		s.plan.Achievers = append(s.plan.Achievers, achievers)
	}
	if !s.plan.schedule(t, byKey(t.Ranks())) {
		return nil
	}
	return &Relaxation{t, &s.plan}
}

func (s *sweep) orderSoleSupporter(n *task.Need) {
	if n.Kind != task.Link {
		return
	}
	const fewBreakers = 8
	switch makers, breakers := s.Makers(n), s.Breakers(n); {
	case !s.Initially(n) && len(makers) == 1:
		s.order(makers[0].Event, n.From, n.Fact, task.Support, n.Instant())
	case len(makers) == 0 && len(breakers) <= fewBreakers:
		for _, w := range breakers {
			s.order(n.To, w.Event, n.Fact, task.Threat, n.Instant())
		}
	}
}

// Cost returns a lower bound on Plan.Cost.
func (r *Relaxation) Cost(objective task.Objective, horizon int64) int64 {
	t := r.task
	if objective == task.DirectOrderings && !t.Deorder {
		bare := *t
		bare.Channels = nil // which way these are ordered is open
		t = &bare
	}
	return r.plan.Cost(t, objective, horizon)
}

// A job is work on a resource, with the least time before and after it.
type job struct {
	head, tail int64
	work       float64
}

// LoadBound returns a lower bound on the makespan cost from the work that tokens and renewable
// resources must get through.
func (r *Relaxation) LoadBound() (bound int64) {
	tokens, renewables := r.task.Tokens(), r.task.Renewables()
	if len(tokens)+len(renewables) == 0 {
		return 0
	}
	// Tails are measured without deadlines, which would make latest times earlier for other reasons.
	t, free := *r.task, Plan{Earliest: r.plan.Earliest}
	t.Deadline, t.Bounds = task.Never, nil
	for _, o := range r.plan.Orderings {
		if o.From != task.Finish && !t.Fixed(o.To) {
			free.Orderings = append(free.Orderings, o)
		}
	}
	latest := free.Latest(&t, r.plan.Last)
	jobOf := func(first, last task.Event, share float64) job {
		length := t.Epsilon
		if first != last {
			length += t.Steps[t.Events[first].Step].Min
		}
		return job{r.plan.Earliest[first] / t.Unit, (r.plan.Last - latest[last] - t.Epsilon) / t.Unit, float64(length/t.Unit) * share}
	}
	for _, token := range tokens {
		jobs := make([]job, len(token.Moves))
		for i, m := range token.Moves {
			jobs[i] = jobOf(m.Take, m.Give, 1)
		}
		bound = max(bound, loadBound(jobs))
	}
	for _, resource := range renewables {
		jobs := make([]job, len(resource.Steps))
		for i, step := range resource.Steps {
			jobs[i] = jobOf(t.Steps[step].Start, t.Steps[step].End, resource.Demands[i]/resource.Capacity*(1-1e-9))
		}
		bound = max(bound, loadBound(jobs))
	}
	return bound + t.Overhang/t.Unit
}

// loadBound is the best of "least head, plus work, plus least tail" over the jobs with the greatest
// heads, and over those with the greatest tails.
func loadBound(jobs []job) (bound int64) {
	const exact = 1 << 52 // beyond this, a float64 sum may round up
	for range 2 {
		slices.SortFunc(jobs, func(a, b job) int { return cmp.Compare(b.head, a.head) })
		work, tail := 0.0, int64(math.MaxInt64)
		for i, j := range jobs {
			work, tail = min(exact, work+j.work), min(tail, j.tail)
			bound = max(bound, j.head+int64(work)+tail)
			jobs[i].head, jobs[i].tail = j.tail, j.head
		}
	}
	return bound
}
