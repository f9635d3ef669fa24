package oracle

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"partialize/csp"
	"partialize/pddl"
	"partialize/search"
)

// unchanged is the same request for the input's own steps. Its objectives stay, if the solver takes them.
func (in input) unchanged() input {
	in.options.DropSteps = false
	in.options.Rebind = nil
	return in
}

func TestGreedyChangesAreNoWorseThanNoneNorThanElimination(t *testing.T) {
	t.Parallel()
	greedy := search.Options{Greedy: true}
	for _, r := range []recipe{
		{fewest: 3, most: 6, changes: true, pins: true},
		{fewest: 3, most: 5, changes: true, lifted: true},
		{fewest: 7, most: 14, changes: true},
	} {
		counts := forTasks(t, 15, r, changing(func(in input) error {
			a, err := in.judge(t.Context(), greedy, 2)
			if err != nil {
				return err
			}
			if err := in.checkNoWorse(t.Context(), a); err != nil {
				return in.blame(a, err, greedy)
			}
			return in.checkElimination(t)
		}))
		counts.require(t, 5, "no worse", "eliminations")
	}
}

// checkNoWorse holds a greedy answer against the one for the input's own steps. Where the input's order misses
// a constraint, each of the two is whatever a search finds first.
func (in input) checkNoWorse(ctx context.Context, a answer) error {
	problem, err := csp.Encode(in.trace, in.unchanged().options)
	if err != nil {
		return fmt.Errorf("refused: %w", err)
	}
	var plain answer
	plain.net, _ = search.Solve(ctx, problem, search.Options{Greedy: true}) // there need be no network
	switch {
	case plain.net == nil, a.net != nil && problem.Greedy() == nil:
		return nil
	case a.net == nil:
		return fmt.Errorf("worse than without: which has a network that costs %v", in.costsOf(plain.net))
	case a.net.Horizon != plain.net.Horizon:
		if slices.Contains(in.options.Objectives, csp.Flexibility) { // under which the horizon may grow
			return nil
		}
		return fmt.Errorf("wrong horizon: it is %s with all steps", plain.net.Horizon)
	case compareCosts(in.costsOf(a.net), in.costsOf(plain.net)) > 0:
		return fmt.Errorf("worse than without: which costs %v", in.costsOf(plain.net))
	}
	in.tally.add("no worse")
	return nil
}

// checkElimination asks for the fewest steps, with no constraints, of a plan whose order has room for epsilon.
func (in input) checkElimination(t *testing.T) error {
	in.options = csp.Options{
		Mode: in.options.Mode, Mutex: in.options.Mutex, Epsilon: in.options.Epsilon, Task: in.options.Task,
		Objectives: []csp.Objective{csp.Steps}, DropSteps: true,
	}
	if len(in.userConstraints()) > 0 || !in.leavesRoom() || repairsAGoal(in.trace) {
		return nil
	}
	greedy := search.Options{Greedy: true}
	a, err := in.solve(t.Context(), greedy, 0)
	if err != nil {
		return err
	}
	left := in.eliminate()
	if a.net == nil || len(a.net.Steps) > len(left) {
		return in.blame(a, fmt.Errorf("worse than action elimination: which keeps %v", left), greedy)
	}
	if len(left) < len(in.trace.Steps) {
		in.tally.add("eliminations")
	}
	return nil
}

// eliminate is action elimination (Nakhost and Müller, 2010), by the validator alone. Each step in turn is removed,
// with every step that then fails, and that stands if the goals still hold. It returns the ids that are left.
func (in input) eliminate() []int {
	var left []int
	for i := range in.trace.Steps {
		left = append(left, i+1)
	}
	left = in.byTime(left)
	mustLast := in.goalsLast(left)
	for _, id := range slices.Clone(left) {
		rest := slices.DeleteFunc(slices.Clone(left), func(other int) bool { return other == id })
		for len(rest) < len(left) {
			report, err := pddl.Validate(in.domain, in.problem, in.planOf(rest, nil), 0)
			invalid, _ := errors.AsType[*pddl.InvalidPlanError](err)
			if err == nil && mustLast && !in.goalsLast(rest) {
				break
			}
			if err == nil && len(report.Warnings) <= len(in.trace.Warnings) { // as it has if a counter lost its value
				left = rest
			} else if invalid == nil || invalid.Line == 0 {
				break
			} else {
				rest = slices.Delete(rest, invalid.Line-1, invalid.Line)
			}
		}
	}
	return left
}

// goalsLast reports whether some steps are still a valid plan if one more follows all timed literals.
func (in input) goalsLast(ids []int) bool {
	if len(in.world.timed) == 0 || in.trace.Sequential {
		return true
	}
	const longAfter = 100_000 * pddl.Unit
	domain := in.domain
	domain.Text = slices.Concat(bytes.TrimSuffix(domain.Text, []byte(")\n")), []byte("(:action wait :parameters () :effect (and)))"))
	plan := in.planOf(ids, nil)
	plan.Text = append(plan.Text, planLine(longAfter, "(wait)", false, 0)...)
	_, err := pddl.Validate(domain, in.problem, plan, 0)
	return err == nil
}
