package engine

import (
	"slices"

	"partialize/stn"
)

// analysis is the scratch space for turning a conflict into a nogood.
type analysis struct {
	marks   []mark  // by trail position
	touched []int32 // the positions that are marked
	earlier []int32 // those of them below the conflict's level
	open    int     // marked positions at the conflict's level that are not resolved yet
	level   int32

	strongest []int32 // by side: one more than the position of its literal in the nogood
	levels    []int64 // by level: the last conflict whose nogood had it
	scratch   []literal
	nogood    []literal
	core      []literal
}

type mark struct {
	needed int64 // the bound that the conflict needs of this change
	state  markState
}

type markState uint8

const (
	unmarked markState = iota
	inNogood
	resolved
	redundant // implied by the nogood's other literals, as far as needed
	essential
)

func (e *Engine) beginAnalysis() {
	if missing := len(e.net.Trail()) - len(e.marks); missing > 0 {
		e.marks = append(e.marks, make([]mark, missing)...)
	}
	e.strongest = append(e.strongest, make([]int32, len(e.wakes)-len(e.strongest))...)
	e.earlier, e.open = e.earlier[:0], 0
}

func (e *Engine) endAnalysis() {
	for _, position := range e.touched {
		e.marks[position].state = unmarked
	}
	e.touched = e.touched[:0]
}

// conflictLevel returns the level at which all of the conflict's literals held.
func (e *Engine) conflictLevel() int {
	level := int32(0)
	for _, l := range e.conflict {
		if position := e.net.Position(l); position >= 0 {
			level = max(level, e.net.Trail()[position].Level)
		}
	}
	return int(level)
}

// blame marks the change that made a literal true.
func (e *Engine) blame(l literal) {
	position := e.net.Position(l)
	if position < 0 {
		return
	}
	change, m := &e.net.Trail()[position], &e.marks[position]
	switch {
	case change.Level == 0:
		return
	case m.state != unmarked:
		m.needed = max(m.needed, l.Bound)
		return
	case change.Level == e.level:
		e.open++
	default:
		e.earlier = append(e.earlier, int32(position))
	}
	*m, e.touched = mark{l.Bound, inNogood}, append(e.touched, int32(position))
	e.bump(l.Side)
}

func (e *Engine) markedLiteral(position int) literal {
	return literal{Side: e.net.Trail()[position].Side, Bound: e.marks[position].needed}
}

func (e *Engine) resolve(position int) {
	e.marks[position].state = resolved
	e.scratch = e.explain(e.markedLiteral(position), position, e.scratch[:0])
	for _, l := range e.scratch {
		e.blame(l)
	}
}

// learn resolves the conflict back to its first unique implication point, jumps to the level where the
// nogood has one literal left, and sets that. It returns the nogood's glue.
func (e *Engine) learn(level int) int32 {
	e.beginAnalysis()
	e.level = int32(level)
	for _, l := range e.conflict {
		e.blame(l)
	}
	position := len(e.net.Trail()) - 1
	for ; ; position-- {
		if e.marks[position].state != inNogood {
			continue
		}
		if e.open == 1 {
			break
		}
		e.open--
		e.resolve(position)
	}
	e.minimize(position)
	glue, jump := e.buildNogood(position)
	e.endAnalysis()
	if e.settings.Learned != nil && !slices.ContainsFunc(e.nogood, e.private) {
		e.settings.Learned(e.nogood, int(glue))
	}
	e.backtrack(jump)
	cause := decided
	if len(e.nogood) > 1 {
		cause = stn.Cause(e.clauses.add(e.nogood, glue))*causeKinds + byClause
	}
	e.net.Set(e.nogood[0], cause)
	return glue
}

// private reports whether a literal is about a variable that this engine added to the model.
func (e *Engine) private(l literal) bool { return int(l.Side-e.firstGuard) >= 2*len(e.model.Variables) }

// buildNogood puts the literal to set first, and the latest of the others second.
func (e *Engine) buildNogood(implicationPoint int) (glue int32, jump int) {
	trail := e.net.Trail()
	for len(e.levels) <= int(e.level) {
		e.levels = append(e.levels, -1)
	}
	e.nogood, glue = append(e.nogood[:0], e.markedLiteral(implicationPoint).Not()), 1
	for _, position := range e.earlier {
		e.nogood = append(e.nogood, e.markedLiteral(int(position)).Not())
		level := trail[position].Level
		if e.levels[level] != e.Conflicts {
			e.levels[level] = e.Conflicts
			glue++
		}
		if last := len(e.nogood) - 1; int(level) > jump {
			jump, e.nogood[1], e.nogood[last] = int(level), e.nogood[last], e.nogood[1]
		}
	}
	return glue, jump
}

// findCore traces a conflict among the assumptions back to those that take part in it.
func (e *Engine) findCore() {
	e.beginAnalysis()
	e.level = 1
	for _, l := range e.conflict {
		e.blame(l)
	}
	trail := e.net.Trail()
	for position := len(trail) - 1; e.open > 0; position-- {
		if e.marks[position].state != inNogood {
			continue
		}
		e.open--
		if trail[position].Cause == decided {
			e.core = append(e.core, e.markedLiteral(position))
		} else {
			e.resolve(position)
		}
	}
	e.endAnalysis()
}
