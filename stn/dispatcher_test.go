package stn_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"partialize/stn"
)

// Each run also tries moves at random: Execute must accept just those after which gonum finds a schedule.
func TestDispatcherPermitsExactlyWhatCanBeFinished(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	accepted, refused := 0, 0
	for seed := range uint64(1000) {
		points, constraints := scatter(seed, false)
		d, err := stn.NewDispatcher(points, constraints)
		if err != nil {
			t.Fatal(err)
		}
		times, history := make([]int64, points), slices.Clone(constraints)
		var left []stn.Point
		for p := 1; p < points; p++ {
			left = append(left, stn.Point(p))
		}
		for now := int64(0); len(left) > 0; {
			p, time, offered := pickChoice(d.Enabled(), d.Due(), rng)
			if !offered {
				t.Fatalf("seed %d: stuck at %v", seed, times)
			}
			if rng.IntN(3) > 0 {
				p, time, offered = left[rng.IntN(len(left))], max(0, now+rng.Int64N(6)-1), false
			}
			trial := append(slices.Clone(history), stn.Constraint{To: p, Min: time, Max: time})
			for _, q := range left {
				trial = append(trial, stn.Constraint{To: q, Min: time, Max: stn.Unbounded})
			}
			possible := gonumBounds(points, trial) != nil
			if err := d.Execute(p, time); possible != (err == nil) || (offered && !possible) {
				t.Fatalf("seed %d: point %d at %d: %v, but possible is %t", seed, p, time, err, possible)
			}
			if !possible {
				refused++
				continue
			}
			accepted++
			times[p], now, history = time, time, trial
			left = slices.DeleteFunc(left, func(q stn.Point) bool { return q == p })
		}
		if !meetsAll(times, constraints) || len(d.Enabled()) > 0 || d.Execute(1, times[1]) == nil {
			t.Fatalf("seed %d: the run %v did not finish well", seed, times)
		}
	}
	if accepted < 1000 || refused < 1000 {
		t.Errorf("%d moves were accepted and %d refused", accepted, refused)
	}
}

func ExampleDispatcher() {
	const lit, out, mendStart, mendEnd = 1, 2, 3, 4
	d, err := stn.NewDispatcher(5, []stn.Constraint{
		{From: lit, To: out, Min: 8, Max: 8},
		{From: mendStart, To: mendEnd, Min: 5, Max: 5},
		{From: lit, To: mendStart, Min: 1, Max: stn.Unbounded},
		{From: mendEnd, To: out, Min: 0, Max: stn.Unbounded},
	})
	if err == nil {
		err = d.Execute(lit, 10)
	}
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, choice := range d.Enabled() {
		fmt.Println("point", choice.Point, "from", choice.Earliest, "to", choice.Latest)
	}
	// Output: point 3 from 11 to 13
}
