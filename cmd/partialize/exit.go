package main

import (
	"errors"
	"fmt"
	"io"

	"partialize/pddl"
	"partialize/search"
)

// The exit statuses.
const (
	exitOK          = 0
	exitInvalidPlan = 1
	exitBadInput    = 2
	exitInfeasible  = 3
	exitNoNetwork   = 4
)

// A statusError is an error that names its own exit status.
type statusError struct {
	error
	status int
}

func (e statusError) Unwrap() error { return e.error }

// withStatus makes err end the program with the given exit status.
func withStatus(status int, err error) error { return statusError{err, status} }

func exitStatus(err error) int {
	if err == nil {
		return exitOK
	}
	if named, ok := errors.AsType[statusError](err); ok {
		return named.status
	}
	if _, ok := errors.AsType[*pddl.InvalidPlanError](err); ok {
		return exitInvalidPlan
	}
	if _, ok := errors.AsType[*search.InfeasibleError](err); ok {
		return exitInfeasible
	}
	if errors.Is(err, search.ErrNoNetwork) {
		return exitNoNetwork
	}
	return exitBadInput
}

// printError writes the error bare, so that one that starts with FILE:LINE reads like a compiler's.
func printError(stderr io.Writer, err error) {
	fmt.Fprintln(stderr, err)
}
