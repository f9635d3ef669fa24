package execute

import (
	"fmt"
	"strings"

	"partialize/pddl/internal/ground"
)

type faultKind uint8

const (
	noFault faultKind = iota
	unmetCondition
	unmetGoal
	brokenInvariant
	wrongDuration
	undefinedEffect
	clashingEffects
	interference
	tooMuchWork
)

// A fault is why the machine stopped. It is cheap: mending meets many and words at most one.
type fault struct {
	kind         faultKind
	event, other int32
	watch, atom  int32
	epsilon      int64
	condition    *ground.Condition
	bound        *ground.Bound
	effect       *ground.Effect
}

// InvalidError is the error of a plan that does not execute: a first line, and notes.
type InvalidError struct {
	Line int // of the failing step, or 0

	lines  []string
	time   int64
	atoms  []int32 // those whose values caused it
	narrow bool    // a gap is positive but under epsilon
	final  bool    // no other order of events would help
	limit  error   // set if a limit stopped the execution, and the plan may be valid
}

func (i *InvalidError) Error() string { return strings.Join(i.lines, "\n") }

func (i *InvalidError) addf(format string, args ...any) {
	i.lines = append(i.lines, fmt.Sprintf(format, args...))
}
