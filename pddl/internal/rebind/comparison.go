package rebind

import (
	"math"
	"slices"

	"partialize/internal/candidate"
	"partialize/pddl/internal/ground"
	"partialize/pddl/internal/syntax"
)

func (s *step) comparison(c *syntax.Condition) formula {
	var parts []formula
	s.eachCase(parametersIn(nil, c.Sides), s.out.Present, func(guard candidate.Literal) {
		s.eachDuration(c.Sides, guard, func(guard candidate.Literal, known bool) {
			if known {
				parts = append(parts, s.implication(s.whilePresent(guard), s.groundComparison(c, guard)))
			}
		})
	})
	return s.all(parts...)
}

// groundComparison is for the binding and the duration at hand.
func (s *step) groundComparison(c *syntax.Condition, guard candidate.Literal) formula {
	var sum linearSum
	linear := s.addLinear(&sum, &c.Sides[0], 1) && s.addLinear(&sum, &c.Sides[1], -1)
	wild := slices.ContainsFunc(sum.terms, func(t candidate.Term) bool { return s.wild[s.task.Atoms.Symbol(t.Atom)] })
	switch {
	case !linear && s.event != nil:
		return s.exactComparison(c, guard)
	case !linear || wild:
		s.Relaxed = true
		return is(candidate.True)
	case len(sum.terms) == 0 || !sum.isFinite():
		return isIf(ground.Satisfies(sum.value(), c.Relation, ground.Tolerance) != c.Negated)
	}
	relation := c.Relation
	if c.Negated {
		relation = relation.Opposite()
	}
	side := func(sign float64, strict bool) formula {
		f := formula{Kind: candidate.Compare, Negated: c.Negated, Strict: strict, Constant: sign * sum.constant}
		if s.input.Loosened && !strict {
			f.Constant += ground.Slack
		}
		for _, t := range sum.terms {
			f.Terms = append(f.Terms, candidate.Term{Atom: t.Atom, Coefficient: sign * t.Coefficient})
		}
		return f
	}
	switch relation {
	case syntax.Greater, syntax.AtLeast:
		return side(1, relation == syntax.Greater)
	case syntax.Less, syntax.AtMost:
		return side(-1, relation == syntax.Less)
	case syntax.Equal:
		return s.all(side(1, false), side(-1, false))
	}
	return s.any(side(1, true), side(-1, true))
}

// exactComparison decides a comparison that is not linear, for each value of its fluents.
func (s *step) exactComparison(c *syntax.Condition, within candidate.Literal) formula {
	var failures []candidate.Literal
	s.eachValue(c.Sides, within, func(guard candidate.Literal, known bool) {
		if !known {
			return
		}
		difference := s.value(&c.Sides[0]) - s.value(&c.Sides[1])
		if ground.Satisfies(difference, c.Relation, ground.Tolerance) == c.Negated {
			failures = append(failures, guard)
		}
	})
	return is(s.Or(failures...).Not())
}

// A linearSum is a constant plus multiples of fluents that are written.
type linearSum struct {
	constant float64
	terms    []candidate.Term
}

func (l *linearSum) add(atom int32, coefficient float64) {
	i := slices.IndexFunc(l.terms, func(t candidate.Term) bool { return t.Atom == atom })
	if i < 0 {
		i = len(l.terms)
		l.terms = append(l.terms, candidate.Term{Atom: atom})
	}
	l.terms[i].Coefficient += coefficient
}

func (l *linearSum) addSum(other linearSum, factor float64) {
	l.constant += factor * other.constant
	for _, t := range other.terms {
		l.add(t.Atom, factor*t.Coefficient)
	}
}

func (l *linearSum) isFinite() bool { return !math.IsNaN(l.value()) }

// value is the constant, or NaN if any part of the sum is undefined.
func (l *linearSum) value() float64 {
	value := l.constant
	for _, t := range l.terms {
		value += 0 * t.Coefficient
	}
	return syntax.Plus.Apply(value, 0)
}

// varies reports whether an expression has a fluent that is written, under the binding.
func (s *step) varies(e syntax.Expression) (varies bool) {
	eachFluent([]syntax.Expression{e}, func(a syntax.Atom) {
		atom, known := s.find(a, s.binding)
		varies = varies || known && s.statusOf(atom).written
	})
	return varies
}

// addLinear adds a multiple of an expression, and reports whether that is linear.
func (s *step) addLinear(sum *linearSum, e *syntax.Expression, factor float64) bool {
	switch {
	case !s.varies(*e):
		sum.constant += factor * s.value(e)
		return true
	case e.Operator == syntax.Fluent:
		atom, _ := s.find(e.Fluent, s.binding)
		sum.add(atom, factor)
		return true
	case len(e.Operands) == 1:
		return s.addLinear(sum, &e.Operands[0], -factor)
	case e.Operator == syntax.Minus:
		return s.addLinear(sum, &e.Operands[0], factor) && s.addLinear(sum, &e.Operands[1], -factor)
	case e.Operator == syntax.Plus:
		return !slices.ContainsFunc(e.Operands, func(e syntax.Expression) bool { return !s.addLinear(sum, &e, factor) })
	}
	varying := slices.IndexFunc(e.Operands, s.varies)
	for i := range e.Operands {
		if i != varying && s.varies(e.Operands[i]) {
			return false
		}
		if i != varying {
			factor = e.Operator.Apply(factor, s.value(&e.Operands[i]))
		}
	}
	return (e.Operator == syntax.Times || varying == 0) && s.addLinear(sum, &e.Operands[varying], factor)
}
