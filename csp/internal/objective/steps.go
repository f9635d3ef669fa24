package objective

import (
	"partialize/csp/internal/choose"
	"partialize/csp/internal/reassign"
	"partialize/csp/internal/sweep"
	"partialize/csp/model"
)

// Steps is the number of steps that are kept.
var Steps = &Objective{
	Name:       "steps",
	Estimate:   reassign.Length,
	NeedsTask:  true,
	Value:      asCount,
	Cost:       func(s Scope, _ *sweep.Plan) int64 { return int64(len(s.Steps)) },
	ForOrder:   func(Scope) *Objective { return nil },
	LeastOfAll: func(_ Scope, root *choose.Root) int64 { return int64(root.Kept()) },
	Choose: func(s Scope, e *choose.Encoding, _ int64) model.Cost {
		kept := make([]model.Literal, len(s.Steps))
		for step := range kept {
			kept[step] = e.Present(step)
		}
		return choose.Count(kept)
	},
}

// Rebindings is the number of arguments that differ from the input's. It only ever breaks ties.
var Rebindings = &Objective{
	Name:     "rebindings",
	Value:    asCount,
	Cost:     func(s Scope, _ *sweep.Plan) int64 { return int64(s.Rebound) },
	ForOrder: func(Scope) *Objective { return nil },
	Choose: func(s Scope, e *choose.Encoding, _ int64) model.Cost {
		return choose.Count(e.Rebindings(s.Input))
	},
}
