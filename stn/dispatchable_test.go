package stn_test

import (
	"math/rand/v2"
	"testing"

	"partialize/stn"
)

// runLocally is the executor that a dispatchable network is for: it looks only at a point's own
// constraints. It returns nil if it gets stuck.
func runLocally(points int, constraints []stn.Constraint, rng *rand.Rand) []int64 {
	times, executed := make([]int64, points), make([]bool, points)
	executed[stn.Origin] = true
	var now int64
	for range points - 1 {
		var choices []stn.Choice
		due := now + 20
		for p := range stn.Point(points) {
			choice, enabled := stn.Choice{Point: p, Window: stn.Window{Earliest: now, Latest: stn.Unbounded}}, !executed[p]
			for _, c := range constraints {
				if c.From == p {
					c = stn.Constraint{From: c.To, To: p, Min: -c.Max, Max: -c.Min}
				}
				if c.To == p && executed[c.From] {
					choice.Earliest, choice.Latest = max(choice.Earliest, times[c.From]+c.Min), min(choice.Latest, times[c.From]+c.Max)
				} else if c.To == p && c.Min > 0 {
					enabled = false
				}
			}
			if enabled {
				choices, due = append(choices, choice), min(due, choice.Latest)
			}
		}
		p, time, ok := pickChoice(choices, due, rng)
		if !ok {
			return nil
		}
		times[p], executed[p], now = time, true, time
	}
	return times
}

// pickChoice takes any choice that is open by the due time, often at one end of its window.
func pickChoice(choices []stn.Choice, due int64, rng *rand.Rand) (stn.Point, int64, bool) {
	for _, i := range rng.Perm(len(choices)) {
		if c := choices[i]; c.Earliest <= due {
			last := min(due, c.Earliest+20)
			return c.Point, []int64{c.Earliest, last, c.Earliest + rng.Int64N(last-c.Earliest+1)}[rng.IntN(3)], true
		}
	}
	return 0, 0, false
}

func meetsAll(times []int64, constraints []stn.Constraint) bool {
	if times == nil {
		return false
	}
	for _, c := range constraints {
		if gap := times[c.To] - times[c.From]; gap < c.Min || gap > c.Max {
			return false
		}
	}
	return true
}

func TestDispatchableNeedsOnlyLocalPropagation(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	stuckWithout := 0
	for seed := range uint64(2000) {
		points, constraints := scatter(seed, false)
		compiled, err := stn.Dispatchable(t.Context(), points, constraints)
		if err != nil {
			t.Fatal(err)
		}
		want, got := gonumBounds(points, constraints), gonumBounds(points, compiled)
		for from := range stn.Point(points) {
			for to := range from {
				if got(from, to) != want(from, to) {
					t.Fatalf("seed %d: %v, want %v", seed, got(from, to), want(from, to))
				}
			}
		}
		for range 10 {
			if times := runLocally(points, compiled, rng); !meetsAll(times, constraints) {
				t.Fatalf("seed %d: %v compiled to %v ran as %v", seed, constraints, compiled, times)
			}
		}
		if !meetsAll(runLocally(points, constraints, rng), constraints) {
			stuckWithout++
		}
	}
	if stuckWithout < 100 {
		t.Errorf("only %d networks needed compiling", stuckWithout)
	}
}

// Without rigid components the result is unique: the edges of the minimal network that no triangle dominates.
func TestDispatchableKeepsJustTheUndominatedEdges(t *testing.T) {
	checked := 0
next:
	for seed := range uint64(2000) {
		points, constraints := scatter(seed, false)
		bounds := gonumBounds(points, constraints)
		d := func(a, b stn.Point) int64 { return bounds(a, b).Max }
		want := map[[2]stn.Point]int64{}
		for a := range stn.Point(points) {
			for c := range stn.Point(points) {
				if a != c && d(a, c) == -d(c, a) {
					continue next
				}
				needed := a != c && d(a, c) < stn.Unbounded && (c != stn.Origin || d(a, c) < 0)
				for b := range stn.Point(points) {
					if b != a && b != c && d(a, b)+d(b, c) == d(a, c) && ((d(a, c) >= 0 && d(b, c) >= 0) || (d(a, c) < 0 && d(a, b) < 0)) {
						needed = false
					}
				}
				if needed {
					want[[2]stn.Point{a, c}] = d(a, c)
				}
			}
		}
		checked++
		compiled, err := stn.Dispatchable(t.Context(), points, constraints)
		if err != nil || len(compiled) != len(want) {
			t.Fatalf("seed %d: got %v, %v; want %v", seed, compiled, err, want)
		}
		for _, c := range compiled {
			ends, distance := [2]stn.Point{c.From, c.To}, c.Max
			if c.Max == stn.Unbounded {
				ends, distance = [2]stn.Point{c.To, c.From}, -c.Min
			}
			if d, ok := want[ends]; !ok || d != distance {
				t.Fatalf("seed %d: %v is not among %v", seed, c, want)
			}
		}
	}
	if checked < 300 {
		t.Errorf("only %d networks had no rigid component", checked)
	}
}

func BenchmarkDispatchable(b *testing.B) {
	benchmarkOnPlans(b, []int{50, 500}, func(points int, constraints []stn.Constraint) error {
		_, err := stn.Dispatchable(b.Context(), points, constraints)
		return err
	})
}
