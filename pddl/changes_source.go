package pddl

import (
	"context"
	"errors"

	"partialize/internal/candidate"
	"partialize/pddl/internal/eliminate"
	"partialize/pddl/internal/execute"
	"partialize/pddl/internal/ground"
	"partialize/pddl/internal/rebind"
)

// This file is what a changer does for a search, once it is made.

func (c *changer) Input() candidate.Selection { return c.without(make([]bool, len(c.input.Steps))) }

func (c *changer) without(dropped []bool) candidate.Selection {
	selection := make(candidate.Selection, len(dropped))
	for i := range selection {
		selection[i] = candidate.Choice{Kept: !dropped[i], Objects: c.input.Steps[i].Objects}
	}
	return selection
}

func (c *changer) Necessary() []bool { return eliminate.Necessary(c.input.Plan) }

func (c *changer) Metric() (*candidate.Metric, error) { return c.metric, c.metricErr }

func (c *changer) Eliminate(
	ctx context.Context, marked []bool, accept func(candidate.Selection) bool,
) candidate.Selection {
	plan := c.input
	if plan.HasDerived { // its rules keep what they have derived, so each caller needs its own
		regrounded, err := ground.Ground(c.lifted.Fork(), plan.Printed)
		if err != nil {
			return c.Input()
		}
		own := &changer{trace: c.trace, input: rebind.Input{Plan: regrounded}}
		own.listEvents()
		for i := range regrounded.Steps {
			regrounded.Steps[i].Duration = plan.Steps[i].Duration
		}
		plan.Plan = regrounded
		plan.Events = own.input.Events
	}
	var agrees func([]bool) bool
	if accept != nil {
		agrees = func(dropped []bool) bool { return accept(c.without(dropped)) }
	}
	return c.without(eliminate.Run(ctx, &plan, marked, agrees))
}

func (c *changer) Ground(ctx context.Context, restrictions []candidate.Restriction) (*candidate.Space, error) {
	return rebind.Ground(ctx, &c.input, restrictions)
}

func (c *changer) List(
	ctx context.Context, restrictions []candidate.Restriction, metric *candidate.Metric,
) *candidate.Catalogue {
	return rebind.List(ctx, &c.input, restrictions, metric)
}

// order places the events of the kept steps, and the timed literals.
func (c *changer) order(selection candidate.Selection, times []int64) execute.Order {
	place := func(event int) execute.Place {
		if times != nil {
			return execute.Place{Rank: times[event], Time: times[event]}
		}
		return execute.Place{Rank: int64(c.trace.Events[event].Rank), Time: int64(c.trace.Events[event].Time)}
	}
	order := execute.Order{Sequential: c.trace.Sequential, Lasting: c.input.Lasting}
	for i := range c.trace.Steps {
		if step := &c.trace.Steps[i]; selection[i].Kept {
			order.Steps = append(order.Steps, [2]execute.Place{place(step.Start), place(step.End)})
		}
	}
	for i := range c.trace.Events {
		if c.trace.Events[i].Step == NoStep {
			order.Moments = append(order.Moments, place(i))
		}
	}
	return order
}

func (c *changer) Replay(selection candidate.Selection, times []int64) (*Trace, error) {
	for i := range times {
		if event := &c.trace.Events[i]; event.Step == NoStep && times[i] != int64(event.Time) {
			return nil, errors.New("the times move a timed literal")
		}
	}
	var kept []int
	var actions []string
	for i, choice := range selection {
		if choice.Kept {
			kept = append(kept, i)
			actions = append(actions, c.lifted.Spell(c.input.Steps[i].Action.Name, choice.Objects))
		}
	}
	plan, err := groundActions(c.lifted.Fork(), actions)
	if err != nil {
		return nil, err
	}
	order := c.order(selection, times)
	order.Duration = func(step int, allowed ground.Span) (int64, bool) {
		duration, possible := c.input.Planned[kept[step]].Refit(allowed)
		suggested := selection[kept[step]].Duration
		if suggested > 0 && max(suggested-duration, duration-suggested) <= int64(ground.Rounding*float64(Unit)) {
			duration = suggested
		}
		return duration, possible
	}
	x, err := execute.InOrder(plan, order)
	if err != nil {
		return nil, err
	}
	trace := newTrace(x)
	for step, i := range kept {
		trace.Steps[step].Line = c.trace.Steps[i].Line
	}
	return trace, nil
}
