package oracle

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"partialize/csp"
	"partialize/pddl"
	"partialize/search"
)

var (
	small  = recipe{fewest: 2, most: 5}
	pinned = recipe{fewest: 2, most: 5, pins: true}
	medium = recipe{fewest: 6, most: 10}
)

func TestOptimumEqualsEnumeration(t *testing.T) {
	t.Parallel()
	counts := forTasks(t, 3000, small, func(in input) error {
		a, err := in.prove(t.Context(), toProof, 4)
		switch {
		case err != nil || mayPin(in.trace):
		case a.net == nil:
			in.tally.add("infeasible")
		default:
			in.tally.add(fmt.Sprint("optimum of ", in.options.Objectives[0], " ", in.options.Mode, " ", in.options.Mutex))
			in.tally.add(fmt.Sprint("objectives: ", len(in.options.Objectives)))
		}
		return err
	})
	for _, objective := range allObjectives {
		for _, mode := range allModes {
			for _, mutex := range allMutexes {
				counts.require(t, 10, fmt.Sprint("optimum of ", objective, " ", mode, " ", mutex))
			}
		}
	}
	counts.require(t, 100, "infeasible", "objectives: 3", "schedules under pddl", "schedules under deletes", "schedules under threats")
	counts.require(t, 3, "clashes of 0", "clashes of 1", "clashes of 2")
}

// Pins shrink the set of networks, but never so far as to lose a de-ordering.
func TestPinnedTasksAreSoundAndNoWorseThanDeordering(t *testing.T) {
	t.Parallel()
	counts := forTasks(t, 500, pinned, func(in input) error {
		in.options.Mode = csp.Deorder
		deordered, err := in.prove(t.Context(), toProof, 6)
		if err != nil {
			return err
		}
		in.options.Mode = csp.Reorder
		reordered, err := in.prove(t.Context(), toProof, 10)
		if err != nil {
			return err
		}
		if reordered.net != nil && reordered.net.PinnedOrders > 0 {
			in.tally.add("pinned")
		}
		return in.blame(reordered, in.checkAgainst(reordered, deordered), toProof)
	})
	counts.require(t, 100, "pinned")
}

// checkAgainst compares an answer's claims with another's network, if the two measure alike.
func (in input) checkAgainst(a, other answer) error {
	if other.net == nil || a.net != nil && a.net.Horizon != other.net.Horizon {
		return nil
	}
	return in.checkClaims(a, in.costsOf(other.net))
}

// This checks the definitions themselves. With whole durations and epsilon 1, any valid plan with
// whole times is a schedule of some network, so the validator must reject each that ends sooner.
func TestNoValidScheduleBeatsTheOptimum(t *testing.T) {
	t.Parallel()
	counts := forTasks(t, 80, recipe{fewest: 2, most: 4, whole: true}, func(in input) error {
		a, err := in.prove(t.Context(), toProof, 2)
		if err != nil || a.net == nil {
			return err
		}
		times := make(schedule, 2*len(a.net.Steps)+2)
		var place func(i int) error
		place = func(i int) error {
			if i == len(a.net.Steps) {
				in.tally.add("shorter schedules")
				plan := times.plan(a.net)
				if _, err := pddl.Validate(in.domain, in.problem, plan, pddl.Unit); err == nil {
					return fmt.Errorf("shorter plan: this is valid\n%s", plan.Text)
				}
				return nil
			}
			s, duration := a.net.Steps[i], in.trace.Steps[i].Duration
			for start := pddl.Time(0); start+duration < a.net.Makespan; start += pddl.Unit {
				times[startOf(s)], times[endOf(s)] = start, start+duration
				if err := place(i + 1); err != nil {
					return err
				}
			}
			return nil
		}
		return in.blame(a, place(0), toProof)
	})
	counts.require(t, 1000, "shorter schedules")
}

// variants are ways to search that must all reach the same optimum.
func variants() []search.Options {
	list := []search.Options{toProof, {Workers: 2, NodeLimit: toProof.NodeLimit}, {Workers: 1, NodeLimit: toProof.NodeLimit, Without: search.Techniques()}}
	for _, technique := range search.Techniques() {
		list = append(list, search.Options{Workers: 1, NodeLimit: toProof.NodeLimit, Without: []string{technique}})
	}
	return list
}

// agree solves in each of the ways, and checks each answer's claims against every other's network.
func (in input) agree(ways []search.Options, solve func(search.Options) (answer, error)) error {
	answers := make([]answer, len(ways))
	for i, how := range ways {
		var err error
		if answers[i], err = solve(how); err != nil {
			return err
		}
		if answers[i].proved() {
			in.tally.add("proofs")
		}
	}
	for i, a := range answers {
		for _, other := range answers {
			if err := in.checkAgainst(a, other); err != nil {
				return in.blame(a, err, ways[i])
			}
		}
	}
	return nil
}

