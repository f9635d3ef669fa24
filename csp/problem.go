package csp

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"partialize/csp/internal/order"
	"partialize/csp/internal/task"
	"partialize/pddl"
)

// A Problem is a plan to partialize, with its objectives and limits. It is safe for concurrent use.
type Problem struct {
	options    Options // with defaults filled in
	task       *task.Task
	objectives []task.Objective
	limits     []limit
	horizon    int64 // for the last event

	greedy *Solution
	relax  func() *order.Relaxation

	slice  *task.Slice   // if it is a part
	window *order.Window // if it is a window
	whole  *Problem      // of a window
}

var (
	mutexRules = map[Mutex]task.Mutex{PDDL: task.PDDL, Deletes: task.Deletes, Threats: task.Threats}
	// In the order of task.Objective.
	objectives = []Objective{Makespan, SlackSum, SlackMin, SlackMax, Flexibility, DirectOrderings, Orderings}
)

// Encode checks the options against the plan, and finds its greedy de-ordering.
func Encode(trace *pddl.Trace, options Options) (*Problem, error) {
	p := &Problem{}
	if err := p.setOptions(trace, options); err != nil {
		return nil, err
	}
	var err error
	if p.limits, err = readLimits(trace, &p.options); err != nil {
		return nil, err
	}
	setup, err := p.setup(trace)
	if err != nil {
		return nil, err
	}
	if err := p.setTask(task.New(trace, withLimits(setup, trace, p.limits))); err != nil {
		return nil, err
	}
	p.horizon = int64(trace.Makespan) - setup.Overhang
	deordered := p.greedy
	if deordered == nil && len(p.limits) > 0 {
		deordered = p.Keeping(nil).greedy
	}
	if deordered != nil {
		p.horizon = max(p.horizon, deordered.plan.Last)
	}
	if p.options.Deadline != nil {
		p.horizon = p.task.Deadline
	}
	return p, nil
}

func (p *Problem) setOptions(trace *pddl.Trace, o Options) error {
	if o.Mode == "" {
		o.Mode = Reorder
	}
	if o.Mutex == "" {
		o.Mutex = PDDL
	}
	if o.Objectives = slices.Clone(o.Objectives); len(o.Objectives) == 0 {
		o.Objectives = []Objective{Makespan}
	}
	if o.Epsilon == 0 {
		o.Epsilon = pddl.Unit / 1000
		if trace.Sequential {
			o.Epsilon = pddl.Unit
		}
	}
	if o.Mode != Reorder && o.Mode != Deorder {
		return fmt.Errorf("unknown mode %q: expected %s or %s", o.Mode, Reorder, Deorder)
	}
	if _, known := mutexRules[o.Mutex]; !known {
		return fmt.Errorf("unknown mutex rule %q: expected %s, %s or %s", o.Mutex, PDDL, Deletes, Threats)
	}
	if o.Epsilon < 0 || o.Epsilon > pddl.MaxTime {
		return fmt.Errorf("epsilon %s is not between 0 and %s", o.Epsilon, pddl.MaxTime)
	}
	for i, name := range o.Objectives {
		index := slices.Index(objectives, name)
		if index < 0 {
			return fmt.Errorf("unknown objective %q: expected one of %v", name, objectives)
		}
		if slices.Contains(o.Objectives[:i], name) {
			return fmt.Errorf("objective %s is listed twice", name)
		}
		p.objectives = append(p.objectives, task.Objective(index))
	}
	p.options = o
	return nil
}

