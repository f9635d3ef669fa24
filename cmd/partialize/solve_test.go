package main

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"partialize/csp/network"
	"partialize/pddl"
	"partialize/search"
)

func decodeNetwork(t *testing.T, text string) *network.Network {
	t.Helper()
	var net network.Network
	if err := json.Unmarshal([]byte(text), &net); err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return &net
}

func solveExample(t *testing.T, example string, flags ...string) *network.Network {
	t.Helper()
	return decodeNetwork(t, runCommand(t, onExample("solve", example, append(flags, "--format", "json")...)...).succeeds(t))
}

// The makespans are worked out on paper. The blue van needs 6 to charge, 18 to drive and 2 to deliver.
// In the input's order, it loads third: 4 + 4 + 4 before it can drive.
func TestSolveReadsEachModellingFlag(t *testing.T) {
	for _, c := range []struct {
		flags    []string
		makespan string
	}{
		{nil, "26.001"},
		{[]string{"--mode", "deorder"}, "32.002"},
		{[]string{"--mode=deorder", "--method", "greedy"}, "32.002"},
		{[]string{"--epsilon", "0.25"}, "26.25"},
		{[]string{"--window", "7=3.."}, "29.001"},
		{[]string{"--window", "(CHARGE  blue depot)=2..2", "--window", "1=..20"}, "28.001"},
		{[]string{"--goal-deadline", "(delivered books school)=15.5"}, "32.002"},
		{[]string{"--objective", "makespan,orderings", "--mutex", "threats", "--deadline", "30"}, "26.001"},
		{[]string{"--workers", "2", "--seed", "5", "--value-order", "random", "--time-limit", "0"}, "26.001"},
	} {
		if got := solveExample(t, "delivery", c.flags...).Makespan.String(); got != c.makespan {
			t.Errorf("%q: makespan %s, want %s", c.flags, got, c.makespan)
		}
	}
	if net := solveExample(t, "breakfast"); !net.Sequential || net.Makespan != 3*pddl.Unit {
		t.Errorf("breakfast takes %s layers, want 3", net.Makespan)
	}
}

func TestFlexibleDurations(t *testing.T) {
	var ranges []string
	for _, c := range solveExample(t, "delivery", "--flexible-durations").Constraints {
		if c.From.Step == c.To.Step && *c.Min != *c.Max {
			ranges = append(ranges, c.Min.String()+".."+c.Max.String())
		}
	}
	if got := strings.Join(ranges, " "); got != "2..5 2..5 2..5" {
		t.Errorf("got the ranges %q, want those of the three deliveries", got)
	}
}

func TestSolveRefusesBadFlags(t *testing.T) {
	for _, c := range [][3]string{
		{"--mode", "both", "reorder, deorder"},
		{"--mutex", "none", "pddl, deletes, threats"},
		{"--objective", "makespan,", "slack-sum"},
		{"--method", "best", "search, greedy"},
		{"--format", "pdf", "json"},
		{"--epsilon", "0", "at least"},
		{"--epsilon", "NaN", "expected a time"},
		{"--deadline", "-1", "negative"},
		{"--goal-deadline", "(delivered books school)", "FACT=TIME"},
		{"--goal-deadline", "(= (battery red) 2)", "FACT=TIME"},
		{"--goal-deadline", "(delivered books,x=y)=3", "(delivered books,x=y)"},
		{"--window", "3=4", "STEP=FROM..TO"},
		{"--window", "3=..", "STEP=FROM..TO"},
		{"--window", "3=1...5", "STEP=FROM..TO"},
		{"--window", "3=5..4", "closes before it opens"},
		{"--window", "11=0..4", "11"},
		{"--window", "(fly)=0..4", "no step (fly)"},
		{"--time-limit", "soon", "500ms"},
		{"--time-limit", "-1s", "500ms"},
		{"--node-limit", "-1", "negative"},
		{"--workers", "-2", "--workers"},
		{"--workers", "many", "-workers"},
		{"--value-order", "best", "least-increase"},
		{"--value-order", tempFile(t, "w.json", `{"incraese": 1}`), "incraese"},
		{"--value-order", tempFile(t, "w.json", `{} {}`), "one JSON object"},
		{"--value-order", tempFile(t, "w.json", `null`), "one JSON object"},
		{"-o", t.TempDir(), "is a directory"},
		{"-o", filepath.Join(t.TempDir(), "absent", "out.json"), "cannot write"},
	} {
		r := runCommand(t, onExample("solve", "delivery", c[0], c[1])...)
		if r.fails(t, exitBadInput, c[2]); r.stdout != "" {
			t.Errorf("%q printed %q", c, r.stdout)
		}
	}
}

func TestWindowOnARepeatedActionNeedsAnID(t *testing.T) {
	args := onExample("solve", "breakfast", "--window", "boil-water=1..")
	args[3] = tempFile(t, "plan.txt", fileText(t, args[3])+"(boil-water)\n")
	runCommand(t, args...).fails(t, exitBadInput, "steps 1 9")
}

func TestValueOrderFromAFile(t *testing.T) {
	got, err := valueOrdering(tempFile(t, "a,b=c.json", `{"increase": 1, "slack": -0.5}`+"\n"))
	if want := (search.Weights{Increase: 1, Slack: -0.5}); err != nil || got != want {
		t.Errorf("got %+v (%v), want %+v", got, err, want)
	}
}

