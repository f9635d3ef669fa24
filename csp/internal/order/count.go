package order

import (
	"cmp"
	"math/bits"
	"slices"

	"partialize/csp/internal/task"
	"partialize/pddl"
)

// Closure counts the pairs of steps (A, B) where a chain of orderings leads from an event of A to an
// event of B, and the unordered pairs {A, B} that are so related one way or both.
func Closure(t *task.Task, orderings []task.Ordering) (ordered, related int) {
	g := newGraph(t, orderings)
	precedences, _ := g.leaving()
	ends, starts := newMatrix(g.components, len(t.Steps)), newMatrix(g.components, len(t.Steps))
	for base := 0; base < len(t.Steps); base += blockBits {
		clear(ends.words)   // by component: the steps whose end it precedes
		clear(starts.words) // by component: the steps whose start precedes it
		for i, s := range t.Steps {
			ends.row(g.component[s.End]).set(i - base)
			starts.row(g.component[s.Start]).set(i - base)
		}
		for i, p := range precedences {
			starts.row(g.component[p.to]).include(starts.row(g.component[p.from]))
			q := precedences[len(precedences)-1-i]
			ends.row(g.component[q.from]).include(ends.row(g.component[q.to]))
		}
		for _, s := range t.Steps {
			before := starts.row(g.component[s.End])
			for w, after := range ends.row(g.component[s.Start]) {
				ordered += bits.OnesCount64(after)
				related += bits.OnesCount64(after | before[w])
			}
		}
	}
	return ordered - len(t.Steps), (related - len(t.Steps)) / 2
}

// A fan says that each step of from is ordered before each step of to that has a greater key.
type fan struct{ from, to []keyedStep }

type keyedStep struct {
	step int32
	key  int64
}

// Direct counts the pairs of steps (A, B) with a link or ordering from A to B, implied or not, and
// calls visit, if not nil, for each. Interfering pairs and threats come in fans, which bit rows count
// without listing them.
func (p *Plan) Direct(t *task.Task, visit func(from, to int)) (count int) {
	fans := append(p.interferenceFans(t), p.threatFans(t)...)
	rows := newMatrix(len(t.Steps), len(t.Steps))
	later := make(row, rows.width)
	for base := 0; base < len(t.Steps); base += blockBits {
		clear(rows.words)
		for _, o := range p.Orderings {
			if o.From != task.Finish && !t.Fixed(o.From) && !t.Fixed(o.To) {
				rows.row(t.Events[o.From].Step).set(int(t.Events[o.To].Step) - base)
			}
		}
		for _, f := range fans {
			clear(later)
			next := 0
			for _, from := range f.from {
				for ; next < len(f.to) && f.to[next].key > from.key; next++ {
					later.set(int(f.to[next].step) - base)
				}
				rows.row(from.step).include(later)
			}
		}
		for from := range t.Steps {
			steps := rows.row(int32(from))
			if steps.has(from - base) {
				steps[(from-base)/64] &^= 1 << (from % 64)
			}
			for w, word := range steps {
				count += bits.OnesCount64(word)
				for ; word != 0 && visit != nil; word &= word - 1 {
					visit(from, base+64*w+bits.TrailingZeros64(word))
				}
			}
		}
	}
	return count
}

// keyed appends an event's step under its earliest time. An early key precedes others of that time.
func (p *Plan) keyed(t *task.Task, list []keyedStep, e task.Event, early bool) []keyedStep {
	if e == task.Finish || t.Events[e].Step == pddl.NoStep {
		return list
	}
	key := 2 * p.Earliest[e]
	if early {
		key--
	}
	return append(list, keyedStep{t.Events[e].Step, key})
}

func latestFirst(list []keyedStep) []keyedStep {
	slices.Reverse(list)
	slices.SortFunc(list, func(a, b keyedStep) int { return cmp.Compare(b.key, a.key) })
	return list
}

func (p *Plan) interferenceFans(t *task.Task) (fans []fan) {
	for _, c := range t.Channels {
		var classes []task.Class
		for _, a := range c.Accesses {
			if !slices.Contains(classes, a.Class) {
				classes = append(classes, a.Class)
			}
		}
		for _, class := range classes {
			var f fan
			for _, a := range c.Accesses {
				if a.Class == class {
					f.from = p.keyed(t, f.from, a.Event, false)
				}
				if a.Class.Interferes(class) {
					f.to = p.keyed(t, f.to, a.Event, false)
				}
			}
			fans = append(fans, fan{latestFirst(f.from), latestFirst(f.to)})
		}
	}
	return fans
}

func (p *Plan) threatFans(t *task.Task) (fans []fan) {
	links, first := group(2*len(t.Facts), p.Links, func(l Link) int32 { return 2*l.Need.Fact + int32(l.Need.Sign()) })
	for literal := range 2 * len(t.Facts) {
		var supporters, ends, breakers []keyedStep
		for _, l := range links[first[literal]:first[literal+1]] {
			// Under the other rules these are interfering pairs, which have fans of their own.
			if t.Mutex == task.Threats {
				supporters = p.keyed(t, supporters, l.Supporter, false)
			}
			if t.Mutex == task.Threats || !l.Need.Instant() {
				ends = p.keyed(t, ends, l.Need.To, !l.Need.Instant())
			}
		}
		if supporters == nil && ends == nil {
			continue
		}
		for _, w := range t.Breakers(links[first[literal]].Need) {
			breakers = p.keyed(t, breakers, w.Event, false)
		}
		latestFirst(breakers)
		fans = append(fans, fan{breakers, latestFirst(supporters)}, fan{latestFirst(ends), breakers})
	}
	return fans
}
