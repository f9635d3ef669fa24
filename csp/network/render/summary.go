package render

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"partialize/csp/network"
	"partialize/internal/timeline"
)

type summaryRow struct{ Name, Value string }

// summarise gives the figures of a network, for the text and the page. It warns if the network
// survives no variation.
func summarise(w *output, t *timeline.Timeline) []summaryRow {
	status := timeline.Plain(string(t.Status))
	if t.Status == network.Feasible {
		status += " (valid; not proved best)"
	}
	rows := []summaryRow{{"status", status}, {"makespan", makespanChange(t)}}
	if t.Dropped != nil {
		rows = append(rows, summaryRow{"steps", changesText(t)})
	}
	isCost := func(o network.Outcome) bool { return o.Name == "cost" }
	if i := slices.IndexFunc(t.Objectives, isCost); i >= 0 && t.InputCost != nil {
		rows = append(rows, summaryRow{"cost", figure(*t.InputCost) + " -> " + figure(t.Objectives[i].Value)})
	}
	for _, o := range t.Objectives {
		rows = append(rows, summaryRow{"objective", outcomeText(o)})
	}
	if t.LowerBound != nil && (len(t.Objectives) == 0 || t.Objectives[0].Name != "makespan") {
		rows = append(rows, summaryRow{"makespan bound", t.LowerBound.String()})
	}
	rows = append(rows, summaryRow{"orderings", orderingsText(t)}, summaryRow{"flex", flexText(t)})
	if count := t.UncertainCount(); count > 0 {
		text := fmt.Sprintf("%d of %s; the network is safe for all durations in their ranges",
			count, timeline.Count(len(t.Steps), "step"))
		rows = append(rows, summaryRow{"uncertain", text})
	}
	isDurative := func(step network.Step) bool { return step.Duration != nil }
	if t.Metrics.Tolerance != nil && slices.ContainsFunc(t.Steps, isDurative) {
		rows = append(rows, summaryRow{"tolerance", toleranceText(w, t)})
	}
	pinned := strconv.Itoa(t.PinnedOrders)
	if t.PinnedOrders > 0 {
		pinned += " (kept from the input; bounds and proofs assume them)"
	}
	return append(rows, summaryRow{"pinned orders", pinned})
}

func makespanChange(t *timeline.Timeline) string {
	const leastShown = 0.05 // percent; less would print as 0.0
	text := fmt.Sprintf("%s -> %s", t.InputMakespan, t.Makespan)
	if t.Sequential {
		text += " layers"
	}
	if t.UncertainCount() > 0 {
		text += " at worst"
	}
	if t.InputMakespan == 0 {
		return text
	}
	switch percent := 100 * (t.Makespan.Float()/t.InputMakespan.Float() - 1); {
	case percent <= -leastShown:
		text += fmt.Sprintf(" (%.1f%% shorter)", -percent)
	case percent >= leastShown:
		text += fmt.Sprintf(" (%.1f%% longer)", percent)
	}
	return text
}

func outcomeText(o network.Outcome) string {
	text := fmt.Sprintf("%s %s: bound %s, gap %.1f%%",
		timeline.Plain(o.Name), figure(o.Value), figure(o.Bound), 100*o.Gap)
	if o.Proved {
		text += ", proved"
	}
	return text
}

// orderingsText counts pairs of steps once each, where the metric counts an overlap both ways.
func orderingsText(t *timeline.Timeline) string {
	text := fmt.Sprintf("%d between events", t.OrderingCount())
	pairs := len(t.Steps) * (len(t.Steps) - 1) / 2
	if pairs == 0 || t.Metrics.Flex < 0 {
		return text
	}
	ordered := int(math.Round((1 - t.Metrics.Flex) * float64(pairs)))
	text += fmt.Sprintf("; their chains order %d of %s of steps", ordered, timeline.Count(pairs, "pair"))
	if bothWays := t.Metrics.Orderings - ordered; bothWays > 0 {
		text += fmt.Sprintf(", and %d both ways", bothWays)
	}
	return text
}

func flexText(t *timeline.Timeline) string {
	if t.Metrics.Flex < 0 {
		return "not counted: the plan is too large"
	}
	if t.Dropped != nil && len(t.Steps) < 2 {
		return "no pairs of steps are left"
	}
	text := fmt.Sprintf("%.1f%% of pairs are free", 100*t.Metrics.Flex)
	switch input := t.InputMetrics.Flex; {
	case input > 0:
		text += fmt.Sprintf(" (input %.1f%%)", 100*input)
	case input == 0:
		text += " (the input's fixed times leave none free)"
	}
	return text
}

// toleranceText names the flag, since dispatch keeps no margin for a step that it takes as certain.
func toleranceText(w *output, t *timeline.Timeline) string {
	share := roundedDown(*t.Metrics.Tolerance)
	switch {
	case share > 0 && t.UncertainCount() > 0:
		return fmt.Sprintf("its orderings survive all durations being up to %s%% off", figure(100*share)) + heldText(t)
	case share > 0:
		return fmt.Sprintf("it survives durations up to %s%% off, under dispatch --uncertainty %s",
			figure(100*share), figure(share)) + heldText(t)
	case t.UncertainCount() > 0:
		w.warn("the network survives no variation of all durations, only what is within the uncertain ranges")
		return "none: it is safe only with each duration as planned, or within its uncertain range"
	}
	w.warn("the network survives no variation in durations; solve with --uncertainty or --objective tolerance")
	return "none: a step that runs long or short by any amount can break the plan"
}

// heldText names the exception to a tolerance, in a plan with continuous changes.
func heldText(t *timeline.Timeline) string {
	held := 0
	for _, r := range timeline.LevelRanges(t.Network) {
		if t.Steps[r.Step-1].UsesDuration {
			held++
		}
	}
	if held == 0 {
		return ""
	}
	return fmt.Sprintf("; but %s must last exactly as planned", timeline.Count(held, "step"))
}

// roundedDown cuts a share to three significant digits and six places, so that it promises no more.
func roundedDown(share float64) float64 {
	const (
		millionths = 1e6
		noise      = 1e-6 // of a millionth: 0.29 is a little less than that in binary
	)
	whole := math.Floor(min(share, 1)*millionths + noise)
	grain := 1.0
	for whole/grain >= 1000 {
		grain *= 10
	}
	return math.Floor(whole/grain) * grain / millionths
}

// figure gives a value without the noise of its last binary digits. Adding 0 turns -0 into 0.
func figure(x float64) string {
	return strconv.FormatFloat(math.Round(x*1e6)/1e6+0, 'f', -1, 64)
}
