// Package pddl reads a PDDL2.1 domain, a problem and a plan, and executes the plan.
//
// [Load] and [Execute] give a [Trace]: the plan's events in order, with what each one reads and
// writes. [Validate] only judges the plan. Only the plan's steps are grounded, never the whole task.
//
// An error is an [*InvalidPlanError] if the files are understood and the plan does not execute. Any
// other error is about input that cannot be read, is not supported or passes a limit, and starts
// with the file, line and column. No input causes a panic, and the functions are safe for concurrent use.
//
// The work is done in stages, each in a package under internal:
//
//	source -> sexp -> task     \
//	source -> planfile --------- ground -> execute -> Trace
package pddl
