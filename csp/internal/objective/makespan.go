package objective

import (
	"partialize/csp/internal/choose"
	"partialize/csp/internal/encode"
	"partialize/csp/internal/reassign"
	"partialize/csp/internal/sweep"
	"partialize/csp/model"
	"partialize/pddl"
)

// Makespan is the time of the last event in the earliest schedule.
var Makespan = &Objective{
	Name:        "makespan",
	Estimate:    reassign.Makespan,
	Combination: Worst,
	Value:       asTime,
	Cost:        func(s Scope, p *sweep.Plan) int64 { return s.MakespanCost(p.Last) },
	Encode: func(s Scope, e *encode.Encoding) model.Cost {
		return model.Cost{Constant: s.MakespanCost(0), Plus: []int32{e.FinishPoint}}
	},
	InTime:     true,
	LeastOfAll: leastMakespan,
	Choose: func(_ Scope, e *choose.Encoding, _ int64) model.Cost {
		return model.Cost{Plus: []int32{e.Model.Finish}}
	},
}

func leastMakespan(s Scope, root *choose.Root) int64 {
	if root == nil || root.Last == 0 && root.Kept() == 0 {
		return 0
	}
	return s.MakespanCost(root.Last)
}

// MakespanCost returns the cost of a plan whose last event is at a time.
func (s Scope) MakespanCost(last pddl.Time) int64 { return s.InUnits(last + s.Overhang) }

// LastEvent is the inverse of MakespanCost.
func (s Scope) LastEvent(cost int64) pddl.Time { return s.FromUnits(cost) - s.Overhang }
