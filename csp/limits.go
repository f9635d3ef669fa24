package csp

import (
	"fmt"
	"slices"
	"strings"

	"partialize/csp/internal/order"
	"partialize/csp/internal/task"
	"partialize/csp/network"
	"partialize/pddl"
)

// A limit is a deadline or a window.
type limit struct {
	text     string // in the user's terms
	kind     network.ReasonKind
	index    int // of the goal or step
	from, to int64
}

func readLimits(trace *pddl.Trace, o *Options) (limits []limit, err error) {
	if o.Deadline != nil {
		limits = append(limits, limit{text: "--deadline " + o.Deadline.String(), kind: network.Deadline, to: int64(*o.Deadline)})
	}
	for i, g := range trace.Goals {
		if g.Deadline != nil {
			limits = append(limits, limit{fmt.Sprintf("(within %s %s)", g.Deadline, g.Name), network.GoalDeadline, i, 0, int64(*g.Deadline)})
		}
	}
	for _, d := range o.GoalDeadlines {
		wanted := canonical(d.Goal)
		i := slices.IndexFunc(trace.Goals, func(g pddl.Goal) bool { return canonical(g.Name) == wanted })
		if i < 0 {
			return nil, fmt.Errorf("%s has a deadline, but is not a goal%s", d.Goal, someGoals(trace))
		}
		limits = append(limits, limit{fmt.Sprintf("--goal-deadline '%s=%s'", trace.Goals[i].Name, d.Time), network.GoalDeadline, i, 0, int64(d.Time)})
	}
	for _, w := range o.Windows {
		if w.Step < 1 || w.Step > len(trace.Steps) {
			return nil, fmt.Errorf("step %d has a window, but the plan has %d steps", w.Step, len(trace.Steps))
		}
		l, from, to := limit{kind: network.Window, index: w.Step - 1, to: task.Never}, "", ""
		if w.From != nil {
			l.from, from = int64(*w.From), w.From.String()
		}
		if w.To != nil {
			l.to, to = int64(*w.To), w.To.String()
		}
		l.text = fmt.Sprintf("--window %d=%s..%s %s", w.Step, from, to, trace.Steps[l.index].Action)
		limits = append(limits, l)
	}
	for _, l := range limits {
		if min(l.from, l.to) < 0 || l.from > int64(pddl.MaxTime) || (l.to > int64(pddl.MaxTime) && l.to != task.Never) {
			return nil, fmt.Errorf("%s: times lie between 0 and %s", l.text, pddl.MaxTime)
		}
	}
	return limits, nil
}

// canonical drops the case, spacing and outer parentheses of a goal.
func canonical(goal string) string {
	words := strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(strings.ToLower(goal)))
	if len(words) > 2 && words[0] == "(" && words[len(words)-1] == ")" {
		words = words[1 : len(words)-1]
	}
	return strings.Join(words, " ")
}

func someGoals(trace *pddl.Trace) string {
	const shown = 5
	var names []string
	for _, g := range trace.Goals[:min(shown, len(trace.Goals))] {
		names = append(names, g.Name)
	}
	switch {
	case len(names) == 0:
		return ""
	case len(trace.Goals) > shown:
		return "; the goals include " + strings.Join(names, ", ")
	}
	return "; the goals are " + strings.Join(names, ", ")
}

func withLimits(s task.Setup, trace *pddl.Trace, limits []limit) task.Setup {
	s.Deadline, s.Bounds, s.GoalDeadlines = task.Never, nil, slices.Repeat([]int64{task.Never}, len(trace.Goals))
	for _, l := range limits {
		switch l.kind {
		case network.Deadline:
			s.Deadline = l.to - s.Overhang
		case network.GoalDeadline:
			s.GoalDeadlines[l.index] = min(s.GoalDeadlines[l.index], l.to)
		default:
			s.Bounds = append(s.Bounds, task.Bound{Event: task.Event(trace.Steps[l.index].Start + 1), Min: l.from, Max: l.to})
		}
	}
	return s
}

// Limits returns the deadlines and windows, as a user would write them.
func (p *Problem) Limits() []string {
	texts := make([]string, len(p.limits))
	for i, l := range p.limits {
		texts[i] = l.text
	}
	return texts
}

// Keeping returns the problem of least makespan under only some of the Limits, given by index.
func (p *Problem) Keeping(limits []int) *Problem {
	var kept []limit
	for _, i := range limits {
		kept = append(kept, p.limits[i])
	}
	t := *p.task
	t.Setup = withLimits(t.Setup, t.Trace, kept)
	relaxed := p.derive(&t)
	relaxed.limits, relaxed.objectives, relaxed.options.Objectives = kept, []task.Objective{task.Makespan}, []Objective{Makespan}
	return relaxed
}

// Adopt takes over a solution of a problem that Keeping returned, as the Greedy of a new problem that
// is otherwise this one. It returns nil if the solution misses a limit. Flexibility needs a horizon
// that some network meets, so for that objective the new problem's is at least this makespan.
func (p *Problem) Adopt(s *Solution) *Problem {
	plan := order.Rescheduled(p.task, s.plan)
	if plan == nil {
		return nil
	}
	adopted := *p
	adopted.greedy = adopted.solution(plan)
	if p.uses(task.Flexibility) {
		adopted.horizon = max(p.horizon, plan.Last)
	}
	return &adopted
}
