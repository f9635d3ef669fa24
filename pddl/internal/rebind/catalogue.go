package rebind

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"partialize/internal/candidate"
	"partialize/pddl/internal/ground"
	"partialize/pddl/internal/source"
	"partialize/pddl/internal/syntax"
	"partialize/pddl/internal/ticks"
)

var errIntricate = errors.New("the task has no catalogue")

// A lister enumerates ground actions. It counts each as a case.
type lister struct {
	*grounder
	metric    *candidate.Metric
	catalogue *candidate.Catalogue
	facts     map[int32]int32 // by atom
	gauges    map[int32]int32 // likewise
	timed     map[int32]bool  // likewise
	gauged    map[*syntax.Symbol]bool
}

// List returns nil if the task has no catalogue, if that passes the limits, or if the context ends.
func List(
	ctx context.Context, input *Input, restrictions []candidate.Restriction, metric *candidate.Metric,
) *candidate.Catalogue {
	l := &lister{
		grounder:  newGrounder(ctx, input),
		metric:    metric,
		catalogue: &candidate.Catalogue{},
		facts:     map[int32]int32{},
		gauges:    map[int32]int32{},
		timed:     map[int32]bool{},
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
	goal.conditions = x.phased(goal, &syntax.Phased{syntax.End: {l.task.Goal}})
	l.findReach(schemas)
	if l.Relaxed {
		return errIntricate
	}
	l.listTimed()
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

func (l *lister) listTimed() {
	for _, moment := range l.input.Moments {
		for _, e := range moment.Effects {
			if e.Amount != nil {
				source.Abandon(errIntricate)
			}
			l.timed[e.Atom] = true
			timed := candidate.TimedFact{Time: moment.Time, Fact: l.factOf(e.Atom), Holds: e.Kind == syntax.Add}
			l.catalogue.Timed = append(l.catalogue.Timed, timed)
		}
	}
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

// actionOf is for the binding at hand.
func (l *lister) actionOf(s *step) (action candidate.Action, possible bool) {
	var mentions [3][]read
	if s.branches() {
		mentions = s.reads
		s, possible = s.settled()
		if !possible {
			return action, false
		}
	}
	run := numericRun{lister: l, step: s}
	action.Duration, possible = run.all()
	if !possible {
		return action, false
	}
	action.Objects = slices.Clone(s.binding)
	action.Price = l.priceOf(s, action.Duration)
	action.Numeric = run.result()
	action.Uses = l.appendFactUses(run.uses, s.schema, mentions)
	slices.SortStableFunc(action.Uses, func(a, b candidate.Use) int { return cmp.Compare(a.Moment, b.Moment) })
	l.spend(len(action.Uses))
	return action, !math.IsNaN(action.Price)
}

func (l *lister) priceOf(s *step, duration int64) (price float64) {
	if l.metric == nil {
		return 0
	}
	s.duration = ticks.Float(duration)
	for i := range s.effects {
		e := &s.effects[i]
		if atom, known := s.find(e.Atom, s.binding); known && l.metric.ByAtom[atom] != 0 {
			price += l.metric.ByAtom[atom] * s.value(&amountOf(e)[0])
		}
	}
	return price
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

// appendFactUses takes a mention that is no condition as a read all the same, since it interferes with a write.
func (l *lister) appendFactUses(uses []candidate.Use, s *schema, mentions [3][]read) []candidate.Use {
	note := func(a syntax.Atom, way candidate.Way, phase syntax.Phase) {
		if a.Symbol.Numeric || !a.Symbol.Changes {
			return
		}
		atom := l.task.Atoms.Intern(a.Symbol, l.objectsOf(a, s.binding))
		if (way == candidate.Adds || way == candidate.Deletes) && l.timed[atom] {
			source.Abandon(errIntricate)
		}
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
	for phase, reads := range mentions {
		for _, r := range reads {
			note(r.atom, candidate.Reads, syntax.Phase(phase))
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
