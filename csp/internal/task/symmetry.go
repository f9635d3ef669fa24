package task

import (
	"reflect"

	"partialize/pddl"
)

// Twins returns pairs of steps, the earlier first, that can trade places in any network: the same
// ground action, with the same duration and effects, and no pin or window of its own.
func (t *Task) Twins() (pairs [][2]int32) {
	special := make([]bool, len(t.Events))
	for _, p := range t.Pins {
		special[max(p.From, Origin)], special[p.To] = true, true
	}
	for _, b := range t.Bounds {
		special[b.Event] = true
	}
	previous := map[string]int32{}
	for e := range t.Events {
		i := t.Events[e].Step
		if i == pddl.NoStep || t.Steps[i].Start != Event(e) || special[e] || special[t.Steps[i].End] {
			continue
		}
		action := t.Trace.Steps[i].Action
		if j, seen := previous[action]; seen && t.alike(i, j) {
			pairs = append(pairs, [2]int32{j, i})
		}
		previous[action] = i
	}
	return pairs
}

func (t *Task) alike(i, j int32) bool {
	type content struct {
		step       pddl.Step
		start, end pddl.Event
		tails      [2]int64
	}
	of := func(index int32) content {
		s := t.Trace.Steps[index]
		c := content{s, t.Trace.Events[s.Start], t.Trace.Events[s.End], [2]int64{t.Tail(Event(s.Start + 1)), t.Tail(Event(s.End + 1))}}
		c.step.Line, c.step.Start, c.step.End = 0, 0, 0
		for _, e := range []*pddl.Event{&c.start, &c.end} {
			e.Step, e.Time, e.Rank = 0, 0, 0
		}
		return c
	}
	return reflect.DeepEqual(of(i), of(j))
}