// setup finds the unit of time, and checks that no schedule or cost can overflow.
func (p *Problem) setup(trace *pddl.Trace) (task.Setup, error) {
	s := task.Setup{
		Epsilon: int64(p.options.Epsilon), Deorder: p.options.Mode == Deorder,
		Mutex: mutexRules[p.options.Mutex], Flexible: p.options.FlexibleDurations,
	}
	if trace.Sequential && len(trace.Steps) > 0 {
		s.Overhang = int64(pddl.Unit)
	}
	s.Unit = gcd(s.Epsilon, s.Overhang)
	var fixed, work float64
	note := func(time int64) {
		if time != task.Never {
			s.Unit, fixed = gcd(s.Unit, time), max(fixed, float64(time))
		}
	}
	for i := range trace.Steps {
		least, most := s.DurationRange(&trace.Steps[i])
		s.Unit, work = gcd(s.Unit, least), work+float64(least)+2*float64(s.Epsilon)
		if most != task.Never {
			s.Unit = gcd(s.Unit, most)
		}
	}
	for i := range trace.Events {
		if trace.Events[i].Step == pddl.NoStep {
			note(int64(trace.Events[i].Time))
		}
	}
	for _, l := range p.limits {
		note(l.from)
		note(l.to)
	}
	terms := 1
	if p.uses(task.SlackSum, task.SlackMin, task.SlackMax, task.Flexibility) {
		note(int64(trace.Makespan))
		terms += max(len(trace.Steps), len(trace.Goals))
	}
	if work > float64(pddl.MaxTime) {
		return s, fmt.Errorf("the durations and gaps of the plan add up to more than the limit of %s", pddl.MaxTime)
	}
	if float64(terms)*(fixed+work)/float64(s.Unit) > float64(task.Never) {
		return s, errors.New("the plan's times are too large, or have too many decimals, to add up for slack or flexibility")
	}
	return s, nil
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (p *Problem) uses(objectives ...task.Objective) bool {
	return slices.ContainsFunc(p.objectives, func(o task.Objective) bool { return slices.Contains(objectives, o) })
}

func (p *Problem) setTask(t *task.Task) error {
	p.task, p.greedy = t, nil
	p.relax = sync.OnceValue(func() *order.Relaxation { return order.Relax(t) })
	plan, err := order.Sweep(t, order.Guide{Key: t.Ranks(), Spacing: 1})
	if errors.Is(err, order.ErrInvalid) {
		return nil // only another order can meet the limits
	}
	p.greedy = p.solution(plan)
	return err
}

// derive returns a problem like this one for another task, which is no larger.
func (p *Problem) derive(t *task.Task) *Problem {
	derived := &Problem{options: p.options, objectives: p.objectives, horizon: p.horizon}
	_ = derived.setTask(t) // what the whole's orderings fit, these do too
	return derived
}

// Objectives returns the objectives, in the order that costs and values are numbered in.
func (p *Problem) Objectives() []Objective { return slices.Clone(p.options.Objectives) }

// Steps returns the number of steps.
func (p *Problem) Steps() int { return len(p.task.Steps) }

// Horizon returns the makespan that slack and flexibility refer to, as a cost.
func (p *Problem) Horizon() int64 { return (p.horizon + p.task.Overhang) / p.task.Unit }

// Greedy returns the de-ordering in which interfering events keep the input's order, and each
// condition has the earliest supporter after the last event that undid it. It is nil if that misses a
// deadline or a window, or leaves no room for epsilon.
func (p *Problem) Greedy() *Solution { return p.greedy }

// GreedyLatest is Greedy with the latest supporter of each condition.
func (p *Problem) GreedyLatest() *Solution {
	plan, _ := order.Sweep(p.task, order.Guide{Key: p.task.Ranks(), Spacing: 1, Latest: true})
	if plan != nil && p.uses(task.Flexibility) && plan.Last > p.horizon {
		return nil
	}
	return p.solution(plan)
}

// Bound returns a cost that no solution is below for an objective, in near-linear time, or false if
// it finds that there is no solution.
func (p *Problem) Bound(objective int) (int64, bool) {
	relaxation := p.relax()
	if relaxation == nil {
		return 0, false
	}
	if p.objectives[objective] != task.Makespan {
		return relaxation.Cost(p.objectives[objective], p.horizon), true
	}
	bound := p.makespanBound(relaxation)
	return bound, bound*p.task.Unit-p.task.Overhang <= p.task.Deadline
}

func (p *Problem) makespanBound(relaxation *order.Relaxation) int64 {
	bound := relaxation.Cost(task.Makespan, p.horizon)
	if p.task.Deorder || (p.greedy != nil && bound == p.greedy.plan.Cost(p.task, task.Makespan, p.horizon)) {
		return bound
	}
	return max(bound, relaxation.LoadBound())
}

// Value turns a cost of an objective into its value, in the plan's own units.
func (p *Problem) Value(objective int, cost int64) float64 {
	if cost == 0 {
		return 0
	}
	switch o := p.objectives[objective]; o {
	case task.DirectOrderings, task.Orderings:
		return float64(cost)
	case task.Makespan:
		return float64(cost) * float64(p.task.Unit) / float64(pddl.Unit)
	case task.Flexibility:
		return -float64(cost) * float64(p.task.Unit) / float64(pddl.Unit) / float64(max(1, p.Steps()))
	default:
		return -float64(cost) * float64(p.task.Unit) / float64(pddl.Unit)
	}
}
