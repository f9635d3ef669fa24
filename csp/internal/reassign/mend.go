package reassign

// mendAll reports whether it has made the trial sequence valid. It takes back each try that leaves more flaws.
func (s *Search) mendAll(tries int) bool {
	s.flaws = s.findFlaws(s.flaws[:0], s.trial)
	for try := 0; try < tries && len(s.flaws) > 0 && len(s.flaws) <= mostFlaws; try++ {
		s.beforeMend = append(s.beforeMend[:0], s.trial...)
		if !s.mendOne() {
			copy(s.trial, s.beforeMend)
		}
	}
	return len(s.flaws) == 0
}

func (s *Search) mendOne() (kept bool) {
	if !s.mend(s.flaws[s.rng.IntN(len(s.flaws))]) {
		return false
	}
	if s.rng.Float64() < carryOnShare {
		s.carryOn()
	}
	s.flawsAfterMend = s.findFlaws(s.flawsAfterMend[:0], s.trial)
	if len(s.flawsAfterMend) > len(s.flaws) {
		return false
	}
	s.flaws, s.flawsAfterMend = s.flawsAfterMend, s.flaws
	return true
}

// mend tries one way to remove a flaw.
func (s *Search) mend(f flaw) bool {
	place := int(f.place)
	isGoal := place == len(s.trial)
	switch draw := s.rng.Float64(); {
	case draw < applicableShare && !isGoal:
		return s.redoHere(place, mendNoise)
	case draw < applicableShare+flawShiftShare && !isGoal:
		return s.shiftAnywhere(place)
	case draw < applicableShare+flawShiftShare+threatShare:
		threat := s.lastThreat(f)
		if threat >= 0 && s.rng.IntN(2) == 0 && !isGoal {
			s.trial.shift(threat, place)
			s.mended = threat - 1
			return true
		}
		return threat >= 0 && s.redo(threat)
	}
	return s.achieve(f)
}

// lastThreat returns the place of the last step that undoes a need before its flaw, or -1.
func (s *Search) lastThreat(f flaw) int {
	place := int(f.place) - 1
	for place >= 0 && !s.trial[place].action.threatens(f.need) {
		place--
	}
	return place
}

// achieve makes some step achieve a need, between the last threat and the flaw.
func (s *Search) achieve(f flaw) bool {
	from := -1
	for _, place := range [2]int{s.rng.IntN(len(s.trial)), 0} {
		for ; place < len(s.trial) && from < 0; place++ {
			if place != int(f.place) && s.listOf[s.trial[place].step].achievers[f.need] != nil {
				from = place
			}
		}
	}
	if from < 0 {
		return false
	}
	first := s.lastThreat(f) + 1
	last := int(f.place)
	to := from
	if from < first-1 || from >= last || s.rng.IntN(2) == 0 {
		to = last
		if s.rng.IntN(2) == 0 {
			to = first + s.rng.IntN(last-first+1)
		}
		if from < to {
			to--
		}
	}
	s.trial.shift(from, to)
	s.runTo(s.trial, to)
	s.makeAchiever(to, f.need, mendNoise, nil)
	s.mended = to
	return true
}

// carryOn gives each step after the one that was changed another action, if its own cannot run.
func (s *Search) carryOn() {
	place := s.mended + 1
	s.runTo(s.trial, place)
	for ; place < len(s.trial) && s.unmet(s.trial[place].action) == 0; place++ {
		s.apply(s.trial[place].action)
		s.work++
	}
	if place == len(s.trial) {
		return
	}
	s.findWants(place)
	for left := mostCarried; place < len(s.trial) && left > 0; place++ {
		if e := &s.trial[place]; s.unmet(e.action) > 0 {
			left--
			if !s.makeApplicable(place, carryNoise) && s.optional[e.step] {
				e.action = dropped
			}
		}
		s.advance(place)
	}
}
