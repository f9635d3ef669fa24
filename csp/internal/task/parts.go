package task

import (
	"slices"

	"partialize/pddl"
)

// Mentions calls visit with each variable that an event reads or writes, or that its step needs or
// watches throughout. A variable may come more than once.
func (t *Task) Mentions(e Event, visit func(variable int32)) {
	all := func(facts, fluents []int) {
		for _, f := range facts {
			visit(int32(f))
		}
		for _, f := range fluents {
			visit(int32(len(t.Facts) + f))
		}
	}
	event := &t.Trace.Events[e-1]
	all(event.Adds, event.FluentReads)
	all(event.Deletes, nil)
	for _, l := range event.Reads {
		visit(int32(l.Fact))
	}
	for _, u := range event.Updates {
		visit(int32(len(t.Facts) + u.Fluent))
	}
	if event.Step != pddl.NoStep {
		step := &t.Trace.Steps[event.Step]
		all(step.WatchedFacts, step.WatchedFluents)
		for i := range step.Invariants {
			all(mentions(&step.Invariants[i]))
		}
	}
}

// components is a union-find over the steps, then the variables, then the goals.
type components []int32

func (c components) find(i int32) int32 {
	for c[i] != i {
		c[i] = c[c[i]]
		i = c[i]
	}
	return i
}

func (c components) join(a, b int32) {
	a, b = c.find(a), c.find(b)
	c[max(a, b)] = min(a, b)
}

// Parts splits the task into sets of steps that no ordering can connect, or returns nil if there is
// only one. If needGoals is set, each part has a goal.
func (t *Task) Parts(needGoals bool) (parts []*Slice) {
	steps, variables := int32(len(t.Steps)), int32(len(t.Names))
	sets, literals := t.connect()
	if sets == nil {
		return nil
	}
	hasGoal, anchor := make([]bool, steps), int32(0)
	for goal := range int32(len(t.Goals)) {
		if sets.find(steps+variables+goal) >= steps {
			sets.join(steps+variables+goal, 0) // it holds from the start
		}
		anchor = sets.find(steps + variables + goal)
		hasGoal[anchor] = true
	}
	for step := range steps {
		if needGoals && sets.find(step) == step && !hasGoal[step] {
			sets.join(step, anchor)
			hasGoal[sets.find(step)] = true
		}
	}
	var cuts []*Cut
	cutOf, ranks := make([]*Cut, steps), t.Ranks()
	for step := range steps {
		root := sets.find(step)
		if cutOf[root] == nil {
			cutOf[root] = &Cut{Key: ranks}
			cuts = append(cuts, cutOf[root])
		}
		cut := cutOf[root]
		cut.Steps = append(cut.Steps, step)
		for _, e := range [2]Event{t.Steps[step].Start, t.Steps[step].End} {
			t.Mentions(e, func(v int32) { cut.Literals = append(cut.Literals, literals[v]...) })
		}
	}
	if len(cuts) < 2 {
		return nil
	}
	for goal := range t.Goals {
		cut := cutOf[sets.find(steps+variables+int32(goal))]
		cut.Goals = append(cut.Goals, goal)
	}
	for _, cut := range cuts {
		slices.Sort(cut.Literals)
		cut.Literals = slices.Compact(cut.Literals)
		parts = append(parts, t.Slice(*cut))
	}
	return parts
}

// connect joins the steps that share a variable in a way that can order them, and lists the timed
// literals of each variable. It returns nil if the plan's end matters to a goal, since all steps
// share that.
func (t *Task) connect() (sets components, literals map[int32][]Event) {
	steps, variables := int32(len(t.Steps)), int32(len(t.Names))
	if steps < 2 {
		return nil, nil
	}
	sets, literals = make(components, int(steps+variables)+len(t.Goals)), map[int32][]Event{}
	for i := range sets {
		sets[i] = int32(i)
	}
	written, commutes := t.writtenBySteps()
	for e := Event(1); int(e) < len(t.Events); e++ {
		if t.Fixed(e) {
			t.Mentions(e, func(v int32) { literals[v] = append(literals[v], e) })
		}
	}
	for goal := range t.Trace.Goals {
		facts, fluents := mentions(&t.Trace.Goals[goal].Formula)
		for _, f := range slices.Concat(fluents, t.Trace.Goals[goal].ValueReads) {
			facts = append(facts, len(t.Facts)+f)
		}
		for _, v := range facts {
			if literals[int32(v)] != nil {
				return nil, nil
			}
			commutes[v] = false
			sets.join(steps+int32(v), steps+variables+int32(goal))
		}
	}
	for e := Event(1); int(e) < len(t.Events); e++ {
		if step := t.Events[e].Step; step != pddl.NoStep {
			t.Mentions(e, func(v int32) {
				if written[v] && !commutes[v] {
					sets.join(step, steps+v)
				}
			})
		}
	}
	return sets, literals
}

// writtenBySteps also marks the fluents that are only ever increased or decreased, such as a cost.
func (t *Task) writtenBySteps() (written, commutes []bool) {
	written, commutes = make([]bool, len(t.Names)), make([]bool, len(t.Names))
	others := make([]int, len(t.Names)) // mentions other than as a change
	for e := Event(1); int(e) < len(t.Events); e++ {
		event, byStep := &t.Trace.Events[e-1], !t.Fixed(e)
		t.Mentions(e, func(v int32) { others[v]++ })
		for _, list := range [2][]int{event.Adds, event.Deletes} {
			for _, f := range list {
				written[f] = written[f] || byStep
			}
		}
		for _, u := range event.Updates {
			v := len(t.Facts) + u.Fluent
			written[v] = written[v] || byStep
			if !u.Assign {
				others[v]--
			}
		}
	}
	for v, count := range others {
		commutes[v] = count == 0
	}
	return written, commutes
}
