package task

import (
	"cmp"
	"slices"

	"partialize/pddl"
)

// A Slice is a task made of some events of another. It maps its own numbers to the whole's.
type Slice struct {
	*Task
	WholeEvents    []Event
	WholeVariables []int32
	WholeGoals     []int // -1 for a goal that the whole lacks
}

// A Cut says what goes into a slice.
type Cut struct {
	Steps    []int32
	Literals []Event // timed literals; each keeps only its effects on what the steps and goals touch
	Key      []int64 // by event: the order that stands for the input's
	Inert    func(Event) bool

	Goals      []int
	ExtraGoals []pddl.Goal
	Facts      []bool // the initial state, if not the whole's
	Fluents    []float64
}

type slicer struct {
	whole          *pddl.Trace
	trace          *pddl.Trace
	facts, fluents map[int]int
	factOrigins    []int32
	fluentOrigins  []int32
}

// Slice cuts out a task. The caller may adjust its Bounds and Tails. An inert event keeps its place in
// its step, but loses its conditions and effects.
func (t *Task) Slice(cut Cut) *Slice {
	s := &slicer{whole: t.Trace, trace: &pddl.Trace{}, facts: map[int]int{}, fluents: map[int]int{}}
	slice := &Slice{WholeEvents: append([]Event{Origin}, cut.Literals...)}
	for _, step := range cut.Steps {
		slice.WholeEvents = append(slice.WholeEvents, t.Steps[step].Start, t.Steps[step].End)
	}
	slices.SortFunc(slice.WholeEvents, func(a, b Event) int { return cmp.Or(cmp.Compare(cut.Key[a], cut.Key[b]), int(a-b)) })
	slice.WholeEvents = slices.Compact(slice.WholeEvents)

	setup := t.Setup
	setup.GoalDeadlines, setup.Bounds, setup.Tails = nil, nil, nil
	for _, goal := range cut.Goals {
		s.addGoal(&t.Trace.Goals[goal])
		slice.WholeGoals, setup.GoalDeadlines = append(slice.WholeGoals, goal), append(setup.GoalDeadlines, t.GoalDeadlines[goal])
	}
	for i := range cut.ExtraGoals {
		s.addGoal(&cut.ExtraGoals[i])
		slice.WholeGoals, setup.GoalDeadlines = append(slice.WholeGoals, -1), append(setup.GoalDeadlines, Never)
	}
	local := s.addEvents(t, &cut, slice.WholeEvents)
	for _, b := range t.Bounds {
		if e, inside := local[b.Event]; inside {
			setup.Bounds = append(setup.Bounds, Bound{e, b.Min, b.Max})
		}
	}
	for i, f := range s.factOrigins {
		if cut.Facts != nil {
			s.trace.Facts[i].Initial = cut.Facts[f]
		}
	}
	slice.WholeVariables = s.factOrigins
	for i, f := range s.fluentOrigins {
		if cut.Fluents != nil {
			s.trace.Fluents[i].Initial = cut.Fluents[f]
		}
		slice.WholeVariables = append(slice.WholeVariables, int32(len(t.Facts))+f)
	}
	slice.Task = New(s.trace, setup)
	return slice
}

func (s *slicer) addEvents(t *Task, cut *Cut, events []Event) map[Event]Event {
	local, steps := make(map[Event]Event, len(events)), make(map[int]int, len(cut.Steps))
	for i, e := range events {
		local[e] = Event(i)
	}
	for i, index := range cut.Steps {
		step := s.whole.Steps[index]
		step.Start, step.End = int(local[t.Steps[index].Start]-1), int(local[t.Steps[index].End]-1)
		step.Invariants = mapped(step.Invariants, s.formula)
		step.WatchedFacts, step.WatchedFluents = mapped(step.WatchedFacts, s.fact), mapped(step.WatchedFluents, s.fluent)
		s.trace.Steps, steps[int(index)] = append(s.trace.Steps, step), i
	}
	s.trace.Events = make([]pddl.Event, len(events)-1)
	rank := -1
	for i, e := range events[1:] {
		if cut.Key[e] != cut.Key[events[i]] {
			rank++
		}
		whole, event := &s.whole.Events[e-1], &s.trace.Events[i]
		if whole.Step != pddl.NoStep && (cut.Inert == nil || !cut.Inert(e)) {
			*event = s.event(whole)
		}
		event.Step, event.Time, event.Rank = pddl.NoStep, whole.Time, rank
		if whole.Step != pddl.NoStep {
			event.Step = steps[whole.Step]
		}
	}
	for _, e := range cut.Literals {
		s.addLiterals(&s.whole.Events[e-1], &s.trace.Events[local[e]-1])
	}
	return local
}

func mapped[T any](items []T, convert func(T) T) []T {
	if len(items) == 0 {
		return nil
	}
	converted := make([]T, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func (s *slicer) event(e *pddl.Event) pddl.Event {
	return pddl.Event{
		Conditions: mapped(e.Conditions, s.formula), Reads: mapped(e.Reads, s.literal),
		Adds: mapped(e.Adds, s.fact), Deletes: mapped(e.Deletes, s.fact),
		FluentReads: mapped(e.FluentReads, s.fluent), ValueReads: mapped(e.ValueReads, s.fluent),
		Updates: mapped(e.Updates, s.update),
	}
}

func (s *slicer) addLiterals(whole, event *pddl.Event) {
	touched := func(facts []int) (kept []int) {
		for _, f := range facts {
			if local, ok := s.facts[f]; ok {
				kept = append(kept, local)
			}
		}
		return kept
	}
	event.Adds, event.Deletes = touched(whole.Adds), touched(whole.Deletes)
	for _, u := range whole.Updates {
		if _, ok := s.fluents[u.Fluent]; ok {
			event.Updates = append(event.Updates, s.update(u))
		}
	}
}

func (s *slicer) addGoal(g *pddl.Goal) {
	s.trace.Goals = append(s.trace.Goals, pddl.Goal{Name: g.Name, Formula: s.formula(g.Formula), ValueReads: mapped(g.ValueReads, s.fluent)})
}

func (s *slicer) formula(f pddl.Formula) pddl.Formula {
	if f.Kind == pddl.Holds {
		f.Literal = s.literal(f.Literal)
	}
	f.Parts = mapped(f.Parts, s.formula)
	f.Terms = mapped(f.Terms, func(t pddl.Term) pddl.Term { return pddl.Term{Fluent: s.fluent(t.Fluent), Coefficient: t.Coefficient} })
	return f
}

func (s *slicer) literal(l pddl.Literal) pddl.Literal {
	return pddl.Literal{Fact: s.fact(l.Fact), Negated: l.Negated}
}

func (s *slicer) update(u pddl.Update) pddl.Update {
	u.Fluent = s.fluent(u.Fluent)
	return u
}

func (s *slicer) fact(f int) int {
	if _, known := s.facts[f]; !known {
		s.facts[f] = len(s.trace.Facts)
		s.trace.Facts, s.factOrigins = append(s.trace.Facts, s.whole.Facts[f]), append(s.factOrigins, int32(f))
	}
	return s.facts[f]
}

func (s *slicer) fluent(f int) int {
	if _, known := s.fluents[f]; !known {
		s.fluents[f] = len(s.trace.Fluents)
		s.trace.Fluents, s.fluentOrigins = append(s.trace.Fluents, s.whole.Fluents[f]), append(s.fluentOrigins, int32(f))
	}
	return s.fluents[f]
}
