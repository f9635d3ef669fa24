package csp_test

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"partialize/bench/generate"
	"partialize/csp"
	"partialize/internal/effort"
	"partialize/internal/proof"
	"partialize/pddl"
)

const ferryDomain = `(define (domain ferry) (:requirements :typing :fluents :action-costs)
  (:types boat car bank)
  (:predicates (at ?b - boat ?k - bank) (waits ?c - car ?k - bank) (aboard ?c - car ?b - boat) (empty ?b - boat))
  (:functions (total-cost) (fare ?b - boat) (tide) (unset))
  (:action sail :parameters (?b - boat ?from ?to - bank) :precondition (at ?b ?from)
    :effect (and (not (at ?b ?from)) (at ?b ?to) (increase (total-cost) (fare ?b))))
  (:action board :parameters (?c - car ?b - boat ?k - bank) :precondition (and (at ?b ?k) (waits ?c ?k) (empty ?b))
    :effect (and (not (waits ?c ?k)) (not (empty ?b)) (aboard ?c ?b) (assign (tide) 1)))
  (:action land :parameters (?c - car ?b - boat ?k - bank) :precondition (and (at ?b ?k) (aboard ?c ?b))
    :effect (and (not (aboard ?c ?b)) (empty ?b) (waits ?c ?k))))`

// One of two boats takes four cars across, and sails back after each: 16 steps in a row.
func ferry(t *testing.T, metric string) (*pddl.Task, *pddl.Trace) {
	t.Helper()
	var init, goal, plan strings.Builder
	for car := range 4 {
		fmt.Fprintf(&init, "(waits c%d west)", car)
		fmt.Fprintf(&goal, "(waits c%d east)", car)
		fmt.Fprintf(&plan, "(board c%d ada west)\n(sail ada west east)\n(land c%[1]d ada east)\n(sail ada east west)\n", car)
	}
	problem := `(define (problem crossing) (:domain ferry) (:objects ada bea - boat c0 c1 c2 c3 - car west east - bank)
	  (:init (at ada west) (at bea west) (empty ada) (empty bea) (= (fare ada) 3) (= (fare bea) 2) (= (total-cost) 10) (= (tide) 0) ` +
		init.String() + ") (:goal (and " + goal.String() + "))\n" + metric + ")"
	return taskAndTrace(t, ferryDomain, problem, plan.String())
}

func taskAndTrace(t *testing.T, domain, problem, plan string) (*pddl.Task, *pddl.Trace) {
	t.Helper()
	task, err := pddl.Parse(pddl.Source{Name: "domain", Text: []byte(domain)}, pddl.Source{Name: "problem", Text: []byte(problem)})
	if err != nil {
		t.Fatal(err)
	}
	trace, err := task.Execute(pddl.Source{Name: "plan", Text: []byte(plan)})
	if err != nil {
		t.Fatal(err)
	}
	return task, trace
}

