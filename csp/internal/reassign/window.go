package reassign

import (
	"slices"

	"partialize/internal/candidate"
)

// A wait is a condition on a fact that only timed literals write. It bears on when a step runs, not on whether it can.
type wait struct {
	moment  candidate.Moment
	windows []span // in their order
}

// windowsOf returns when the literals of the timed facts hold.
func windowsOf(c *candidate.Catalogue) map[literal][]span {
	windows := map[literal][]span{}
	holds := slices.Clone(c.Initial)
	for _, t := range c.Timed {
		old := literalFor(t.Fact, holds[t.Fact])
		if windows[old] == nil {
			windows[old] = []span{{-never, never}}
			windows[old^1] = []span{}
		}
		if t.Holds != holds[t.Fact] {
			windows[old][len(windows[old])-1].end = t.Time
			windows[old^1] = append(windows[old^1], span{t.Time, never})
			holds[t.Fact] = t.Holds
		}
	}
	return windows
}

// waitForWindows returns the first start from some time on at which an action's waits are met, or never.
func (e *estimator) waitForWindows(a *action, start, duration int64) int64 {
	for before := int64(-1); start != before && start < never; {
		before = start
		for _, w := range a.waits {
			switch w.moment {
			case candidate.AtStart:
				start = w.firstFit(start, span{-e.Epsilon, e.Epsilon})
			case candidate.OverAll:
				start = w.firstFit(start, span{0, duration})
			case candidate.AtEnd:
				start = w.firstFit(start, span{duration - e.Epsilon, duration + e.Epsilon})
			}
		}
	}
	return start
}

// firstFit returns the first start from some time on at which a window has room for a span that counts from it.
func (w wait) firstFit(start int64, needed span) int64 {
	for _, window := range w.windows {
		if fit := max(start, window.start-needed.start); fit+needed.end <= window.end {
			return fit
		}
	}
	return never
}
