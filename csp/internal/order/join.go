package order

import "partialize/csp/internal/task"

// Join puts the plans of a task's independent parts together. It returns nil if they do not fit,
// which plans of parts always do.
func Join(t *task.Task, parts []*task.Slice, plans []*Plan) *Plan {
	whole := &Plan{Achievers: make([][]task.Event, len(t.Goals))}
	key := t.Ranks()
	for i, part := range parts {
		event := func(e task.Event) task.Event {
			if e == task.Finish {
				return e
			}
			return part.WholeEvents[e]
		}
		for e, time := range plans[i].Earliest[1:] {
			key[event(task.Event(e+1))] = time
		}
		for _, o := range plans[i].Orderings {
			o.From, o.To, o.Variable = event(o.From), event(o.To), part.WholeVariables[o.Variable]
			whole.Orderings = append(whole.Orderings, o)
		}
		for _, link := range plans[i].Links {
			need := *link.Need
			need.From, need.To, need.Fact = event(need.From), event(need.To), part.WholeVariables[need.Fact]
			whole.Links = append(whole.Links, Link{event(link.Supporter), &need})
		}
		for goal, achievers := range plans[i].Achievers {
			for _, e := range achievers {
				whole.Achievers[part.WholeGoals[goal]] = append(whole.Achievers[part.WholeGoals[goal]], event(e))
			}
		}
	}
	if !whole.schedule(t, byKey(key)) {
		return nil
	}
	return whole
}
