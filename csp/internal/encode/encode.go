// Package encode writes a task as a leveled CSP.
//
// There are two encodings. The plain one is the paper's: a supporter variable for each condition, an
// interference variable for each interfering pair of events, resource variables, and link protection.
// The compact one serves re-ordering for objectives that depend on the schedule alone. It has one
// variable for each pair of steps that cannot overlap, however many of their events interfere, and
// counts tokens instead of linking them. Both start from the same root simplification.
package encode

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// ErrTooLarge means that the model would pass the limits on time and memory set here.
var ErrTooLarge = errors.New("the plan is too large to encode whole")

const (
	maxPoints    = 2500      // the distance matrix is quadratic in this
	maxPairs     = 1_500_000 // interfering pairs to look at
	maxVariables = 400_000
	maxLiterals  = 12_000_000  // in all clauses and rows
	maxWork      = 600_000_000 // elementary steps of root simplification
)

// Options choose the encoding.
type Options struct {
	Objectives []task.Objective
	Horizon    int64 // for slack and flexibility
	Limit      int64 // no event is later than this

	Plain bool // the paper's encoding
	Whole bool // keep even the values that cannot improve the objective; implies Plain

	NoTokens, NoRenewables, NoSymmetry, NoCliques bool
}

// An Encoding is a model, with what it takes to read its solutions.
type Encoding struct {
	Model model.Model

	task    *task.Task
	options Options
	compact bool // the compact encoding
	// freeIfImplied says that an ordering costs nothing where the times already meet it.
	freeIfImplied bool

	places   []place // by event
	points   int32   // of the earliest schedule, the finish included
	finish   int32
	lateness int32 // from a point to its copy in the latest schedule; 0 if there is none
	distance *distances

	required []ordering // in every network
	implied  []arc      // in every earliest schedule
	optional []guardedOrdering
	pairs    []disjunction

	literals map[orderKey]model.Literal // plain
	gaps     map[[2]int32]*pairGaps     // compact
	gapOrder []*pairGaps
	unions   map[[2]model.Literal]model.Literal

	tokens     []task.Token
	counted    []bool // by fact
	renewables []task.Renewable

	chosen     []model.Literal  // by need: it is protected
	supporters [][]supporter    // by need
	achievers  [][]guardedEvent // by goal
	endings    []guardedEvent   // timed literals that the plan must end before
	goalPoints []int32
	choiceAt   []task.Event // by choice
	ranks      int64

	// Scratch space.
	threats []task.Event
	forced  []ordering
	terms   []model.Term
	slots   []int32 // by variable: one more than its index in a row

	arena      []model.Literal
	size, work int
	infeasible bool
	stop       func() error
}

// A place puts an event at a fixed offset from a point.
type place struct {
	point  int32
	offset int64
}

// An arc says time(to) - time(from) >= gap.
type arc struct {
	from, to int32
	gap      int64
}

// An ordering is an arc between events.
type ordering struct {
	from, to task.Event
	strict   bool
}

type guardedOrdering struct {
	ordering
	guard model.Literal
}

type guardedEvent struct {
	event task.Event
	guard model.Literal
}

// New encodes a task. It fails only with ErrTooLarge or the context's error.
func New(ctx context.Context, t *task.Task, options Options) (*Encoding, error) {
	options.Plain = options.Plain || options.Whole
	onSchedule := !slices.ContainsFunc(options.Objectives, func(o task.Objective) bool { return !o.OnSchedule() })
	e := &Encoding{
		task: t, options: options,
		compact:       onSchedule && !options.Plain && !t.Deorder,
		freeIfImplied: onSchedule && !options.Whole,
		literals:      map[orderKey]model.Literal{},
		gaps:          map[[2]int32]*pairGaps{},
		unions:        map[[2]model.Literal]model.Literal{},
		chosen:        make([]model.Literal, t.NeedCount),
		supporters:    make([][]supporter, t.NeedCount),
		ranks:         t.Events[len(t.Events)-1].Rank + 2,
	}
	e.Model.Unit, e.Model.Variables = t.Unit, make([]model.Variable, 1)
	e.stop = func() error {
		if e.size > maxLiterals || e.work > maxWork || len(e.Model.Variables) > maxVariables {
			return ErrTooLarge
		}
		return ctx.Err()
	}
	for _, stage := range []func() error{e.placeEvents, e.simplify, e.addPoints, e.addInterference, e.addNeeds, e.addObjectives} {
		if err := stage(); err != nil {
			return nil, fmt.Errorf("encoding %d steps: %w", len(t.Steps), err)
		}
		if e.infeasible {
			e.giveUp()
			return e, nil
		}
	}
	e.addEdges()
	if e.compact {
		e.addLocks()
		e.addCumulatives()
	}
	e.sortChoices()
	return e, nil
}

// giveUp leaves a model that plainly has no solution.
func (e *Encoding) giveUp() {
	e.infeasible = true
	e.Model = model.Model{
		Unit: e.Model.Unit, Points: []model.Point{{Name: "origin"}}, Variables: make([]model.Variable, 1),
		Clauses: [][]model.Literal{{}}, Costs: make([]model.Cost, len(e.options.Objectives)),
	}
}

func (e *Encoding) newVariable(kind model.Kind, from, to task.Event) model.Literal {
	id := func(event task.Event) int32 { return e.task.Events[max(event, task.Origin)].Step + 1 }
	e.Model.Variables = append(e.Model.Variables, model.Variable{Kind: kind, From: id(from), To: id(to)})
	return model.Positive(len(e.Model.Variables) - 1)
}

// clause adds a clause, without its constants.
func (e *Encoding) clause(literals ...model.Literal) {
	if slices.Contains(literals, model.True) {
		return
	}
	if cap(e.arena)-len(e.arena) < len(literals) {
		e.arena = make([]model.Literal, 0, max(len(literals), min(1<<16, 256+2*e.size)))
	}
	start := len(e.arena)
	for _, l := range literals {
		if slices.Contains(e.arena[start:], l.Not()) {
			e.arena = e.arena[:start]
			return
		}
		if l != model.False && !slices.Contains(e.arena[start:], l) {
			e.arena = append(e.arena, l)
		}
	}
	e.size += len(literals)
	e.infeasible = e.infeasible || len(e.arena) == start
	e.Model.Clauses = append(e.Model.Clauses, slices.Clip(e.arena[start:]))
}

func constant(value bool) model.Literal {
	if value {
		return model.True
	}
	return model.False
}
