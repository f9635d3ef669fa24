package pddl_test

import (
	"reflect"
	"strings"
	"testing"
)

func TestOdditiesChangeNothing(t *testing.T) {
	clean := bakery(bakeryPlan)
	want := clean.trace(t)
	const types = "(:types dough oven)"
	for _, c := range []struct {
		files
		warning string
	}{
		{clean.with("(at end (hot ?o))", "(AT END(HOT?O)) ; :-) (\n"), ""},
		{clean.with(types, "").with("(:action cool", types+"(:action cool"), ""},
		{clean.with(types, "(:types object dough oven - object dough)"), ""},
		{clean.with(types, ""), "without a :types section"},
		{clean.with("(:functions (gas) (need ?d - dough) - number)", ""), "without a :functions section"},
		{clean.with(":adl ", ""), "not listed in :requirements: :typing :negative-preconditions"},
		{clean.with(":adl", ":adl :derived-predicates :preferences"), ""},
		{clean.with("(?o - oven)", "(?o -oven)"), ""},
		{clean.with("(?o - oven)", "(?o - (either dough oven))"), ""},
		{clean.with("oven1 - oven", "oven1 - oven oven1 - dough open 7up"), "declared twice"},
		{clean.with("(decrease (gas)", "(decrease gas").with("(= (gas) 10)", "(= gas 1e1)"), ""},
		{clean.with("(over all (hot ?o))", "(over all (hot ?o)) () (and) (at end ())"), ""},
		{clean.with("(= ?duration 4)", "(at start (= (* 2 2 1) ?duration))"), ""},
		{clean.with("(:init", "(:init (and (not (hot oven1))").with("(open)))\n  (:goal", "(open))))\n  (:goal"), "without and"},
		{clean.with("(:domain bakery)", "(:domain mill) (:metric minimize (is-violated late))"), "for domain mill"},
		{clean.with("(open))", "(open) (at ?d ?o))").with("(:init", "(:init (at rye oven1)"), ""},
		{clean.with("(:init", "(:init (= (gas) 3)"), "(gas) has two different initial values; the last one is used"},
		{files{bakeryDomain + bakeryProblem, bakeryDomain + bakeryProblem, bakeryPlan}, ""},
	} {
		got := c.trace(t)
		wantWarning(t, got, c.warning)
		if got.Warnings = nil; !reflect.DeepEqual(got, want) {
			t.Errorf("%s%s\ngot %+v", c.domain, c.problem, got)
		}
	}
}

func TestFaultyPDDL(t *testing.T) {
	clean := bakery(bakeryPlan)
	for want, f := range map[string]files{
		"domain:1:9: expected a domain, found a problem; the order is":   {bakeryProblem, bakeryDomain, bakeryPlan},
		"problem:1:1: expected (define (problem NAME) ...), found none":  {bakeryDomain, bakeryPlan, bakeryProblem},
		"domain:1:1: expected a domain, found an empty file":             {"", bakeryProblem, bakeryPlan},
		"problem:5:3: this ( is never closed":                            {bakeryDomain, strings.TrimSuffix(bakeryProblem, "))\n"), bakeryPlan},
		"domain:18:65: this ) closes nothing":                            {bakeryDomain[:len(bakeryDomain)-1] + ")", bakeryProblem, bakeryPlan},
		"domain:3:19: a cycle of types: oven":                            clean.with("dough oven)", "dough - oven oven - dough)"),
		"domain:10:22: unknown predicate hott; did you mean hot?":        clean.with("(at end (hot", "(at end (hott"),
		"domain:10:21: predicate hot takes 1 argument, found 0":          clean.with("(at end (hot ?o", "(at end (hot"),
		"unknown variable ?x":                                            clean.with("(at end (hot ?o", "(at end (hot ?x"),
		"unknown type ovne":                                              clean.with("(?o - oven)", "(?o - ovne)"),
		"problem:3:15: unknown object ry; did you mean Rye?":             clean.with("(raw rye)", "(raw ry)"),
		"write a decimal point":                                          clean.with("2.5", "2,5"),
		"expected a finite decimal number":                               clean.with("2.5", "1e999"),
		"expected a number, found nan":                                   clean.with("2.5", "nan"),
		"(raw Rye) is both true and false":                               clean.with("(:init", "(:init (not (raw rye))"),
		"(gas) has two different values at 3":                            clean.with("(:init", "(:init (at 3 (= (gas) 1)) (at 3 (= (gas) 2))"),
		"time -30 is negative":                                           clean.with("at 30", "at -30"),
		"did you mean :condition?":                                       clean.with(":condition", ":conditions"),
		"did you mean :goal?":                                            clean.with(":goal", ":goals"),
		"action glaze is declared twice":                                 clean.with("action cool", "action glaze"),
		"has no :duration":                                               clean.with(":duration (= ?duration 4)", ""),
		"expected (at start ...), (over all ...) or (at end ...), found": clean.with("(over all (hot ?o))", "(hot ?o)"),
		"expected (at start ...) or (at end ...), found (hot ...)":       clean.with("(at end (hot ?o))", "(hot ?o)"),
		"an effect at start cannot depend":                               clean.with("(at start (glazed ?d)) (at end", "(at end (glazed ?d)) (at start"),
	} {
		wantRefusal(t, f, want)
	}
}

func TestUnsupportedFeaturesAreNamed(t *testing.T) {
	clean := bakery(bakeryPlan)
	section := func(text string) files { return clean.with("(:action cool", text+"(:action cool") }
	constraint := func(text string) files { return clean.with("(:goal", "(:constraints "+text+") (:goal") }
	for _, c := range []struct {
		files
		feature string
	}{
		{section("(:derived (open) (exists (?o - oven) (hot ?o)))"), "derived predicates"},
		{section("(:process leak :effect (decrease (gas) #t))"), "PDDL+ processes"},
		{section("(:event spark :effect (open))"), "PDDL+ events"},
		{section("(:constraints (always (open)))"), "PDDL3 constraints other than a problem's (within TIME GOAL)"},
		{clean.with("(at end (hot ?o))", "(decrease (gas) (* #t 2))"), "continuous effects"},
		{clean.with("(at end (hot ?o))", "(at end (decrease (gas) (* #t 2)))"), "continuous effects"},
		{clean.with("- number", "- oven"), "object fluents"},
		{clean.with("(baked rye)", "(preference crisp (baked rye))"), "PDDL3 preferences"},
		{clean.with("(over all (hot ?o))", "(preference warm (over all (hot ?o)))"), "PDDL3 preferences"},
		{constraint("(sometime-before (baked rye) (open))"), "PDDL3 constraints other than a problem's (within TIME GOAL)"},
		{constraint("(within 5 (hot oven1))"), "PDDL3 within constraints on anything but one fact of the goal"},
		{constraint("(within 5 (or (baked rye) (open)))"), "PDDL3 within constraints on anything but one fact of the goal"},
	} {
		wantRefusal(t, c.files, ": "+c.feature+" are not supported")
	}
}