func TestTechniquesAndWorkersKeepTheOptimum(t *testing.T) {
	t.Parallel()
	counts := forTasks(t, 100, recipe{fewest: 4, most: 7}, func(in input) error {
		return in.agree(variants(), func(how search.Options) (answer, error) { return in.prove(t.Context(), how, 0) })
	})
	counts.require(t, 200, "proofs")
}

// These tasks are too large to enumerate, and large enough for the bounds on locks and resources to bite.
func TestTechniquesAgreeOnLargerTasks(t *testing.T) {
	t.Parallel()
	ways := variants()
	for i := range ways {
		ways[i].NodeLimit = 2000
	}
	agree := func(in input) error {
		if len(in.options.Objectives) > 1 {
			in.options.Objectives = []csp.Objective{csp.Makespan}
		}
		return in.agree(ways, func(how search.Options) (answer, error) { return in.solve(t.Context(), how, 0) })
	}
	forTasks(t, 80, medium, agree).require(t, 100, "proofs")
	forTasks(t, 8, recipe{fewest: 15, most: 30}, agree)
}

// Any node limit, however small, must leave a sound network, true bounds and nothing worse than
// greedy finds within that limit.
func TestSearchIsNeverWorseThanGreedy(t *testing.T) {
	t.Parallel()
	counts := forTasks(t, 400, recipe{fewest: 3, most: 5}, func(in input) error {
		names, variety := search.ValueOrderings(), len(in.domain.Text)
		ordering, err := search.NamedOrdering(names[variety%len(names)])
		if err != nil {
			return err
		}
		how := search.Options{Workers: 1, ValueOrdering: ordering, Seed: 7, NodeLimit: int64(variety % 23 * (variety % 4))}
		ways := []search.Options{how, how}
		ways[0].Greedy = true
		var answers [2]answer
		for i, how := range ways {
			a, err := in.solve(t.Context(), how, 2)
			if err != nil {
				return err
			}
			if a.net == nil && a.infeasible == nil && how.NodeLimit == 0 {
				return in.blame(a, errors.New("gave up: though there is no limit"), how)
			}
			if answers[i] = a; (a.net != nil || a.infeasible != nil) && !mayPin(in.trace) {
				if err := in.checkAgainstEnumeration(a); err != nil {
					return in.blame(a, err, how)
				}
			}
		}
		if greedy, limited := answers[0].net, answers[1].net; greedy != nil && limited != nil && greedy.Horizon == limited.Horizon {
			in.tally.add("compared")
			if compareCosts(in.costsOf(limited), in.costsOf(greedy)) > 0 {
				return in.blame(answers[1], fmt.Errorf("worse than greedy: which costs %v", in.costsOf(greedy)), ways[1])
			}
		}
		return nil
	})
	counts.require(t, 200, "compared")
}

func TestOneWorkerWithANodeLimitRepeats(t *testing.T) {
	t.Parallel()
	how := search.Options{Workers: 1, NodeLimit: 300, Seed: 3}
	forTasks(t, 100, medium, func(in input) error {
		var texts [2]string
		for i := range texts {
			a, err := in.solve(t.Context(), how, 2)
			if err != nil {
				return err
			}
			if texts[i], err = a.withoutTiming(); err != nil {
				return err
			}
		}
		if texts[0] != texts[1] {
			return fmt.Errorf("not repeatable: with %+v\n%s\n%s", how, texts[0], texts[1])
		}
		return nil
	})
}

func TestCancellingLeavesAValidNetwork(t *testing.T) {
	t.Parallel()
	counts := forTasks(t, 100, medium, func(in input) error {
		reference, err := in.solve(t.Context(), search.Options{Workers: 1, NodeLimit: 1000}, 0)
		if err != nil {
			return err
		}
		for reports := range 3 {
			ctx, cancel := context.WithCancel(t.Context())
			seen := 0
			how := search.Options{Workers: 1 + reports%2, NodeLimit: 1000, Progress: func(search.Progress) {
				if seen++; seen == reports {
					cancel()
				}
			}}
			if reports == 0 {
				cancel()
			}
			a, err := in.solve(ctx, how, 2)
			cancel()
			if err != nil {
				return err
			}
			if a.net != nil && !a.proved() {
				in.tally.add("cut short")
			}
			// With no constraints of the user's, and gaps that fit, the input itself is a network.
			if a.net == nil && len(in.userConstraints()) == 0 && in.checkGaps(epsilonOf(in.trace, in.options), in.inputSchedule()) == nil && in.options.Mutex == csp.PDDL {
				return in.blame(a, errors.New("nothing returned: though the input's order is a network"), how)
			}
			if err := in.checkAgainst(a, reference); err != nil {
				return in.blame(a, err, how)
			}
		}
		return nil
	})
	counts.require(t, 50, "cut short")
}
