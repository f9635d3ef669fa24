package result

import "testing"

func TestANetworkRefutesOnlyRunsWithAsMuchFreedom(t *testing.T) {
	plain := Result{}
	drops := Result{DropSteps: true}
	trucks := Result{Rebind: "truck"}
	both := Result{DropSteps: true, Rebind: "all"}
	pinned := Result{DropSteps: true, PinnedOrders: 1}
	native := Result{Rebind: "truck", Solver: Native}
	pinnedTrucks := Result{Rebind: "truck", PinnedOrders: 1}
	for i, test := range []struct {
		prover, finder Result
		refuted        bool
	}{
		{drops, drops, true}, {drops, plain, true}, {trucks, plain, true}, {both, trucks, true}, {pinned, drops, true},
		{plain, drops, false}, {plain, trucks, false}, {drops, trucks, false}, {trucks, Result{Rebind: "all"}, false},
		{pinned, plain, false}, {trucks, native, true}, {pinnedTrucks, trucks, true}, {pinnedTrucks, native, false},
	} {
		test.prover.Status, test.prover.Values = Optimal, []float64{9}
		test.finder.Status, test.finder.Values = Feasible, []float64{8}
		if faults := Faults([]Result{test.prover, test.finder}); (len(faults) > 0) != test.refuted {
			t.Errorf("case %d: got %q", i, faults)
		}
	}
}
