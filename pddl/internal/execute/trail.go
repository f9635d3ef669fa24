package execute

import "math"

// A change is one entry of the trail, which lets mending take events back.
type change struct {
	kind  changeKind
	index int32 // an atom, a watch or a step
	old   int32 // the atom's changer, the watch's brokeAt, or the change in its users
	value float64
}

type changeKind uint8

const (
	valueSet changeKind = iota
	watchBroken
	watchRequired
	watchObserved
	stepToggled
)

// A mark is a point that the machine can return to.
type mark struct {
	trail, pending, settled int
	rank                    int32
	hash                    uint64
}

func (m *machine) record(c change) {
	if m.undoable {
		m.trail = append(m.trail, c)
	}
}

func (m *machine) set(atom int32, value float64, e int32) {
	old := m.state[atom]
	if math.Float64bits(old) == math.Float64bits(value) {
		return
	}
	m.record(change{valueSet, atom, m.changer[atom], old})
	m.state[atom], m.changer[atom] = value, e
	salt := scramble(uint64(atom))
	m.hash ^= scramble(salt^math.Float64bits(old)) ^ scramble(salt^math.Float64bits(value))
	if len(m.watching[atom]) > 0 {
		m.pending = append(m.pending, atom)
	}
}

func scramble(x uint64) uint64 {
	const odd = 0x9e3779b97f4a7c15
	for range 3 {
		x = (x ^ x>>31 + 1) * odd
	}
	return x
}

func (m *machine) mark() mark { return mark{len(m.trail), len(m.pending), m.settled, m.rank, m.hash} }

func (m *machine) undo(to mark) {
	for i := len(m.trail) - 1; i >= to.trail; i-- {
		switch c := m.trail[i]; c.kind {
		case valueSet:
			m.state[c.index], m.changer[c.index] = c.value, c.old
		case watchBroken:
			m.watches[c.index].brokeAt = c.old
		case stepToggled:
			m.running[c.index] = !m.running[c.index]
		default:
			m.count(c.index, c.kind, -c.old)
		}
	}
	m.trail, m.pending, m.settled, m.rank, m.hash = m.trail[:to.trail], m.pending[:to.pending], to.settled, to.rank, to.hash
}
