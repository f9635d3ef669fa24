// Package candidate is what package pddl tells package csp about the ways in which a plan's steps may change.
//
// A [Source] stands for one input plan. It lists all candidates at once as a [Space], for a model to choose
// among, and it executes any one [Selection]. Only that execution makes a changed plan valid.
//
// Times are in ticks. Steps and events are numbered as in the input's trace.
package candidate

import (
	"context"
	"errors"
	"slices"
)

// ErrTooMany means that a Space would pass its limits. The error that wraps it names the limit.
var ErrTooMany = errors.New("the steps have too many candidates")

// Types names the types whose objects may be re-bound.
type Types []string

// All is a name among the Types that frees every argument.
const All = "all"

// A Source is a plan with its task. T is the type of a trace. It is safe for concurrent use.
type Source[T any] interface {
	// Input returns the selection that changes nothing.
	Input() Selection
	// Objects lists what an argument of a step may be, the input's object among them. It is shared.
	Objects(step, parameter int) []int32
	// Necessary says, by step, which are the only achievers of what the goal needs, if none is re-bound.
	Necessary() []bool

	// Eliminate is greedy action elimination on the input. It keeps the steps that are marked, and makes only
	// removals that accept agrees to, unless that is nil. When the context ends, it returns what it has.
	Eliminate(ctx context.Context, marked []bool, accept func(Selection) bool) Selection
	// Ground lists the candidates that the restrictions leave, which are by step.
	Ground(ctx context.Context, restrictions []Restriction) (*Space, error)
	// List is Ground as a Catalogue, or nil if there is none or it is too large. No step may be Absent.
	// Its actions have prices unless the metric is nil.
	List(ctx context.Context, restrictions []Restriction, metric *Metric) *Catalogue
	// Replay executes the kept steps, and fails unless they are a valid plan. Their events come in the order
	// of the times, which are by event of the input and need not fit the durations. Nil is the input's order.
	Replay(selection Selection, times []int64) (T, error)

	// Metric reads the problem's metric, or says why it cannot be a cost.
	Metric() (*Metric, error)
}

// A Selection says what becomes of each step of the input.
type Selection []Choice

// A Choice is what becomes of one step.
type Choice struct {
	Kept    bool
	Objects []int32
	// Duration, if not 0, is taken in place of a recomputed one that differs from it by rounding alone.
	Duration int64
}

// Equal reports whether two selections keep the same steps with the same arguments.
func (s Selection) Equal(other Selection) bool {
	return slices.EqualFunc(s, other, func(a, b Choice) bool {
		return a.Kept == b.Kept && (!a.Kept || slices.Equal(a.Objects, b.Objects))
	})
}

// Presence says whether a step is in the plan.
type Presence uint8

// The values of Presence.
const (
	Present Presence = iota
	Optional
	Absent
)

// A Restriction narrows the candidates of one step.
type Restriction struct {
	Presence Presence
	Objects  [][]int32 // by parameter
}

// A Metric is a cost to minimise: Constant, plus PerTime times the makespan, plus multiples of what the
// steps add to some fluents.
type Metric struct {
	Constant, PerTime float64
	ByAtom            map[int32]float64
	ByName            map[string]float64
	Rising            bool // no step can lower it
}
