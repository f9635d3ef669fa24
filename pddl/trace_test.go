package pddl_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"partialize/pddl"
)

// A printer writes the parts of a trace that are not empty, by name.
type printer struct {
	*pddl.Trace
	parts []string
}

func (p *printer) fact(i int) string   { return strings.Trim(p.Facts[i].Name, "()") }
func (p *printer) fluent(i int) string { return strings.Trim(p.Fluents[i].Name, "()") }

func (p *printer) literal(l pddl.Literal) string {
	return map[bool]string{true: "!"}[l.Negated] + p.fact(l.Fact)
}

func (p *printer) update(u pddl.Update) string {
	return fmt.Sprint(p.fluent(u.Fluent), map[bool]string{true: ":=", false: "+="}[u.Assign], u.Amount)
}

func (p *printer) formula(f pddl.Formula) string {
	switch f.Kind {
	case pddl.Holds:
		return p.literal(f.Literal)
	case pddl.Compare:
		terms := sorted(f.Terms, func(t pddl.Term) string { return fmt.Sprintf("%+g%s", t.Coefficient, p.fluent(t.Fluent)) })
		return fmt.Sprintf("%s%+g%s0", terms, f.Constant, map[bool]string{true: ">", false: ">="}[f.Strict])
	}
	return map[pddl.FormulaKind]string{pddl.And: "and", pddl.Or: "or"}[f.Kind] + "(" + sorted(f.Parts, p.formula) + ")"
}

func sorted[T any](items []T, name func(T) string) string {
	var names []string
	for _, item := range items {
		names = append(names, name(item))
	}
	slices.Sort(names)
	return strings.Join(names, ",")
}

func (p *printer) add(label, text string) {
	if text != "" {
		p.parts = append(p.parts, label+" "+text)
	}
}

// firstStep describes the plan's first step: its start, its interior and its end.
func firstStep(trace *pddl.Trace) string {
	p := printer{Trace: trace}
	event := func(e pddl.Event) {
		p.add("if", sorted(e.Conditions, p.formula))
		p.add("reads", sorted(e.Reads, p.literal))
		p.add("fluents", sorted(e.FluentReads, p.fluent))
		p.add("values", sorted(e.ValueReads, p.fluent))
		p.add("adds", sorted(e.Adds, p.fact))
		p.add("deletes", sorted(e.Deletes, p.fact))
		p.add("updates", sorted(e.Updates, p.update))
	}
	step := trace.Steps[0]
	event(trace.Events[step.Start])
	p.parts = append(p.parts, "|")
	p.add("keeps", sorted(step.Invariants, p.formula))
	p.add("watches", sorted(step.WatchedFacts, p.fact)+sorted(step.WatchedFluents, p.fluent))
	if step.MinDuration != step.MaxDuration {
		p.add("lasts", fmt.Sprint(step.MinDuration, "..", step.MaxDuration))
	}
	p.parts = append(p.parts, "|")
	event(trace.Events[step.End])
	return strings.Join(p.parts, " ")
}

func TestTraceOfAStep(t *testing.T) {
	// p, q, x, y and z are written after the step; r is constant and false, unless the step adds it.
	const init = "(p) (= (x) 4) (= (y) 2) (at 50 (and (p) (q) (= (x) 0) (= (y) 0) (= (z) 0)))"
	for _, c := range []struct{ duration, condition, effect, init, want string }{
		{"2", "(at start (imply (r) (q))) (at end (not (and (p) (q))))", "", "", "reads q | | if or(!p,!q) reads !p,!q"},
		{"2", "(at start (or (p) (not (p))))", "(at end (p)) (at end (not (p))) (at end (p))", "", "if or(!p,p) reads !p,p | | adds p deletes p"},
		{"2", "(at start (< (- (* 3 (y)) (/ (x) 2)) (+ (x) 1)))", "", "", "if +1.5x,-3y+1>0 fluents x,y | |"},
		{"2", "(over all (= (x) 4)) (at end (not (= (y) 1)))", "", "", "| keeps +1x-4>=0,-1x+4>=0 | if or(+1y-1>0,-1y+1>0) fluents y"},
		{"2", "(at start (> (* (x) (y)) 1)) (over all (or (q) (> (/ 8 (x)) 1)))", "", "", "fluents x,y values x,y | watches qx |"},
		{"2", "(at start (or (> (z) 1) (p)))", "", "", "if p reads p fluents z values z | |"},
		{"2", "", "(at start (increase (x) 5)) (at start (decrease (x) (y))) (at end (scale-up (y) 3))", "", "fluents y values y updates x+=3 | | fluents y values y updates y:=6"},
		{"(= ?duration (y))", "", "", "", "fluents y values y | |"},
		{"(and (>= ?duration 1) (at end (<= ?duration (x))))", "", "", "", "| lasts 1..4 | fluents x values x"},
		{"()", "", "", "", "| lasts 0.001..1000000000 |"},
		{"(<= ?duration 5)", "", "(at end (increase (x) (* 3 ?duration)))", "", "| | updates x+=6"},
		{"2", "", "(when (and (at start (p)) (over all (> (x) 0)) (at end (not (q)))) (at end (r)))", "", "if p reads p | keeps +1x+0>0 | if !q reads !q adds r"},
		{"2", "", "(when (and (at start (p)) (over all (q)) (at end (and (p) (q)))) (at end (r)))", "", "reads p | | if or(!p,!q) reads !p,!q,p,q"},
		{"2", "", "(when (over all (p)) (at end (r)))", "(at 0.5 (not (p))) (at 1 (p))", "| watches p |"},
		{"2", "", "(when (and (at start (q)) (at end (r))) (at end (p)))", "", "reads q | |"},
		{"2", "", "(at start (when (p) (when (> (x) 5) (r))))", "", "if or(!p,-1x+5>=0) reads !p,p fluents x | |"},
	} {
		f := toy(durative("a", c.duration, c.condition, c.effect), init+c.init, "()", "0: (a) [2]")
		if got := firstStep(f.trace(t)); got != c.want {
			t.Errorf("%+v\ngot %s", c, got)
		}
	}
}

func TestTraceOfGoals(t *testing.T) {
	const goal = "(and (forall (?d - dough) (and (baked ?d))) (exists (?d - dough) (not (raw ?d))) (> (* (gas) (gas)) 1) (not (= rye spelt)))"
	p := printer{Trace: bakery(bakeryPlan).with("(and (baked rye) (baked spelt))", goal).trace(t)}
	for _, g := range p.Goals {
		p.add(g.Name, p.formula(g.Formula)+sorted(g.ValueReads, p.fluent))
	}
	want := []string{
		"(baked Rye) baked Rye", "(baked spelt) baked spelt", "(or (not (raw Rye)) (not (raw spelt))) or(!raw Rye,!raw spelt)",
		"(> (* (gas) (gas)) 1) and()gas", "(not (= Rye spelt)) and()",
	}
	if !slices.Equal(p.parts, want) {
		t.Errorf("got %q", p.parts)
	}
	if want := []pddl.Fluent{{Name: "(gas)", Initial: 10, Defined: true}}; !slices.Equal(p.Fluents, want) || p.Domain != "Bakery" || p.Problem != "morning" {
		t.Errorf("got %+v", p.Trace)
	}
}
