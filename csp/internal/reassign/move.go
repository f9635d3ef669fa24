package reassign

import (
	"slices"

	"partialize/internal/candidate"
)

// A sequence has each step once.
type sequence []entry

type entry struct {
	step   int32
	action *action
}

// dropped is the action of a step that is left out.
var dropped = &action{Action: new(candidate.Action)}

// shift moves the entry at one place to another.
func (s sequence) shift(from, to int) {
	moved := s[from]
	if from < to {
		copy(s[from:to], s[from+1:to+1])
	} else {
		copy(s[to+1:from+1], s[to:from])
	}
	s[to] = moved
}

// propose changes the trial sequence, and reports whether it has.
func (s *Search) propose() bool {
	s.mended = -1
	place := s.rng.IntN(len(s.trial))
	switch draw := s.rng.Float64(); {
	case draw < freeShiftShare:
		return s.shiftFreely(place)
	case draw < freeShiftShare+redoShare:
		if s.rng.Float64() < stretchShare {
			return s.redoStretch(place)
		}
		return s.redo(place)
	case draw < freeShiftShare+redoShare+replaceShare:
		return s.replaceObject(place)
	case draw < freeShiftShare+redoShare+replaceShare+otherwiseShare:
		return s.achieveOtherwise(place)
	}
	if s.optional[s.trial[place].step] && s.trial[place].action != dropped {
		s.trial[place].action = dropped
		s.mended = place
		return true
	}
	return s.shiftAnywhere(place)
}

func (s *Search) shiftAnywhere(from int) bool {
	to := s.rng.IntN(len(s.trial))
	s.trial.shift(from, to)
	s.mended = min(from, to) - 1
	return from != to
}

// shiftFreely moves a step no further than the first that it depends on, or that depends on it.
func (s *Search) shiftFreely(from int) bool {
	a := s.trial[from].action
	direction := 1 - 2*s.rng.IntN(2)
	to := from
	for to+direction >= 0 && to+direction < len(s.trial) {
		b := s.trial[to+direction].action
		if direction > 0 && enables(a, b) || direction < 0 && enables(b, a) {
			break
		}
		to += direction
	}
	s.work += int64(direction * (to - from))
	if to == from {
		return false
	}
	to = from + direction*(1+s.rng.IntN(direction*(to-from)))
	s.trial.shift(from, to)
	s.mended = min(from, to) - 1
	return true
}

// enables reports whether one action achieves for another what it does not need itself.
func enables(first, second *action) bool {
	return slices.ContainsFunc(first.leaves, func(l literal) bool {
		return slices.Contains(second.needs, l) && !slices.Contains(first.needs, l)
	})
}

// redo gives a step another action that can run, at times at another place.
func (s *Search) redo(place int) bool {
	if s.rng.IntN(2) == 0 {
		to := s.rng.IntN(len(s.trial))
		s.trial.shift(place, to)
		place = to
	}
	return s.redoHere(place, redoNoise)
}

// redoStretch gives a step another action that can run, and has the steps of a stretch after it make the same
// replacements of objects.
func (s *Search) redoStretch(place int) bool {
	old := s.trial[place].action.Objects
	if !s.redoHere(place, stretchNoise) {
		return false
	}
	left := 1 + s.rng.IntN(longestStretch)
	for i := place + 1; i < len(s.trial) && left > 0; i++ {
		if s.rename(&s.trial[i], old, s.trial[place].action.Objects) {
			left--
		}
		s.work++
	}
	return true
}

// rename replaces each old object of a step by the new one at its place. It reports whether that gives another action.
func (s *Search) rename(e *entry, old, now []int32) bool {
	s.objects = append(s.objects[:0], e.action.Objects...)
	for parameter, object := range s.objects {
		if same := slices.Index(old, object); same >= 0 {
			s.objects[parameter] = now[same]
		}
	}
	return !slices.Equal(s.objects, e.action.Objects) && s.bind(e, s.objects)
}

// bind reports false if the step has no action with those arguments.
func (s *Search) bind(e *entry, objects []int32) bool {
	a := s.listOf[e.step].find(objects)
	if a != nil {
		e.action = a
	}
	return a != nil
}

// achieveOtherwise has a step achieve something that is wanted of it by another action, which need not be able to run.
// At times that is at another place.
func (s *Search) achieveOtherwise(place int) bool {
	s.lookFrom(place)
	e := s.trial[place]
	wanted, found := s.drawWanted(e.action)
	if !found || len(s.listOf[e.step].achievers[wanted]) < 2 {
		return false
	}
	s.mended = place
	if s.rng.IntN(2) == 0 {
		consumer := place + 1
		for consumer < len(s.trial) && !slices.Contains(s.trial[consumer].action.needs, wanted) {
			consumer++
		}
		to := s.rng.IntN(consumer)
		s.trial.shift(place, to)
		s.runTo(s.trial, to)
		s.mended = min(place, to) - 1
		place = to
	}
	s.makeAchiever(place, wanted, otherwiseNoise, e.action)
	return true
}

func (s *Search) drawWanted(a *action) (wanted literal, found bool) {
	count := 0
	for _, l := range a.leaves {
		if s.wants[l>>1] != wantOf(l) || s.state.holds(l) {
			continue
		}
		count++
		if s.rng.IntN(count) == 0 {
			wanted = l
		}
	}
	return wanted, count > 0
}

// replaceObject puts one object for another: in a step alone, in the steps that share a further object with it, or
// in all of a stretch, where the two trade places.
func (s *Search) replaceObject(place int) bool {
	e := s.trial[place]
	if len(e.action.Objects) == 0 {
		return false
	}
	parameter := s.rng.IntN(len(e.action.Objects))
	domain := s.listOf[e.step].domains[parameter]
	old := e.action.Objects[parameter]
	other := domain[s.rng.IntN(len(domain))]
	if other == old {
		return false
	}
	witness := e.action.Objects[s.rng.IntN(len(e.action.Objects))]
	first := place
	end := len(s.trial)
	if s.rng.IntN(2) == 0 {
		end = place + 1 + s.rng.IntN(end-place)
	}
	trade := witness == old && s.rng.IntN(2) == 0
	if witness != old && s.rng.IntN(2) == 0 {
		first = 0
	}
	changed := false
	for i := first; i < end; i++ {
		if s.substitute(&s.trial[i], old, other, witness, trade) {
			changed = true
		}
	}
	s.work += int64(end - first)
	s.mended = place
	return changed
}

func (s *Search) substitute(e *entry, old, other, witness int32, trade bool) bool {
	objects := e.action.Objects
	witnessed := slices.Contains(objects, old) && slices.Contains(objects, witness)
	traded := trade && slices.Contains(objects, other)
	if !witnessed && !traded {
		return false
	}
	s.objects = append(s.objects[:0], objects...)
	for i, object := range objects {
		if object == old {
			s.objects[i] = other
		} else if object == other && trade {
			s.objects[i] = old
		}
	}
	return s.bind(e, s.objects)
}
