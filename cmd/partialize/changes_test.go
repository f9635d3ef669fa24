package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"partialize/csp/network"
	"partialize/csp/network/render"
)

// saveCouriers solves the couriers example, and gives the network with the file that holds it.
func saveCouriers(t *testing.T, flags string) (*network.Network, string) {
	t.Helper()
	return saveNetwork(t, onExample("solve", "couriers", strings.Fields(flags)...))
}

func saveNetwork(t *testing.T, args []string) (*network.Network, string) {
	t.Helper()
	text := runCommand(t, append(args, "--format", "json", "--workers", "1")...).succeeds(t)
	n, err := network.Read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return n, tempFile(t, "network.json", text)
}

// The optima were worked out on paper. A delivery waits for its packing, and each gap is 0.001.
var couriersOptima = []struct {
	flags string
	value float64
	kept  int
}{
	{"--drop-steps", 20.004, 7},               // without the leaflets, the mule recharges for 3
	{"--rebind robot", 9.001, 9},              // the mule takes only the lamp; the hare recharges first, against a pin
	{"--drop-steps --rebind robot", 7.003, 7}, // and the mule takes only the books
	{"--drop-steps --objective steps", 7, 7},
	{"--drop-steps --rebind robot --objective steps", 6, 6},     // with both batteries, none is recharged
	{"--drop-steps --objective cost", 92.012, 7},                // 3 * 20.004 + 2 * 16
	{"--drop-steps --rebind robot --objective cost", 89.006, 6}, // the hare takes the books: 3 * 11.002 + 2 * 28
	{"--drop-steps --window 4=0..", 23.005, 9},                  // the leaflets must go out
}

func TestCouriersOptima(t *testing.T) {
	for _, test := range couriersOptima {
		n, _ := saveCouriers(t, test.flags)
		if math.Abs(n.ObjectiveValue-test.value) > 1e-9 || len(n.Steps) != test.kept || n.Status != network.Optimal {
			t.Errorf("%s: %s %v with %d steps, want %v with %d", test.flags, n.Status, n.ObjectiveValue, len(n.Steps), test.value, test.kept)
		}
		if len(n.Steps)+len(n.Dropped) != 9 || n.InputMakespan.String() != "26.008" {
			t.Errorf("%s: the input has %d steps and takes %s", test.flags, len(n.Steps)+len(n.Dropped), n.InputMakespan)
		}
	}
}

func TestVALAcceptsChangedPlans(t *testing.T) {
	val, err := exec.LookPath(cmp.Or(os.Getenv("VAL"), "Validate"))
	if err != nil {
		t.Skip("VAL's Validate is neither in $VAL nor on PATH")
	}
	files := onExample("", "couriers")
	for _, test := range couriersOptima {
		n, saved := saveCouriers(t, test.flags)
		var latest strings.Builder
		for _, step := range n.Steps {
			fmt.Fprintf(&latest, "%s: %s [%s]\n", step.LatestStart, step.Action, step.Duration)
		}
		for i, plan := range []string{runCommand(t, "render", saved, "--format", "plan").succeeds(t), latest.String()} {
			said, _ := exec.CommandContext(t.Context(), val, "-t", "0.001", files[1], files[2], tempFile(t, "plan", plan)).Output()
			if !strings.Contains(string(said), "Plan valid") {
				t.Errorf("%s:\n%s\n%s", test.flags, plan, said)
			}
			if i == 0 && n.Objective == "cost" && !strings.Contains(string(said), fmt.Sprint("Final value: ", test.value)) {
				t.Errorf("%s: VAL does not find the cost %v:\n%s", test.flags, test.value, said)
			}
		}
	}
}

func TestWithoutTheFlagsNothingSpeaksOfChanges(t *testing.T) {
	_, saved := saveCouriers(t, "--objective cost")
	for _, field := range []string{"dropped", "input_id", "input_action", "input_duration"} {
		if strings.Contains(fileText(t, saved), field) {
			t.Errorf("the network has %s", field)
		}
	}
}