func TestTheCostIsTheMetricOrItsErrorSaysWhyNot(t *testing.T) {
	for metric, want := range map[string]string{
		"(:metric minimize (total-cost))":                                  "34",
		"(:metric minimize total-time)":                                    "16",
		"(:metric maximize (- 100 (/ (total-cost) (fare bea))))":           "-83",
		"(:metric minimize (+ (* (total-time) 3) (- (total-cost)) 1))":     "15",
		"(:metric minimize (+ (* 0.7 (total-time)) (* 0.1 (total-cost))))": "14.6",
		"":                                "problem:1:1: the problem has no :metric",
		"(:metric maximize (total-time))": "problem:3:1: *it rewards a longer plan",
		"(:metric minimize (tide))":       "problem:3:1: *action board changes tide by other than a constant",
		"(:metric minimize (* (tide) (total-cost)))": "problem:3:19: the metric is not linear",
		"(:metric minimize (unset))":                 "problem:3:1: *a function without a value",
		"(:metric minimize (/ (total-cost) 0))":      "problem:3:1: the metric divides by 0",
		"(:metric minimize (fare ava))":              "problem:3:19: *unknown object ava; did you mean ada?",
		"(:metric minimize (is-violated p))":         "problem:3:19: preferences are ignored",
		"(:metric least (total-cost))":               "problem:3:1: expected (:metric minimize EXPRESSION)",
		"(:metric minimize ())":                      "problem:3:19: expected a number",
		"(:metric minimize (* 1e12 (total-cost)))":   "the metric's amounts add up to more than",
	} {
		task, trace := ferry(t, metric)
		problem, err := csp.Encode(trace, csp.Options{Task: task, Objectives: []csp.Objective{csp.Cost}})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(problem.Greedy().Value(0))
			if input := problem.Greedy().Network().InputCost; fmt.Sprint(*input) != want { // its steps are one chain
				t.Errorf("%s: the input costs %v, want %s", metric, *input, want)
			}
		}
		before, after, _ := strings.Cut(want, "*")
		if !strings.HasPrefix(got, before) || !strings.Contains(got, after) || err == nil && got != want {
			t.Errorf("%s: %s, want %s", metric, got, want)
		}
	}
}

