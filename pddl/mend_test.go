package pddl_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"partialize/pddl"
)

// schedulable decides by Floyd-Warshall whether a trace's order fits its durations, with 0.001
// between interfering events and each step clear of what would break its literal invariants.
func schedulable(trace *pddl.Trace) bool {
	origin := len(trace.Events)
	least := make([][]pddl.Time, origin+1) // least[a][b] is a lower bound on b - a
	for a := range least {
		least[a] = slices.Repeat([]pddl.Time{math.MinInt64 / 4}, origin+1)
	}
	need := func(a, b int, gap pddl.Time) { least[a][b] = max(least[a][b], gap) }
	for b, e := range trace.Events {
		if need(origin, b, 0); e.Step == pddl.NoStep {
			need(origin, b, e.Time)
			need(b, origin, -e.Time)
		}
		for a := range b {
			if interfere(trace.Events[a], e) {
				need(a, b, pddl.Unit/1000)
			}
		}
	}
	for _, s := range trace.Steps {
		need(s.Start, s.End, s.Duration)
		need(s.End, s.Start, -s.Duration)
		for _, f := range s.Invariants {
			for i, e := range trace.Events {
				harmful := map[bool][]int{false: e.Deletes, true: e.Adds}[f.Literal.Negated]
				if f.Kind == pddl.Holds && e.Rank >= trace.Events[s.End].Rank && slices.Contains(harmful, f.Literal.Fact) {
					need(s.End, i, 0)
				}
			}
		}
	}
	for via := range least {
		for a := range least {
			for b := range least {
				need(a, b, least[a][via]+least[via][b])
			}
			if least[a][a] > 0 {
				return false
			}
		}
	}
	return true
}

func TestRoundedCorpusIsSchedulable(t *testing.T) {
	for _, c := range corpus(t) {
		if c.input == "rounded" && !schedulable(files{string(c.domain.Text), string(c.problem.Text), string(c.plan.Text)}.trace(t)) {
			t.Errorf("%s: the mended order does not fit the durations", c.id)
		}
	}
}

func TestValidCorpusMendsWhenRoundedToTwoDecimals(t *testing.T) {
	mended := 0
	for _, c := range corpus(t) {
		if c.input != "valid" {
			continue
		}
		f := files{string(c.domain.Text), string(c.problem.Text), string(c.plan.Text)}
		exact := f.trace(t)
		f.plan = ""
		for _, s := range slices.Backward(exact.Steps) { // so that the order of lines gives no hint
			f.plan += fmt.Sprintf("%.2f: %s [%s]\n", exact.Events[s.Start].Time.Float(), s.Action, s.Duration)
		}
		trace, err := f.execute()
		if err == nil {
			err = checkTrace(trace)
		}
		if err != nil {
			t.Errorf("%s: %v", c.id, err)
		} else if warnings := fmt.Sprint(trace.Warnings); strings.Contains(warnings, "no room") {
			t.Errorf("%s: %s", c.id, warnings)
		} else if strings.Contains(warnings, "rounded") {
			mended++
		}
	}
	if t.Logf("%d plans needed mending", mended); mended == 0 {
		t.Error("no plan needed mending")
	}
}

// validWhenNudged tries each way of moving the steps by multiples of 0.001, the gap that mending must leave room for.
func validWhenNudged(f files) bool {
	lines := strings.SplitAfter(f.plan, "\n")
	lines = lines[:len(lines)-1]
	for code := range int(math.Pow(float64(len(lines)), float64(len(lines)))) {
		f.plan = ""
		for _, line := range lines {
			f.plan += fmt.Sprint(line[:len("0.00")], code%len(lines), line[len("0.000"):])
			code /= len(lines)
		}
		if _, err := f.validate(0); err == nil {
			return true
		}
	}
	return false
}

func TestMendingAgainstBruteForce(t *testing.T) {
	mended := 0
	for seed := range uint64(600) {
		f := newRandomTask(seed, seed%2 == 0).make(3)
		checkAnyInput(t, f)
		if _, err := f.validate(0); err == nil || !validWhenNudged(f) {
			continue
		}
		mended++
		if trace, err := f.execute(); err != nil || !schedulable(trace) {
			t.Errorf("seed %d: some gaps make the plan valid, but mending gives no schedulable order: %v\n%s", seed, err, f)
		}
	}
	if t.Logf("%d plans needed mending", mended); mended < 25 {
		t.Error("too few plans needed mending")
	}
}

