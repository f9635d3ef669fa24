package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"partialize/bench/internal/result"
)

func writeDomainSummary(w io.Writer, g *grid, domains []*grid) {
	fmt.Fprint(w, "### By domain\n\nEach cell: makespan / input, plans proved, median seconds.\n\n")
	header := []string{"domain", "plans"}
	for _, m := range g.methods {
		header = append(header, m.Method)
	}
	var rows [][]string
	for _, d := range domains {
		row := []string{d.results[0].Domain, strconv.Itoa(len(d.plans))}
		for _, m := range g.methods {
			t := tallyOf(d.column(m.Method))
			row = append(row, fmt.Sprintf("%s, %d, %s", share(geometricMean(t.ratios)), t.proved, figure(median(t.seconds))))
		}
		rows = append(rows, row)
	}
	Table(w, 1, header, rows)
	fmt.Fprint(w, "In the tables below, ✓ marks a value that was proved optimal within the limit.\n\n")
}

// writeDomain writes a row for each plan of a domain, with the methods of the whole grid g.
func writeDomain(w io.Writer, g, domain *grid) {
	name := domain.results[0].Domain
	header := []string{"plan", "steps", "input makespan"}
	for _, m := range g.methods {
		if header = append(header, m.Method, "s"); m.Solver != result.Greedy {
			header = append(header, "nodes")
		}
	}
	var rows [][]string
	for _, plan := range domain.plans {
		first := domain.results[slices.IndexFunc(domain.results, func(r result.Result) bool { return r.Case == plan })]
		row := []string{strings.TrimPrefix(plan, name+"/"), strconv.Itoa(first.Steps), result.Number(first.InputMakespan)}
		for _, m := range g.methods {
			cells := make([]string, 3)
			if r, ok := domain.cell(plan, m.Method); ok {
				cells = []string{valueOf(r) + strings.Repeat(" ✓", count(r.Proved())), figure(r.Seconds), strconv.FormatInt(r.Nodes, 10)}
			}
			row = append(row, cells[:3-count(m.Solver == result.Greedy)]...)
		}
		rows = append(rows, row)
	}
	fmt.Fprintf(w, "### %s\n\n", cellEscaper.Replace(name))
	Table(w, 1, header, rows)
}
