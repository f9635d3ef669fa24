// Package engine searches one model: conflict-driven branch and bound over an incremental STN.
//
// The STN holds every variable, Booleans too, on its one trail. Assigning a Boolean activates edges;
// the times that move rule out other Booleans and wake the propagators. A conflict is explained in
// terms of Booleans and bounds on times, and the nogood that results says where to jump back to.
//
// An engine only ever narrows: limits and nogoods are added at the root and stay. Assumptions hold
// for one call, and share level 1.
package engine

import (
	"partialize/csp/model"
	"partialize/stn"
)

type literal = stn.Literal

// Settings vary the search.
type Settings struct {
	Seed    uint64
	Diverse bool // branch differently from the default, for a portfolio

	NoLocks, NoCumulatives, NoArrivals bool

	// Learned, if set, sees each nogood that speaks of the model alone, and the number of levels in it.
	// It must not keep the slice.
	Learned func(nogood []stn.Literal, glue int)
}

// Stats count work.
type Stats struct {
	Nodes, Conflicts int64
	Work             int64 // changes propagated: a clock that repeats exactly
}

// An Engine is not safe for concurrent use.
type Engine struct {
	Stats
	settings Settings
	model    *model.Model
	net      *stn.Network

	firstGuard stn.Side // sides from here on are Booleans
	costs      []cost
	refuted    bool // there is no solution within the limits

	clauses     clauseStore
	propagators []propagator
	wakes       [][]int32 // by side
	queues      [2]queue  // cheap propagators run before costly ones
	queued      []bool
	accounts    []account
	running     int32 // the propagator
	probing     bool  // every propagator runs, whatever its account

	reasons      []literal // explanations that propagators gave at once
	reasonStarts []int32   // by level
	conflict     []literal

	watchedTo, wokenTo int // cursors on the trail
	compactedAt        int
	round              int64 // calls of propagate

	analysis
	branching
	restarts
}

// A cost is a point whose time, plus a constant, bounds a model.Cost from above.
type cost struct {
	point    stn.Point
	constant int64
}

// New loads a model.
func New(m *model.Model, settings Settings) *Engine {
	e := &Engine{settings: settings, model: m, net: stn.New()}
	e.net.Grow(len(m.Points)+len(m.Costs)+len(m.Variables), len(m.Edges))
	for _, p := range m.Points[1:] {
		e.refuted = e.refuted || p.Min > p.Max
		e.net.AddPoint(p.Min, max(p.Min, p.Max))
	}
	points := len(m.Points)
	for i := range m.Costs {
		if c := &m.Costs[i]; len(c.Plus) == 1 && len(c.Minus)+len(c.Literals) == 0 {
			e.costs = append(e.costs, cost{stn.Point(c.Plus[0]), c.Constant})
			continue
		}
		e.costs = append(e.costs, cost{e.net.AddPoint(costRange(m, &m.Costs[i])), m.Costs[i].Constant})
		points++
	}
	e.firstGuard = stn.Side(2 * points)
	e.clauses.watches, e.wakes = make([][]watcher, 2*points, 2*(points+len(m.Variables))), make([][]int32, 2*points, 2*(points+len(m.Variables)))
	for range m.Variables {
		e.addVariable()
	}
	e.net.Set(e.literal(model.True), decided)
	for _, edge := range m.Edges {
		e.net.AddEdge(stn.Point(edge.From), stn.Point(edge.To), edge.Gap, e.literal(edge.Guard))
	}
	var clause []literal
	for _, c := range m.Clauses {
		clause = clause[:0]
		for _, l := range c {
			clause = append(clause, e.literal(l))
		}
		e.addClause(clause)
	}
	e.addPropagators()
	e.initBranching()
	return e
}

