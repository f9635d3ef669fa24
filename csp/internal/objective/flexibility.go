package objective

import (
	"partialize/csp/internal/choose"
	"partialize/csp/internal/encode"
	"partialize/csp/internal/measure"
	"partialize/csp/internal/reassign"
	"partialize/csp/internal/sweep"
	"partialize/csp/model"
	"partialize/pddl"
)

// The cost is the sum, over the steps, of earliest minus latest start. The value is the mean, negated.
var flexibility = &Objective{
	Name:          "flexibility",
	Maximised:     true,
	UsesHorizon:   true,
	WithinHorizon: true,
	Features:      encode.Features{LatestSchedule: true},
	Value:         func(s Scope, cost float64) float64 { return asTime(s, cost) / float64(max(1, len(s.Steps))) },
	Cost:          flexibilityCost,
	Bound:         flexibilityBound,
	Encode:        encodeFlexibility,

	OverSelections: meanFlexibility,
}

// Where the number of steps is open, a sum will not do. The cost is the mean itself, in whole ticks.
var meanFlexibility = &Objective{
	Name:          "flexibility",
	Estimate:      reassign.Rigidity,
	Maximised:     true,
	UsesHorizon:   true,
	WithinHorizon: true,
	InTime:        true,
	Mean:          true,
	Features:      encode.Features{LatestSchedule: true},
	Value:         asTime,
	Cost:          func(s Scope, p *sweep.Plan) int64 { return flexibilityCost(s, p) / int64(max(1, len(s.Steps))) },
	LeastOfAll:    func(s Scope, _ *choose.Root) int64 { return -s.InUnits(s.Horizon) },
	Choose: func(_ Scope, e *choose.Encoding, ceiling int64) model.Cost {
		cost := e.Narrowness(pddl.Time(max(0, -ceiling)))
		cost.Constant += ceiling
		return cost
	},
}

func flexibilityCost(s Scope, p *sweep.Plan) (cost int64) {
	latest := p.Latest(s.Index, max(s.Horizon, p.Last))
	for _, step := range s.Steps {
		cost += s.InUnits(p.Earliest[step.Start] - latest[step.Start])
	}
	return cost
}

func flexibilityBound(s Scope, relaxed *sweep.Plan) (cost int64) {
	if s.Deorder { // the relaxation has the moves in order
		return flexibilityCost(s, relaxed)
	}
	for _, width := range measure.GreatestWidths(s.Index, s.Structure, relaxed, max(s.Horizon, relaxed.Last)) {
		cost -= s.InUnits(width)
	}
	return cost
}

func encodeFlexibility(_ Scope, e *encode.Encoding) (cost model.Cost) {
	for _, start := range e.Model.Starts {
		cost.Plus = append(cost.Plus, start)
		cost.Minus = append(cost.Minus, e.LatestPoint(start))
	}
	return cost
}
