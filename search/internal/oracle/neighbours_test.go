package oracle

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"partialize/csp"
	"partialize/pddl"
	"partialize/search"
)

func (in input) byTime(ids []int) []int {
	steps := in.trace.Steps
	return slices.SortedFunc(slices.Values(ids), func(a, b int) int { return steps[a-1].Start - steps[b-1].Start })
}

// planOf writes some of the input's steps at their own times, with other actions for some ids.
func (in input) planOf(ids []int, actions map[int]string) pddl.Source {
	plan := pddl.Source{Name: "changed.txt"}
	for _, id := range in.byTime(ids) {
		step := in.trace.Steps[id-1]
		action := cmp.Or(actions[id], step.Action)
		line := planLine(in.trace.Events[step.Start].Time, action, step.Durative, step.Duration)
		if in.trace.Sequential {
			line = action + "\n"
		}
		plan.Text = append(plan.Text, line...)
	}
	return plan
}

// checkAgainstNeighbours is for tasks that have no brute force. It walks from the input through changed plans
// that are valid at the input's times. The solver that keeps its steps gives each a network, which the answer's
// bound must not pass.
func (in input) checkAgainstNeighbours(ctx context.Context, a answer) error {
	const moves = 12
	if repairsAGoal(in.trace) {
		return nil
	}
	rng := rand.New(rand.NewPCG(uint64(len(in.domain.Text)), 0))
	var ids []int
	for i := range in.trace.Steps {
		ids = append(ids, i+1)
	}
	actions := map[int]string{}
	for move := 0; move < moves && len(ids) > 0; move++ {
		id := ids[rng.IntN(len(ids))]
		nextIDs := slices.Clone(ids)
		nextActions := maps.Clone(actions)
		bindings := in.world.bindings(in.trace.Steps[id-1].Action, in.options.Rebind)
		nextActions[id] = bindings[rng.IntN(len(bindings))]
		named := slices.ContainsFunc(in.options.Windows, func(w csp.Window) bool { return w.Step == id })
		if in.options.DropSteps && !named && rng.IntN(1+min(2, len(bindings)-1)) == 0 {
			nextIDs = slices.DeleteFunc(nextIDs, func(other int) bool { return other == id })
		} else if nextActions[id] == actions[id] {
			continue
		}
		plan := in.planOf(nextIDs, nextActions)
		if _, err := pddl.Validate(in.domain, in.problem, plan, 0); err != nil || len(nextIDs) == 0 {
			continue
		}
		ids = nextIDs
		actions = nextActions
		if err := in.checkAgainstPlan(ctx, a, in.byTime(ids), plan); err != nil {
			return fmt.Errorf("%w\nfrom the plan\n%s", err, plan.Text)
		}
	}
	return nil
}

func (in input) checkAgainstPlan(ctx context.Context, a answer, ids []int, plan pddl.Source) error {
	trace, err := in.options.Task.Execute(plan)
	if err != nil {
		return err
	}
	was := in.world.allowances(in.trace)
	for i, now := range in.world.allowances(trace) { // the validator lets pass a duration that is a little off
		step, ok := retimed(trace.Steps[i], was[ids[i]-1], now)
		if step.Durative && (!ok || step.Duration != trace.Steps[i].Duration) {
			return nil
		}
	}
	options := renumbered(in.unchanged().options, in.trace, ids)
	options.Objectives = options.Objectives[:1]
	if mayPin(trace) || trace.Derivations > 0 {
		options.Mode = csp.Deorder // which keeps all that may be pinned
	}
	problem, err := csp.Encode(trace, options)
	if err != nil && strings.Contains(err.Error(), "must stay certain") {
		return nil // this plan holds a step that the options name
	}
	if err != nil {
		return fmt.Errorf("refused: %w", err)
	}
	net, _ := search.Solve(ctx, problem, search.Options{Workers: 1, NodeLimit: 200}) // there need be no network
	needsHorizon := cost(options.Objectives[0], 1) < 0 && options.Objectives[0] != csp.Tolerance
	if net == nil || a.net != nil && needsHorizon && net.Horizon != a.net.Horizon {
		return nil
	}
	if a.net != nil && slices.Contains(in.options.Objectives, csp.Flexibility) && net.Makespan > a.net.Horizon {
		return nil // even as a later objective, flexibility counts only the networks within the horizon
	}
	in.tally.add("neighbours")
	in.options.Objectives = options.Objectives
	if err := in.checkClaims(a, in.costsOf(net)); err != nil {
		return err
	}
	whole, err := csp.Encode(in.trace, in.options)
	if err != nil || needsHorizon && pddl.Time(whole.Horizon()) != net.Horizon {
		return err
	}
	if mayPinDiscretely(trace) || trace.Derivations > 0 { // an invariant may change its disjunct, which no model does
		return nil
	}
	return in.checkAdmits(ctx, whole, optimum{costs: in.costsOf(net)}, false)
}
