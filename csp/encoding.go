package csp

import (
	"context"
	"slices"

	"partialize/csp/internal/encode"
	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// ErrTooLarge means that a model of the whole plan would take too much time or memory.
var ErrTooLarge = encode.ErrTooLarge

// EncodingOptions choose among the models of a problem.
type EncodingOptions struct {
	// Plain asks for the paper's encoding, even where a more compact one serves the search better.
	Plain bool
	// Whole asks for the paper's encoding with all its Choices, and with no value dropped because
	// another is as good.
	Whole bool

	// Objectives is how many of the objectives get a cost; 0 is all.
	Objectives int
	// Incumbent, if the first objective is makespan, rules out what is longer.
	Incumbent *Solution
	// MaxMakespan, if not nil, is the greatest makespan of interest, as a cost.
	MaxMakespan *int64

	// Without names structure to leave unused: "tokens", "renewables", "symmetry" or "cliques".
	Without []string
}

// An Encoding is a model of a problem, with what it takes to read its assignments.
type Encoding struct {
	Model *model.Model

	problem  *Problem
	encoding *encode.Encoding
}

// Encoding builds a model, after simplifying it at the root. It fails only with ErrTooLarge or the
// context's error; a problem without solutions has a model without any.
func (p *Problem) Encoding(ctx context.Context, o EncodingOptions) (*Encoding, error) {
	options := encode.Options{
		Objectives: p.objectives, Horizon: p.horizon, Limit: task.Never, Plain: o.Plain, Whole: o.Whole,
		NoTokens: slices.Contains(o.Without, "tokens"), NoRenewables: slices.Contains(o.Without, "renewables"),
		NoSymmetry: slices.Contains(o.Without, "symmetry"), NoCliques: slices.Contains(o.Without, "cliques"),
	}
	if o.Objectives > 0 {
		options.Objectives = p.objectives[:min(o.Objectives, len(p.objectives))]
	}
	if p.uses(task.Flexibility) {
		options.Limit = p.horizon
	}
	if o.Incumbent != nil && p.objectives[0] == task.Makespan {
		options.Limit = min(options.Limit, o.Incumbent.plan.Last)
	}
	if o.MaxMakespan != nil {
		options.Limit = min(options.Limit, *o.MaxMakespan*p.task.Unit-p.task.Overhang)
	}
	encoding, err := encode.New(ctx, p.task, options)
	if err != nil {
		return nil, err
	}
	for i := range encoding.Model.Costs {
		encoding.Model.Costs[i].Scale = p.Value(i, 1)
	}
	return &Encoding{&encoding.Model, p, encoding}, nil
}

// Decode returns the solution that values for the model's variables stand for, or an error if they
// are none. Its costs are at most the model's.
func (e *Encoding) Decode(values []bool) (*Solution, error) {
	plan, err := e.encoding.Decode(values)
	return e.problem.solution(plan), err
}

// Hint describes a solution as values of the model's variables and points, as nearly as the model
// can. For a nil solution it gives the values that follow the input's order, and no times.
func (e *Encoding) Hint(s *Solution) (values []bool, times []int64) {
	if s == nil {
		return e.encoding.InputHint(), nil
	}
	return e.encoding.Hint(s.plan)
}
