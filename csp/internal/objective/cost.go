package objective

import (
	"cmp"
	"math"

	"partialize/csp/internal/choose"
	"partialize/csp/internal/index"
	"partialize/csp/internal/reassign"
	"partialize/csp/internal/sweep"
	"partialize/csp/model"
	"partialize/internal/candidate"
	"partialize/pddl"
)

// Cost is the problem's metric. A model can only add up times, so each amount counts as the makespan that would
// cost as much, to the nearest tick.
var Cost = &Objective{
	Name:      "cost",
	Estimate:  reassign.Price,
	NeedsTask: true,
	InTime:    true,
	Cost:      metricCost,
	Value: func(s Scope, cost float64) float64 {
		return roundCost(s.Metric.Constant + scaleOf(s.Metric)*asTime(s, cost))
	},
	ForOrder: func(s Scope) *Objective {
		if s.Metric.PerTime == 0 {
			return nil
		}
		return Makespan
	},
	LeastOfAll: func(s Scope, root *choose.Root) (cost int64) {
		if s.Metric.PerTime > 0 {
			cost = leastMakespan(s, root)
		}
		if root == nil && !s.Metric.Rising {
			return -int64(index.Never)
		}
		return cost + root.LeastCharges(pricesOf(s.Metric))
	},
	Choose: func(s Scope, e *choose.Encoding, _ int64) model.Cost {
		cost := e.Charges(pricesOf(s.Metric))
		if s.Metric.PerTime > 0 || len(cost.Plus) == 0 {
			cost.Plus = append(cost.Plus, timePoint(s, e))
		}
		return cost
	},
}

func timePoint(s Scope, e *choose.Encoding) int32 {
	if s.Metric.PerTime > 0 {
		return e.Model.Finish
	}
	return e.AddPoint("no_charge", 0, 0)
}

// scaleOf returns the value of one time unit of cost.
func scaleOf(m *candidate.Metric) float64 { return cmp.Or(m.PerTime, 1) }

func price(m *candidate.Metric, value float64) int64 {
	const dearest = float64(pddl.MaxTime) // Affordable sees to it that no plan pays this
	return int64(max(-dearest, min(dearest, math.Round(value/scaleOf(m)*float64(pddl.Unit)))))
}

func pricesOf(m *candidate.Metric) func(atom int32, amount float64) int64 {
	return func(atom int32, amount float64) int64 { return price(m, m.ByAtom[atom]*amount) }
}

func eachCharge(m *candidate.Metric, trace *pddl.Trace, visit func(value float64)) {
	coefficients := make([]float64, len(trace.Fluents))
	for i, fluent := range trace.Fluents {
		coefficients[i] = m.ByName[fluent.Name]
	}
	for i := range trace.Events {
		for _, u := range trace.Events[i].Updates {
			visit(coefficients[u.Fluent] * u.Amount)
		}
	}
}

func metricCost(s Scope, p *sweep.Plan) (cost int64) {
	if s.Metric.PerTime > 0 {
		cost = s.MakespanCost(p.Last)
	}
	eachCharge(s.Metric, s.Trace, func(value float64) { cost += price(s.Metric, value) })
	return cost
}

// CostAsGiven is the value of the metric for a plan at its own times.
func CostAsGiven(m *candidate.Metric, trace *pddl.Trace) float64 {
	total := m.Constant + m.PerTime*trace.Makespan.Float()
	eachCharge(m, trace, func(value float64) { total += value })
	return roundCost(total)
}

func roundCost(value float64) float64 {
	const decimals = 1e6 // which the rounding of the amounts does not reach
	return math.Round(value*decimals) / decimals
}

// Affordable reports whether a plan's cost fits a whole number, however its amounts are added up.
func Affordable(m *candidate.Metric, trace *pddl.Trace) bool {
	total := 0.0
	eachCharge(m, trace, func(value float64) { total += math.Abs(value) })
	return total/scaleOf(m) < pddl.MaxTime.Float()
}
