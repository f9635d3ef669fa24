package solver

import (
	"errors"
	"regexp"
	"strings"
	"time"

	"partialize/bench/internal/milp"
)

// lp_solve takes no warm start, and gives no bound.
var lpSolve = &dialect{
	name: "lp_solve", command: "lp_solve", remedy: aptRemedy("lp-solve"), idle: []string{"-h"},
	prepare: func(_ string, p *milp.Program, _ bool, limit time.Duration) ([]string, error) {
		return []string{
			"-fmps", modelFile, "-timeout", wholeSeconds(limit),
			"-e", milp.Number(p.Tolerance), "-ga", "1e-11", "-gr", "1e-11", "-v4", "-S2",
		}, nil
	},
	read: readLPSolve,
}

var (
	lpSolveObjective = regexp.MustCompile(`Value of objective function: (\S+)`)
	lpSolveNodes     = regexp.MustCompile(`(\d+) nodes`)
	lpSolveColumn    = regexp.MustCompile(`(?m)^\w+ +(\S+)\s*$`)
)

func readLPSolve(_ *milp.Program, output, _ string) (a milpAnswer, err error) {
	a = milpAnswer{bound: noBound, nodes: int64(lastNumber(lpSolveNodes, output, 0))}
	_, columns, solved := strings.Cut(output, "Actual values of the variables:")
	switch lower := strings.ToLower(output); {
	case solved && !strings.Contains(lower, "suboptimal") && !strings.Contains(lower, "sub-optimal"):
		a.status = Optimal
	case solved:
	case strings.Contains(lower, "timeout"):
		return a, nil
	case strings.Contains(lower, "problem is infeasible"):
		a.status = Infeasible
		return a, nil
	default:
		return a, errors.New("it gave no verdict")
	}
	a.objective = lastNumber(lpSolveObjective, output, noBound)
	a.columns, err = numbers(lpSolveColumn, columns)
	return a, err
}
