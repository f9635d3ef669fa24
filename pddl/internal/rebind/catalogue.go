package rebind

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"partialize/internal/candidate"
	"partialize/pddl/internal/ground"
	"partialize/pddl/internal/source"
	"partialize/pddl/internal/syntax"
)

var errIntricate = errors.New("the task has no catalogue")

// A lister enumerates ground actions. It counts each as a case.
type lister struct {
	*grounder
	catalogue *candidate.Catalogue
	facts     map[int32]int32 // by atom
	gauges    map[int32]int32 // likewise
	gauged    map[*syntax.Symbol]bool
}

// List returns nil if the task has no catalogue, if that passes the limits, or if the context ends.
func List(ctx context.Context, input *Input, restrictions []candidate.Restriction) *candidate.Catalogue {
	l := &lister{
		grounder:  newGrounder(ctx, input),
		catalogue: &candidate.Catalogue{},
		facts:     map[int32]int32{},
		gauges:    map[int32]int32{},
		gauged:    map[*syntax.Symbol]bool{},
	}
	if l.list(restrictions) != nil {
		return nil
	}
	return l.catalogue
}

func (l *lister) list(restrictions []candidate.Restriction) (err error) {
	defer source.Catch(&err)
	schemas := l.expandSteps(restrictions)
	x := expander{grounder: l.grounder, bindings: make([]int32, l.task.GoalSlots)}
	goal := &schema{action: &syntax.Action{}}
	goal.conditions[syntax.End] = conjunctsOf(x.condition(&l.task.Goal, false))
	if len(l.input.Moments) > 0 || l.Relaxed || isIntricate(goal) || slices.ContainsFunc(schemas, isIntricate) {
		return errIntricate
	}
	l.findReach(schemas)
	l.findGauged(goal)
	for _, s := range schemas {
		l.findGauged(s)
	}
	l.catalogue.Goal, _ = l.actionOf(&step{grounder: l.grounder, schema: goal})
	places := map[*schema]int{}
	for i, s := range schemas {
		if _, listed := places[s]; !listed {
			places[s] = len(l.catalogue.Lists)
			l.catalogue.Lists = append(l.catalogue.Lists, l.actionsOf(s, l.input.Planned[i]))
		}
		l.catalogue.ListOf = append(l.catalogue.ListOf, places[s])
	}
	return nil
}

func isIntricate(s *schema) bool {
	isChoice := func(c syntax.Condition) bool { return c.Kind == syntax.Or }
	return len(s.whens) > 0 || slices.ContainsFunc(slices.Concat(s.conditions[:]...), isChoice)
}

// actionsOf binds one parameter after another, and checks each conjunct as soon as it can.
func (l *lister) actionsOf(s *schema, planned ground.Planned) (actions []candidate.Action) {
	if !s.viable {
		return nil
	}
	order, checks := joinOrder(s)
	evaluator := &step{grounder: l.grounder, schema: s, planned: planned}
	var bind func(depth int)
	bind = func(depth int) {
		if depth == len(order) {
			if action, possible := l.actionOf(evaluator); possible {
				l.countCase()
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

// actionOf is for the binding at hand.
func (l *lister) actionOf(s *step) (action candidate.Action, possible bool) {
	run := numericRun{lister: l, step: s}
	action.Duration, possible = run.all()
	if !possible {
		return action, false
	}
	action.Objects = slices.Clone(s.binding)
	action.Numeric = run.result()
	action.Uses = l.appendFactUses(run.uses, s.schema)
	slices.SortStableFunc(action.Uses, func(a, b candidate.Use) int { return cmp.Compare(a.Moment, b.Moment) })
	l.spend(len(action.Uses))
	return action, true
}

func (l *lister) factOf(atom int32) int32 {
	if _, known := l.facts[atom]; !known {
		holds := !l.task.Atoms.Symbol(atom).Numeric && l.task.Atoms.Initial[atom] != 0
		l.facts[atom] = int32(len(l.facts))
		l.catalogue.Initial = append(l.catalogue.Initial, holds)
	}
	return l.facts[atom]
}

var momentOf = [...]candidate.Moment{
	syntax.Start: candidate.AtStart, syntax.End: candidate.AtEnd, syntax.OverAll: candidate.OverAll,
}

func (l *lister) appendFactUses(uses []candidate.Use, s *schema) []candidate.Use {
	note := func(a syntax.Atom, way candidate.Way, phase syntax.Phase) {
		if a.Symbol.Numeric || !a.Symbol.Changes {
			return
		}
		atom := l.task.Atoms.Intern(a.Symbol, l.objectsOf(a, s.binding))
		uses = append(uses, candidate.Use{Fact: l.factOf(atom), Way: way, Moment: momentOf[phase]})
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
	return uses
}
