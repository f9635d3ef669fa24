package pddl

import (
	"errors"
	"fmt"
	"slices"

	"partialize/pddl/internal/execute"
	"partialize/pddl/internal/ground"
	"partialize/pddl/internal/planfile"
	"partialize/pddl/internal/source"
	"partialize/pddl/internal/task"
)

// An InvalidPlanError says why a plan does not execute. Its first line names the failing step, the
// condition and the time; notes on further lines name what broke it. It is returned as a pointer.
type InvalidPlanError struct {
	Line int // of the failing step in the plan file; 0 if no step is at fault, as for a missed goal

	message string
}

func (e *InvalidPlanError) Error() string { return e.message }

// A Report describes a valid plan.
type Report struct {
	Steps       int
	Makespan    Time // as in a Trace
	SmallestGap Time // between two events that interfere; 0 if there is no such pair
	Sequential  bool
	Warnings    []string
}

// Load reads three files with ReadSource, and executes the plan as Execute does.
func Load(domainPath, problemPath, planPath string) (*Trace, error) {
	if domainPath == "-" && (problemPath == "-" || planPath == "-") || problemPath == "-" && planPath == "-" {
		return nil, errors.New("only one of the three files can be standard input")
	}
	var sources [3]Source
	for i, path := range [...]string{domainPath, problemPath, planPath} {
		var err error
		if sources[i], err = ReadSource(path); err != nil {
			return nil, err
		}
	}
	return Execute(sources[0], sources[1], sources[2])
}

// Execute grounds and executes a plan. If only rounded times or missing gaps spoil the plan, it finds
// an order of events that agrees with the times and executes, and adds a warning. A `within`
// deadline is recorded in its Goal, and not checked.
func Execute(domain, problem, plan Source) (*Trace, error) {
	x, err := run(domain, problem, plan, execute.Options{})
	if err != nil {
		return nil, err
	}
	return newTrace(x), nil
}

// Validate checks a plan exactly as it is printed, `within` deadlines included. Events that
// interfere must be at least epsilon apart; 0 accepts any positive gap. A sequential plan has no gaps to check.
func Validate(domain, problem, plan Source, epsilon Time) (*Report, error) {
	if epsilon < 0 || epsilon > MaxTime {
		return nil, fmt.Errorf("epsilon %s is not between 0 and %s", epsilon, MaxTime)
	}
	x, err := run(domain, problem, plan, execute.Options{Strict: true, Epsilon: int64(epsilon)})
	if err != nil {
		return nil, err
	}
	return &Report{len(x.Runs), makespan(x), Time(x.SmallestGap), x.Sequential, warnings(x)}, nil
}

func run(domain, problem, plan Source, options execute.Options) (*execute.Execution, error) {
	grounded, err := read(domain, problem, plan)
	if err != nil {
		return nil, err
	}
	x, err := execute.Execute(grounded, options)
	if invalid, ok := errors.AsType[*execute.InvalidError](err); ok {
		return nil, &InvalidPlanError{invalid.Line, invalid.Error()}
	}
	return x, err
}

func read(domain, problem, plan Source) (*ground.Plan, error) {
	var files [3]*source.File
	for i, s := range [...]Source{domain, problem, plan} {
		var err error
		if files[i], err = source.Decode(s.Name, s.Text); err != nil {
			return nil, err
		}
	}
	t, err := task.Read(files[0], files[1])
	if err != nil {
		return nil, err
	}
	printed, err := planfile.Read(files[2], func(name string) (int, bool) {
		if action := t.Actions[name]; action != nil {
			return len(action.Parameters), true
		}
		return 0, false
	})
	if err != nil {
		return nil, err
	}
	return ground.Ground(t, files[2], printed)
}

func makespan(x *execute.Execution) Time {
	if x.Sequential {
		return Time(len(x.Runs)) * Unit
	}
	return Time(x.Makespan)
}

func warnings(x *execute.Execution) []string {
	return slices.Concat(x.Plan.Task.Warnings, x.Plan.Printed.Warnings, x.Warnings)
}
