// Package milp turns a model into the paper's mixed-integer linear program, and writes it as LP or MPS.
//
// The objective counts in the plan's own units, and every row reads "at least". The objective's
// constant is the coefficient of a column that is fixed at 1, because solvers disagree on the sign
// of a constant in MPS and some refuse one in LP.
package milp

import (
	"partialize/bench/internal/stage"
	"partialize/pddl"
)

// A Program is a MILP that minimises Objective.
type Program struct {
	Columns   []Column
	Rows      []Row
	Objective []Entry

	// TimeUnit is the time that 1 stands for in a time column.
	TimeUnit pddl.Time
	// Maximised says that Objective is the negative of the user's objective.
	Maximised bool
	// Tolerance is the greatest distance from 0 or 1 at which a binary column still enforces its
	// orderings to well within one step of the model's time.
	Tolerance float64
	// Gap is an absolute optimality gap that is too small to hold a better solution.
	Gap float64

	variables int
}

// A Column is a time, a Boolean variable, or the constant 1.
type Column struct {
	Name         string
	Lower, Upper float64
	Binary       bool
	Start        float64 // its value in the stage's warm start

	variable int // in the model, if Binary
}

// A Row says that its Entries add up to AtLeast or more.
type Row struct {
	Name    string
	Entries []Entry
	AtLeast float64
}

// An Entry is a multiple of a column.
type Entry struct {
	Column      int
	Coefficient float64
}

// New returns the program of a stage. It has columns only for what some row or the objective mentions.
func New(s stage.Stage) *Program { return newBuilder(s).build() }

// Values turns a solver's value for each column into values of the model's variables.
func (p *Program) Values(columns []float64) []bool {
	values := make([]bool, p.variables)
	values[0] = true
	for i, c := range p.Columns {
		if c.Binary {
			values[c.variable] = columns[i] > 0.5
		}
	}
	return values
}
