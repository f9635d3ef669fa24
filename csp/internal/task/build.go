package task

import (
	"slices"
	"sync"

	"partialize/pddl"
)

type builder struct {
	*Task
	fluents     []fluent
	magnitudes  []float64 // by segment: its base and changes, added up without signs
	spare       []Need
	latestLinks []*Need          // by literal
	pinned      map[[2]Event]int // index in Pins
	frozen      map[int32]bool   // variables whose writers keep their order
}

// New indexes a trace.
func New(trace *pddl.Trace, setup Setup) *Task {
	b := &builder{
		Task:        &Task{Setup: setup, Trace: trace},
		pinned:      map[[2]Event]int{},
		frozen:      map[int32]bool{},
		latestLinks: make([]*Need, 2*len(trace.Facts)),
	}
	b.addSteps()
	b.addFacts()
	b.addFluents()
	for i := range trace.Events {
		event, e := &trace.Events[i], Event(i+1)
		for j := range event.Conditions {
			b.addCondition(&event.Conditions[j], e, e)
		}
		if event.Step == pddl.NoStep || trace.Steps[event.Step].Start != i {
			continue
		}
		step, end := &trace.Steps[event.Step], b.Steps[event.Step].End
		for j := range step.Invariants {
			b.addCondition(&step.Invariants[j], e, end)
		}
		b.watch(e, end, step.WatchedFacts, step.WatchedFluents)
	}
	for i := range trace.Goals {
		b.addGoal(&trace.Goals[i])
	}
	b.addChannels()
	b.Tokens, b.Renewables = sync.OnceValue(b.findTokens), sync.OnceValue(b.findRenewables)
	return b.Task
}

// DurationRange returns the durations that a network allows a step.
func (s *Setup) DurationRange(step *pddl.Step) (least, most int64) {
	planned := int64(step.Duration)
	// A step without length has lost its invariants, so it may not grow.
	if !s.Flexible || planned == 0 {
		return planned, planned
	}
	least, most = max(int64(step.MinDuration), min(s.Epsilon, planned)), int64(step.MaxDuration)
	if step.MaxDuration == pddl.MaxTime {
		most = Never
	}
	return least, most
}

func (b *builder) addSteps() {
	b.Events = append(make([]Timing, 0, len(b.Trace.Events)+1), Timing{Step: pddl.NoStep, Rank: -1})
	for i := range b.Trace.Events {
		e := &b.Trace.Events[i]
		b.Events = append(b.Events, Timing{int32(e.Step), int64(e.Time), int64(e.Rank)})
	}
	b.Steps = make([]Step, len(b.Trace.Steps))
	for i := range b.Trace.Steps {
		s := &b.Trace.Steps[i]
		b.Steps[i] = Step{Start: Event(s.Start + 1), End: Event(s.End + 1)}
		if s.Durative {
			b.Steps[i].Min, b.Steps[i].Max = b.DurationRange(s)
		}
	}
	for _, s := range b.Steps {
		b.Last = max(b.Last, s.End)
	}
}

func (b *builder) addFacts() {
	b.Facts = make([]Fact, len(b.Trace.Facts))
	b.Names = make([]string, 0, len(b.Trace.Facts)+len(b.Trace.Fluents))
	for i, f := range b.Trace.Facts {
		b.Facts[i].Initial = f.Initial
		b.Names = append(b.Names, f.Name)
	}
	for i := range b.Trace.Events {
		event, write := &b.Trace.Events[i], Write{Event: Event(i + 1)}
		if event.Step == pddl.NoStep {
			for _, f := range slices.Concat(event.Adds, event.Deletes) {
				b.Facts[f].Timed = true
			}
		}
		for _, f := range event.Adds {
			b.Facts[f].Writes[0] = append(b.Facts[f].Writes[0], write)
		}
		for _, f := range event.Deletes {
			if adds := b.Facts[f].Writes[0]; len(adds) == 0 || adds[len(adds)-1] != write {
				b.Facts[f].Writes[1] = append(b.Facts[f].Writes[1], write)
			}
		}
	}
}

// rankOf is Timing.Rank, and for Finish the rank of the last step's end.
func (b *builder) rankOf(e Event) int64 {
	if e != Finish {
		return b.Events[e].Rank
	}
	if b.Last == Origin && len(b.Events) > 1 && b.Events[1].Time == 0 {
		return b.Events[1].Rank // an empty plan still sees what happens at time 0
	}
	return b.Events[b.Last].Rank
}

// firstAfter returns the index of the first item whose event is later than a rank.
func firstAfter[T any](t *Task, items []T, rank int64, event func(T) Event) int {
	i, _ := slices.BinarySearchFunc(items, rank, func(item T, rank int64) int {
		if t.Events[event(item)].Rank > rank {
			return 1
		}
		return -1
	})
	return i
}
