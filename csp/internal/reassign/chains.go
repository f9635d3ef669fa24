package reassign

import "math/bits"

// A past holds, for one literal, the steps that are or come before one that does something with it. Each is a set of
// places within one block of the sequence.
type past struct{ supports, reads, undoes uint64 }

const blockSize = 64

// inBlocks adds up, block by block, the pairs of steps with a chain whose first step lies in that block.
func (e *estimator) inBlocks(s sequence, count func(s sequence, first int) int) (pairs int64) {
	for first := 0; first < len(s); first += blockSize {
		for _, entry := range s[first:] {
			for _, u := range entry.action.Uses {
				e.pasts[2*u.Fact] = past{}
				e.pasts[2*u.Fact+1] = past{}
			}
		}
		pairs += int64(count(s, first))
		e.work += workToCountBlock * int64(len(s)-first)
	}
	return pairs
}

// chains orders all steps that interfere.
func (e *estimator) chains(s sequence, first int) (pairs int) {
	for place, entry := range s[first:] {
		var before uint64
		for _, u := range entry.action.Uses {
			own := &e.pasts[literalOf(u)]
			opposite := &e.pasts[literalOf(u)^1]
			if isWrite(u) {
				before |= own.undoes | own.reads | opposite.reads
			} else {
				before |= own.undoes | opposite.undoes
			}
		}
		pairs += bits.OnesCount64(before)
		before |= 1 << place // which is 0 past the block
		for _, u := range entry.action.Uses {
			if isWrite(u) {
				e.pasts[literalOf(u)^1].undoes |= before
			} else {
				e.pasts[literalOf(u)].reads |= before
			}
		}
	}
	return pairs
}

// findLinks marks the writes that support something. Each need takes the earliest.
func (e *estimator) findLinks(s sequence) {
	copy(e.state, e.initial)
	clear(e.origins)
	e.linked = append(e.linked[:0], false)
	for _, entry := range s {
		a := entry.action
		for _, l := range a.needs {
			e.linked[e.origins[l>>1]] = true
		}
		borrows := len(a.undoes) > len(a.leaves)
		for _, l := range a.leaves {
			if borrows || !e.state.holds(l) {
				e.origins[l>>1] = int32(len(e.linked))
				e.state.set(l)
			}
			e.linked = append(e.linked, false)
		}
	}
	for _, l := range e.goal.needs {
		e.linked[e.origins[l>>1]] = true
	}
}

// protectingChains orders only what the links of findLinks need.
func (e *estimator) protectingChains(s sequence, first int) (pairs int) {
	linked := e.linked[1:]
	for _, entry := range s[:first] {
		linked = linked[len(entry.action.leaves):]
	}
	for place, entry := range s[first:] {
		a := entry.action
		var before uint64
		for _, l := range a.needs {
			before |= e.pasts[l].supports
		}
		for _, l := range a.undoes {
			before |= e.pasts[l].reads
		}
		for i, l := range a.leaves {
			if linked[i] {
				before |= e.pasts[l].undoes
			}
		}
		pairs += bits.OnesCount64(before)
		before |= 1 << place
		for _, l := range a.needs {
			e.pasts[l].reads |= before
		}
		for _, l := range a.undoes {
			e.pasts[l].undoes |= before
		}
		for i, l := range a.leaves {
			if linked[i] {
				e.pasts[l].supports = before
			}
		}
		linked = linked[len(a.leaves):]
	}
	return pairs
}
