package candidate

// A Catalogue lists each step's ground actions in full, for a local search. Only a task has one whose conditions are
// facts and linear comparisons, whose effects are linear and unconditional, and which has no timed literals.
type Catalogue struct {
	Initial []bool // by fact
	Gauges  []Gauge
	Goal    Action // which has only conditions
	Lists   [][]Action
	ListOf  []int // by step
}

// An Action is a ground action.
type Action struct {
	Objects  []int32
	Duration int64
	Uses     []Use    // of the facts that change, in the order of their Moments; each has conditions, deletes, adds
	Numeric  *Numeric // or nil
}

// A Gauge is a fluent that changes and that something reads. In a Use it has the number of a fact, which is never true.
type Gauge struct {
	Fact    int32
	Initial float64
}

// Numeric is what an action that runs by itself asks of the gauges, and does to them. Each Sum is of their levels
// before its start.
type Numeric struct {
	Conditions []Sum // none may be below 0
	Results    []Result
	Duration   *Sum // in ticks; nil unless it depends on the state
}

// A Sum is linear. The Atom of a term is a place in the catalogue's Gauges.
type Sum struct {
	Constant float64
	Terms    []Term
}

// A Result is the level of a gauge after an action.
type Result struct {
	Gauge int32
	Level Sum
}

// A Use is a condition or an effect.
type Use struct {
	Fact   int32
	Way    Way
	Moment Moment
}

// A Moment is a part of a step.
type Moment uint8

// The moments.
const (
	AtStart Moment = iota
	OverAll
	AtEnd
)
