package csp_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"partialize/csp"
	"partialize/csp/network"
	"partialize/internal/effort"
	"partialize/pddl"
	"partialize/search"
)

// reassigned runs the annealing alone, with no model.
func reassigned(t *testing.T, trace *pddl.Trace, options csp.Options, turns int) *csp.Solution {
	t.Helper()
	problem, err := csp.Encode(trace, options)
	if err != nil {
		t.Fatal(err)
	}
	best := problem.Greedy()
	turn := problem.Changer(effort.Changes{}).Reassigning(t.Context(), rand.New(rand.NewPCG(1, 0)))
	for range turns {
		if better, _ := turn(best, func() bool { return false }); better != nil {
			best = better
		}
	}
	return best
}

// Each boat takes two cars, in a chain of 7 steps. That changes 7 arguments. For the fewest steps, one car will do for the second.
func TestReassigningSharesTheWorkOut(t *testing.T) {
	task, trace := ferry(t, "")
	for _, test := range []struct {
		options       csp.Options
		want, rebound float64
	}{
		{csp.Options{Mutex: csp.Threats, DropSteps: true}, 7, 7},
		{csp.Options{Mutex: csp.Threats, DropSteps: true, Objectives: []csp.Objective{csp.Orderings}}, 2 * 21, 7},
		{csp.Options{DropSteps: true, Objectives: []csp.Objective{csp.Steps}}, 14, 3},
	} {
		test.options.Task = task
		test.options.Rebind = []string{"all"}
		best := reassigned(t, trace, test.options, 8)
		if best.Value(0) != test.want {
			t.Errorf("%v: %v, want %v", test.options.Objectives, best.Value(0), test.want)
		}
		if rebound := best.Value(len(best.Problem().Objectives()) - 1); rebound != test.rebound {
			t.Errorf("%v: %v arguments differ, want %v", test.options.Objectives, rebound, test.rebound)
		}
	}
}

func TestReassigningDispatchesALargeShop(t *testing.T) {
	trace, options := flexibleShop(t, 1000)
	best := reassigned(t, trace, options, 3)
	if greedy := best.Problem().Greedy(); best.Value(0) > 0.6*greedy.Value(0) {
		t.Errorf("the makespan has gone from %v to only %v", greedy.Value(0), best.Value(0))
	}
}

// A sprayer needs paint for a wall, and its refill takes as long as its tank is low. It may spray only while its
// wall is dry, and a high wall only once it has climbed.
const paintDomain = `(define (domain paint) (:requirements :typing :fluents :durative-actions :adl :timed-initial-literals)
  (:types sprayer wall)
  (:predicates (idle ?s - sprayer) (up ?s - sprayer) (high ?w - wall) (dry ?w - wall) (painted ?w - wall)
    (neat ?s - sprayer) (admired ?w - wall))
  (:functions (tank ?s - sprayer) (area ?w - wall) (pace ?s - sprayer) (wage ?s - sprayer) (paid))
  (:durative-action spray :parameters (?s - sprayer ?w - wall) :duration (= ?duration (* (area ?w) (pace ?s)))
    :condition (and (at start (idle ?s)) (at start (>= (tank ?s) (area ?w))) (over all (dry ?w))
      (at start (imply (high ?w) (up ?s))))
    :effect (and (at start (not (idle ?s))) (at end (idle ?s)) (at end (painted ?w))
      (at start (decrease (tank ?s) (area ?w))) (at end (increase (paid) (* ?duration (wage ?s))))
      (when (at start (neat ?s)) (at end (admired ?w)))))
  (:durative-action climb :parameters (?s - sprayer) :duration (= ?duration 1) :condition (at start (idle ?s))
    :effect (and (at start (not (idle ?s))) (at end (idle ?s)) (at end (up ?s))))
  (:durative-action refill :parameters (?s - sprayer) :duration (= ?duration (/ (- 10 (tank ?s)) 2))
    :condition (at start (idle ?s))
    :effect (and (at start (not (idle ?s))) (at end (idle ?s)) (at end (increase (tank ?s) (* 2 ?duration))))))`

const paintProblem = `(define (problem house) (:domain paint) (:objects ash birch - sprayer north east south west - wall)
  (:init (idle ash) (idle birch) (neat ash) (high east) (dry north) (dry east) (dry west) (dry south)
    (= (tank ash) 10) (= (tank birch) 3) (= (pace ash) 2) (= (pace birch) 1) (= (wage ash) 1) (= (wage birch) 5) (= (paid) 0)
    (= (area north) 5) (= (area east) 4) (= (area south) 6) (= (area west) 3))
  (:goal (and (admired north) (painted east) (painted south) (painted west)))
  (:metric minimize (+ (paid) (total-time))))`

const paintPlan = `0: (spray ash north) [10]
11: (climb ash) [1]
13: (spray ash east) [8]
22: (refill ash) [4.5]
27: (spray ash south) [12]
40: (spray ash west) [6]`

