package result

import (
	"fmt"
	"strings"
)

// A question is what the runs of one benchmark must share for one to refute another.
type question struct {
	plan, mode, objective string
	uncertainty           float64
}

func (r Result) question() question {
	return question{r.Case, string(r.Mode), r.Objective, r.Uncertainty}
}

// admits reports whether r's proofs range over every network that another run of its question may give.
// Where steps may change, the orders that are pinned are not those of a run with less freedom. And the native
// search for other arguments does not keep to them.
func (r Result) admits(other Result) bool {
	if r.DropSteps == other.DropSteps && r.Rebind == other.Rebind {
		return r.PinnedOrders == 0 || r.Rebind == "" || other.Solver != Native
	}
	dropsAsMuch := r.DropSteps || !other.DropSteps
	rebindsAsMuch := r.Rebind == "all" || r.Rebind == other.Rebind || other.Rebind == ""
	return dropsAsMuch && rebindsAsMuch && r.PinnedOrders == 0
}

// Faults lists the results that cannot be true: networks that failed their check, and claims that
// another run's network or the manifest refutes.
func Faults(results []Result) []string {
	solved := map[question][]Result{}
	for _, r := range results {
		if r.Solved() {
			solved[r.question()] = append(solved[r.question()], r)
		}
	}
	var faults []string
	for _, r := range results {
		if fault := refute(r, r.bestAmong(solved[r.question()])); fault != "" {
			faults = append(faults, fmt.Sprintf("%s (%s, %s): %s %s", r.Case, r.Objective, r.Mode, r.Method, fault))
		}
	}
	return faults
}

// bestAmong returns the best of the solved results that r admits, or the zero value.
func (r Result) bestAmong(solved []Result) (best Result) {
	for _, other := range solved {
		if r.admits(other) && (!best.Solved() || Compare(r.Objective, other.Values, best.Values) < 0) {
			best = other
		}
	}
	return best
}

// refute says what is wrong with r, given the best result for the same question, or returns "".
func refute(r, best Result) string {
	if r.Status == Unsound {
		return "gave a network that fails its check: " + r.Note
	}
	if best.Solved() {
		found := fmt.Sprintf(", but %s found %s", best.Method, best.ValueText())
		switch {
		case r.Status == Infeasible:
			return "proved that there is no network" + found
		case r.Status == Optimal && Compare(r.Objective, best.Values, r.Values) < 0:
			return "proved " + r.ValueText() + " optimal" + found
		case r.Bound != nil && Compare(r.Objective, best.Values, []float64{*r.Bound}) < 0:
			return "proved the bound " + Number(*r.Bound) + found
		}
	}
	// A manifest's makespans may come from durations rounded to four decimals.
	roundingPerStep := 5e-5 * (1 + r.Uncertainty)
	switch {
	case r.BestKnown == nil, r.ChangesSteps() && r.PinnedOrders > 0:
	case r.Status == Infeasible:
		return "proved that there is no network, but the manifest has " + Number(*r.BestKnown)
	case r.Bound != nil && *r.Bound > *r.BestKnown+roundingPerStep*float64(r.Steps)+Noise(*r.Bound):
		return fmt.Sprintf("proved the bound %s, but the manifest has %s", Number(*r.Bound), Number(*r.BestKnown))
	}
	return ""
}

// ValueText gives the values of all objectives, such as "5.001,3".
func (r Result) ValueText() string {
	texts := make([]string, len(r.Values))
	for i, v := range r.Values {
		texts[i] = Number(v)
	}
	return strings.Join(texts, ",")
}
