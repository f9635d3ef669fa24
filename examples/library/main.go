// This program, in a module of its own, uses partialize as a library. Run it from this folder.
package main

import (
	"context"
	"fmt"
	"log"

	"partialize/csp"
	"partialize/pddl"
	"partialize/search"
)

func main() {
	trace, err := pddl.Load("../delivery/domain.pddl", "../delivery/problem.pddl", "../delivery/plan.txt")
	check(err)
	problem, err := csp.Encode(trace, csp.Options{Mode: csp.Reorder})
	check(err)
	net, err := search.Solve(context.Background(), problem, search.Options{})
	check(err)
	fmt.Printf("makespan %s -> %s (%s)\n", net.InputMakespan, net.Makespan, net.Status)
	for _, step := range net.Steps {
		fmt.Printf("%s starts in %s..%s\n", step.Action, step.EarliestStart, step.LatestStart)
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
