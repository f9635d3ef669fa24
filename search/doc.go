// Package search finds the best network for a csp.Problem, by hand-written branch and bound.
//
// [Solve] starts from the greedy de-ordering and only ever improves on it, so it can stop at any time.
// Its result is optimal only where that is proved, and every bound that it reports is a true bound.
// The package knows the model's variables, edges and costs, and nothing of PDDL.
//
// A [ValueOrdering] is the one hook: it leads the search to its first solution, and with
// [Options.Greedy] that is the result.
package search
