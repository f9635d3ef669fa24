// Package task indexes an executed plan by what its events share: for each fact and fluent who reads
// and writes it, and for each condition what it needs. It takes time and space linear in the plan,
// and never lists pairs of events.
//
// All times are in ticks. Events are numbered in the input's order of execution.
package task

import (
	"partialize/pddl"
	"partialize/stn"
)

// An Event is an index into Task.Events.
type Event int32

const (
	// Origin stands for the initial state. It precedes every event, and needs no gap.
	Origin Event = 0
	// Finish stands for the moment when the last step ends, where the goals are read.
	Finish Event = -1
)

// Never is the deadline of what has none.
const Never = stn.Unbounded

// A Mutex is a rule for which events interfere.
type Mutex uint8

// The mutex rules.
const (
	PDDL Mutex = iota
	Deletes
	Threats
)

// An Objective is a cost of a network.
type Objective uint8

// The objectives.
const (
	Makespan Objective = iota
	SlackSum
	SlackMin
	SlackMax
	Flexibility
	DirectOrderings
	Orderings
)

// OnSchedule reports whether the cost depends on the earliest schedule alone, and not on which
// orderings lead to it.
func (o Objective) OnSchedule() bool { return o <= SlackMax }

// Setup is what the user adds to the plan.
type Setup struct {
	Epsilon  int64
	Unit     int64 // divides every time that a constraint or cost mentions
	Overhang int64 // by how much makespans and the horizon pass the last event: one layer, in a sequential plan
	Deorder  bool
	Mutex    Mutex
	Flexible bool

	Deadline      int64   // for the last event
	GoalDeadlines []int64 // by goal
	Bounds        []Bound
	Tails         []int64 // by event, or nil: work outside this task that must follow it
}

// A Bound confines the time of an event.
type Bound struct {
	Event    Event
	Min, Max int64
}

// A Task is a plan to partialize.
type Task struct {
	Setup
	Trace *pddl.Trace

	Steps    []Step
	Events   []Timing
	Last     Event    // the last event of a step in the input, or Origin if there are no steps
	Names    []string // by variable: the facts, then the fluents
	Facts    []Fact
	Segments []Segment
	Channels []Channel

	Needs     []*Need // all must hold
	Goals     []*Need
	NeedCount int // one more than the greatest Need.ID

	// Pins are orderings of the input that stay, so that steps see the values that they saw there.
	// One from Finish makes the plan end before a timed literal.
	Pins          []Ordering
	PinnedRepairs int // the needs with Outlasts

	// Tokens and Renewables find the plan's structure when first asked.
	Tokens     func() []Token
	Renewables func() []Renewable
}

// A Step has a start and an end, which are one event if it is instantaneous.
type Step struct {
	Start, End Event
	Min, Max   int64 // its duration
}

// Timing places an event in the input plan.
type Timing struct {
	Step int32 // pddl.NoStep for the origin and timed literals, whose Time is fixed
	Time int64
	Rank int64
}

// A Fact lists, in the input's order, the events that leave it true and those that leave it false.
type Fact struct {
	Initial bool
	Timed   bool       // a timed literal writes it
	Writes  [2][]Write // [0] adds, [1] deletes
}

// A Write is an add or a delete.
type Write struct {
	Event     Event
	Consumes  bool // the event always needs the opposite value
	Redundant bool // the event always needs the value that it writes
}

// A Kind is the reason for an ordering.
type Kind uint8

// The reasons.
const (
	Support Kind = iota
	Threat
	Interference
	Resource
	Pinned
)

// An Ordering puts one event before another: by epsilon if Strict, else by 0.
type Ordering struct {
	From, To Event
	Variable int32
	Kind     Kind
	Strict   bool
}

// Fixed reports whether the event's time is given.
func (t *Task) Fixed(e Event) bool { return t.Events[e].Step == pddl.NoStep }

// Gap returns the least time between two ordered events.
func (t *Task) Gap(strict bool) int64 {
	if strict {
		return t.Epsilon
	}
	return 0
}

// Given reports whether the order of two events is not for the network to decide, as within one step
// or among timed literals, and if so whether a precedes b.
func (t *Task) Given(a, b Event, strict bool) (given, precedes bool) {
	switch {
	case a == b:
		return true, !strict
	case a == Origin || b == Origin || t.Fixed(a) && t.Fixed(b):
		return true, a < b
	case t.Events[a].Step == t.Events[b].Step: // the events of a step without length coincide
		return true, a < b || !strict && t.Steps[t.Events[a].Step].Max == 0
	}
	return false, false
}

// AsInput reports whether the input plan agrees with an ordering.
func (t *Task) AsInput(a, b Event, strict bool) bool {
	if strict {
		return t.Events[a].Rank < t.Events[b].Rank
	}
	return t.Events[a].Rank <= t.Events[b].Rank
}

// Ranks returns the input's order, as a number for each event.
func (t *Task) Ranks() []int64 {
	ranks := make([]int64, len(t.Events))
	for e, timing := range t.Events {
		ranks[e] = timing.Rank
	}
	return ranks
}

// Tail returns the work outside the task that follows an event.
func (t *Task) Tail(e Event) int64 {
	if t.Tails == nil {
		return 0
	}
	return t.Tails[e]
}
