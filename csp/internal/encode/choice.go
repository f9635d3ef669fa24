package encode

import (
	"slices"

	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// addChoice lists a discrete variable that the input plan meets at an event.
func (e *Encoding) addChoice(kind model.Kind, at task.Event, values ...model.Value) {
	if kind != model.Supporter && !e.options.Whole {
		return // only value orderings need the others
	}
	if at == task.Finish {
		at = task.Event(len(e.task.Events))
	}
	e.Model.Choices = append(e.Model.Choices, model.Choice{Kind: kind, Values: values})
	e.choiceAt = append(e.choiceAt, at)
}

// sortChoices orders the choices by event, and those of one event with the supporters first.
func (e *Encoding) sortChoices() {
	choices := e.Model.Choices
	indices := make([]int, len(choices))
	for i := range indices {
		indices[i] = i
	}
	slices.SortStableFunc(indices, func(a, b int) int {
		if e.choiceAt[a] != e.choiceAt[b] {
			return int(e.choiceAt[a] - e.choiceAt[b])
		}
		return int(choices[a].Kind) - int(choices[b].Kind)
	})
	e.Model.Choices = make([]model.Choice, len(choices))
	for i, index := range indices {
		e.Model.Choices[i] = choices[index]
	}
}
