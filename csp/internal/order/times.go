package order

import (
	"math/bits"
	"slices"

	"partialize/csp/internal/task"
)

// An Arc says that the time at To is at least Gap more than that at From.
type Arc struct {
	From, To int32
	Gap      int64
}

// arcs returns the orderings and durations, between the events' places in some order.
func (p *Plan) arcs(t *task.Task, place func(task.Event) int32) []Arc {
	arcs := make([]Arc, 0, len(p.Orderings)+2*len(t.Steps))
	for _, o := range p.Orderings {
		if o.From != task.Finish {
			arcs = append(arcs, Arc{place(o.From), place(o.To), t.Gap(o.Strict)})
		}
	}
	for _, s := range t.Steps {
		if s.Start != s.End {
			arcs = append(arcs, Arc{place(s.Start), place(s.End), s.Min}, Arc{place(s.End), place(s.Start), -s.Max})
		}
	}
	return arcs
}

// limits returns the latest time that the deadlines and windows allow each event by itself.
func (p *Plan) limits(t *task.Task, horizon int64) []int64 {
	end := min(horizon, t.Deadline)
	for _, o := range p.Orderings {
		if o.From == task.Finish {
			end = min(end, t.Events[o.To].Time-t.Epsilon)
		}
	}
	limits := make([]int64, len(t.Events))
	for e, timing := range t.Events {
		limits[e] = end - t.Tail(task.Event(e))
		if t.Fixed(task.Event(e)) {
			limits[e] = timing.Time
		}
	}
	for _, b := range t.Bounds {
		limits[b.Event] = min(limits[b.Event], b.Max)
	}
	for goal, achievers := range p.Achievers {
		for _, e := range achievers {
			limits[e] = min(limits[e], t.GoalDeadlines[goal])
		}
	}
	return limits
}

func placesIn(sorted []task.Event) func(task.Event) int32 {
	places := make([]int32, len(sorted))
	for i, e := range sorted {
		places[e] = int32(i)
	}
	return func(e task.Event) int32 { return places[e] }
}

// schedule sets the earliest times, and reports whether they exist and meet all deadlines.
// It is fastest if most orderings agree with sorted.
func (p *Plan) schedule(t *task.Task, sorted []task.Event) bool {
	place, times := placesIn(sorted), make([]int64, len(sorted))
	for i, e := range sorted {
		if t.Fixed(e) {
			times[i] = t.Events[e].Time
		}
	}
	for _, b := range t.Bounds {
		times[place(b.Event)] = max(times[place(b.Event)], b.Min)
	}
	if !LongestPaths(times, p.arcs(t, place)) {
		return false
	}
	p.Earliest, p.Last = make([]int64, len(sorted)), 0
	for i, limit := range p.limits(t, task.Never) {
		e := task.Event(i)
		if p.Earliest[e] = times[place(e)]; p.Earliest[e] > limit {
			return false
		}
		if !t.Fixed(e) {
			p.Last = max(p.Last, p.Earliest[e]+t.Tail(e))
		}
	}
	return true
}

// Rescheduled returns a plan's orderings under the limits of another task with the same events, or nil
// if they cannot meet them.
func Rescheduled(t *task.Task, p *Plan) *Plan {
	plan := *p
	if !plan.schedule(t, byKey(p.Earliest)) {
		return nil
	}
	return &plan
}

// Latest returns the latest time of each event if the plan is to end by the horizon, which must not
// be before Last.
func (p *Plan) Latest(t *task.Task, horizon int64) []int64 {
	sorted := byKey(p.Earliest)
	slices.Reverse(sorted)
	place, latest, negated := placesIn(sorted), p.limits(t, horizon), make([]int64, len(sorted))
	for i, e := range sorted {
		negated[i] = -latest[e]
	}
	arcs := p.arcs(t, place)
	for i, a := range arcs {
		arcs[i] = Arc{a.To, a.From, a.Gap}
	}
	LongestPaths(negated, arcs)
	for i, e := range sorted {
		latest[e] = -negated[i]
	}
	return latest
}

// group sorts items by a node, and returns where each node's items begin and, last, their number.
func group[T any](nodes int, items []T, node func(T) int32) (grouped []T, first []int32) {
	first = make([]int32, nodes+2)
	for _, item := range items {
		first[node(item)+2]++
	}
	for i := 2; i < len(first); i++ {
		first[i] += first[i-1]
	}
	grouped = make([]T, len(items))
	for _, item := range items {
		grouped[first[node(item)+1]] = item
		first[node(item)+1]++
	}
	return grouped, first[:nodes+1]
}

// LongestPaths raises times until they meet the arcs, and returns false if a cycle prevents that.
//
// It is Bellman-Ford that always takes the lowest-numbered node next, so an arc that points backward
// is settled before the rest is touched, and a well-numbered plan takes one pass. A node that keeps
// coming back waits for the next round, which keeps the worst case polynomial.
func LongestPaths(times []int64, arcs []Arc) bool {
	const visitsPerRound = 16
	n := len(times)
	arcs, first := group(n, arcs, func(a Arc) int32 { return a.From })
	due, deferred := make([]uint64, (n+63)/64), make([]uint64, (n+63)/64)
	for i := range n {
		due[i/64] |= 1 << (i % 64)
	}
	hops, visits := make([]int32, n), make([]uint8, n)
	for again := true; again; due, deferred = deferred, due {
		again = false
		clear(visits)
		for word := 0; word < len(due); {
			if due[word] == 0 {
				word++
				continue
			}
			bit := bits.TrailingZeros64(due[word])
			due[word] &^= 1 << bit
			from := 64*word + bit
			if visits[from] == visitsPerRound {
				deferred[word], again = deferred[word]|1<<bit, true
				continue
			}
			visits[from]++
			for _, a := range arcs[first[from]:first[from+1]] {
				if times[from]+a.Gap <= times[a.To] {
					continue
				}
				times[a.To], hops[a.To] = times[from]+a.Gap, hops[from]+1
				if int(hops[a.To]) > n || times[a.To] > task.Never {
					return false
				}
				due[a.To/64] |= 1 << (a.To % 64)
				word = min(word, int(a.To/64))
			}
		}
	}
	return true
}
