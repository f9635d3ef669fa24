package engine

import (
	"math"

	"partialize/csp/model"
	"partialize/stn"
)

// A lock reasons on whole sets of tasks that cannot overlap, which pairs of orderings cannot do: a set
// that does not fit its window fails, and a task that does not fit among a set goes after it (edge-finding).
type lock struct {
	tasks          []task
	byStart, byEnd []int32
	work           []int64 // by place in byStart: the work from there on that is due by the deadline
	longest        int64
}

func (e *Engine) addLock(m *model.Lock) {
	n := len(m.Tasks)
	for _, mirrored := range [2]bool{false, true} {
		l := &lock{tasks: tasksOf(m.Tasks, mirrored), byStart: identity(n), byEnd: identity(n), work: make([]int64, n)}
		for _, t := range l.tasks {
			l.longest = max(l.longest, t.length)
		}
		e.register(l, costly|optional, sidesOf(l.tasks))
	}
}

func (l *lock) propagate(e *Engine, _ stn.Cause) bool {
	e.Work += int64(len(l.tasks) * len(l.tasks) / 8)
	for i := range l.tasks {
		l.tasks[i].refresh(e.net)
	}
	resort(l.byStart, func(i int32) int64 { return l.tasks[i].start })
	resort(l.byEnd, func(i int32) int64 { return l.tasks[i].end })
	for k, i := range l.byEnd {
		if k > 0 && (k+1 == len(l.byEnd) || l.tasks[l.byEnd[k+1]].end > l.tasks[i].end) && !l.findEdges(e, l.tasks[i].end) {
			return false
		}
	}
	return true
}

// findEdges checks that the tasks that are due by a deadline fit, and puts after all of them any other
// task that does not fit among them.
func (l *lock) findEdges(e *Engine, deadline int64) bool {
	work, done, last := int64(0), int64(math.MinInt64), 0
	for k := len(l.byStart) - 1; k >= 0; k-- {
		if t := &l.tasks[l.byStart[k]]; t.end <= deadline {
			if work += t.length; t.start+work > done {
				done, last = t.start+work, k
			}
			if done > deadline {
				start := e.beginReason()
				l.blameSet(e, k, deadline, t.start, done-1)
				return e.fail(start)
			}
		}
		l.work[k] = work
	}
	if done+l.longest <= deadline {
		return true
	}
	busiest, first := int64(math.MinInt64), 0 // the latest completion of a set that begins before the task
	for k, i := range l.byStart {
		t := &l.tasks[i]
		if t.start >= done {
			break
		}
		if t.end <= deadline {
			if t.start+l.work[k] > busiest {
				busiest, first = t.start+l.work[k], k
			}
			continue
		}
		set := first
		if busiest == math.MinInt64 || busiest+t.length <= deadline {
			if set = k; l.work[k] == 0 || t.start+l.work[k]+t.length <= deadline {
				continue
			}
		}
		if !l.putLast(e, t, set, max(set, last), deadline) {
			return false
		}
	}
	return true
}

// putLast moves a task after the due tasks from a place in byStart on; those from core on finish latest.
func (l *lock) putLast(e *Engine, t *task, set, core int, deadline int64) bool {
	done := int64(math.MinInt64)
	for k := core; k < len(l.byStart); k++ {
		if other := &l.tasks[l.byStart[k]]; other.end <= deadline && other.start+l.work[k] > done {
			done, core = other.start+l.work[k], k
		}
	}
	if e.net.Holds(t.startsFrom(done)) {
		return true
	}
	start, from := e.beginReason(), l.tasks[l.byStart[set]].start
	l.blameSet(e, set, deadline, from, from+l.work[set]+t.length-1)
	e.reasons = append(e.reasons, t.startsFrom(from))
	for _, j := range l.byStart[core:] {
		if l.tasks[j].end <= deadline {
			e.reasons = append(e.reasons, l.tasks[j].startsFrom(l.tasks[l.byStart[core]].start))
		}
	}
	return e.infer(t.startsFrom(done), start)
}

// blameSet says that the due tasks from a place in byStart on lie between two times.
func (l *lock) blameSet(e *Engine, place int, deadline, from, to int64) {
	for _, j := range l.byStart[place:] {
		if t := &l.tasks[j]; t.end <= deadline {
			e.reasons = append(e.reasons, t.startsFrom(from), t.endsBy(to))
		}
	}
}
