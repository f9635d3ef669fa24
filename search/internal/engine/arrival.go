package engine

import (
	"cmp"
	"slices"

	"partialize/csp/model"
	"partialize/stn"
)

// An arrival bounds an event that needs some of several others before it: a consumer is no earlier
// than its earliest remaining supporter, and one that needs three producers no earlier than the third.
// On the opposite sides, the same holds for latest times.
type arrival struct {
	target  stn.Side
	sources []source
	others  []term // of the same row, without an edge to the target
	spare   int64  // the weight that may be false
	late    []source
}

type source struct {
	term
	from stn.Side
	gap  int64
}

type sideArc struct {
	from, to stn.Side
	gap      int64
}

func arcsOf(edge model.Edge) [2]sideArc {
	from, to := stn.Side(2*edge.From), stn.Side(2*edge.To)
	return [2]sideArc{{from, to, edge.Gap}, {to.Opposite(), from.Opposite(), edge.Gap}}
}

func (e *Engine) addArrivals() {
	for _, choice := range e.model.Choices {
		if choice.Kind != model.Supporter {
			continue
		}
		a := &arrival{target: arcsOf(choice.Values[0].Edge)[0].to, spare: int64(len(choice.Values) - 1)}
		for _, v := range choice.Values {
			a.sources = append(a.sources, source{term{e.literal(v.Guard), 1}, arcsOf(v.Edge)[0].from, v.Gap})
		}
		e.addArrival(a)
	}
	if len(e.model.Rows) == 0 {
		return
	}
	edges := make([]int32, 2*len(e.model.Variables)) // by guard: one more than the index of an edge
	for i, edge := range slices.Backward(e.model.Edges) {
		edges[edge.Guard] = int32(i + 1)
	}
	for i := range e.model.Rows {
		if r := &e.model.Rows[i]; r.Guard == model.True {
			e.addRowArrivals(r, edges)
		}
	}
}

// addRowArrivals finds the point that a row is about: the one that all its edges touch.
func (e *Engine) addRowArrivals(r *model.Row, edges []int32) {
	first := slices.IndexFunc(r.Terms, func(t model.Term) bool { return edges[t.Literal] > 0 })
	if first < 0 {
		return
	}
	edge := e.model.Edges[edges[r.Terms[first].Literal]-1]
	for _, target := range [4]stn.Side{stn.Side(2 * edge.From), stn.Side(2*edge.From + 1), stn.Side(2 * edge.To), stn.Side(2*edge.To + 1)} {
		a := arrival{target: target, spare: -r.AtLeast}
		for _, t := range r.Terms {
			a.spare += t.Weight
			if edges[t.Literal] > 0 {
				for _, arc := range arcsOf(e.model.Edges[edges[t.Literal]-1]) {
					if arc.to == target {
						a.sources = append(a.sources, source{term{e.literal(t.Literal), t.Weight}, arc.from, arc.gap})
					}
				}
			}
		}
		if len(a.sources) < 2 {
			continue
		}
		for _, t := range r.Terms {
			if l := e.literal(t.Literal); !slices.ContainsFunc(a.sources, func(s source) bool { return s.literal == l }) {
				a.others = append(a.others, term{l, t.Weight})
			}
		}
		e.addArrival(&a)
	}
}

func (e *Engine) addArrival(a *arrival) {
	sides := make([]stn.Side, 0, 2*len(a.sources)+len(a.others))
	for _, s := range a.sources {
		sides = append(sides, s.from, s.Side.Opposite())
	}
	for _, t := range a.others {
		sides = append(sides, t.Side.Opposite())
	}
	e.register(a, optional, sides)
}

func (a *arrival) propagate(e *Engine, _ stn.Cause) bool {
	net := e.net
	e.Work += int64(len(a.sources) / 4)
	now, spare, lateWeight := net.Bound(a.target), a.spare, int64(0)
	a.late = a.late[:0]
	for _, s := range a.sources {
		if net.Holds(s.Not()) {
			spare -= s.weight
		} else if net.Bound(s.from)+s.gap > now {
			a.late, lateWeight = append(a.late, s), lateWeight+s.weight
		}
	}
	if len(a.late) < 2 {
		return true
	}
	for _, t := range a.others {
		if net.Holds(t.Not()) {
			spare -= t.weight
		}
	}
	if lateWeight <= spare || spare < 0 {
		return true
	}
	// Drop the latest sources for as long as the row can spare them. The next one bounds the target.
	slices.SortFunc(a.late, func(x, y source) int { return cmp.Compare(net.Bound(y.from)+y.gap, net.Bound(x.from)+x.gap) })
	last := 0
	for spare -= a.late[0].weight; spare >= 0; spare -= a.late[last].weight {
		last++
	}
	bound := net.Bound(a.late[last].from) + a.late[last].gap
	start := e.beginReason()
	for _, s := range a.late[:last+1] {
		e.because(s.from, bound-s.gap)
	}
	for _, s := range a.sources {
		if net.Holds(s.Not()) {
			e.reasons = append(e.reasons, s.Not())
		}
	}
	for _, t := range a.others {
		if net.Holds(t.Not()) {
			e.reasons = append(e.reasons, t.Not())
		}
	}
	return e.infer(literal{Side: a.target, Bound: bound}, start)
}
