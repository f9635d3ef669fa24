package stn

import "math"

// A Point is a time point. The points of a network are numbered from Origin.
type Point int32

// Origin is the point that is fixed at time 0. No point is earlier.
const Origin Point = 0

// Unbounded as a Max, and -Unbounded as a Min, leave that side of a constraint open. Other times and
// bounds, and the length of every path, must be smaller than it.
const Unbounded int64 = math.MaxInt64 / 4

// A Constraint says Min <= time(To) - time(From) <= Max.
type Constraint struct {
	From, To Point
	Min, Max int64
}
