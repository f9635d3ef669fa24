package search

import (
	"errors"
	"strings"
	"time"
)

// Options steer the search. The zero value searches until it has a proof, on all cores.
type Options struct {
	Greedy        bool          // stop at the first solution
	ValueOrdering ValueOrdering // leads to the first solution; nil means "earliest"
	Seed          uint64

	TimeLimit time.Duration // 0 is no limit
	NodeLimit int64         // decisions, over all workers; 0 is no limit. With one worker, a run repeats exactly.
	Workers   int           // 0 is one per core

	// Progress is called for each better solution or bound, by one goroutine at a time.
	Progress func(Progress)

	// Without names techniques to switch off, to measure what they are worth. See Techniques.
	Without []string
}

// Progress is the state of the search for the objective that it is working on.
type Progress struct {
	Objective   string
	Best, Bound float64
	Elapsed     time.Duration
}

// ErrNoNetwork means that a limit was reached, or the context ended, before any network was found.
var ErrNoNetwork = errors.New("no network found within the limits")

// An InfeasibleError is a proof that no network exists.
type InfeasibleError struct {
	// Clash lists deadlines and windows that cannot be met together, as the user wrote them.
	// It is empty if the plan has no network even without them, for lack of room for epsilon.
	Clash []string
	// Minimal says that dropping any one of Clash lets the others be met. It is false only if a
	// limit cut the proof of that short.
	Minimal bool
}

func (e *InfeasibleError) Error() string {
	switch len(e.Clash) {
	case 0:
		return "no network keeps interfering events epsilon apart; a smaller epsilon may fit"
	case 1:
		return "this cannot be met: " + e.Clash[0]
	}
	return "these cannot all be met: " + strings.Join(e.Clash, ", ")
}
