// Package rebind grounds all that the steps of a plan may become, as a candidate.Space.
//
// It never lists a step's bindings, of which there may be millions. An open argument is a choice among objects,
// and each atom is grounded for just the arguments that it mentions.
//
//	expand.go     an action with its quantifiers expanded, and its open arguments left as variables
//	reach.go      which objects those can have, and which atoms can be true or written
//	cases.go      the atoms and bindings that a pattern stands for, each under its guard
//	condition.go  conditions as formulas; comparison.go has the numeric ones
//	effect.go     durations, conditional effects and updates
//	values.go     the values that a fluent can have where its exact value counts
//	catalogue.go  the bindings after all, for a local search on a task that has few enough
//	join.go       the order in which it binds; settle.go folds what a binding decides, and gauge.go has the numbers
package rebind

import (
	"context"
	"fmt"

	"partialize/internal/candidate"
	"partialize/pddl/internal/eliminate"
	"partialize/pddl/internal/ground"
	"partialize/pddl/internal/source"
	"partialize/pddl/internal/syntax"
)

const (
	// MaxCases is the limit on the candidates of all conditions and effects together.
	MaxCases = 200_000
	// maxWork, in looks at an atom or a binding, is about a second.
	maxWork = 20_000_000
	// workPerLook spaces the looks at the context about a millisecond apart.
	workPerLook = 1 << 14
)

// An Input is a plan as it was executed.
type Input = eliminate.Plan

// A grounder's methods fail by source.Abandon.
type grounder struct {
	*candidate.Space
	ctx   context.Context
	input *Input
	task  *syntax.Task // a fork of its own
	reach
	histories map[int32]*history // by fluent

	work, cases int
}

// A step is one of the plan's, while its events are grounded.
type step struct {
	*grounder
	*schema
	out     *candidate.Step
	planned ground.Planned
	event   *candidate.Event // the one at hand

	guards   []firing
	duration float64           // of the case at hand
	values   map[int32]float64 // likewise, of the fluents whose exact value counts
}

// Ground lists the candidates that the restrictions leave. It fails with candidate.ErrTooMany or the context's error.
func Ground(ctx context.Context, input *Input, restrictions []candidate.Restriction) (*candidate.Space, error) {
	g := newGrounder(ctx, input)
	err := g.ground(restrictions)
	if g.stopped != nil {
		return nil, g.stopped
	}
	return g.Space, err
}

func newGrounder(ctx context.Context, input *Input) *grounder {
	return &grounder{
		Space: &candidate.Space{
			Logic:  candidate.NewLogic(),
			Steps:  make([]candidate.Step, len(input.Steps)),
			Events: make([]candidate.Event, len(input.Events)),
		},
		ctx:       ctx,
		input:     input,
		task:      input.Task.Fork(),
		histories: map[int32]*history{},
	}
}

func (g *grounder) ground(restrictions []candidate.Restriction) (err error) {
	defer source.Catch(&err)
	schemas := g.expandSteps(restrictions)
	g.findReach(schemas)
	steps := make([]*step, len(schemas))
	for i := range steps {
		steps[i] = g.newStep(schemas[i], &g.Steps[i], restrictions[i].Presence)
		steps[i].planned = g.input.Planned[i]
	}
	for i, event := range g.input.Events {
		switch {
		case event.Step < 0:
			g.addMoment(&g.Events[i], event.Effects)
		case g.Steps[event.Step].Present != candidate.False:
			steps[event.Step].addEvent(&g.Events[i], event.Ends)
		}
		g.record(g.Events[i].Updates)
	}
	g.addGoals()
	g.Initial = g.task.Atoms.Initial
	return nil
}

// stop gives up on the whole.
func (g *grounder) stop(err error) {
	g.stopped = err
	source.Abandon(err)
}

func (g *grounder) spend(work int) {
	looks := g.work / workPerLook
	g.work += work
	if g.work > maxWork {
		g.stop(fmt.Errorf("%w: listing them passes the limit of %d elementary steps", candidate.ErrTooMany, maxWork))
	}
	if g.work/workPerLook > looks && g.ctx.Err() != nil {
		g.stop(g.ctx.Err())
	}
}

func (g *grounder) countCase() {
	g.cases++
	if g.cases > MaxCases {
		g.stop(fmt.Errorf("%w: they pass the limit of %d conditions and effects", candidate.ErrTooMany, MaxCases))
	}
}

func (g *grounder) newStep(s *schema, out *candidate.Step, presence candidate.Presence) *step {
	switch {
	case presence == candidate.Absent:
		out.Present = candidate.False
	case !s.viable:
		out.Present = candidate.False
		if presence == candidate.Present {
			g.Require()
		}
	case presence == candidate.Optional:
		out.Present = g.NewVariable()
	}
	if out.Present == candidate.False {
		return &step{}
	}
	out.Arguments = make([][]candidate.Argument, len(s.domains))
	for parameter, domain := range s.domains {
		for i, guard := range g.Choose(len(domain), out.Present) {
			argument := candidate.Argument{Guard: guard, Object: domain[i]}
			out.Arguments[parameter] = append(out.Arguments[parameter], argument)
		}
		g.spend(len(domain))
		g.cases += len(domain) - 1
	}
	return &step{grounder: g, schema: s, out: out, values: map[int32]float64{}}
}

func (s *step) addEvent(event *candidate.Event, ends bool) {
	s.event = event
	phase := syntax.End
	if !ends {
		phase = syntax.Start
		s.addDurations()
		s.addGuards()
		s.addInvariants()
		s.addFlows()
	}
	event.Conditions = append(event.Conditions, s.required(s.out.Present, s.conditions[phase]))
	s.addGuardConditions(phase)
	for _, read := range s.reads[phase] {
		s.addRead(read, s.out.Present)
	}
	for i := range s.effects {
		if s.effects[i].Phase == phase {
			s.addEffect(&s.effects[i])
		}
	}
	s.mergeFluentAccesses(event)
}

func (g *grounder) addMoment(event *candidate.Event, effects []ground.Effect) {
	for _, effect := range effects {
		only := candidate.Case{Guard: candidate.True, Atom: effect.Atom}
		access := candidate.Access{Way: wayOf(effect.Kind), Cases: []candidate.Case{only}}
		event.Accesses = append(event.Accesses, access)
		if effect.Amount != nil {
			update := candidate.Update{Case: only, Amount: effect.Amount.Number, Assign: true}
			event.Updates = append(event.Updates, update)
		}
	}
}

// addGoals splits the goal as package ground does, so that the two number the conjuncts alike.
func (g *grounder) addGoals() {
	x := expander{grounder: g, bindings: make([]int32, g.task.GoalSlots)}
	s := &step{grounder: g, schema: &schema{}, out: &candidate.Step{}}
	x.eachConjunct(g.task.Goal.Parts, func(c *syntax.Condition) {
		x.reads = nil
		goal := candidate.Goal{Lasting: g.input.Lasting[len(g.Goals)]}
		goal.Formula = s.required(candidate.True, []syntax.Condition{x.condition(c, false)})
		goal.Reads = s.fluentCases(x.reads, candidate.True)
		g.Goals = append(g.Goals, goal)
	})
}
