package encode

import (
	"slices"
	"strconv"

	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// placeEvents gives each step a point, and a second one if its duration may vary.
func (e *Encoding) placeEvents() error {
	t := e.task
	e.places = make([]place, len(t.Events))
	var fixed, work, tail int64
	for event, timing := range t.Events {
		if t.Fixed(task.Event(event)) {
			e.places[event].offset, fixed = timing.Time, max(fixed, timing.Time)
		}
		tail = max(tail, t.Tail(task.Event(event)))
	}
	e.points = 1
	for _, s := range t.Steps {
		e.places[s.Start], e.places[s.End] = place{e.points, 0}, place{e.points, s.Min}
		if s.Min != s.Max {
			e.points++
			e.places[s.End] = place{e.points, 0}
		}
		e.points++
		work += s.Min + 2*t.Epsilon
	}
	e.finish, e.points = e.points, e.points+1
	if e.points > maxPoints {
		return ErrTooLarge
	}
	for _, b := range t.Bounds {
		fixed = max(fixed, b.Min)
	}
	// No earliest schedule is longer than all its steps in a row.
	latest := min(e.options.Limit, t.Deadline, fixed+work+tail)
	if e.uses(task.Flexibility) {
		e.lateness = e.points - 1
	}
	e.distance = newDistances(int(e.points), latest)
	e.infeasible = latest < 0
	for _, a := range e.frame() {
		e.imply(a)
	}
	return nil
}

func (e *Encoding) uses(o task.Objective) bool { return slices.Contains(e.options.Objectives, o) }

// frame returns the arcs that every schedule has: durations, windows, and the finish after all steps.
func (e *Encoding) frame() (arcs []arc) {
	t := e.task
	for _, s := range t.Steps {
		start, end := e.places[s.Start], e.places[s.End]
		if start.point != end.point {
			arcs = append(arcs, arc{start.point, end.point, s.Min})
			if s.Max != task.Never {
				arcs = append(arcs, arc{end.point, start.point, -s.Max})
			}
		}
		arcs = append(arcs, arc{end.point, e.finish, end.offset + t.Tail(s.End)})
		if t.Tail(s.Start) > 0 {
			arcs = append(arcs, arc{start.point, e.finish, t.Tail(s.Start)})
		}
	}
	for _, b := range t.Bounds {
		arcs = append(arcs, e.between(task.Origin, b.Event, b.Min))
		if b.Max != task.Never {
			arcs = append(arcs, e.between(b.Event, task.Origin, -b.Max))
		}
	}
	return arcs
}

// between returns the arc that puts one event at least a gap after another.
func (e *Encoding) between(a, b task.Event, gap int64) arc {
	from, to := place{e.finish, 0}, e.places[b]
	if a != task.Finish {
		from = e.places[a]
	}
	return arc{from.point, to.point, from.offset + gap - to.offset}
}

func (e *Encoding) arcOf(o ordering) arc { return e.between(o.from, o.to, e.task.Gap(o.strict)) }

// addPoints lists the points with the bounds that simplification found. Flexibility needs the latest
// schedule beside the earliest: a second copy of each point, under the same orderings.
func (e *Encoding) addPoints() error {
	t, d := e.task, e.distance
	points := make([]model.Point, e.points, 2*e.points)
	points[0].Name, points[e.finish].Name = "origin", "finish"
	for i, s := range t.Steps {
		id := strconv.Itoa(i + 1)
		points[e.places[s.End].point].Name = "end_" + id
		points[e.places[s.Start].point].Name = "start_" + id
		e.Model.Starts = append(e.Model.Starts, e.places[s.Start].point)
	}
	for p := range points {
		points[p].Min, points[p].Max = d.earliest[p]/t.Unit, d.latest[p]/t.Unit
	}
	if e.lateness > 0 {
		for _, p := range points[1:] {
			points = append(points, model.Point{Name: "latest_" + p.Name, Min: p.Min, Max: min(e.options.Horizon, t.Deadline) / t.Unit})
		}
	}
	e.Model.Points, e.Model.Finish = points, e.finish
	return nil
}

func (e *Encoding) addPoint(name string, least, most int64) int32 {
	e.Model.Points = append(e.Model.Points, model.Point{Name: name, Min: least / e.task.Unit, Max: most / e.task.Unit})
	return int32(len(e.Model.Points) - 1)
}

func (e *Encoding) edgeOf(guard model.Literal, a arc) model.Edge {
	return model.Edge{Guard: guard, From: a.from, To: a.to, Gap: a.gap / e.task.Unit}
}

func (e *Encoding) edge(guard model.Literal, a arc) {
	if guard != model.False {
		e.Model.Edges = append(e.Model.Edges, e.edgeOf(guard, a))
	}
}

func (e *Encoding) lateEdge(guard model.Literal, a arc) {
	if e.lateness > 0 {
		e.edge(guard, arc{e.late(a.from), e.late(a.to), a.gap})
	}
}

// constrain adds an arc that is part of the network, and so binds both schedules.
func (e *Encoding) constrain(guard model.Literal, a arc) {
	e.edge(guard, a)
	e.lateEdge(guard, a)
}

func (e *Encoding) late(point int32) int32 {
	if point == 0 {
		return 0
	}
	return point + e.lateness
}

func (e *Encoding) addEdges() {
	for _, a := range e.distance.essential(e.implied) {
		e.edge(model.True, a)
	}
	if e.lateness > 0 {
		for _, a := range e.frame() {
			e.lateEdge(model.True, a)
		}
		for _, o := range e.required {
			e.lateEdge(model.True, e.arcOf(o))
		}
		for p := int32(1); p < e.points; p++ {
			e.edge(model.True, arc{p, e.late(p), 0})
		}
	}
	for _, o := range e.optional {
		e.constrain(o.guard, e.arcOf(o.ordering))
	}
	for _, end := range e.endings {
		e.constrain(end.guard, e.arcOf(ordering{task.Finish, end.event, true}))
	}
	e.addGapEdges()
}
