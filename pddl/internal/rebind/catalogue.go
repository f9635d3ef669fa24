package rebind

import (
	"cmp"
	"context"
	"slices"

	"partialize/internal/candidate"
	"partialize/pddl/internal/ground"
	"partialize/pddl/internal/source"
	"partialize/pddl/internal/syntax"
)

// A lister enumerates ground actions. It counts each as a case.
type lister struct {
	*grounder
	catalogue *candidate.Catalogue
	facts     map[int32]int32 // by atom
}

// List returns nil if the task has no catalogue, if that passes the limits, or if the context ends.
func List(ctx context.Context, input *Input, restrictions []candidate.Restriction) *candidate.Catalogue {
	l := &lister{grounder: newGrounder(ctx, input), catalogue: &candidate.Catalogue{}, facts: map[int32]int32{}}
	if plain, err := l.list(restrictions); !plain || err != nil {
		return nil
	}
	return l.catalogue
}

func (l *lister) list(restrictions []candidate.Restriction) (plain bool, err error) {
	defer source.Catch(&err)
	schemas := l.expandSteps(restrictions)
	x := expander{grounder: l.grounder, bindings: make([]int32, l.task.GoalSlots)}
	goal := &schema{}
	goal.conditions[syntax.End] = conjunctsOf(x.condition(&l.task.Goal, false))
	if len(l.input.Moments) > 0 || l.Relaxed || !isPlain(goal) || slices.ContainsFunc(schemas, isIntricate) {
		return false, nil
	}
	l.findReach(schemas)
	l.catalogue.Goal = l.usesOf(goal)
	places := map[*schema]int{}
	for i, s := range schemas {
		if _, listed := places[s]; !listed {
			places[s] = len(l.catalogue.Lists)
			l.catalogue.Lists = append(l.catalogue.Lists, l.actionsOf(s, l.input.Planned[i]))
		}
		l.catalogue.ListOf = append(l.catalogue.ListOf, places[s])
	}
	return true, nil
}

func isIntricate(s *schema) bool { return !isPlain(s) }

func isPlain(s *schema) bool {
	intricate := func(c syntax.Condition) bool { return c.Kind == syntax.Or || readsFluent(c) }
	varies := false
	for _, bound := range s.bounds {
		eachFluent([]syntax.Expression{bound.Value}, func(a syntax.Atom) { varies = varies || a.Symbol.Changes })
	}
	return !varies && len(s.whens) == 0 && !slices.ContainsFunc(slices.Concat(s.conditions[:]...), intricate)
}

// actionsOf binds one parameter after another, and checks each conjunct as soon as it can.
func (l *lister) actionsOf(s *schema, planned ground.Planned) (actions []candidate.Action) {
	if !s.viable {
		return nil
	}
	order, checks := joinOrder(s)
	evaluator := &step{grounder: l.grounder, schema: s}
	var bind func(depth int)
	bind = func(depth int) {
		if depth == len(order) {
			if duration, possible := evaluator.staticDuration(planned); possible {
				l.countCase()
				action := candidate.Action{Objects: slices.Clone(s.binding), Duration: duration, Uses: l.usesOf(s)}
				actions = append(actions, action)
			}
			return
		}
		for _, s.binding[order[depth]] = range s.domains[order[depth]] {
			l.spend(1 + len(checks[depth]))
			if !slices.ContainsFunc(checks[depth], func(c *syntax.Condition) bool { return !l.permits(s, c) }) {
				bind(depth + 1)
			}
		}
	}
	bind(0)
	return actions
}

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

// staticDuration is for the binding at hand. It also checks the comparisons, which are all static.
func (s *step) staticDuration(planned ground.Planned) (duration int64, possible bool) {
	for _, conjuncts := range s.conditions {
		for _, c := range conjuncts {
			if c.Kind == syntax.Compare &&
				!ground.Satisfies(s.value(&c.Sides[0])-s.value(&c.Sides[1]), c.Relation, ground.Tolerance) {
				return 0, false
			}
		}
	}
	if !s.action.Durative {
		return 0, true
	}
	span := ground.AnySpan()
	for i := range s.bounds {
		span = span.Narrow(s.bounds[i].Relation, s.value(&s.bounds[i].Value))
	}
	return planned.Refit(span)
}

var momentOf = [...]candidate.Moment{
	syntax.Start: candidate.AtStart, syntax.End: candidate.AtEnd, syntax.OverAll: candidate.OverAll,
}

func (l *lister) usesOf(s *schema) (uses []candidate.Use) {
	note := func(a syntax.Atom, way candidate.Way, phase syntax.Phase) {
		if a.Symbol.Numeric || !a.Symbol.Changes {
			return
		}
		atom := l.task.Atoms.Intern(a.Symbol, l.objectsOf(a, s.binding))
		if _, known := l.facts[atom]; !known {
			l.facts[atom] = int32(len(l.facts))
			l.catalogue.Initial = append(l.catalogue.Initial, l.task.Atoms.Initial[atom] != 0)
		}
		uses = append(uses, candidate.Use{Fact: l.facts[atom], Way: way, Moment: momentOf[phase]})
	}
	for phase, conjuncts := range s.conditions {
		for _, c := range conjuncts {
			if c.Kind == syntax.Holds && c.Negated {
				note(c.Atom, candidate.ReadsFalse, syntax.Phase(phase))
			} else if c.Kind == syntax.Holds {
				note(c.Atom, candidate.ReadsTrue, syntax.Phase(phase))
			}
		}
	}
	for _, kind := range [2]syntax.EffectKind{syntax.Delete, syntax.Add} {
		for i := range s.effects {
			if e := &s.effects[i]; e.Kind == kind {
				note(e.Atom, wayOf(kind), e.Phase)
			}
		}
	}
	l.spend(len(uses))
	slices.SortStableFunc(uses, func(a, b candidate.Use) int { return cmp.Compare(a.Moment, b.Moment) })
	return uses
}
