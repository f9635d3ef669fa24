package search_test

import (
	"context"
	"fmt"
	"log"

	"partialize/csp"
	"partialize/pddl"
	"partialize/search"
)

// cautious follows the input's order unless that makes the plan longer.
type cautious struct{}

func (cautious) Cost(v search.Value) float64 {
	if v.AgainstInput {
		return v.Increase + 0.01
	}
	return v.Increase
}

func ExampleValueOrdering() {
	const folder = "../examples/delivery/"
	trace, err := pddl.Load(folder+"domain.pddl", folder+"problem.pddl", folder+"plan.txt")
	if err != nil {
		log.Fatal(err)
	}
	problem, err := csp.Encode(trace, csp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, ordering := range []search.ValueOrdering{nil, cautious{}} {
		network, err := search.Solve(context.Background(), problem, search.Options{Greedy: true, ValueOrdering: ordering})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(network.Makespan)
	}
	// Output:
	// 32.002
	// 26.001
}
