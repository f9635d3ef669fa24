package stn

// A Side is one bound of a variable: the earliest time of a point, its negated latest time, or one
// truth value of a guard.
type Side int32

// Opposite returns the other bound of the same variable.
func (s Side) Opposite() Side { return s ^ 1 }

// A Literal says that a side is at least Bound.
type Literal struct {
	Side  Side
	Bound int64
}

// Always is a literal that holds in every network. It guards an edge that needs no guard.
var Always = AtLeast(Origin, 0)

// AtLeast returns the literal "p is no earlier than time".
func AtLeast(p Point, time int64) Literal { return Literal{Side(2 * p), time} }

// AtMost returns the literal "p is no later than time".
func AtMost(p Point, time int64) Literal { return Literal{Side(2*p + 1), -time} }

// Not returns the negation. Times are integers.
func (l Literal) Not() Literal { return Literal{l.Side ^ 1, 1 - l.Bound} }

// A Cause says why a literal was set. Callers choose their own from 0 up; negative ones are the
// network's, and Explain knows them.
type Cause int32

// A Change is an entry of the trail: a side rose from Old to New.
type Change struct {
	Old, New int64
	Side     Side
	Cause    Cause
	Level    int32
	previous int32 // position of the change before it on this side, or -1
}