// paint takes pairs of a text in the problem and what replaces it.
func paint(t *testing.T, changes ...string) (*pddl.Trace, csp.Options) {
	t.Helper()
	task, trace := taskAndTrace(t, paintDomain, strings.NewReplacer(changes...).Replace(paintProblem), paintPlan)
	return trace, csp.Options{Task: task, Rebind: []string{"sprayer"}}
}

const (
	alwaysDry = "(dry south)"
	lateDry   = "(at 16 (dry south)) (at 40 (not (dry south)))"
)

func TestReassigningAloneIsNoWorseThanTheModel(t *testing.T) {
	for _, test := range []struct {
		south     string
		objective csp.Objective
	}{
		{alwaysDry, csp.Makespan},
		{lateDry, csp.Makespan},
		{alwaysDry, csp.Cost},
		{alwaysDry, csp.SlackSum},
		{alwaysDry, csp.SlackMin},
		{alwaysDry, csp.Flexibility},
		{lateDry, csp.Orderings},
	} {
		trace, options := paint(t, alwaysDry, test.south)
		options.Objectives = []csp.Objective{test.objective}
		best := reassigned(t, trace, options, 8)
		proved, err := search.Solve(t.Context(), best.Problem(), search.Options{Workers: 1, Without: []string{"reassignments"}})
		if err != nil || proved.Status != network.Optimal {
			t.Fatal(proved, err)
		}
		excess := best.Value(0) - proved.ObjectiveValue
		if test.objective.Traits().Maximised {
			excess = -excess
		}
		if excess > 0 {
			t.Errorf("%v: %v, and the model has %v", test, best.Value(0), proved.ObjectiveValue)
		}
	}
}

// The ash sprays the north and the west, in 16. The birch refills, climbs, and sprays the rest in 14.5. But the input
// has the refill after the east, and the model keeps that order.
func TestASearchLooksPastPinnedOrders(t *testing.T) {
	trace, options := paint(t)
	problem, err := csp.Encode(trace, options)
	if err != nil {
		t.Fatal(err)
	}
	n, err := search.Solve(t.Context(), problem, search.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	if n.Makespan.String() != "16.001" || n.PinnedOrders == 0 || *n.LowerBound > n.Makespan {
		t.Errorf("a makespan of %s, with a bound of %s and %d pinned orders", n.Makespan, n.LowerBound, n.PinnedOrders)
	}
}

// The birch is now the cheaper. It sprays the west, refills, and has paint for the east and the south, which only
// reassigning finds. That is blind to slack, which is greatest with the east first: 4 * 46 - 10 - 3 - 13.003 - 19.004.
func TestStepsPastPinnedOrdersGetTheirBestOrder(t *testing.T) {
	trace, options := paint(t, "(wage birch) 5", "(wage birch) 1", "(+ (paid) (total-time))", "(paid)")
	options.Objectives = []csp.Objective{csp.Cost, csp.SlackSum}
	problem, err := csp.Encode(trace, options)
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(5) {
		n, err := search.Solve(t.Context(), problem, search.Options{Workers: 1, Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		if n.Objectives[0].Value != 23 || n.Objectives[1].Value != 138.993 {
			t.Errorf("seed %d: %+v", seed, n.Objectives)
		}
	}
}

const crewDomain = `(define (domain crews) (:requirements :typing :fluents :durative-actions)
  (:types task crew) (:predicates (done ?t - task)) (:functions (hands ?c - crew) (need ?t - task))
  (:durative-action work :parameters (?t - task ?c - crew) :duration (= ?duration 5)
    :condition (at start (>= (hands ?c) (need ?t)))
    :effect (and (at start (decrease (hands ?c) (need ?t))) (at end (increase (hands ?c) (need ?t))) (at end (done ?t)))))`

// The 24 tasks need 48 hands in all, and the crews have 12. So 4 rounds of 5 are the least, and need every hand.
func TestReassigningPacksWhatStepsBorrow(t *testing.T) {
	var objects, init, goal, plan strings.Builder
	for i := range 24 {
		fmt.Fprintf(&objects, " t%d", i)
		fmt.Fprintf(&init, "(= (need t%d) %d)", i, 1+i%3)
		fmt.Fprintf(&goal, "(done t%d)", i)
		fmt.Fprintf(&plan, "%d: (work t%d red) [5]\n", 6*i, i)
	}
	problem := fmt.Sprintf(`(define (problem site) (:domain crews) (:objects %s - task red green blue - crew)
	  (:init (= (hands red) 3) (= (hands green) 4) (= (hands blue) 5) %s) (:goal (and %s)))`, &objects, &init, &goal)
	task, trace := taskAndTrace(t, crewDomain, problem, plan.String())
	best := reassigned(t, trace, csp.Options{Task: task, Rebind: []string{"crew"}}, 20)
	if makespan := best.Value(0); makespan < 20 || makespan > 20.1 {
		t.Errorf("the makespan is %v, want 20 and some gaps", makespan)
	}
}