func TestParseTimeLimit(t *testing.T) {
	for text, want := range map[string]time.Duration{"0": 0, "2.5": 2500 * time.Millisecond, "1m30s": 90 * time.Second} {
		if got, err := parseTimeLimit(text); err != nil || got != want {
			t.Errorf("%s: got %v (%v), want %v", text, got, err, want)
		}
	}
}

func TestExitStatuses(t *testing.T) {
	runCommand(t, onExample("solve", "delivery", "--deadline", "26")...).fails(t, exitInfeasible, "--deadline 26")
	if got := exitStatus(search.ErrNoNetwork); got != exitNoNetwork {
		t.Errorf("no network gives exit status %d", got)
	}
	for _, command := range []string{"solve", "validate"} {
		args := onExample(command, "delivery")
		args[3] = tempFile(t, "plan.txt", strings.Replace(fileText(t, args[3]), "20.006: (charge blue depot) [6.000]\n", "", 1))
		runCommand(t, args...).fails(t, exitInvalidPlan, "plan.txt:8", "(drive blue depot farm)", "(battery blue)")
		args[3] += ".absent"
		runCommand(t, args...).fails(t, exitBadInput, "plan.txt.absent")
	}
}

func TestPlanFromStandardInput(t *testing.T) {
	args := onExample("solve", "delivery", "--format", "plan")
	plan := fileText(t, args[3])
	args[3] = "-"
	shorter := runWith(t.Context(), t, plan, args...).succeeds(t)
	got := runWith(t.Context(), t, shorter, "validate", args[1], args[2], "-", "--epsilon", "0.001").succeeds(t)
	if !strings.HasPrefix(got, "valid: 10 steps, makespan 26.001") {
		t.Errorf("got %q", got)
	}
	runCommand(t, "solve", args[1], "-", "-").fails(t, exitBadInput, "only one")
}

func TestValidateEnforcesEpsilon(t *testing.T) {
	if got := runCommand(t, onExample("validate", "breakfast")...).succeeds(t); got != "valid: 8 steps in sequence\n" {
		t.Errorf("got %q", got)
	}
	runCommand(t, onExample("validate", "delivery", "--epsilon", "0.01")...).fails(t, exitInvalidPlan, "plan.txt:2")
}

func TestOutputFile(t *testing.T) {
	path := tempFile(t, "out.json", "old")
	runCommand(t, onExample("solve", "delivery", "-o", path, "--deadline", "1")...).fails(t, exitInfeasible)
	if got := fileText(t, path); got != "old" {
		t.Errorf("a failed run left %q", got)
	}
	if out := runCommand(t, onExample("solve", "delivery", "-o", path)...).succeeds(t); out != "" || len(decodeNetwork(t, fileText(t, path)).Steps) != 10 {
		t.Errorf("printed %q and wrote %q", out, fileText(t, path))
	}
	runCommand(t, onExample("solve", "delivery", "-o", path, "--format", "plan")...).succeeds(t)
	plan, args := fileText(t, path), onExample("solve", "delivery", "-o", path)
	args[3] = path
	runCommand(t, args...).fails(t, exitBadInput, "is an input")
	if got := fileText(t, path); got != plan || json.Valid([]byte(plan)) {
		t.Errorf("--format plan wrote %q, and the refused run left %q", plan, got)
	}
	requireFiles(t, filepath.Dir(path), 1)
}

// onText is a standard error that calls a function when it is sent a text.
type onText struct {
	text string
	call func()
}

func (w onText) Write(p []byte) (int, error) {
	if strings.Contains(string(p), w.text) {
		w.call()
	}
	return len(p), nil
}

func TestInterruptPrintsTheBestSoFar(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var stdout strings.Builder
	status := run(ctx, onExample("solve", "delivery", "--verbose", "--format", "json"), nil, &stdout, onText{"executed the plan", interrupt})
	if net := decodeNetwork(t, stdout.String()); status != exitOK || net.Status != network.Feasible || net.Makespan >= net.InputMakespan {
		t.Errorf("exit status %d, with a %s network of makespan %s", status, net.Status, net.Makespan)
	}
}

func TestInterruptEndsAWait(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	defer writer.Close()
	ctx, interrupt := context.WithCancel(t.Context())
	_, err = interruptible(ctx, func() ([]byte, error) {
		interrupt()
		return io.ReadAll(reader)
	})
	if err == nil {
		t.Error("the wait ended without an error")
	}
}

func TestLogLevels(t *testing.T) {
	args := onExample("solve", "delivery")
	args[3] = tempFile(t, "rounded.txt", strings.Replace(fileText(t, args[3]), "4.001", "4.000", 1))
	for flag, want := range map[string][2]bool{"--seed=0": {true, false}, "--quiet": {false, false}, "--verbose": {true, true}} {
		r := runCommand(t, append(args, flag)...)
		r.succeeds(t)
		if got := [2]bool{strings.Contains(r.stderr, "WRN"), strings.Contains(r.stderr, "makespan: best 26.001")}; got != want {
			t.Errorf("%s: warning and progress are %v, want %v:\n%s", flag, got, want, r.stderr)
		}
	}
}
