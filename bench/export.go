package bench

import (
	"context"
	"errors"
	"fmt"
	"io"

	"partialize/bench/internal/baseline"
	"partialize/bench/internal/cpsat"
	"partialize/bench/internal/milp"
	"partialize/csp"
	"partialize/pddl"
)

// A Format is a kind of file that an outside solver reads.
type Format string

// The formats.
const (
	LP    Format = "lp"    // the paper's MILP in CPLEX LP format
	MPS   Format = "mps"   // the same in free MPS format, where an objective to maximise is negated
	CPSAT Format = "cpsat" // the plain encoding, as the JSON form of OR-Tools' CpModelProto
)

// Export writes the model that the baselines solve. Its objective counts in the plan's own units.
// It holds an optimal network, but leaves out many that cannot be better.
// A file has one objective; a list is an error.
func Export(ctx context.Context, w io.Writer, trace *pddl.Trace, options csp.Options, format Format) error {
	if format != LP && format != MPS && format != CPSAT {
		return fmt.Errorf("unknown format %q; the formats are %s, %s and %s", format, LP, MPS, CPSAT)
	}
	if len(options.Objectives) > 1 {
		return errors.New("an exported model has one objective; 'partialize bench' solves a list in stages")
	}
	problem, err := csp.Encode(trace, options)
	if err != nil {
		return err
	}
	_, _, stage, err := baseline.Encode(ctx, problem)
	if err != nil {
		return err
	}
	title := fmt.Sprintf("Partialization of a plan for %.80q: %s, %s.", trace.Problem, objectiveName(options.Objectives), modeOf(options))
	switch format {
	case LP:
		return milp.New(stage).WriteLP(w, title)
	case MPS:
		return milp.New(stage).WriteMPS(w, title)
	}
	return cpsat.Write(w, stage, title)
}