func costRange(m *model.Model, c *model.Cost) (least, most int64) {
	for _, p := range c.Plus {
		least, most = least+m.Points[p].Min, most+m.Points[p].Max
	}
	for _, p := range c.Minus {
		least, most = least-m.Points[p].Max, most-m.Points[p].Min
	}
	return least, max(least, most+int64(len(c.Literals)))
}

func (e *Engine) addPropagators() {
	m := e.model
	for i := range m.Costs {
		if int(e.costs[i].point) >= len(m.Points) {
			e.addSum(&m.Costs[i], e.costs[i].point)
		}
	}
	for i := range m.Rows {
		e.addRow(&m.Rows[i])
	}
	if !e.settings.NoArrivals {
		e.addArrivals()
	}
	for i := 0; i < len(m.Locks) && !e.settings.NoLocks; i++ {
		e.addLock(&m.Locks[i])
	}
	for i := 0; i < len(m.Cumulatives) && !e.settings.NoCumulatives; i++ {
		e.addCumulative(&m.Cumulatives[i])
	}
}

func (e *Engine) addVariable() model.Literal {
	guard := e.net.AddGuard()
	e.clauses.watches, e.wakes = append(e.clauses.watches, nil, nil), append(e.wakes, nil, nil)
	e.phase, e.activity, e.heapIndex = append(e.phase, false), append(e.activity, 0), append(e.heapIndex, -1)
	return model.Literal(guard.Side - e.firstGuard)
}

func (e *Engine) literal(l model.Literal) literal {
	return literal{Side: e.firstGuard + stn.Side(l), Bound: int64(1 - l&1)}
}

// Holds reports whether a literal is true now.
func (e *Engine) Holds(l model.Literal) bool { return e.net.Holds(e.literal(l)) }

// CostAtMost returns the assumption that an objective costs no more than a limit.
func (e *Engine) CostAtMost(objective int, limit int64) stn.Literal {
	return stn.AtMost(e.costs[objective].point, limit-e.costs[objective].constant)
}

// Assumption returns a model's literal as an assumption.
func (e *Engine) Assumption(l model.Literal) stn.Literal { return e.literal(l) }

// Require rules out, from now on, what does not meet a literal.
func (e *Engine) Require(l stn.Literal) {
	e.backtrack(0)
	e.refuted = e.refuted || !e.net.Set(l, decided)
}

// Floor returns the least cost that the root allows an objective, or false if it allows no solution.
func (e *Engine) Floor(objective int) (int64, bool) {
	e.settle()
	return e.net.Earliest(e.costs[objective].point) + e.costs[objective].constant, !e.refuted
}

// Values returns the model's variables, after a search has found a solution.
func (e *Engine) Values() []bool {
	values := make([]bool, len(e.model.Variables))
	for v := range values {
		values[v] = e.Holds(model.Positive(v))
	}
	return values
}

// settle returns to the root and propagates there.
func (e *Engine) settle() bool {
	e.backtrack(0)
	e.refuted = e.refuted || !e.propagate()
	if changes := len(e.net.Trail()); !e.refuted && changes > e.compactedAt+e.compactedAt/8 {
		e.compactedAt = changes
		e.net.Compact()
	}
	return !e.refuted
}

func (e *Engine) push() {
	e.net.Push()
	e.reasonStarts = append(e.reasonStarts, int32(len(e.reasons)))
}

func (e *Engine) backtrack(level int) {
	if level >= e.net.Level() {
		return
	}
	start := e.net.Start(level + 1)
	for _, c := range e.net.Trail()[start:] {
		if c.Side >= e.firstGuard {
			e.unassigned(model.Literal(c.Side - e.firstGuard))
		}
	}
	e.net.Backtrack(level)
	e.reasons, e.reasonStarts = e.reasons[:e.reasonStarts[level]], e.reasonStarts[:level]
	e.watchedTo, e.wokenTo = start, start
	for i := range e.queues {
		for id, ok := e.queues[i].pop(); ok; id, ok = e.queues[i].pop() {
			e.queued[id] = false
		}
	}
}
