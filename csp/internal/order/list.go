package order

import (
	"container/heap"
	"slices"

	"partialize/csp/internal/task"
)

// A pool is a lock or a renewable resource, while steps are being started.
type pool struct {
	free    float64
	waiting queue // by priority
	lock    bool
	holder  task.Event // of a lock: the end of the step that had it last
}

type loan struct {
	pool   *pool
	amount float64
}

type lister struct {
	*task.Task
	loans    [][]loan // by step
	priority []int64  // by step; the least goes first
	release  []int64  // by step
	blockers []int32  // by step: predecessors that have not started
	lags     []Arc    // between the starts of steps, grouped by From
	first    []int32

	agenda queue // by time: a step to release, or ^step to end
	kept   Plan
	times  []int64 // by event
}

// ListSchedule keeps a plan's orderings except those for locks and renewable resources, and starts
// steps in order of time: whenever a resource is free, the waiting step with the longest way to the end
// gets it. It returns nil if there are no such resources, or if the sweep rejects the result.
func ListSchedule(t *task.Task, p *Plan, noise func() float64) *Plan {
	l := &lister{Task: t, loans: make([][]loan, len(t.Steps)), times: make([]int64, len(t.Events))}
	shared := l.findPools()
	if len(shared) == 0 {
		return nil
	}
	for _, o := range p.Orderings {
		if !shared[o.Variable] {
			l.kept.Orderings = append(l.kept.Orderings, o)
		}
	}
	sorted := byKey(p.Earliest)
	if !l.kept.schedule(t, sorted) {
		return nil
	}
	l.prepare(placesIn(sorted), noise)
	l.run()
	// Orderings that hold a step back for one that starts later have been left out so far.
	if !LongestPaths(l.times, l.kept.arcs(t, func(e task.Event) int32 { return int32(e) })) {
		return nil
	}
	for e, timing := range t.Events {
		if t.Fixed(task.Event(e)) && l.times[e] != timing.Time {
			return nil
		}
	}
	l.times[task.Origin] = -1
	plan, _ := Sweep(t, Guide{Key: l.times, Spacing: t.Epsilon})
	return plan
}

func (l *lister) findPools() (shared map[int32]bool) {
	shared = map[int32]bool{}
	readers := make([]int, len(l.Facts))
	for _, n := range l.Needs {
		if n.Kind == task.Link {
			readers[n.Fact]++
		}
	}
	for _, token := range l.Tokens() {
		if fact := token.Facts[0]; len(token.Facts) == 1 && readers[fact] == len(token.Moves) && len(l.Facts[fact].Writes[1]) == len(token.Moves) {
			lock := &pool{free: 1, lock: true}
			for _, m := range token.Moves {
				l.lend(l.Events[m.Take].Step, lock, 1)
			}
			shared[fact] = true
		}
	}
	for _, r := range l.Renewables() {
		resource := &pool{free: r.Capacity}
		for i, step := range r.Steps {
			l.lend(step, resource, r.Demands[i])
		}
		shared[r.Variable] = true
	}
	return shared
}

func (l *lister) lend(step int32, from *pool, amount float64) {
	l.loans[step] = append(l.loans[step], loan{from, amount})
}

func (l *lister) prepare(place func(task.Event) int32, noise func() float64) {
	steps := len(l.Steps)
	l.priority, l.release, l.blockers = make([]int64, steps), make([]int64, steps), make([]int32, steps)
	latest := l.kept.Latest(l.Task, l.kept.Last)
	for i, s := range l.Steps {
		l.release[i], l.priority[i] = l.kept.Earliest[s.Start], latest[s.Start]-l.kept.Last
		if noise != nil {
			l.priority[i] = int64(float64(l.priority[i]) * noise())
		}
	}
	offset := func(e task.Event) int64 {
		if s := l.Steps[l.Events[e].Step]; s.Start != e {
			return s.Min
		}
		return 0
	}
	for _, o := range l.kept.Orderings {
		if o.From == task.Finish || l.Fixed(o.From) || l.Fixed(o.To) {
			continue
		}
		if from, to := l.Events[o.From].Step, l.Events[o.To].Step; place(l.Steps[from].Start) < place(l.Steps[to].Start) {
			l.lags = append(l.lags, Arc{from, to, offset(o.From) + l.Gap(o.Strict) - offset(o.To)})
			l.blockers[to]++
		}
	}
	l.lags, l.first = group(steps, l.lags, func(a Arc) int32 { return a.From })
	copy(l.times, l.kept.Earliest)
}

func (l *lister) run() {
	for step, blockers := range l.blockers {
		if blockers == 0 {
			l.agenda.add(l.release[step], int32(step))
		}
	}
	var ready queue
	for len(l.agenda) > 0 {
		now := l.agenda[0].key
		for len(l.agenda) > 0 && l.agenda[0].key == now {
			if step := l.agenda.take(); step >= 0 {
				ready.add(l.priority[step], step)
			} else {
				l.giveBack(^step, &ready)
			}
		}
		for len(ready) > 0 {
			step := ready.take()
			short := slices.IndexFunc(l.loans[step], func(loan loan) bool { return loan.amount > loan.pool.free })
			if short < 0 {
				l.start(step, now)
				continue
			}
			for i, loan := range l.loans[step] {
				if i != short { // it may have been called up for this one, which now goes to the next in line
					l.callUp(loan.pool, &ready)
				}
			}
			l.loans[step][short].pool.waiting.add(l.priority[step], step)
		}
	}
}

func (l *lister) giveBack(step int32, ready *queue) {
	for _, loan := range l.loans[step] {
		loan.pool.free += loan.amount
		l.callUp(loan.pool, ready)
	}
}

// callUp makes ready the first waiting steps that what is free would do for.
func (l *lister) callUp(p *pool, ready *queue) {
	for left := p.free; len(p.waiting) > 0; {
		step := p.waiting[0].step
		if left -= l.loans[step][slices.IndexFunc(l.loans[step], func(loan loan) bool { return loan.pool == p })].amount; left < 0 {
			return
		}
		ready.add(l.priority[step], p.waiting.take())
	}
}

func (l *lister) start(step int32, now int64) {
	s := l.Steps[step]
	l.times[s.Start], l.times[s.End] = now, now+s.Min
	for _, loan := range l.loans[step] {
		p := loan.pool
		if p.free -= loan.amount; p.lock && p.holder != task.Origin {
			l.kept.Orderings = append(l.kept.Orderings, task.Ordering{From: p.holder, To: s.Start, Strict: true})
		}
		p.holder = s.End
	}
	l.agenda.add(now+s.Min+l.Epsilon, ^step)
	for _, lag := range l.lags[l.first[step]:l.first[step+1]] {
		l.release[lag.To] = max(l.release[lag.To], now, now+lag.Gap)
		if l.blockers[lag.To]--; l.blockers[lag.To] == 0 {
			l.agenda.add(l.release[lag.To], lag.To)
		}
	}
}

// A queue gives steps back by least key.
type queue []keyedStep

func (q *queue) add(key int64, step int32) {
	*q = append(*q, keyedStep{step, key})
	heap.Fix(q, len(*q)-1)
}

func (q *queue) take() int32 {
	step := (*q)[0].step
	heap.Pop(q)
	return step
}

func (q *queue) Len() int           { return len(*q) }
func (q *queue) Less(i, j int) bool { return (*q)[i].key < (*q)[j].key }
func (q *queue) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }

// Push and Pop are for package heap. Add and take do their work without boxing a value.
func (q *queue) Push(any) {}

func (q *queue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
