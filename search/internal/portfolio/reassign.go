package portfolio

import "math"

// startReassigning gives each worker a local search on the steps' arguments, where that applies. A model of many
// steps takes long to build even with few candidates, so they also go on for a while as long as they gain.
func (p *portfolio) startReassigning(b Budget) {
	if p.reassigners != nil || p.nested || p.objective > 0 || !p.run.uses(reassignments) {
		return
	}
	p.reassigners = make([]*localSearch, p.size)
	for index := range p.reassigners {
		improve := p.changer.Reassigning(p.run.ctx, random(p.run.settings.Seed+uint64(index), localStream))
		if improve != nil {
			p.reassigners[index] = &localSearch{portfolio: p, improve: improve}
		}
	}
	if p.best == nil {
		return
	}
	steps := int64(min(p.problem.Steps(), mostStepsBeforeModel))
	p.reassignFor(b, p.workBeforeModel(), reassigningPerPair*steps*steps-reassigningHeadStart)
}

// workBeforeModel grows with the candidates that a model would have. Where that has pinned orders, its proof would end
// the search without a look at the other orders, so even a small plan gets some.
func (p *portfolio) workBeforeModel() int64 {
	work := reassigningPerCandidate*int64(p.changer.Candidates()) - reassigningHeadStart
	if p.changer.Pinned() {
		steps := int64(min(p.problem.Steps(), mostStepsPastPins))
		work = max(work, reassigningPerPairPastPins*steps*steps)
	}
	return work
}

// reassignFor gives each of those searches some more work, and up to a greater amount while it gains.
func (p *portfolio) reassignFor(b Budget, work, whileGaining int64) {
	if !p.reassigns() {
		return
	}
	_ = p.together(func(index int) error { // which cannot fail
		l := p.reassigners[index]
		before := l.work
		for !l.idle && !b.Spent() {
			spent := l.work - before
			gains := l.work <= 2*l.workAtGain
			if spent >= work && (spent >= whileGaining || !gains) {
				break
			}
			l.turn(b)
		}
		return nil
	})
}

// reassigns reports whether there are such searches, with something to work on.
func (p *portfolio) reassigns() bool { return p.reassigning(0) != nil && !p.reassigning(0).idle }

// reassigning returns a worker's, or nil.
func (p *portfolio) reassigning(index int) *localSearch {
	if p.reassigners == nil {
		return nil
	}
	return p.reassigners[index]
}

// addReassigning gives that search a share that grows with the gap. Where that stays wide, no proof is in reach, and
// the model finds few gains.
func (w *worker) addReassigning() {
	l := w.portfolio.reassigning(w.index)
	if l == nil {
		return
	}
	s := &strategy{weight: untriedLocalWeight, work: reassigningHeadStart}
	idle := false
	s.weigh = func() float64 {
		if idle {
			return leastLocalWeight
		}
		best, bound := w.portfolio.state()
		cost := float64(best.Cost(0))
		gap := (cost - float64(bound)) / max(1, math.Abs(cost), math.Abs(float64(bound)))
		return max(l.weight(w.engine.Work), min(float64(w.engine.Work)/reassigningRamp, reassigningWeight*gap*gap))
	}
	s.turn = func() (bool, error) {
		idle = w.incumbent == nil
		if idle {
			return false, nil
		}
		gained, work := l.turn(w.meter.budget)
		idle = l.idle
		w.localWork += work
		return gained, nil
	}
	w.strategies = append(w.strategies, s)
}
