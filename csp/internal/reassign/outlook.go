package reassign

// An outlook is what the steps after one place of the trial sequence want of it.
type outlook struct {
	wants []want      // by fact
	trail []savedWant // which leads on to the later places
}

// A want is the value that a later step or the goal needs before anything changes it, plus one. It is 0 if none does.
type want = uint8

type savedWant struct {
	fact int32
	want want
}

func wantOf(l literal) want { return 1 + want(l&1) }

// lookFrom sets the state to that before a place, and the wants to those after it.
func (s *Search) lookFrom(place int) {
	s.runTo(s.trial, place)
	s.findWants(place)
}

func (s *Search) findWants(place int) {
	clear(s.wants)
	s.trail = s.trail[:0]
	for _, l := range s.goal.needs {
		s.wants[l>>1] = wantOf(l)
	}
	for later := len(s.trial) - 1; later > place; later-- {
		a := s.trial[later].action
		for _, l := range a.leaves {
			s.setWant(l>>1, 0)
		}
		for _, l := range a.needs {
			s.setWant(l>>1, wantOf(l))
		}
	}
	s.work += 2 * int64(len(s.trial)-place)
}

func (o *outlook) setWant(fact int32, w want) {
	o.trail = append(o.trail, savedWant{fact, o.wants[fact]})
	o.wants[fact] = w
}

// advance moves on from a place to the next, which must not have changed since its wants were found.
func (s *Search) advance(place int) {
	s.apply(s.trial[place].action)
	s.work++
	if place+1 == len(s.trial) {
		return
	}
	next := s.trial[place+1].action
	rest := len(s.trail) - len(next.leaves) - len(next.needs)
	for i := len(s.trail) - 1; i >= rest; i-- {
		s.wants[s.trail[i].fact] = s.trail[i].want
	}
	s.trail = s.trail[:rest]
}

// harm counts the wants that an action would spoil here, less those that it would meet.
func (s *Search) harm(a *action) (count int) {
	for _, l := range a.leaves {
		switch w := s.wants[l>>1]; {
		case w == 0 || s.state.holds(l):
		case w == wantOf(l):
			count--
		default:
			count++
		}
	}
	return count
}
