package csp

import "partialize/pddl"

// A Mode says whether the input's order of events may change.
type Mode string

// The modes.
const (
	Reorder Mode = "reorder" // any order and any supporters; the default
	Deorder Mode = "deorder" // only orderings that the input plan agrees with
)

// A Mutex is a rule for which events must be ordered.
type Mutex string

// The mutex rules. Deletes and Threats guarantee only the schedules in which interacting events do
// not coincide.
const (
	PDDL    Mutex = "pddl"    // all that PDDL2.1 forbids to coincide; the default
	Deletes Mutex = "deletes" // as PDDL, but a reader and a redundant adder stay unordered
	Threats Mutex = "threats" // only what protects a causal link or a resource level
)

// An Objective is a measure of a network to optimise.
type Objective string

// The objectives.
const (
	Makespan        Objective = "makespan"         // least time of the last event; the default
	SlackSum        Objective = "slack-sum"        // greatest sum of the goals' slack
	SlackMin        Objective = "slack-min"        // greatest least slack of a goal
	SlackMax        Objective = "slack-max"        // greatest greatest slack of a goal
	Flexibility     Objective = "flexibility"      // greatest mean width of the steps' windows
	DirectOrderings Objective = "direct-orderings" // fewest pairs of steps with a link or ordering
	Orderings       Objective = "orderings"        // fewest such pairs in the transitive closure
)

// Options say which networks count, and which is best. The zero value asks for the re-ordering of
// least makespan.
type Options struct {
	Mode       Mode
	Mutex      Mutex
	Objectives []Objective // lexicographic: each breaks the ties of those before it
	Epsilon    pddl.Time   // 0 means 0.001, or 1 for a sequential plan

	Deadline      *pddl.Time // the greatest makespan
	GoalDeadlines []GoalDeadline
	Windows       []Window

	// FlexibleDurations gives a step whose duration is an inequality that whole range.
	FlexibleDurations bool
}

// A GoalDeadline is the latest time for the supporter of a goal.
type GoalDeadline struct {
	Goal string // such as "(at parcel home)", in any case and spacing
	Time pddl.Time
}

// A Window bounds the start of a step.
type Window struct {
	Step     int        // its id, from 1 in the plan file's order
	From, To *pddl.Time // nil leaves that side open
}
