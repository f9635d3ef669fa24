// Package objective is the one table of objectives. Everything that differs between them is a field of
// Objective, so other packages name one only to pose a problem of their own.
//
// A new objective is a file here, a line in Table, and a constant in package csp.
package objective

import (
	"partialize/csp/internal/choose"
	"partialize/csp/internal/encode"
	"partialize/csp/internal/index"
	"partialize/csp/internal/reassign"
	"partialize/csp/internal/structure"
	"partialize/csp/internal/sweep"
	"partialize/csp/model"
	"partialize/internal/candidate"
	"partialize/internal/uncertain"
	"partialize/pddl"
)

// Table lists the objectives, the default first.
var Table = []*Objective{
	Makespan,
	slackSum,
	slackMin,
	slackMax,
	flexibility,
	directOrderings,
	Orderings,
	Tolerance,
	Steps,
	Cost,
}

// Named returns an objective of the table, or nil.
func Named(name string) *Objective {
	for _, o := range Table {
		if o.Name == name {
			return o
		}
	}
	return nil
}

// An Objective is a measure of a network. Its cost is a whole number to minimise.
type Objective struct {
	Name      string
	Maximised bool // its value falls as its cost rises

	// Cost measures a plan. More orderings never lower it, so that on a relaxation it is a lower bound.
	Cost func(Scope, *sweep.Plan) int64
	// Bound, if not nil, stands in for Cost on a relaxation.
	Bound func(Scope, *sweep.Plan) int64
	// Value turns the size of a cost into the plan's own units.
	Value func(s Scope, cost float64) float64

	// Encode adds a cost to a model that is never below Cost, and can equal it.
	Encode   func(Scope, *encode.Encoding) model.Cost
	Features encode.Features // what Encode needs

	// Stress stands in for Encode where the cost changes the edges of a model, and so can be no part of it.
	// It returns the plan under other durations. Exactly the networks that have a schedule there too cost
	// no more than the ceiling. It returns nil if all do. The search tries one ceiling after another.
	Stress func(s Scope, ceiling int64) *index.Index

	// StandIn, if not nil, returns another objective to pursue in a stretch of the plan, or nil for this one.
	StandIn func(Scope) *Objective
	// Dues, if not nil, returns the time by which to aim for each goal, or Never, given when each is achieved.
	Dues func(s Scope, achieved []pddl.Time) []pddl.Time

	// The next few are for a problem whose steps may change. Its times count in ticks.

	// Choose is Encode for the model of all candidates. Only a probed objective heeds the ceiling.
	Choose func(s Scope, e *choose.Encoding, ceiling int64) model.Cost
	// Share goes with Stress. It returns the uncertainty that a ceiling stands for.
	Share func(ceiling int64) uncertain.Share
	// LeastOfAll returns a cost that no selection is below. The root may be nil. If this is nil, that cost is 0.
	LeastOfAll func(Scope, *choose.Root) int64
	// ForOrder, if not nil, returns what is left to pursue once the steps are fixed, which may be nothing.
	ForOrder func(Scope) *Objective
	// OverSelections, if not nil, takes the place of this objective.
	OverSelections *Objective
	Estimate       reassign.Measure // what the local search on arguments steers by; without one, that is off
	NeedsTask      bool             // it is about the steps, and so makes a problem one of that kind
	InTime         bool             // its cost counts in the problem's unit of time
	Mean           bool             // and is the mean over the steps, which a model can only hold to a ceiling

	Combination   Combination
	NeedsGoal     bool // it is undefined for a component without a goal
	UsesHorizon   bool // its cost adds up times counted from the horizon
	WithinHorizon bool // only networks that end by the horizon count
	DearMetric    bool // it is among the metrics that a large network reports only on demand
	DelaysNothing bool // it does not see what follows a stretch, so its stretches must leave that as early as it is
	ListsPairs    bool // the network lists the direct pairs
}

// A Combination says how the costs of independent components make the cost of the whole.
type Combination uint8

// The combinations.
const (
	Sum         Combination = iota
	Worst                   // the greatest of them
	Inseparable             // the components must be solved together
)

// A Scope is what a cost refers to.
type Scope struct {
	*index.Index
	Structure structure.Structure
	Horizon   pddl.Time // for the last event

	// These are set where the steps may change.
	Metric  *candidate.Metric
	Input   candidate.Selection
	Rebound int // the arguments that differ from those
}

func asTime(s Scope, cost float64) float64 { return cost * float64(s.Unit) / float64(pddl.Unit) }

func asCount(_ Scope, cost float64) float64 { return cost }

// Probed reports whether a model can only hold the objective to a ceiling.
func (o *Objective) Probed() bool { return o.Stress != nil || o.Mean }

// OnceFixed returns the objective to pursue once the steps are fixed, or nil if the order has no bearing on this one.
func (o *Objective) OnceFixed(s Scope) *Objective {
	if o.ForOrder != nil {
		return o.ForOrder(s)
	}
	return Named(o.Name)
}
