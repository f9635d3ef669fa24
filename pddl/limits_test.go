package pddl_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func numbered(format string, count int) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func withObjects(count int, actions, plan string) files {
	return toy(actions, "(= (x) 0)", "()", plan).with("(:init", "(:objects "+numbered("o%d ", count)+") (:init")
}

func TestLimits(t *testing.T) {
	nested := func(depth int) files {
		return toy("", "", strings.Repeat("(and ", depth)+strings.Repeat(")", depth), "")
	}
	nested(498).trace(t)
	idle := func(steps int) files { return toy(instant("a", "", ""), "", "()", strings.Repeat("(a)\n", steps)) }
	for want, f := range map[string]files{
		"nesting passes the limit of 500 levels":        nested(499),
		"plan:100001:1: the plan passes the limit":      idle(100_001),
		"plan:1:2: with quantifiers expanded":           withObjects(100, instant("a", "(forall (?a ?b ?c ?d ?e ?f ?g ?h ?i ?j ?k) (p))", ""), "(a)"),
		"plan:2500:2: with quantifiers expanded":        withObjects(1000, instant("a", "", "(forall (?a) (when (p) (q)))"), strings.Repeat("(a)\n", 5000)),
		"problem:1:1: with quantifiers expanded":        withObjects(1000, "", "").with("(:goal ()", "(:goal (forall (?a) (exists (?b) (forall (?c) (p))))"),
		"a name passes the limit of 1000 bytes":         toy(instant(strings.Repeat("a", 1001), "", ""), "", "()", ""),
		"variables pass the limit of 250":               toy("", "", "(exists ("+numbered("?v%d ", 251)+") (p))", ""),
		"a step passes the limit of 250 arguments":      toy("", "", "()", "(a "+numbered("o%d ", 251)+")"),
		"the task passes the limit of 10000 types":      bakery("").with("(:types", "(:types "+numbered("t%d ", 10_000)),
		"passes the limit of 100000 links":              bakery("").with("(:types", "(:types "+numbered("t%d ", 400)+"- (either "+numbered("u%d ", 400)+")"),
		"object oven1 passes the limit of 100 types":    bakery("").with("(:objects", "(:objects "+strings.Repeat("oven1 - oven ", 101)),
		"problem:4:14: time 2e9 passes the limit of 10": bakery("").with("at 30", "at 2e9"),
	} {
		wantRefusal(t, f, want)
	}
}

// TestCostlyLimits reaches the limits that take seconds and up to a gigabyte.
func TestCostlyLimits(t *testing.T) {
	if os.Getenv("PARTIALIZE_COSTLY") == "" {
		t.Skip("PARTIALIZE_COSTLY is not set")
	}
	for name, c := range map[string]struct {
		make func() files
		want string
	}{
		"words": {func() files { return toy("", strings.Repeat("a ", 30_000_000), "()", "") }, "limit of 5000000 words and lists"},
		"bytes": {func() files { return bakery(strings.Repeat(" ", 64<<20+1)) }, "size limit"},
		"steps": {func() files { return toy(instant("a", "", ""), "", "()", strings.Repeat("(a)", 20_000_000)) }, "limit of 100000 steps"},
		"amounts": {func() files {
			return withObjects(1000, instant("a", "", "(forall (?a) (increase (x) (+"+strings.Repeat(" 1", 100)+")))"), strings.Repeat("(a)\n", 200))
		}, "passes the limit of 10000000 ground conditions and effects"},
		"invariants": {func() files {
			return toy(durative("a", "(>= ?duration 1)", "(over all (< (x) ?duration))", "(at start (increase (x) 1))"), "(= (x) 0)", "()",
				numbered("%d: (a) [9%06[1]d]\n", 50_000))
		}, "limit of 200000000 evaluations"},
	} {
		t.Run(name, func(t *testing.T) { wantRefusal(t, c.make(), c.want) })
	}
}
