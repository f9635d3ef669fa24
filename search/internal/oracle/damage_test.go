package oracle

import (
	"errors"
	"slices"
	"testing"

	"partialize/csp"
	"partialize/csp/network"
)

// The checks must be able to fail, so this damages sound networks and requires that they notice.
func TestChecksNoticeDamage(t *testing.T) {
	t.Parallel()
	counts := forTasks(t, 150, small, func(in input) error {
		in.options = csp.Options{Mode: csp.Deorder, Mutex: csp.Threats, Objectives: []csp.Objective{csp.Orderings}}
		a, err := in.solve(t.Context(), toProof, 0)
		if err != nil || a.net == nil {
			return err
		}
		at := slices.IndexFunc(a.net.Constraints, isOrdering)
		if at < 0 {
			return nil
		}
		in.tally.add("damaged")
		damaged := func(constraints []network.Constraint) *network.Network {
			net := *a.net
			net.Constraints = constraints
			return &net
		}
		if checkNoneImplied(damaged(append(slices.Clone(a.net.Constraints), a.net.Constraints[at]))) == nil {
			return errors.New("unnoticed: an ordering is there twice")
		}
		lacking := damaged(slices.Delete(slices.Clone(a.net.Constraints), at, at+1))
		if in.checkMetrics(lacking) != nil {
			in.tally.add("noticed by metrics")
		}
		if in.checkSchedules(lacking, 10) != nil {
			in.tally.add("noticed by schedules")
		}
		return nil
	})
	// An ordering that the durations imply can go without a schedule changing.
	counts.require(t, 50, "damaged")
	counts.require(t, counts["damaged"]*3/4, "noticed by metrics", "noticed by schedules")
}
