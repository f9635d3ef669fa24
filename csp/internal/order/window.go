package order

import (
	"slices"

	"partialize/csp/internal/task"
	"partialize/pddl"
)

// A Window is a stretch of a plan's earliest schedule as a task of its own. What precedes it has
// become an initial state and release times, and what follows has become goals and tails. These are
// estimates: Splice checks each result against the whole task.
type Window struct {
	*task.Slice
	*Timeline
	from, to int64 // the earliest times that it covers, both included
}

// A Timeline is a plan's events by earliest time, ready to have windows cut from it.
type Timeline struct {
	whole  *task.Task
	plan   *Plan
	key    []int64 // the earliest schedule, with the origin before all else
	sorted []task.Event
	latest []int64 // within the plan's own makespan
}

// NewTimeline sorts a plan's events.
func NewTimeline(t *task.Task, p *Plan) *Timeline {
	key := append([]int64{-1}, p.Earliest[1:]...)
	return &Timeline{t, p, key, byKey(key)[1:], p.Latest(t, p.Last)}
}

// Window takes about size events, from a share of the way through the plan.
func (line *Timeline) Window(position float64, size int) *Window {
	t, p, key, sorted := line.whole, line.plan, line.key, line.sorted
	size = min(size, len(sorted))
	first := int(position * float64(len(sorted)-size))
	w := &Window{Timeline: line, from: key[sorted[first]], to: key[sorted[first+size-1]]}

	cut := task.Cut{Key: key, Inert: func(e task.Event) bool { return w.side(e) != 0 }}
	written, taken := map[int32]bool{}, map[int32]bool{}
	cut.Facts, cut.Fluents = w.stateAfter(sorted)
	for _, e := range sorted {
		if w.side(e) != 0 {
			continue
		}
		if step := t.Events[e].Step; step == pddl.NoStep {
			cut.Literals = append(cut.Literals, e)
		} else {
			if !taken[step] {
				cut.Steps, taken[step] = append(cut.Steps, step), true
			}
			w.noteWrites(e, written, &cut)
		}
	}
	for _, link := range p.Links {
		if n := link.Need; written[n.Fact] && w.side(link.Supporter) <= 0 && w.side(n.To) > 0 {
			written[n.Fact] = false
			literal := pddl.Literal{Fact: int(n.Fact), Negated: n.Negated}
			cut.ExtraGoals = append(cut.ExtraGoals, pddl.Goal{Formula: pddl.Formula{Kind: pddl.Holds, Literal: literal}})
		}
	}
	w.Slice = t.Slice(cut)
	w.addHeadsAndTails()
	return w
}

// side is negative before the window, 0 within it and positive after it.
func (w *Window) side(e task.Event) int {
	switch {
	case e == task.Finish || w.plan.Earliest[e] > w.to:
		return 1
	case e == task.Origin || w.plan.Earliest[e] < w.from:
		return -1
	}
	return 0
}

// stateAfter executes the events that precede the window.
func (w *Window) stateAfter(sorted []task.Event) (facts []bool, fluents []float64) {
	trace := w.whole.Trace
	facts, fluents = make([]bool, len(trace.Facts)), make([]float64, len(trace.Fluents))
	for f := range facts {
		facts[f] = trace.Facts[f].Initial
	}
	for f := range fluents {
		fluents[f] = trace.Fluents[f].Initial
	}
	for i := 0; w.side(sorted[i]) < 0; i++ {
		event := &trace.Events[sorted[i]-1]
		for _, f := range event.Deletes {
			facts[f] = false
		}
		for _, f := range event.Adds {
			facts[f] = true
		}
		for _, u := range event.Updates {
			if u.Assign {
				fluents[u.Fluent] = 0
			}
			fluents[u.Fluent] += u.Amount
		}
	}
	return facts, fluents
}

// noteWrites marks the facts that an event writes, and makes a goal of each value that it assigns.
func (w *Window) noteWrites(e task.Event, written map[int32]bool, cut *task.Cut) {
	event := &w.whole.Trace.Events[e-1]
	for _, list := range [2][]int{event.Adds, event.Deletes} {
		for _, f := range list {
			written[int32(f)] = true
		}
	}
	for _, u := range event.Updates {
		if u.Assign {
			cut.ExtraGoals = append(cut.ExtraGoals, pddl.Goal{ValueReads: []int{u.Fluent}})
		}
	}
}

// addHeadsAndTails gives each ordering that crosses the window's edge to every event inside that
// touches its variable, since any of them may come to be first or last.
func (w *Window) addHeadsAndTails() {
	t, p, latest := w.whole, w.plan, w.latest
	heads, tails := map[int32]int64{}, map[int32]int64{}
	for _, o := range p.Orderings {
		switch from, to := w.side(o.From), w.side(o.To); {
		case from < 0 && to == 0:
			heads[o.Variable] = max(heads[o.Variable], p.Earliest[o.From]+t.Gap(o.Strict))
		case from == 0 && to > 0:
			tails[o.Variable] = max(tails[o.Variable], p.Last-latest[o.To]+t.Gap(o.Strict))
		}
	}
	w.Deadline, w.Tails = task.Never, make([]int64, len(w.Events))
	for local, e := range w.WholeEvents {
		bound := task.Bound{Event: task.Event(local), Max: task.Never}
		switch {
		case t.Fixed(e):
			continue
		case w.side(e) < 0:
			bound.Min, bound.Max = p.Earliest[e], p.Earliest[e]
		case w.side(e) > 0:
			w.Tails[local] = p.Last - latest[e]
		default:
			t.Mentions(e, func(v int32) {
				bound.Min = max(bound.Min, min(heads[v], p.Earliest[e]))
				w.Tails[local] = max(w.Tails[local], min(tails[v], p.Last-latest[e]))
			})
		}
		w.Bounds = append(w.Bounds, bound)
	}
}

// Splice returns the whole plan with the window's events in the order of a plan for it.
func (w *Window) Splice(inner *Plan) (*Plan, error) {
	key := slices.Clone(w.key)
	shift := inner.Last + 1
	for e := range key {
		if w.side(task.Event(e)) > 0 {
			key[e] += max(shift, w.to) + w.from
		}
	}
	for local, e := range w.WholeEvents {
		if w.side(e) == 0 {
			key[e] = w.from + inner.Earliest[local]
		}
	}
	return Sweep(w.whole, Guide{Key: key, Spacing: 1})
}
