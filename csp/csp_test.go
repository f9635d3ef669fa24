package csp_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"partialize/bench/generate"
	"partialize/csp"
	"partialize/csp/network"
	"partialize/pddl"
)

func execute(domain, problem, plan string) (*pddl.Trace, error) {
	source := func(name, text string) pddl.Source { return pddl.Source{Name: name, Text: []byte(text)} }
	return pddl.Execute(source("domain", "(define (domain d) "+domain+")"), source("problem", "(define (problem p) (:domain d) "+problem+")"), source("plan", plan))
}

func encode(t *testing.T, domain, problem, plan string) *csp.Problem {
	t.Helper()
	trace, err := execute(domain, problem, plan)
	if err != nil {
		t.Fatal(err)
	}
	encoded, err := csp.Encode(trace, csp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

const polish = `(:predicates (shiny)) (:durative-action polish :parameters (?cloth) :duration (= ?duration 1) :condition (and) :effect (at end (shiny)))`

func TestBadOptionsAreNamed(t *testing.T) {
	trace, err := execute(polish, "(:objects rag) (:goal (shiny))", "0: (polish rag) [1]")
	if err != nil {
		t.Fatal(err)
	}
	for want, options := range map[string]csp.Options{
		`unknown mode "any"`:         {Mode: "any"},
		`unknown mutex rule "none"`:  {Mutex: "none"},
		`unknown objective "speed"`:  {Objectives: []csp.Objective{"speed"}},
		"makespan is listed twice":   {Objectives: []csp.Objective{csp.Makespan, csp.Makespan}},
		"the goals are (shiny)":      {GoalDeadlines: []csp.GoalDeadline{{Goal: "(dull)"}}},
		"step 2 has a window":        {Windows: []csp.Window{{Step: 2}}},
		"times lie between 0 and":    {Deadline: new(-pddl.Unit)},
		"add up to more than the li": {Epsilon: pddl.MaxTime},
	} {
		if _, err := csp.Encode(trace, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAGoalThatTheInputRepairsStaysRepaired(t *testing.T) {
	problem := encode(t, polish, "(:objects rag) (:init (at 14 (not (shiny)))) (:goal (shiny))", "15: (polish rag) [1]")
	n := problem.Greedy().Network()
	if n.Makespan.String() != "14.001" || n.PinnedOrders != 1 || !slices.Equal(n.Steps[0].Parameters, []string{"cloth"}) {
		t.Fatalf("makespan %s, %d pinned, step %+v", n.Makespan, n.PinnedOrders, n.Steps[0])
	}
	shorter := problem.Greedy().Cost(0) - 1
	encoding, err := problem.Encoding(t.Context(), csp.EncodingOptions{MaxMakespan: &shorter})
	if err != nil || len(encoding.Model.Clauses) != 1 || len(encoding.Model.Clauses[0]) != 0 {
		t.Fatalf("a plan that ends before the timed literal is not ruled out: %v", err)
	}
}

func TestMendingCannotSplitAStepWithoutLength(t *testing.T) {
	_, err := execute(`(:predicates (on)) (:action off :parameters () :effect (not (on)))
		(:durative-action blink :parameters () :duration (= ?duration 0) :condition (and) :effect (and (at start (on)) (at end (not (on)))))`,
		"(:goal (and))", "2.10: (off)\n2.10: (blink) [0.00]")
	if _, invalid := errors.AsType[*pddl.InvalidPlanError](err); !invalid {
		t.Fatalf("got %v, want an invalid plan", err)
	}
}

// Each step needs a fact throughout and deletes it at its end, so all must end together.
func TestCoincidingEndsKeepFewOrderings(t *testing.T) {
	const steps = 120
	n := encode(t, `(:predicates (taut)) (:durative-action pull :parameters () :duration (= ?duration 2) :condition (over all (taut)) :effect (at end (not (taut))))`,
		"(:init (taut)) (:goal (and))", strings.Repeat("0: (pull) [2]\n", steps)).Greedy().Network()
	orderings := len(slices.DeleteFunc(n.Constraints, func(c network.Constraint) bool { return c.Reasons[0].Kind == network.Duration }))
	if orderings < steps || orderings > 2*(steps-1) || n.Metrics.Orderings != steps*(steps-1) {
		t.Fatalf("%d orderings, with %d pairs in their closure", orderings, n.Metrics.Orderings)
	}
}

func TestNestedDisjunctionsTakeOnePass(t *testing.T) {
	const depth = 40
	condition := "(a)"
	for range depth {
		condition = fmt.Sprintf("(or (and (a) %s) (b))", condition)
	}
	n := encode(t, `(:predicates (a) (b)) (:action make :parameters () :effect (and (a) (not (b)))) (:action use :parameters () :precondition `+condition+` :effect (and))`,
		"(:goal (a))", "(make)\n(use)").Greedy().Network()
	if len(n.Links) != depth+1 || n.Makespan != 2*pddl.Unit {
		t.Fatalf("%d links and makespan %s", len(n.Links), n.Makespan)
	}
}

// One lock puts all steps in a row, so the counts are known even across blocks of the bit matrices.
func TestCountsOnALongChain(t *testing.T) {
	task, err := generate.New("one-lock", 4500, 1)
	if err != nil {
		t.Fatal(err)
	}
	trace, err := pddl.Execute(task.Domain, task.Problem, task.Plan)
	if err != nil {
		t.Fatal(err)
	}
	problem, err := csp.Encode(trace, csp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	n, steps := problem.Greedy().Network(), problem.Steps()
	orderings := len(slices.DeleteFunc(n.Constraints, func(c network.Constraint) bool { return c.From == network.Origin || c.From.Step == c.To.Step }))
	if pairs := steps * (steps - 1) / 2; orderings != steps-1 || n.Metrics.Orderings != pairs || n.Metrics.DirectOrderings != pairs || n.Metrics.Flex != 0 {
		t.Errorf("%d steps have %d orderings and the metrics %+v", steps, orderings, n.Metrics)
	}
	if _, err := problem.Encoding(t.Context(), csp.EncodingOptions{}); !errors.Is(err, csp.ErrTooLarge) {
		t.Errorf("got %v, want ErrTooLarge", err)
	}
}
