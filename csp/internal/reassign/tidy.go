package reassign

import "slices"

// tidy breaks ties as the whole search does, by a short descent from the best sequence. No model will do that for a
// plan that it lacks, or has no time for.
func (s *Search) tidy(work int64) sequence {
	found := s.match(s.best)
	if s.input == nil || len(found) > mostTidied {
		return found
	}
	least := s.departure(found)
	for end := s.work + work; s.work < end; s.work++ {
		s.trial = append(s.trial[:0], found...)
		if !s.proposeTidier() {
			continue
		}
		s.carryOn()
		if !s.mendAll(leastMends) {
			continue
		}
		departure := s.departure(s.trial)
		if slices.Compare(departure[:], least[:]) > 0 {
			continue
		}
		if cost, _ := s.estimate(s.trial); cost <= s.least {
			found = slices.Clone(s.trial)
			least = departure
		}
	}
	return found
}

// departure returns the steps that a sequence keeps, and their arguments that differ from the input's.
func (s *Search) departure(of sequence) [2]int {
	changed := 0
	for _, e := range of {
		changed += distance(e.action.Objects, s.input[e.step].Objects)
	}
	s.work += int64(len(of))
	return [2]int{of.kept(), changed}
}

// proposeTidier gives a step the input's arguments, or makes any change.
func (s *Search) proposeTidier() bool {
	place := s.rng.IntN(len(s.trial))
	e := &s.trial[place]
	own := s.input[e.step].Objects
	if distance(e.action.Objects, own) == 0 || s.rng.IntN(2) == 0 {
		return s.propose()
	}
	s.mended = place
	return s.bind(e, own)
}
