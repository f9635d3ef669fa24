package reassign

import "math"

// distance counts the arguments that differ. It is 0 if the first has none, as for a step that is dropped.
func distance(a, b []int32) (differ int) {
	for parameter, object := range a {
		if b[parameter] != object {
			differ++
		}
	}
	return differ
}

// makeApplicable gives a step another action that the state allows: one that is near, and does little harm. It needs
// the outlook from that place.
func (s *Search) makeApplicable(place int, noise float64) bool {
	e := &s.trial[place]
	var looks int
	s.found, looks = s.listOf[e.step].applicable(s.found[:0], s.state)
	s.work += int64(looks/looksPerWork + len(s.found))
	old := e.action
	least := math.Inf(1)
	for _, a := range s.found {
		score := float64(harmScore*s.harm(a)+distance(old.Objects, a.Objects)) + noise*s.rng.Float64()
		if score < least && a != old && s.levels.unmet(a) == 0 {
			least = score
			e.action = a
		}
	}
	return e.action != old
}

// redoHere is makeApplicable for a place whose outlook has yet to be found.
func (s *Search) redoHere(place int, noise float64) bool {
	s.lookFrom(place)
	s.mended = place
	return s.makeApplicable(place, noise)
}

// makeAchiever gives a step an action that achieves a need: one that is near, and of which the state leaves few needs
// unmet. The step must have such actions.
func (s *Search) makeAchiever(place int, need literal, noise float64, except *action) {
	e := &s.trial[place]
	achievers := s.listOf[e.step].achievers[need]
	old := e.action
	least := math.Inf(1)
	offset := s.rng.IntN(len(achievers))
	rivals := min(len(achievers), mostRivals)
	for i := range rivals {
		a := achievers[(offset+i)%len(achievers)]
		score := float64(unmetScore*s.unmet(a)+distance(old.Objects, a.Objects)) + noise*s.rng.Float64()
		if score < least && a != except {
			least = score
			e.action = a
		}
	}
	s.work += int64(rivals)
}
