package engine

import (
	"slices"

	"partialize/csp/model"
	"partialize/stn"
)

// Cores raise the lower bound on a count of literals, as the OLL algorithm for MaxSAT does. Assume
// that none is true; each set that cannot all be false costs one for certain, and is replaced by a new
// literal, "two or more of these", which is assumed false in turn. Branching alone would have to try
// every way to spread such costs.
type Cores struct {
	engine  *Engine
	bound   int64
	assumed []counter
	waiting []counter // join assumed when that has a solution, so that cores are disjoint first

	limitedAt [2]int64
}

// A counter is a literal that costs one. If it has members, it is true when more than allowed of them are.
type counter struct {
	literal model.Literal
	members []model.Literal
	allowed int
}

// NewCores starts on an objective whose cost is a count, or returns nil for another.
func (e *Engine) NewCores(objective int) *Cores {
	cost := &e.model.Costs[objective]
	if len(cost.Literals) == 0 || len(cost.Plus)+len(cost.Minus) > 0 {
		return nil
	}
	c := &Cores{engine: e, bound: cost.Constant}
	for _, l := range cost.Literals {
		c.assumed = append(c.assumed, counter{literal: l})
	}
	return c
}

// Bound returns a cost that none of the engine's remaining solutions is below.
func (c *Cores) Bound() int64 { return c.bound }

// Search finds one core, and returns Blocked, or one solution.
func (c *Cores) Search(r Request) Outcome {
	e := c.engine
	if !e.settle() {
		return Refuted
	}
	c.dropDecided()
	r.Assumptions = []stn.Literal{stn.Always}
	for _, a := range c.assumed {
		r.Assumptions = append(r.Assumptions, e.literal(a.literal.Not()))
	}
	outcome := e.Search(r)
	switch outcome {
	case Solved:
		c.assumed, c.waiting = append(c.assumed, c.waiting...), nil
	case Blocked:
		c.relax(c.shrink(r))
	case Unknown, Refuted:
	}
	return outcome
}

func (c *Cores) dropDecided() {
	e := c.engine
	var paid []counter
	c.assumed = slices.DeleteFunc(c.assumed, func(a counter) bool {
		if e.Holds(a.literal) {
			paid = append(paid, a)
		}
		return !e.Open(a.literal)
	})
	for _, a := range paid {
		c.bound++
		c.addCounter(a.members, a.allowed+1)
	}
}

// shrink drops from the core each assumption that a short search can do without.
func (c *Cores) shrink(r Request) []literal {
	const largest, conflicts = 60, 20
	e := c.engine
	core := slices.Clone(e.core)
	r.Conflicts = conflicts
	for kept := 0; kept < len(core) && len(core) > 1 && len(core) <= largest; {
		r.Assumptions = slices.Concat(core[:kept], core[kept+1:])
		if e.Search(r) != Blocked {
			kept++
			continue
		}
		kept = len(slices.DeleteFunc(slices.Clone(core[:kept]), func(l literal) bool { return !slices.Contains(e.core, l) }))
		core = slices.DeleteFunc(core, func(l literal) bool { return !slices.Contains(e.core, l) })
	}
	return core
}

func (c *Cores) relax(core []literal) {
	e := c.engine
	e.backtrack(0)
	var members []model.Literal
	var spent []counter
	c.assumed = slices.DeleteFunc(c.assumed, func(a counter) bool {
		inCore := slices.Contains(core, e.literal(a.literal.Not()))
		if inCore {
			members, spent = append(members, a.literal), append(spent, a)
		}
		return inCore
	})
	c.bound++
	clause := make([]literal, len(core))
	for i, l := range core {
		clause[i] = l.Not()
	}
	e.addClause(clause)
	for _, a := range spent {
		c.addCounter(a.members, a.allowed+1)
	}
	c.addCounter(members, 1)
}

func (c *Cores) addCounter(members []model.Literal, allowed int) {
	if allowed >= len(members) {
		return
	}
	exceeded := c.engine.addVariable()
	c.engine.enqueue(int32(exceeded.Variable()))
	c.engine.addRow(atMost(exceeded.Not(), members, allowed))
	c.waiting = append(c.waiting, counter{exceeded, members, allowed})
}

func atMost(guard model.Literal, literals []model.Literal, allowed int) *model.Row {
	row := &model.Row{Guard: guard, AtLeast: int64(len(literals) - allowed)}
	for _, l := range literals {
		row.Terms = append(row.Terms, model.Term{Literal: l.Not(), Weight: 1})
	}
	return row
}

// Limit rules out costs above a limit in terms of the counters, which prunes far sooner than the
// plain count: what the cores have proved is paid for from the start.
func (c *Cores) Limit(limit int64) {
	if c.limitedAt == [2]int64{limit, c.bound} || limit < c.bound {
		return
	}
	c.limitedAt = [2]int64{limit, c.bound}
	var literals []model.Literal
	for _, a := range slices.Concat(c.assumed, c.waiting) {
		literals = append(literals, a.literal)
	}
	c.engine.backtrack(0)
	if allowed := int(limit - c.bound); allowed < len(literals) {
		c.engine.addRow(atMost(model.True, literals, allowed))
	}
}
