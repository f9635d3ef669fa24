package rebind

import (
	"slices"

	"partialize/pddl/internal/ground"
	"partialize/pddl/internal/source"
	"partialize/pddl/internal/syntax"
)

// branches reports whether a schema has a disjunction or a conditional effect.
func (s *schema) branches() bool {
	return len(s.whens) > 0 || slices.ContainsFunc(s.conditions[:], hasChoice)
}

// settled returns the step without the disjunctions and conditional effects that its binding decides. It gives up on
// the catalogue if any is left.
func (s *step) settled() (_ *step, possible bool) {
	own := *s.schema
	for phase, conjuncts := range s.conditions {
		c := s.settleAll(conjuncts)
		if isFalse(c) {
			return s, false
		}
		own.conditions[phase] = conjunctsOf(c)
	}
	if slices.ContainsFunc(own.conditions[:], hasChoice) {
		source.Abandon(errIntricate)
	}
	own.effects = slices.DeleteFunc(slices.Clone(s.effects), func(e effect) bool { return !s.fires(&e) })
	return &step{grounder: s.grounder, schema: &own, planned: s.planned}, true
}

func hasChoice(conjuncts []syntax.Condition) bool {
	return slices.ContainsFunc(conjuncts, func(c syntax.Condition) bool { return c.Kind == syntax.Or })
}

func (s *step) fires(e *effect) bool {
	if e.when == ground.Unguarded {
		return true
	}
	c := s.settleAll(slices.Concat(s.whens[e.when].holds[:]...))
	if len(conjunctsOf(c)) > 0 && !isFalse(c) {
		source.Abandon(errIntricate)
	}
	return !isFalse(c)
}

func (s *step) settleAll(conjuncts []syntax.Condition) syntax.Condition {
	return s.settle(&syntax.Condition{Kind: syntax.And, Parts: conjuncts})
}

// settle folds away what no step can change.
func (s *step) settle(c *syntax.Condition) syntax.Condition {
	s.spend(1)
	switch c.Kind {
	case syntax.Same:
		return truth(s.permits(s.schema, c))
	case syntax.Holds:
		if atom, known := s.find(c.Atom, s.binding); known && s.statusOf(atom).written {
			return *c
		}
		return truth(s.permits(s.schema, c))
	case syntax.Compare:
		if slices.ContainsFunc(c.Sides, s.varies) || slices.ContainsFunc(c.Sides, mentionsDuration) {
			return *c
		}
		difference := s.value(&c.Sides[0]) - s.value(&c.Sides[1])
		return truth(ground.Satisfies(difference, c.Relation, ground.Tolerance) != c.Negated)
	}
	parts := make([]syntax.Condition, len(c.Parts))
	for i := range parts {
		parts[i] = s.settle(&c.Parts[i])
	}
	return junction(c.Kind == syntax.And, parts)
}
