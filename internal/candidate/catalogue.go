package candidate

// A Catalogue lists each step's ground actions in full, for a local search. A task has one only if, for each binding, the
// conditions are facts and linear comparisons, and the effects are linear and unconditional.
type Catalogue struct {
	Initial []bool // by fact
	Gauges  []Gauge
	Goal    Action      // which has only conditions
	Timed   []TimedFact // in their order; no action writes such a fact
	Lists   [][]Action
	ListOf  []int // by step
}

// A TimedFact is a timed literal.
type TimedFact struct {
	Time  int64
	Fact  int32
	Holds bool
}

// An Action is a ground action.
type Action struct {
	Objects  []int32
	Duration int64
	Price    float64
	Uses     []Use    // of what changes, in the order of their Moments; each has conditions, deletes, adds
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
	Loans      []Loan
	Duration   *Sum // in ticks; nil unless it depends on the state
}

// A Loan is an amount that an action takes from a gauge at its start, and returns at its end. The start is its only Use
// of that gauge.
type Loan struct {
	Gauge  int32
	Amount float64
	Room   float64 // what its conditions let others hold meanwhile, at the initial levels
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
