package network

import "partialize/pddl"

// Format is the version of the JSON form of a network whose durations are all certain.
const Format = 1

// formatUncertain is the version for a network with an uncertain step. A reader of format 1 would
// take that step's range for the executor's to choose from.
const formatUncertain = 2

// A Status says what is known of a network's quality.
type Status string

// The statuses.
const (
	Optimal  Status = "optimal"  // proved best for every objective in turn, given the pinned orders
	Feasible Status = "feasible" // valid, but a better one may exist
)

// A Network is an order-constrained plan: every schedule that meets its Constraints is a valid plan.
// If a step is uncertain, then Makespan, the objectives and their bounds are worst cases.
type Network struct {
	Format  int    `json:"format"` // as read; Write works it out from the steps
	Status  Status `json:"status"`
	Domain  string `json:"domain"`
	Problem string `json:"problem"`
	Mode    string `json:"mode"`
	Mutex   string `json:"mutex"`

	Objective      string    `json:"objective"`       // as asked for, such as "makespan,orderings"
	ObjectiveValue float64   `json:"objective_value"` // of the first objective
	Objectives     []Outcome `json:"objectives"`

	Epsilon       pddl.Time  `json:"epsilon"`
	Sequential    bool       `json:"sequential"` // makespans count layers: one unit more than the last time
	InputMakespan pddl.Time  `json:"input_makespan"`
	Makespan      pddl.Time  `json:"makespan"`
	LowerBound    *pddl.Time `json:"lower_bound"` // on the makespan of any network
	Horizon       pddl.Time  `json:"horizon"`     // the makespan that latest starts and slack refer to
	PinnedOrders  int        `json:"pinned_orders"`

	// Deadline and Windows are the user's, in full. Constraints leaves out those that a chain of
	// orderings implies, and another order of the steps needs them again.
	Deadline *pddl.Time    `json:"deadline,omitempty"`
	Windows  []StartWindow `json:"windows,omitempty"`

	// LevelTolerance is nil unless a condition sees a continuous change.
	LevelTolerance *LevelTolerance `json:"level_tolerance,omitempty"`

	// InputCost is the problem's metric for the input. It is nil unless the cost is an objective.
	InputCost *float64 `json:"input_cost,omitempty"`

	InputMetrics Metrics `json:"input_metrics"`
	Metrics      Metrics `json:"metrics"`
	Stats        Stats   `json:"stats"`

	Steps []Step `json:"steps"`

	// Dropped lists the input's steps that the network leaves out. It is nil unless steps could be dropped
	// or re-bound, and then each of Steps has an InputID. InputMakespan and InputMetrics count these steps too.
	Dropped []DroppedStep `json:"dropped,omitzero"`

	Constraints []Constraint `json:"constraints"`
	Links       []Link       `json:"links"`
	Goals       []Goal       `json:"goals"`

	// DirectPairs lists the pairs of step ids that direct-orderings counts, implied ones included.
	// It is filled only when that is one of the objectives, and there are at most a million.
	DirectPairs [][2]int `json:"direct_pairs,omitempty"`
}

// A LevelTolerance says how far durations may be off before a continuous change, which grows with its step,
// can break a condition. The constraints alone do not show that.
type LevelTolerance struct {
	Share  float64 `json:"share"`  // from 0 to 1; Metrics.Tolerance is no greater
	Fluent string  `json:"fluent"` // the one that sets the limit
}

// An Outcome is the result for one objective, given the values of those before it.
type Outcome struct {
	Name   string  `json:"name"`
	Value  float64 `json:"value"`
	Bound  float64 `json:"bound"` // no network is better than this
	Gap    float64 `json:"gap"`   // the difference of the two, as a share of the larger
	Proved bool    `json:"proved"`
}

// Metrics are the values of all objectives for one plan. DirectOrderings, Orderings and Flex are -1,
// and null in JSON, where the plan is too large to count them.
type Metrics struct {
	Makespan        pddl.Time `json:"makespan"`
	SlackSum        float64   `json:"slack_sum"`
	SlackMin        float64   `json:"slack_min"`
	SlackMax        float64   `json:"slack_max"`
	Flexibility     float64   `json:"flexibility"`
	DirectOrderings int       `json:"direct_orderings" null:"-1"`
	Orderings       int       `json:"orderings" null:"-1"`
	Flex            float64   `json:"flex" null:"-1"` // the share of pairs of steps with no ordering either way

	// Tolerance is the greatest share, up to 1, by which all durations may be off while the network can
	// still be dispatched safely. It is nil if it was not worked out.
	Tolerance *float64 `json:"tolerance"`
}

// Stats describe the search that found a network.
type Stats struct {
	Method    string  `json:"method"`
	Seconds   float64 `json:"seconds"`
	Workers   int     `json:"workers"`
	Nodes     int64   `json:"nodes"`
	Conflicts int64   `json:"conflicts"`
	Solutions int     `json:"solutions"`
}

