package effort

import (
	"context"
	"math/rand/v2"

	"partialize/csp/model"
)

// Changes asks a problem for its Changer.
type Changes struct{}

// A Changer is what a search needs of a problem whose steps may be dropped or re-bound.
type Changer[Solution, Subproblem, Encoding any] interface {
	// Asked returns how many of the objectives are the user's. The rest break ties.
	Asked() int
	// Probed is csp.Traits.Probed, which may differ for such a problem.
	Probed(objective int) bool
	// Ground lists the candidates, which the problem would otherwise do without a context when it needs them.
	Ground(context.Context)
	// Candidates returns about how many there are, or 0 if there are too many to list.
	Candidates() int
	// Settled reports whether there is just one selection of steps and arguments, with effects that are fixed.
	Settled() bool
	// Relaxed reports whether a model may have solutions that the problem lacks, so that its optimum is only a bound.
	Relaxed() bool
	// Pinned reports whether a model keeps some orders of the input that a valid plan need not keep.
	Pinned() bool

	// Eliminated returns the solution that greedy action elimination leads to, or nil.
	Eliminated(ctx context.Context) Solution
	// Unchanged returns the problem of the input's own steps, or nil if that cannot be made. If Pinned holds, it
	// may have a network that the model of all candidates lacks.
	Unchanged() Subproblem
	// Fix returns the problem of ordering just the steps of a solution.
	Fix(Solution) Fixed[Solution, Subproblem]
	// Neighbourhood returns the problem in which only a few steps may differ from a solution's, with that
	// solution as one of its own.
	Neighbourhood(s Solution, steps int, rng *rand.Rand) (Subproblem, Solution)
	// Reassigning returns a local search for the first objective that changes arguments, or nil.
	Reassigning(context.Context, *rand.Rand) Turn[Solution]

	// SameSteps reports whether two solutions have the same selection.
	SameSteps(a, b Solution) bool
	// Selecting returns the literals that all hold exactly for a solution's selection, unless the model lacks it.
	Selecting(Encoding, Solution) (literals []model.Literal, found bool)
	// Objects returns the arguments that a solution gives each step of the input, or that it had there if dropped.
	Objects(Solution) [][]int32
}

// Fixed is the problem of one selection. Its objectives are those of the whole that depend on the order.
type Fixed[Solution, Subproblem any] struct {
	Subproblem Subproblem
	Start      Solution // of its part
	Ordered    bool     // some objective depends on the order

	// Bounds turns a solution of the part and the bounds proved for it into bounds for the whole's objectives,
	// among the solutions with this selection. It is nil if they say nothing of those.
	Bounds func(best Solution, bounds []int64) []int64
}