// requireEveryCommandWorks runs the commands that read a network.
func requireEveryCommandWorks(t *testing.T, saved, domain, problem string) {
	t.Helper()
	for _, format := range render.Formats() {
		runCommand(t, "render", saved, "--format", format).succeeds(t)
	}
	runCommand(t, "explain", saved).succeeds(t)
	text := runCommand(t, "simulate", saved, "--runs", "3", "--noise", "0", "--domain", domain, "--problem", problem).succeeds(t)
	if !regexp.MustCompile(`both kept( +100.0%){3}\n`).MatchString(text) || !strings.Contains(text, "The input has no column") {
		t.Errorf("simulate says\n%s", text)
	}
}

func TestEveryCommandTakesChangedSteps(t *testing.T) {
	files := onExample("", "couriers")
	for _, flags := range []string{"--drop-steps", "--rebind all", "--drop-steps --rebind robot --uncertainty 0.2"} {
		_, saved := saveCouriers(t, flags)
		requireEveryCommandWorks(t, saved, files[1], files[2])
	}
	_, saved := saveCouriers(t, "--drop-steps --rebind robot")
	if text := runCommand(t, "render", saved).succeeds(t); !strings.Contains(text, "(recharge hare)  ?r: mule -> hare, duration: 4 -> 1\n") {
		t.Errorf("got\n%s", text)
	}
	runCommand(t, "explain", saved, "pack leaflets").fails(t, exitBadInput, "step 3 (pack leaflets) was dropped")
}

func TestEveryCommandTakesANetworkWithoutSteps(t *testing.T) {
	args := onExample("solve", "couriers", "--drop-steps")
	goal := "(and (delivered books) (delivered lamp) (delivered tea))"
	args[2] = tempFile(t, "problem.pddl", strings.Replace(fileText(t, args[2]), goal, "(bench-free)", 1))
	n, saved := saveNetwork(t, args)
	if len(n.Steps) != 0 || len(n.Dropped) != 9 || n.Makespan != 0 {
		t.Fatalf("got %+v", n)
	}
	requireEveryCommandWorks(t, saved, args[1], args[2])
	if answer := runCommand(t, "dispatch", saved, "--domain", args[1], "--problem", args[2]).succeeds(t); !strings.Contains(answer, `"done"`) {
		t.Errorf("dispatch says %s", answer)
	}
}

func TestRebindRefusals(t *testing.T) {
	for _, command := range []string{"solve", "export"} {
		runCommand(t, onExample(command, "couriers", "--rebind", "parcel,robto")...).fails(t, exitBadInput, "robto", "robot")
		runCommand(t, onExample(command, "couriers", "--rebind", "robot,")...).fails(t, exitBadInput, "--rebind: expected types")
		runCommand(t, onExample(command, "couriers", "--rebind", "--drop-steps")...).fails(t, exitBadInput, "--rebind: expected types")
	}
}

func TestGreedyEliminationOnAWastefulPlan(t *testing.T) {
	n, _ := saveNetwork(t, onGenerated(t, "solve", "wasteful", 300, "--drop-steps", "--method", "greedy"))
	delivered := 0
	for _, goal := range n.Goals {
		if strings.HasPrefix(goal.Fact, "(shelved") {
			delivered++
		}
	}
	// A delivery is three steps, and the plan's last errand may stop short.
	if len(n.Steps) > 3*delivered+2 || len(n.Dropped) < 60 {
		t.Errorf("%d steps are kept for %d deliveries, and %d dropped", len(n.Steps), delivered, len(n.Dropped))
	}
}

