package stn_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"partialize/stn"
)

// scatter draws constraints around a hidden schedule. Many are tight, so rigid components and
// coinciding points are common. With spoil, some miss the schedule, which may leave none.
func scatter(seed uint64, spoil bool) (int, []stn.Constraint) {
	rng := rand.New(rand.NewPCG(seed, 1))
	points := 2 + rng.IntN(9)
	hidden := make([]int64, points)
	for p := 1; p < points; p++ {
		hidden[p] = rng.Int64N(8)
	}
	var constraints []stn.Constraint
	for range rng.IntN(2 * points) {
		from, to := rng.IntN(points), rng.IntN(points)
		gap := hidden[to] - hidden[from]
		if spoil && rng.IntN(4) == 0 {
			gap += rng.Int64N(7) - 3
		}
		room := func() int64 { return max(0, rng.Int64N(6)-2) }
		c := stn.Constraint{From: stn.Point(from), To: stn.Point(to), Min: gap - room(), Max: gap + room()}
		switch rng.IntN(4) {
		case 0:
			c.Min = -stn.Unbounded
		case 1, 2:
			c.Max = stn.Unbounded
		}
		constraints = append(constraints, c)
	}
	return points, constraints
}

// gonumBounds gives the tightest constraint between two points, or nil if there is no schedule.
func gonumBounds(points int, constraints []stn.Constraint) func(from, to stn.Point) stn.Constraint {
	g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	g.AddNode(simple.Node(0))
	consistent := true
	atMost := func(from, to stn.Point, most int64) {
		old, _ := g.Weight(int64(from), int64(to))
		switch {
		case most == stn.Unbounded || float64(most) >= old:
		case from == to:
			consistent = false
		default:
			g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(from), simple.Node(to), float64(most)))
		}
	}
	for p := 1; p < points; p++ {
		atMost(stn.Point(p), stn.Origin, 0)
	}
	for _, c := range constraints {
		atMost(c.From, c.To, c.Max)
		atMost(c.To, c.From, -c.Min)
	}
	paths, ok := path.JohnsonAllPaths(g)
	if !ok || !consistent {
		return nil
	}
	distance := func(from, to stn.Point) int64 {
		if d := paths.Weight(int64(from), int64(to)); !math.IsInf(d, 1) {
			return int64(d)
		}
		return stn.Unbounded
	}
	return func(from, to stn.Point) stn.Constraint {
		return stn.Constraint{From: from, To: to, Min: -distance(to, from), Max: distance(from, to)}
	}
}

func TestMinimalAndWindowsAgreeWithGonum(t *testing.T) {
	inconsistent := 0
	for seed := range uint64(3000) {
		points, constraints := scatter(seed, true)
		want := gonumBounds(points, constraints)
		minimal, err := stn.Minimal(t.Context(), points, constraints)
		windows, windowsErr := stn.Windows(points, constraints)
		if want == nil {
			inconsistent++
			requireContradiction(t, points, constraints, err)
			requireContradiction(t, points, constraints, windowsErr)
			continue
		}
		if err != nil || windowsErr != nil {
			t.Fatalf("seed %d: %v, %v", seed, err, windowsErr)
		}
		for to := range stn.Point(points) {
			if w := want(stn.Origin, to); windows[to] != (stn.Window{Earliest: w.Min, Latest: w.Max}) {
				t.Fatalf("seed %d: window %v, want %v", seed, windows[to], w)
			}
			for from := range stn.Point(points) {
				if got := minimal.Between(from, to); got != want(from, to) {
					t.Fatalf("seed %d: %v, want %v", seed, got, want(from, to))
				}
			}
		}
	}
	if inconsistent < 100 {
		t.Errorf("only %d networks had no schedule", inconsistent)
	}
}

// requireContradiction requires that the bounds which err names have no schedule by themselves.
func requireContradiction(t *testing.T, points int, constraints []stn.Constraint, err error) {
	t.Helper()
	named, ok := errors.AsType[*stn.InconsistentError](err)
	if !ok {
		t.Fatalf("%v: got %v, want an InconsistentError", constraints, err)
	}
	var cycle []stn.Constraint
	for _, bound := range named.Cycle {
		c := constraints[bound.Constraint]
		if bound.Upper {
			c.Min = -stn.Unbounded
		} else {
			c.Max = stn.Unbounded
		}
		cycle = append(cycle, c)
	}
	if gonumBounds(points, cycle) != nil {
		t.Fatalf("%v: the cycle %v has a schedule", constraints, cycle)
	}
}

func TestAllPairsRefusals(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	const long = stn.Unbounded - 1
	for _, test := range []struct {
		ctx         context.Context
		points      int
		constraints []stn.Constraint
		want        string
	}{
		{t.Context(), 4097, nil, "limit of 4096"},
		{t.Context(), 0, nil, "0 points"},
		{t.Context(), 2, []stn.Constraint{{From: 0, To: 2}}, "last point is 1"},
		{t.Context(), 3, []stn.Constraint{{To: 1, Min: long, Max: long}, {From: 1, To: 2, Min: long, Max: long}}, "too long"},
		{cancelled, 2, nil, "canceled"},
	} {
		_, minimalErr := stn.Minimal(test.ctx, test.points, test.constraints)
		_, dispatchableErr := stn.Dispatchable(test.ctx, test.points, test.constraints)
		for _, err := range []error{minimalErr, dispatchableErr} {
			if err == nil || !strings.Contains(err.Error(), test.want) {
				t.Errorf("got %v, want %q", err, test.want)
			}
		}
	}
}

// shuffledPlan is shaped like a plan's network: fixed durations, orderings from recent steps to starts
// and ends, a deadline, and step numbers that say nothing of the order.
func shuffledPlan(steps int) (int, []stn.Constraint) {
	rng := rand.New(rand.NewPCG(1, 1))
	ids := rng.Perm(steps)
	var constraints []stn.Constraint
	for i, id := range ids {
		start, length := stn.Point(2*id+1), 1000+rng.Int64N(9000)
		constraints = append(constraints, stn.Constraint{From: start, To: start + 1, Min: length, Max: length}, stn.Constraint{To: start + 1, Max: 1e12})
		for range min(i, 3) {
			before := stn.Point(2*ids[i-1-rng.IntN(min(i, 30))] + 2)
			constraints = append(constraints, stn.Constraint{From: before, To: start + stn.Point(rng.IntN(4)/3), Min: 1, Max: stn.Unbounded})
		}
	}
	return 2*steps + 1, constraints
}

func benchmarkOnPlans(b *testing.B, sizes []int, run func(int, []stn.Constraint) error) {
	for _, steps := range sizes {
		points, constraints := shuffledPlan(steps)
		b.Run(fmt.Sprintf("steps=%d", steps), func(b *testing.B) {
			for b.Loop() {
				if err := run(points, constraints); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkMinimal(b *testing.B) {
	benchmarkOnPlans(b, []int{50, 500}, func(points int, constraints []stn.Constraint) error {
		_, err := stn.Minimal(b.Context(), points, constraints)
		return err
	})
}

func BenchmarkWindows(b *testing.B) {
	benchmarkOnPlans(b, []int{500, 10000}, func(points int, constraints []stn.Constraint) error {
		_, err := stn.Windows(points, constraints)
		return err
	})
}
