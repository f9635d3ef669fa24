package pddl_test

import (
	"cmp"
	"fmt"
	"slices"
	"testing"

	"partialize/pddl"
)

// observe replays a trace's events in some order. It says whether all its formulas hold, and lists
// the values that ValueReads and the watched lists ask for, by event and by step.
func observe(trace *pddl.Trace, order []int) (seen []string, holds bool) {
	r := newReplay(trace)
	seen = make([]string, len(trace.Events)+len(trace.Steps))
	running, last := make([]bool, len(trace.Steps)), make([]string, len(trace.Steps))
	for _, i := range order {
		e := trace.Events[i]
		if !r.allHold(e.Conditions) {
			return nil, false
		}
		for _, fluent := range e.ValueReads {
			seen[i] += fmt.Sprint(r.values[fluent], " ")
		}
		r.apply(e)
		running[e.Step] = trace.Steps[e.Step].Start == i
		for j, s := range trace.Steps {
			if !running[j] {
				continue
			}
			if !r.allHold(s.Invariants) {
				return nil, false
			}
			now := sorted(s.WatchedFacts, func(f int) string { return fmt.Sprint(f, r.facts[f]) }) +
				sorted(s.WatchedFluents, func(f int) string { return fmt.Sprint(f, r.values[f]) })
			if now != last[j] {
				last[j], seen[len(trace.Events)+j] = now, seen[len(trace.Events)+j]+now+";"
			}
		}
	}
	return seen, r.goalsHold()
}

// TestTraceSaysEnough retimes plans at random. Where the trace's own conditions allow the new
// order, the domain must allow it too, with the same effects.
func TestTraceSaysEnough(t *testing.T) {
	allowed := 0
	for seed := range uint64(1500) {
		random := newRandomTask(seed, true)
		f := random.make(3)
		trace, err := f.execute()
		if err != nil {
			continue
		}
		order := make([]int, len(trace.Events))
		for i := range order {
			order[i] = i
		}
		want, holds := observe(trace, order)
		for try := 0; holds && try < 10; try++ {
			times := make([]pddl.Time, len(order))
			f.plan = ""
			for i, s := range trace.Steps {
				times[s.Start] = pddl.Time(random.IntN(4))*pddl.Unit + pddl.Time(random.IntN(9)*10+i)*pddl.Unit/100
				times[s.End] = times[s.Start] + s.Duration
				f.plan += fmt.Sprintf("%s: %s [%s]\n", times[s.Start], s.Action, s.Duration)
			}
			slices.SortFunc(order, func(a, b int) int { return cmp.Compare(times[a], times[b]) })
			if got, holds := observe(trace, order); !holds || !slices.Equal(got, want) {
				continue
			}
			allowed++
			if _, err := f.validate(0); err != nil || effects(f.trace(t)) != effects(trace) {
				t.Fatalf("seed %d: the trace allows an order that fails or has other effects: %v\n%s", seed, err, f)
			}
		}
	}
	if t.Logf("%d new orders were allowed", allowed); allowed < 1000 {
		t.Error("too few new orders were allowed")
	}
}

func effects(trace *pddl.Trace) (text string) {
	p := printer{Trace: trace}
	for _, s := range trace.Steps {
		for _, e := range []pddl.Event{trace.Events[s.Start], trace.Events[s.End]} {
			text += fmt.Sprintln(sorted(e.Adds, p.fact), "/", sorted(e.Deletes, p.fact), "/", sorted(e.Updates, p.update))
		}
	}
	return text
}
