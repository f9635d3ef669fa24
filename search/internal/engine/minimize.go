package engine

// minimize drops the nogood's literals that its others imply: weaker bounds on one side, and literals
// whose own reasons are all in the nogood. Shorter nogoods prune more and cost less to watch.
func (e *Engine) minimize(implicationPoint int) {
	trail := e.net.Trail()
	e.strongest[trail[implicationPoint].Side] = int32(implicationPoint) + 1
	for _, position := range e.earlier {
		side := trail[position].Side
		e.strongest[side] = max(e.strongest[side], position+1)
	}
	e.scratch = e.scratch[:0]
	kept := e.earlier[:0]
	sides := len(e.touched)
	for _, position := range e.earlier {
		if e.strongest[trail[position].Side] == position+1 && !e.implied(int(position), 0) {
			kept = append(kept, position)
		}
	}
	for _, position := range e.touched[:sides] {
		e.strongest[trail[position].Side] = 0
	}
	e.earlier = kept
}

// implied reports whether the marked literal at a position follows from earlier literals of the
// nogood. Relying only on earlier ones keeps the argument from going round in a circle.
func (e *Engine) implied(position, depth int) bool {
	const deepest = 2 // chains of bounds are long, and rarely end in the nogood
	trail := e.net.Trail()
	if trail[position].Cause == decided || depth > deepest {
		return false
	}
	start := len(e.scratch)
	e.scratch = e.explain(e.markedLiteral(position), position, e.scratch)
	end, ok := len(e.scratch), true
	for i := start; i < end && ok; i++ {
		l := e.scratch[i]
		at := e.net.Position(l)
		if at < 0 || trail[at].Level == 0 {
			continue
		}
		if other := int(e.strongest[l.Side]) - 1; other >= at && other < position && e.marks[other].needed >= l.Bound {
			continue
		}
		m := &e.marks[at]
		if m.state == unmarked {
			*m, e.touched = mark{l.Bound, essential}, append(e.touched, int32(at))
			if e.implied(at, depth+1) {
				m.state = redundant
			}
		}
		ok = m.state == redundant && m.needed >= l.Bound
	}
	e.scratch = e.scratch[:start]
	return ok
}
