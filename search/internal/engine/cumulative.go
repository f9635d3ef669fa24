package engine

import (
	"partialize/csp/model"
	"partialize/stn"
)

// A cumulative does time-tabling: a task surely runs from its latest start to its earliest end, and
// another that does not fit on top of those parts must start after them.
type cumulative struct {
	tasks    []task
	demands  []int64
	capacity int64
	edges    []int32 // twice a task's index for the start of its sure part, plus one for the end
	profile  []stretch
}

type stretch struct{ from, to, load int64 }

func (e *Engine) addCumulative(m *model.Cumulative) {
	for _, mirrored := range [2]bool{false, true} {
		c := &cumulative{tasks: tasksOf(m.Tasks, mirrored), demands: m.Demands, capacity: m.Capacity, edges: identity(2 * len(m.Tasks))}
		e.register(c, costly|optional, sidesOf(c.tasks))
	}
}

func (t *task) surelyRuns(time int64) bool { return t.end-t.length <= time && time < t.start+t.length }

func (c *cumulative) edgeTime(edge int32) int64 {
	if t := &c.tasks[edge/2]; edge%2 == 0 {
		return t.end - t.length
	}
	return c.tasks[edge/2].start + c.tasks[edge/2].length
}

func (c *cumulative) propagate(e *Engine, _ stn.Cause) bool {
	e.Work += int64(len(c.tasks))
	peak := c.buildProfile(e.net)
	if peak.load > c.capacity {
		start := e.beginReason()
		middle := (peak.from + peak.to - 1) >> 1
		c.blameLoad(e, middle, middle, -1, c.capacity)
		return e.fail(start)
	}
	for i := range c.tasks {
		if t := &c.tasks[i]; peak.load+c.demands[i] > c.capacity && t.start+t.length < t.end && !c.delay(e, i) {
			return false
		}
	}
	return true
}

func (c *cumulative) buildProfile(net *stn.Network) (peak stretch) {
	for i := range c.tasks {
		c.tasks[i].refresh(net)
	}
	resort(c.edges, c.edgeTime)
	c.profile = c.profile[:0]
	current := stretch{}
	for _, edge := range c.edges {
		if t := &c.tasks[edge/2]; t.end-t.length >= t.start+t.length {
			continue
		}
		if current.to = c.edgeTime(edge); current.load > 0 && current.to > current.from {
			if c.profile = append(c.profile, current); current.load > peak.load {
				peak = current
			}
		}
		current.from, current.load = current.to, current.load+c.demands[edge/2]*int64(1-2*(edge%2))
	}
	return peak
}

// delay moves a task past each stretch that has no room for it.
func (c *cumulative) delay(e *Engine, index int) bool {
	t, room := &c.tasks[index], c.capacity-c.demands[index]
	earliest := t.start
	for _, s := range c.profile {
		if s.from >= earliest+t.length {
			break
		}
		if s.load <= room || t.surelyRuns(s.from) {
			continue
		}
		if earliest >= s.to {
			continue
		}
		// The shorter the part of the stretch that is blamed, the more general the reason.
		moment := min(s.to, earliest+t.length) - 1
		start := e.beginReason()
		c.blameLoad(e, moment, s.to-1, index, room)
		e.reasons = append(e.reasons, t.startsFrom(moment+1-t.length))
		if earliest = s.to; !e.infer(t.startsFrom(earliest), start) {
			return false
		}
	}
	return true
}

// blameLoad names tasks, other than one, that surely run from one moment until another, and need more than room.
func (c *cumulative) blameLoad(e *Engine, moment, until int64, except int, room int64) {
	spare := -room - 1
	for i := range c.tasks {
		if i != except && c.tasks[i].surelyRuns(moment) {
			spare += c.demands[i]
		}
	}
	for i := range c.tasks {
		switch t := &c.tasks[i]; {
		case i == except || !t.surelyRuns(moment):
		case c.demands[i] <= spare:
			spare -= c.demands[i]
		default:
			e.reasons = append(e.reasons, t.startsFrom(until+1-t.length), t.endsBy(moment+t.length))
		}
	}
}
