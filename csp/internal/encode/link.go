package encode

import (
	"slices"

	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// A supporter is a value of a link's supporter variable.
type supporter struct {
	event   task.Event
	literal model.Literal
}

func (e *Encoding) addNeeds() error {
	t := e.task
	for _, n := range t.Needs {
		if e.addNeed(n, model.True, nil); e.infeasible {
			return nil
		}
		if err := e.stop(); err != nil {
			return err
		}
	}
	e.achievers = make([][]guardedEvent, len(t.Goals))
	for goal, n := range t.Goals {
		var achievers *[]guardedEvent
		if t.GoalDeadlines[goal] != task.Never || e.uses(task.SlackSum) || e.uses(task.SlackMin) || e.uses(task.SlackMax) {
			achievers = &e.achievers[goal]
		}
		e.addNeed(n, model.True, achievers)
		for _, a := range e.achievers[goal] {
			if deadline := t.GoalDeadlines[goal]; deadline != task.Never {
				e.constrain(a.guard, e.between(a.event, task.Origin, -deadline))
			}
		}
	}
	if !e.options.NoTokens {
		e.addExclusiveSupport()
	}
	return e.stop()
}

// addNeed says that a need is met if guard is true. For a goal whose time counts, it collects achievers.
func (e *Encoding) addNeed(n *task.Need, guard model.Literal, achievers *[]guardedEvent) {
	switch n.Kind {
	case task.All:
		for _, part := range n.Parts {
			e.addNeed(part, guard, achievers)
		}
	case task.Any:
		clause := []model.Literal{guard.Not()}
		for _, part := range n.Parts {
			e.chosen[part.ID] = e.newVariable(model.Disjunct, task.Origin, n.From)
			clause = append(clause, e.chosen[part.ID])
			e.addNeed(part, e.chosen[part.ID], achievers)
		}
		e.clause(clause...)
	case task.Level:
		e.addLevel(n, guard)
	case task.Settled:
		for _, event := range n.Changers {
			achieve(achievers, event, guard)
		}
	case task.Link:
		switch {
		case !e.compact || !e.counted[n.Fact] || n.Negated:
			e.addLink(n, guard, achievers)
		case n.From != task.Finish:
			e.addCount(n, guard)
		default:
			e.addFinalCount(n, guard, achievers)
		}
	}
}

func achieve(achievers *[]guardedEvent, event task.Event, guard model.Literal) {
	if achievers != nil && event != task.Origin {
		*achievers = append(*achievers, guardedEvent{event, guard})
	}
}

// addFinalCount handles a goal on a token. Where it ends up is the same in any order, and the last
// event that gives it is the supporter.
func (e *Encoding) addFinalCount(n *task.Need, guard model.Literal, achievers *[]guardedEvent) {
	count := -len(e.task.Breakers(n))
	if e.task.Initially(n) {
		count++
	}
	for _, w := range e.task.Makers(n) {
		if !w.Redundant {
			count++
			achieve(achievers, w.Event, guard)
		}
	}
	e.clause(guard.Not(), constant(count > 0))
}

// addLink adds a supporter variable, and the protection of each link that it can choose.
func (e *Encoding) addLink(n *task.Need, guard model.Literal, achievers *[]guardedEvent) {
	candidates := e.candidates(n, -1)
	if e.freeIfImplied && achievers == nil {
		if i := slices.IndexFunc(candidates, func(c task.Event) bool { return e.costless(n, c) }); i >= 0 {
			candidates = candidates[i : i+1]
		}
	}
	clause, values := []model.Literal{guard.Not()}, []model.Value(nil)
	undone := e.task.LastThreat(n)
	for _, c := range candidates {
		chosen := guard
		if len(candidates) > 1 {
			chosen = e.newVariable(model.Supporter, c, n.From)
			value := e.value(ordering{c, n.From, n.Instant()}, chosen)
			value.AsInput = value.AsInput && c >= undone
			values = append(values, value)
		}
		clause = append(clause, chosen)
		e.supporters[n.ID] = append(e.supporters[n.ID], supporter{c, chosen})
		achieve(achievers, c, chosen)
		if e.addProtection(n, c, chosen); e.size > maxLiterals {
			return
		}
	}
	e.clause(clause...)
	if guard == model.True && len(values) > 0 {
		e.addChoice(model.Supporter, n.From, values...)
	}
}

// costless reports whether every schedule has a link already.
func (e *Encoding) costless(n *task.Need, c task.Event) bool {
	if n.From == task.Finish {
		return (c == task.Origin || !e.task.Fixed(c)) &&
			!slices.ContainsFunc(e.task.Breakers(n), func(w task.Write) bool { return !e.certain(ordering{w.Event, c, true}) })
	}
	return e.certain(ordering{c, n.From, n.Instant()}) && !slices.ContainsFunc(e.task.Breakers(n), func(w task.Write) bool {
		return w.Event != n.To && !e.certain(ordering{w.Event, c, true}) && !e.certain(ordering{n.To, w.Event, n.Instant()})
	})
}

func (e *Encoding) addProtection(n *task.Need, c task.Event, chosen model.Literal) {
	t := e.task
	switch {
	case n.From != task.Finish:
		e.clause(chosen.Not(), e.before(ordering{c, n.From, n.Instant()}, model.Interference))
	case t.Fixed(c) && t.Events[c].Time > 0: // some step must last until the timed literal
		clause := []model.Literal{chosen.Not()}
		for _, s := range t.Steps {
			clause = append(clause, e.before(ordering{c, s.End, false}, model.Interference))
		}
		e.clause(clause...)
	}
	for _, w := range t.Breakers(n) {
		if w.Event == n.To {
			continue
		}
		before, after := ordering{w.Event, c, true}, ordering{n.To, w.Event, n.Instant()}
		earlier := e.before(before, model.Interference)
		if earlier == model.True {
			continue
		}
		if n.To == task.Finish {
			e.clause(chosen.Not(), earlier, e.endsBefore(n, w.Event))
			continue
		}
		later := e.before(after, model.Interference)
		e.clause(chosen.Not(), earlier, later)
		if chosen == model.True && t.Mutex == task.Threats && earlier != model.False && later > model.False {
			e.addChoice(model.Interference, max(n.From, w.Event), e.value(before, earlier), e.value(after, later))
		}
	}
}

// endsBefore returns a literal that makes the plan end before a threat to a goal.
func (e *Encoding) endsBefore(goal *task.Need, threat task.Event) model.Literal {
	if !e.canFollow(goal, threat) {
		return model.False
	}
	l := e.newVariable(model.Interference, task.Finish, threat)
	e.endings = append(e.endings, guardedEvent{threat, l})
	return l
}
