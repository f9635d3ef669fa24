package rebind

import (
	"cmp"
	"slices"

	"partialize/pddl/internal/syntax"
)

// joinOrder returns the parameters, each with the conjuncts that it completes.
func joinOrder(s *schema) (order []int32, checks [][]*syntax.Condition) {
	conjuncts := s.conjuncts(syntax.End)
	for len(order) < len(s.domains) {
		order = append(order, nextToJoin(s, conjuncts, order))
	}
	checks = make([][]*syntax.Condition, len(order))
	for _, c := range conjuncts {
		last := -1
		for _, parameter := range parametersOf(nil, c.Atom) {
			last = max(last, slices.Index(order, parameter))
		}
		if last >= 0 {
			checks[last] = append(checks[last], c)
		}
	}
	return order, checks
}

// nextToJoin returns the parameter that most facts tie to those that are bound, and of such the one with fewest objects.
func nextToJoin(s *schema, conjuncts []*syntax.Condition, bound []int32) (next int32) {
	ties := make([]int, len(s.domains))
	isBound := func(parameter int32) bool { return slices.Contains(bound, parameter) }
	for _, c := range conjuncts {
		parameters := parametersOf(nil, c.Atom)
		if c.Kind == syntax.Holds && !c.Negated && slices.ContainsFunc(parameters, isBound) {
			if open := slices.DeleteFunc(parameters, isBound); len(open) == 1 {
				ties[open[0]]++
			}
		}
	}
	next = -1
	for parameter := range int32(len(s.domains)) {
		if isBound(parameter) {
			continue
		}
		if next < 0 || cmp.Or(ties[parameter]-ties[next], len(s.domains[next])-len(s.domains[parameter])) > 0 {
			next = parameter
		}
	}
	return next
}
