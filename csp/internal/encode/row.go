package encode

import (
	"slices"

	"partialize/csp/model"
)

// addRow adds "guard implies that the weights of the true terms reach atLeast", in its simplest form.
// It overwrites the terms.
func (e *Encoding) addRow(guard model.Literal, terms []model.Term, atLeast int64) {
	e.size += len(terms)
	terms, atLeast = e.mergeTerms(terms, atLeast)
	if atLeast <= 0 || guard == model.False {
		return
	}
	total, lightest := int64(0), atLeast
	for i := range terms {
		terms[i].Weight = min(terms[i].Weight, atLeast)
		total, lightest = total+terms[i].Weight, min(lightest, terms[i].Weight)
	}
	switch {
	case total < atLeast:
		e.clause(guard.Not())
	case total-lightest < atLeast:
		for _, term := range terms {
			e.clause(guard.Not(), term.Literal)
		}
	case lightest == atLeast:
		clause := []model.Literal{guard.Not()}
		for _, term := range terms {
			clause = append(clause, term.Literal)
		}
		e.clause(clause...)
	default:
		e.Model.Rows = append(e.Model.Rows, model.Row{Guard: guard, Terms: slices.Clone(terms), AtLeast: atLeast})
	}
}

// mergeTerms folds constants, and leaves each variable once.
func (e *Encoding) mergeTerms(terms []model.Term, atLeast int64) ([]model.Term, int64) {
	e.slots = append(e.slots, make([]int32, len(e.Model.Variables)-len(e.slots))...)
	merged := terms[:0]
	for _, term := range terms {
		switch slot := e.slots[term.Literal.Variable()]; {
		case term.Literal == model.False:
		case term.Literal == model.True:
			atLeast -= term.Weight
		case slot == 0:
			merged = append(merged, term)
			e.slots[term.Literal.Variable()] = int32(len(merged))
		case merged[slot-1].Literal == term.Literal:
			merged[slot-1].Weight += term.Weight
		default: // one of a literal and its negation is always true
			other := &merged[slot-1]
			atLeast -= min(other.Weight, term.Weight)
			if other.Weight -= term.Weight; other.Weight < 0 {
				*other = model.Term{Literal: term.Literal, Weight: -other.Weight}
			}
		}
	}
	for _, term := range merged {
		e.slots[term.Literal.Variable()] = 0
	}
	return slices.DeleteFunc(merged, func(term model.Term) bool { return term.Weight == 0 }), atLeast
}
