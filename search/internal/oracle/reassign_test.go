package oracle

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"partialize/csp"
	"partialize/internal/effort"
	"partialize/search"
)

// reassign runs the annealing on arguments alone. A search proves a small task before that gets a turn. It returns nil
// unless it gains.
func (in input) reassign(ctx context.Context) (*csp.Solution, error) {
	const turns, movesPerTurn = 6, 60
	problem, err := csp.Encode(in.trace, in.options)
	if err != nil {
		return nil, fmt.Errorf("refused: %w", err)
	}
	best := problem.Greedy()
	turn := problem.Changer(effort.Changes{}).Reassigning(ctx, rand.New(rand.NewPCG(1, 0)))
	if best == nil || turn == nil {
		return nil, nil
	}
	var gain *csp.Solution
	for range turns {
		moves := 0
		stop := func() bool {
			moves++
			return moves > movesPerTurn
		}
		better, spent := turn(best, stop)
		if spent.Moves == 0 {
			return nil, nil
		}
		if better != nil {
			best = better
			gain = better
		}
	}
	return gain, nil
}

func TestReassigningAloneIsSoundAndOftenOptimal(t *testing.T) {
	t.Parallel()
	for _, kind := range []recipe{{}, {pins: true}, {temporal: true, uncertain: true}} {
		r := rebinding
		r.pins = kind.pins
		r.temporal = kind.temporal
		r.uncertain = kind.uncertain
		counts := forTasks(t, 60, r, changing(func(in input) error {
			in.options.Mode = csp.Reorder
			in, err := in.withChanges()
			if err != nil {
				return err
			}
			best, err := in.reassign(t.Context())
			if best == nil {
				return err
			}
			in.tally.add("gains")
			a := answer{net: best.Network()}
			a.changed, err = in.checkChanged(a.net, 2)
			if err == nil && in.brute != nil {
				err = in.checkAgainstBruteForce(a)
			}
			in.tallyChanges(a)
			return in.blame(a, err, search.Options{})
		}))
		counts.require(t, 2, "gains", "re-bound")
		counts.requireShare(t, 60, "optima", "gains")
	}
}
