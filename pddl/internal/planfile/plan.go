// Package planfile finds the plan in a planner's output. It reads steps as words, and leaves
// their meaning to the task. A line that looks like a step is read or is an error, never skipped.
package planfile

import "partialize/pddl/internal/ticks"

// MaxSteps is the limit on the steps of one plan.
const MaxSteps = 100_000

// A Plan is the steps of one plan, in the file's order.
type Plan struct {
	Steps    []Step
	Timed    bool // each step has a label: a time or a step number
	Numbered bool // the labels could be step numbers
	Unended  bool // the file stops on the last step's line, without a line end

	// TimeQuantum and DurationQuantum are the place value, in ticks, of the last printed decimal.
	TimeQuantum, DurationQuantum int64

	Warnings []string
}

// A Step is an action's name with its arguments.
type Step struct {
	Words       []Word
	Line        int
	Time        int64
	Duration    int64
	HasDuration bool

	timeDecimals, durationDecimals int
}

// A Word is a name in lower case, with its offset in the file.
type Word struct {
	Text string
	At   int
}

// Arity gives the number of parameters of the action with a lower-case name, if there is one.
type Arity func(name string) (parameters int, known bool)

// measurePrecision takes numbers with under two decimals for exact: people write those, and
// reading 3 as "2.5 to 3.5" would excuse real faults.
func (p *Plan) measurePrecision() {
	const fewest = 2
	times, durations := 0, 0
	p.Numbered = p.Timed
	for _, step := range p.Steps {
		times, durations = max(times, step.timeDecimals), max(durations, step.durationDecimals)
		p.Numbered = p.Numbered && step.timeDecimals <= 1 && step.Time%ticks.Unit == 0
	}
	p.TimeQuantum, p.DurationQuantum = placeValue(max(times, fewest)), placeValue(max(times, durations, fewest))
}

func placeValue(decimals int) int64 {
	value := int64(ticks.Unit)
	for range min(decimals, ticks.Digits) {
		value /= 10
	}
	return value
}
