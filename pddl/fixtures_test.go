package pddl_test

import (
	"errors"
	"strings"
	"testing"

	"partialize/pddl"
)

const bakeryDomain = `(define (domain Bakery)
  (:requirements :adl :durative-actions :fluents :duration-inequalities :timed-initial-literals :constraints)
  (:types dough oven)
  (:predicates (raw ?d - dough) (baked ?d - dough) (glazed ?d - dough) (shiny ?d - dough)
               (hot ?o - oven) (free ?o - oven) (open))
  (:functions (gas) (need ?d - dough) - number)
  (:durative-action preheat :parameters (?o - oven)
    :duration (= ?duration 4)
    :condition (at start (not (hot ?o)))
    :effect (at end (hot ?o)))
  (:durative-action Bake :parameters (?d - dough ?o - oven)
    :duration (and (>= ?duration 9) (<= ?duration 12))
    :condition (and (at start (and (raw ?d) (free ?o) (hot ?o) (>= (gas) (need ?d)))) (over all (hot ?o)))
    :effect (and (at start (not (free ?o))) (at start (not (raw ?d))) (at start (decrease (gas) (need ?d)))
                 (at end (free ?o)) (at end (baked ?d))
                 (when (at start (glazed ?d)) (at end (shiny ?d)))))
  (:action glaze :parameters (?d - dough) :precondition (or (raw ?d) (open)) :effect (glazed ?d))
  (:action cool :parameters (?o - oven) :effect (not (hot ?o))))
`

const bakeryProblem = `(define (problem morning) (:domain bakery)
  (:objects Rye spelt - dough oven1 - oven)
  (:init (raw rye) (raw spelt) (free oven1) (= (gas) 10) (= (need rye) 4) (= (need spelt) 2.5)
         (at 30 (open)))
  (:goal (and (baked rye) (baked spelt))))
`

const bakeryPlan = `0.000: (preheat oven1) [4.000]
4.001: (bake rye oven1) [9.000]
13.002: (bake spelt oven1) [9.500]
`

// switchDomain has only instantaneous actions.
const switchDomain = `(define (domain switches) (:requirements :typing) (:types lamp)
  (:predicates (powered) (lit ?l - lamp) (linked ?a ?b - lamp))
  (:action power :effect (powered))
  (:action link :parameters (?a ?b - lamp) :precondition (powered) :effect (linked ?a ?b))
  (:action light :parameters (?l - lamp) :precondition (powered) :effect (lit ?l)))
`

const switchProblem = `(define (problem hall) (:domain switches) (:objects a b - lamp) (:init)
  (:goal (and (lit a) (linked a b))))
`

type files struct{ domain, problem, plan string }

func bakery(plan string) files { return files{bakeryDomain, bakeryProblem, plan} }

// toy wraps actions over the facts p, q, r and the fluents x, y, z.
func toy(actions, init, goal, plan string) files {
	return files{
		`(define (domain toy) (:requirements :adl :durative-actions :fluents :duration-inequalities :timed-initial-literals :constraints)
		 (:predicates (p) (q) (r)) (:functions (x) (y) (z))` + actions + ")",
		"(define (problem one) (:domain toy) (:init " + init + ") (:goal " + goal + "))",
		plan,
	}
}

func durative(name, duration, condition, effect string) string {
	if !strings.HasPrefix(duration, "(") {
		duration = "(= ?duration " + duration + ")"
	}
	return "\n(:durative-action " + name + " :parameters () :duration " + duration +
		" :condition (and " + condition + ") :effect (and " + effect + "))"
}

func instant(name, condition, effect string) string {
	return "\n(:action " + name + " :parameters () :precondition (and " + condition + ") :effect (and " + effect + "))"
}

func (f files) sources() (domain, problem, plan pddl.Source) {
	return pddl.Source{Name: "domain", Text: []byte(f.domain)}, pddl.Source{Name: "problem", Text: []byte(f.problem)},
		pddl.Source{Name: "plan", Text: []byte(f.plan)}
}

func (f files) execute() (*pddl.Trace, error) { return pddl.Execute(f.sources()) }

func (f files) validate(epsilon pddl.Time) (*pddl.Report, error) {
	domain, problem, plan := f.sources()
	return pddl.Validate(domain, problem, plan, epsilon)
}

// trace executes a plan that must be valid or mendable.
func (f files) trace(t testing.TB) *pddl.Trace {
	t.Helper()
	trace, err := f.execute()
	if err == nil {
		err = checkTrace(trace)
	}
	if err != nil {
		t.Fatal(err)
	}
	return trace
}

// with replaces the first occurrence of some text, in whichever file has it.
func (f files) with(old, replacement string) files {
	for _, text := range []*string{&f.domain, &f.problem, &f.plan} {
		if strings.Contains(*text, old) {
			*text = strings.Replace(*text, old, replacement, 1)
			return f
		}
	}
	panic("no file has " + old)
}

func isInvalid(err error) bool {
	_, ok := errors.AsType[*pddl.InvalidPlanError](err)
	return ok
}

// wantRefusal checks for an error that is not the plan's fault.
func wantRefusal(t *testing.T, f files, want string) {
	t.Helper()
	if _, err := f.execute(); err == nil || isInvalid(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %.500v, want a refusal with %q", err, want)
	}
}