// order lists a trace's events, such as "a+ a- b+", with those of one happening joined by "=".
func order(trace *pddl.Trace) (text string) {
	for i, e := range trace.Events {
		if i > 0 {
			text += map[bool]string{true: "=", false: " "}[e.Rank == trace.Events[i-1].Rank]
		}
		if e.Step == pddl.NoStep {
			text += "@"
			continue
		}
		step := trace.Steps[e.Step]
		text += strings.Trim(step.Action, "()") + map[bool]string{true: "+", false: "-"}[step.Start == i]
	}
	return text
}

func TestMending(t *testing.T) {
	gives, takes := durative("a", "1.004", "", "(at end (p))"), durative("b", "1", "(at start (p))", "")
	for name, c := range map[string]struct {
		files
		want string
	}{
		"no gap":          {toy(gives+takes, "", "()", "0.000: (a) [1.004]\n1.004: (b) [1]\n"), "a+ a- b+ b-"},
		"rounded down":    {toy(gives+takes, "", "()", "0.00: (a) [1.004]\n1.00: (b) [1]\n"), "a+ a- b+ b-"},
		"a timed literal": {toy(takes, "(at 2 (p))", "()", "2.00: (b) [1]\n"), "@ b+ b-"},
		"equal lengths are not nested": {
			toy(durative("a", "2", "(at end (q))", "(at start (r))")+durative("b", "2", "", "(at start (not (r))) (at end (q))"),
				"", "()", "0.00: (a) [2]\n0.00: (b) [2]\n"), "b+ a+ b- a-",
		},
		"a later step decides an earlier tie": {
			toy(durative("a", "1", "", "(at start (p))")+durative("b", "2", "", "(at start (not (p)))")+durative("c", "1", "(at start (p))", ""),
				"", "()", "0.00: (a) [1]\n0.00: (b) [2]\n5.00: (c) [1]\n"), "b+ a+ a- b- c+ c-",
		},
		"a tie decides a conditional effect": {
			toy(durative("a", "1", "", "(at end (not (p)))")+durative("b", "2", "", "(when (at start (p)) (at end (q)))"),
				"(p)", "(q)", "0.00: (a) [1]\n1.00: (b) [2]\n"), "a+ b+ a- b-",
		},
		"a tie decides an amount": {
			toy(durative("a", "1", "", "(at start (increase (y) (x)))")+durative("b", "2", "", "(at start (increase (x) 5))"),
				"(= (x) 0) (= (y) 0)", "(> (y) 1)", "0.00: (a) [1]\n0.00: (b) [2]\n"), "b+ a+ a- b-",
		},
		"steps that need each other start together": {
			toy(durative("a", "1", "(over all (q))", "(at start (p)) (at end (r))")+durative("b", "3", "(over all (p))", "(at start (q))")+
				durative("c", "1", "(at start (r))", ""), "", "()", "0.00: (a) [1]\n0.00: (b) [3]\n1.00: (c) [1]\n"), "a+=b+ a- c+ c- b-",
		},
	} {
		t.Run(name, func(t *testing.T) {
			trace := c.trace(t)
			if got := order(trace); got != c.want || !schedulable(trace) || !strings.Contains(fmt.Sprint(trace.Warnings), "rounded") {
				t.Errorf("got %s with %q, want %s and a warning", got, trace.Warnings, c.want)
			}
			if _, err := c.validate(0); !isInvalid(err) || !strings.Contains(err.Error(), "solve can mend it") {
				t.Errorf("Validate gives %v", err)
			}
		})
	}
	for _, plan := range []string{"0.0000: (a) [1.004]\n1.0000: (b) [1]\n", "0.00: (a) [1.004]\n0.99: (b) [1]\n", "0: (a) [1.004]\n0.9: (b) [1]\n"} {
		if _, err := toy(gives+takes, "", "()", plan).execute(); !isInvalid(err) {
			t.Errorf("%q is off by more than its rounding, but gives %v", plan, err)
		}
	}
}

func TestMendingNamesTheFaultThatItCannotMend(t *testing.T) {
	_, err := bakery("0.00: (preheat oven1) [4]\n4.00: (bake rye oven1) [9]\n13.00: (bake rye oven1) [9]\n").execute()
	if !isInvalid(err) || !strings.HasPrefix(err.Error(), "plan:3: (Bake Rye oven1) needs (raw Rye) at 13.000") {
		t.Error(err)
	}
}

func TestMendingGivesUp(t *testing.T) {
	var actions, plan string
	for i := range 40 {
		actions += durative(fmt.Sprint("a", i), "1", "(at start (>= (x) 1))", "(at start (decrease (x) 1))")
		plan += fmt.Sprintf("0.00: (a%d) [1]\n", i)
	}
	if _, err := toy(actions, "(= (x) 39)", "()", plan).execute(); !isInvalid(err) || !strings.Contains(err.Error(), "reached its limit") {
		t.Error(err)
	}
}
