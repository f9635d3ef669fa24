package search

import "partialize/search/internal/engine"

// A meter books one engine's work to the run, and tells it when to stop.
type meter struct {
	run    *run
	budget budget
	engine *engine.Engine
	booked engine.Stats
}

func (r *run) newMeter(b budget, e *engine.Engine) *meter { return &meter{r, b, e, e.Stats} }

func (m *meter) flush() {
	m.run.nodes.Add(m.engine.Nodes - m.booked.Nodes)
	m.run.conflicts.Add(m.engine.Conflicts - m.booked.Conflicts)
	m.booked = m.engine.Stats
}

func (m *meter) stop() bool {
	const workBetweenLooks = 1000 // at the shared counters and the context
	if m.budget.nodes == 0 && m.engine.Work-m.booked.Work < workBetweenLooks {
		return false
	}
	m.flush()
	return m.run.spent(m.budget)
}