// A Step is an action of the plan with its window.
type Step struct {
	ID            int        `json:"id"` // from 1, in the plan file's order
	Action        string     `json:"action"`
	Duration      *pddl.Time `json:"duration"` // nil if instantaneous. Its constraint may allow a range.
	EarliestStart pddl.Time  `json:"earliest_start"`
	LatestStart   pddl.Time  `json:"latest_start"`
	InputStart    pddl.Time  `json:"input_start"`

	// InputID is the step's id in the input plan, or 0 if steps could be neither dropped nor re-bound.
	InputID int `json:"input_id,omitempty"`

	// InputAction and InputDuration are the input's, and are set only where Action or Duration differs.
	InputAction   string     `json:"input_action,omitempty"`
	InputDuration *pddl.Time `json:"input_duration,omitempty"`

	// Parameters names the action's arguments in order, as the domain declares them but without "?".
	// ROSPlan finds an argument by this name.
	Parameters []string `json:"parameters,omitempty"`

	// Uncertain holds the least and the greatest duration if the world chooses it, not the executor.
	// The step's constraint has the same range, and EarliestStart is safe for all of it.
	Uncertain *[2]pddl.Time `json:"uncertain,omitempty"`

	// UsesDuration says that a condition or an effect mentions ?duration, or that a continuous change makes
	// the step's exact length count. It then stays certain under any share of uncertainty.
	UsesDuration bool `json:"uses_duration,omitempty"`

	// Continuous says that the step changes a fluent at a rate, and so by more if it takes longer.
	Continuous bool `json:"continuous,omitempty"`
}

// A DroppedStep is a step of the input plan that the network leaves out.
type DroppedStep struct {
	ID         int        `json:"id"` // in the input plan
	Action     string     `json:"action"`
	InputStart pddl.Time  `json:"input_start"`
	Duration   *pddl.Time `json:"duration"` // nil if instantaneous
}

// A StartWindow is the user's window for the start of a step. Nil leaves that side open.
type StartWindow struct {
	Step int        `json:"step"` // its id
	From *pddl.Time `json:"from"`
	To   *pddl.Time `json:"to"`
}

// A Constraint says Min <= To - From <= Max; nil is unbounded. It is a step's duration, an ordering
// between events of two steps (Min is 0 or epsilon, Max is nil), a Distance between two starts
// (Min equals Max), or a bound counted From the Origin.
type Constraint struct {
	From    Point      `json:"from"`
	To      Point      `json:"to"`
	Min     *pddl.Time `json:"min"`
	Max     *pddl.Time `json:"max"`
	Reasons []Reason   `json:"reasons"`
}

// A Reason says why a constraint is there.
type Reason struct {
	Kind ReasonKind `json:"kind"`
	Fact string     `json:"fact,omitempty"` // the fact, fluent or goal concerned
}

// A ReasonKind is a kind of Reason.
type ReasonKind string

// The kinds of reason.
const (
	Duration     ReasonKind = "duration"      // from a step's start to its end
	Support      ReasonKind = "support"       // From makes the fact true for a condition at To
	Threat       ReasonKind = "threat"        // keeps an event that undoes the fact out of a causal link
	Interference ReasonKind = "interference"  // the two events must not touch the fact or fluent at once
	Resource     ReasonKind = "resource"      // keeps the fluent's level within a condition
	Pinned       ReasonKind = "pinned"        // keeps the input's order, so that a step sees the same value
	Distance     ReasonKind = "distance"      // keeps the input's distance, since the fluent changes continuously
	TimedLiteral ReasonKind = "timed-literal" // the fact or fluent changes at a fixed time
	Deadline     ReasonKind = "deadline"      // the deadline of the whole plan
	GoalDeadline ReasonKind = "goal-deadline" // the deadline of one goal
	Window       ReasonKind = "window"        // the user's window for a step's start

	// Derived qualifies the reason before it: a step reads that fact or fluent through this derived fact.
	Derived ReasonKind = "derived"
)

// A Link is a causal link: From supports a condition of the step that To belongs to.
type Link struct {
	From    Point  `json:"from"` // the Origin stands for the initial state and for timed literals
	To      Point  `json:"to"`
	Fact    string `json:"fact"`               // "(not (p))" for a negative condition
	OverAll bool   `json:"over_all,omitempty"` // it holds from To, a start, until that step ends
}

// A Goal is one conjunct of the problem's goal.
type Goal struct {
	Fact       string     `json:"fact"`
	Supporters []Point    `json:"supporters"` // it is achieved when the last of these has happened
	NotBefore  pddl.Time  `json:"not_before"` // and, if a timed literal supports it, this time has come
	Deadline   *pddl.Time `json:"deadline"`
}