func TestChangingStepsNeedsTheTracesOwnTask(t *testing.T) {
	task, trace := ferry(t, "")
	moved, err := task.Replay(pddl.Plan{From: pddl.State{Facts: map[string]bool{
		"(waits c0 east)": true, "(waits c1 east)": true, "(waits c2 east)": true, "(waits c3 east)": true,
	}}})
	if err != nil {
		t.Fatal(err)
	}
	for want, encode := range map[string]func() (*csp.Problem, error){
		"need Options.Task": func() (*csp.Problem, error) { return csp.Encode(trace, csp.Options{DropSteps: true}) },
		"did you mean boat?": func() (*csp.Problem, error) {
			return csp.Encode(trace, csp.Options{Task: task, Rebind: []string{"bota"}})
		},
		"are bank, boat, car": func() (*csp.Problem, error) {
			return csp.Encode(trace, csp.Options{Task: task, Rebind: []string{"all", "submarine"}})
		},
		"from its initial state": func() (*csp.Problem, error) { return csp.Encode(moved, csp.Options{Task: task, DropSteps: true}) },
		"not an execution of this task": func() (*csp.Problem, error) {
			return csp.Encode(errands(t), csp.Options{Task: task, DropSteps: true})
		},
		"pddl.Parse makes one": func() (*csp.Problem, error) {
			return csp.Encode(trace, csp.Options{Task: &pddl.Task{}, DropSteps: true})
		},
	} {
		if _, err := encode(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func TestWhatNeedsFixedStepsDeclinesAProblemWhoseStepsMayChange(t *testing.T) {
	task, trace := ferry(t, "")
	problem, err := csp.Encode(trace, csp.Options{Task: task, DropSteps: true, Rebind: []string{"BOAT"}})
	if err != nil {
		t.Fatal(err)
	}
	if got := problem.Objectives(); !slices.Equal(got, []csp.Objective{csp.Makespan, csp.Steps, "rebindings"}) {
		t.Errorf("the objectives are %v", got)
	}
	s := problem.Greedy()
	if s.Stretch(0, 4) != nil || s.StretchFor(1, 0, 4) != nil || s.ListSchedule(nil) != nil || s.ListScheduleFor(0, nil) != nil {
		t.Error("a solution without one fixed plan was cut or scheduled")
	}
	_, remainingErr := problem.Remaining(0, nil)
	_, followErr := problem.Follow(s.Network())
	if remainingErr == nil || followErr == nil || problem.GreedyLatest() != nil || len(problem.Split().Parts()) != 1 {
		t.Error("a problem without one fixed plan was run or split")
	}
	fixed, err := csp.Encode(trace, csp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if fixed.Adopt(s) != nil || problem.Adopt(fixed.Greedy()) != nil {
		t.Error("a solution was adopted by a problem of the other kind")
	}
	for _, p := range []*csp.Problem{fixed, problem} {
		encoding, err := p.Encoding(t.Context(), csp.EncodingOptions{})
		if err != nil {
			t.Fatal(err)
		}
		for _, other := range []*csp.Solution{nil, s, fixed.Greedy()} {
			if values, _ := encoding.Hint(other); len(values) != len(encoding.Model.Variables) {
				t.Errorf("a hint has %d values for %d variables", len(values), len(encoding.Model.Variables))
			}
		}
		if _, err := encoding.Decode(make([]bool, len(encoding.Model.Variables)+1)); err == nil {
			t.Error("too many values were decoded")
		}
	}
}

func flexibleShop(t *testing.T, steps int) (*pddl.Trace, csp.Options) {
	t.Helper()
	files, err := generate.New("flexible-job-shop", steps, 1)
	if err != nil {
		t.Fatal(err)
	}
	task, trace := taskAndTrace(t, string(files.Domain.Text), string(files.Problem.Text), string(files.Plan.Text))
	return trace, csp.Options{Task: task, Rebind: []string{"machine"}}
}

func TestAContextThatEndsDoesNotSpoilTheProblem(t *testing.T) {
	trace, options := flexibleShop(t, 200)
	problem, err := csp.Encode(trace, options)
	if err != nil {
		t.Fatal(err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := problem.Encoding(ended, csp.EncodingOptions{}); err == nil {
		t.Error("it was encoded after the context's end")
	}
	hurried, _ := problem.Bound(0)
	if _, err := problem.Encoding(t.Context(), csp.EncodingOptions{}); err != nil {
		t.Error(err)
	}
	if bound, _ := problem.Bound(0); hurried != 0 || bound <= 0 {
		t.Errorf("the bound is %d without time to ground the steps, and %d with it", hurried, bound)
	}
}

func TestABoundOnChangedStepsNeverPassesTheValue(t *testing.T) {
	task, trace := ferry(t, "")
	problem, err := csp.Encode(trace, csp.Options{Task: task, DropSteps: true, Objectives: []csp.Objective{csp.Steps}})
	if err != nil {
		t.Fatal(err)
	}
	if outcome := problem.Greedy().ProvedNetwork(proof.Of(20)).Objectives[0]; outcome.Bound != 16 || !outcome.Proved {
		t.Errorf("the outcome is %+v", outcome)
	}
}

// The input ends before the light goes out at 9. An order that lights it after that keeps it so, and the proof for
// those steps then says nothing of the orders that end early.
func TestAProofThatKeepsARepairDoesNotCoverItsSteps(t *testing.T) {
	task, trace := taskAndTrace(t, `(define (domain d) (:predicates (lit) (done))
		  (:durative-action light :parameters () :duration (= ?duration 1) :effect (at end (lit)))
		  (:durative-action work :parameters () :duration (= ?duration 1) :effect (at end (done))))`,
		"(define (problem p) (:domain d) (:init (at 9 (not (lit)))) (:goal (and (lit) (done))))",
		"0: (light) [1]\n0: (work) [1]")
	problem, err := csp.Encode(trace, csp.Options{Task: task, DropSteps: true})
	if err != nil {
		t.Fatal(err)
	}
	encoding, err := problem.Encoding(t.Context(), csp.EncodingOptions{})
	if err != nil {
		t.Fatal(err)
	}
	covered := map[bool]bool{} // by whether the plan outlasts the timed literal
	for bits := range 1 << len(encoding.Model.Variables) {
		values := make([]bool, len(encoding.Model.Variables))
		for v := range values {
			values[v] = bits>>v&1 == 1
		}
		if s, err := encoding.Decode(values); err == nil {
			covered[s.Value(0) > 9] = problem.Changer(effort.Changes{}).Fix(s).Bounds != nil
		}
	}
	if !maps.Equal(covered, map[bool]bool{false: true, true: false}) {
		t.Errorf("by whether it ends late, an order's proof covers its steps: %v", covered)
	}
}