func TestCBCFindsTheOptimumOfChangedSteps(t *testing.T) {
	if _, err := exec.LookPath("cbc"); err != nil {
		t.Skip("cbc is not on PATH")
	}
	lines := [][]string{
		onGenerated(t, "", "wasteful", 9, "--drop-steps"),
		onGenerated(t, "", "wasteful", 9, "--drop-steps", "--objective", "cost"),
		onGenerated(t, "", "wasteful", 8, "--drop-steps", "--objective", "orderings"),
		onGenerated(t, "", "flexible-job-shop", 4, "--rebind", "machine"),
		onGenerated(t, "", "flexible-job-shop", 6, "--rebind", "machine", "--uncertainty", "0.2", "--mode", "deorder"),
		onExample("", "couriers", "--drop-steps", "--window", "4=0.."),
		onExample("", "couriers", "--drop-steps", "--rebind", "robot", "--objective", "steps"),
	}
	// A metric with a constant, and one to maximise. The other couriers' optima take CBC seconds.
	for _, metric := range []string{"minimize (+ 100.5 (* 3 (total-time)) (wear))", "maximize (- 50 (* 0.25 (wear)))"} {
		line := onExample("", "couriers", "--drop-steps", "--objective", "cost")
		before, _, _ := strings.Cut(fileText(t, line[2]), "(:metric")
		line[2] = tempFile(t, "problem.pddl", before+"(:metric "+metric+"))")
		lines = append(lines, line)
	}
	optimum := regexp.MustCompile(`(?:Objective value:|Optimal objective)\s+(\S+)`)
	for i, line := range lines {
		n, _ := saveNetwork(t, append([]string{"solve"}, line[1:]...))
		model := filepath.Join(t.TempDir(), []string{"model.lp", "model.mps"}[i%2])
		runCommand(t, append([]string{"export", "-o", model}, line[1:]...)...).succeeds(t)
		said, err := exec.CommandContext(t.Context(), "cbc", model, "solve").CombinedOutput()
		match := optimum.FindSubmatch(said)
		if err != nil || match == nil {
			t.Fatalf("%v: %v\n%s", line[3:], err, said)
		}
		if got, _ := strconv.ParseFloat(string(match[1]), 64); math.Abs(got-n.ObjectiveValue) > 1e-6 || n.Status != network.Optimal {
			t.Errorf("%v: cbc finds %v, and the search %s %v", line[3:], got, n.Status, n.ObjectiveValue)
		}
	}
}

func TestBenchChangesSteps(t *testing.T) {
	const methods = "native,native:drop-steps"
	args := []string{
		"bench", filepath.Join(repository, "examples", "couriers"), "--methods", methods, "--format", "jsonl", "--dir", t.TempDir(),
	}
	// Results without --rebind are in the folder first, and must not be taken for those with it.
	runCommand(t, args...).succeeds(t)
	decoder := json.NewDecoder(strings.NewReader(runCommand(t, append(args, "--rebind", "Robot")...).succeeds(t)))
	for i, want := range []float64{9.001, 7.003} {
		var got struct {
			Status, Rebind string
			Makespan       float64
			Dropped        int `json:"dropped_steps"`
			Rebound        int `json:"rebound_steps"`
		}
		err := decoder.Decode(&got)
		if err != nil || got.Status != "optimal" || got.Rebind != "robot" || got.Makespan != want || got.Dropped != 2*i || got.Rebound == 0 {
			t.Errorf("run %d: got %+v, %v; want %v", i, got, err, want)
		}
	}
}

func TestOutsideSolversRefuseTheFlexibilityOfChangedSteps(t *testing.T) {
	flags := []string{"--drop-steps", "--objective", "flexibility"}
	runCommand(t, onExample("export", "couriers", flags...)...).fails(t, exitBadInput, "no cost in a model")
	runCommand(t, append([]string{"bench", repository, "--methods", "cbc"}, flags...)...).fails(t, exitBadInput, "no cost in a model")
}

func TestExportSaysWhenItsModelIsARelaxation(t *testing.T) {
	for example, relaxed := range map[string]bool{"patrol": true, "couriers": false} {
		got := runCommand(t, onExample("export", example, "--drop-steps")...)
		if strings.Contains(got.succeeds(t), "only a bound") != relaxed || strings.Contains(got.stderr, "only a bound") != relaxed {
			t.Errorf("%s: got %.200s\n%s", example, got.stdout, got.stderr)
		}
	}
}

func TestCPSATGetsTheMetricsConstant(t *testing.T) {
	constant := func(metric string) float64 {
		line := onExample("export", "couriers", "--drop-steps", "--objective", "cost", "--format", "cpsat")
		line[2] = tempFile(t, "problem.pddl", strings.Replace(fileText(t, line[2]), "minimize (+", metric, 1))
		var model struct {
			Objective struct{ Offset, ScalingFactor float64 }
		}
		if err := json.Unmarshal([]byte(runCommand(t, line...).succeeds(t)), &model); err != nil {
			t.Fatal(err)
		}
		return model.Objective.Offset * model.Objective.ScalingFactor
	}
	if got := constant("minimize (+ 100.5") - constant("minimize (+"); math.Abs(got-100.5) > 1e-6 {
		t.Errorf("the constant adds %v", got)
	}
}
