package task

// A Class is a set of ways to touch a variable. Events that touch it in one and the same way commute.
type Class uint8

// Interferes reports whether two accesses must be ordered.
func (c Class) Interferes(other Class) bool { return c != other || c.Exclusive() }

// Exclusive reports whether the class interferes even with itself.
func (c Class) Exclusive() bool { return c&(c-1) != 0 }

// An Access is an event's use of a variable.
type Access struct {
	Event Event
	Class Class
}

// A Channel lists the accesses of a variable, of which each interfering pair must be ordered.
type Channel struct {
	Variable int32
	Accesses []Access
}

// Chain calls link for the fewest pairs of accesses that order all interfering ones as they are
// listed: each run of accesses that commute follows the run before it. It stops if link says so.
func Chain(accesses []Access, link func(first, second int) bool) {
	previous, current := 0, 0
	for i, a := range accesses {
		if a.Class.Interferes(accesses[current].Class) {
			previous, current = current, i
		}
		for j := previous; j < current; j++ {
			if !link(j, i) {
				return
			}
		}
	}
}

const (
	readsTrue Class = 1 << iota
	readsFalse
	adds
	deletes
)

// project keeps the accesses that fall in any of the groups, with one bit for each group.
// It returns nil if none of them interfere.
func project(accesses []Access, groups ...Class) []Access {
	classOf := func(a Access) (class Class) {
		for bit, group := range groups {
			if a.Class&group != 0 {
				class |= 1 << bit
			}
		}
		return class
	}
	count, union := 0, Class(0)
	for _, a := range accesses {
		if class := classOf(a); class != 0 {
			count, union = count+1, union|class
		}
	}
	if count < 2 || !union.Exclusive() {
		return nil
	}
	kept := make([]Access, 0, count)
	for _, a := range accesses {
		if class := classOf(a); class != 0 {
			kept = append(kept, Access{a.Event, class})
		}
	}
	return kept
}

// touch adds a class to an event's access, which is the last in the list if it is there.
func touch(accesses []Access, e Event, class Class) []Access {
	if last := len(accesses) - 1; last >= 0 && accesses[last].Event == e {
		accesses[last].Class |= class
		return accesses
	}
	return append(accesses, Access{e, class})
}

func (b *builder) factAccesses() [][]Access {
	accesses := make([][]Access, len(b.Facts))
	for i := range b.Trace.Events {
		event, e := &b.Trace.Events[i], Event(i+1)
		for _, l := range event.Reads {
			class := readsTrue
			if l.Negated {
				class = readsFalse
			}
			accesses[l.Fact] = touch(accesses[l.Fact], e, class)
		}
		for _, f := range event.Adds {
			accesses[f] = touch(accesses[f], e, adds)
		}
		for _, f := range event.Deletes {
			accesses[f] = touch(accesses[f], e, deletes)
		}
	}
	return accesses
}

func (b *builder) addChannels() {
	if b.Mutex == Threats {
		return
	}
	add := func(variable int, accesses []Access, groups ...Class) {
		if kept := project(accesses, groups...); kept != nil {
			b.Channels = append(b.Channels, Channel{int32(variable), kept})
		}
	}
	for f, accesses := range b.factAccesses() {
		if b.Mutex == PDDL {
			add(f, accesses, readsTrue|readsFalse, adds, deletes)
			continue
		}
		add(f, accesses, readsTrue, deletes)
		add(f, accesses, readsFalse, adds)
		add(f, accesses, adds, deletes)
	}
	for f := range b.fluents {
		add(len(b.Facts)+f, b.fluents[f].accesses, reads|assigns, changes|assigns)
	}
}
