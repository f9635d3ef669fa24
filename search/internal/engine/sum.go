package engine

import (
	"partialize/csp/model"
	"partialize/stn"
)

// A sum keeps a cost point at or above a sum of times and literals. With the cost negated as its last
// term, that is: the bounds of the sides add up to at most limit.
type sum struct {
	sides []stn.Side
	root  []int64 // by term: its bound at the root, which needs no explaining
	limit int64
}

func (e *Engine) addSum(c *model.Cost, total stn.Point) {
	s := &sum{}
	for _, p := range c.Plus {
		s.sides = append(s.sides, stn.AtLeast(stn.Point(p), 0).Side)
	}
	for _, p := range c.Minus {
		s.sides = append(s.sides, stn.AtMost(stn.Point(p), 0).Side)
	}
	for _, l := range c.Literals {
		s.sides = append(s.sides, e.literal(l).Side)
		s.limit += e.literal(l).Bound - 1 // the side of a negated literal runs from -1 to 0
	}
	s.sides = append(s.sides, stn.AtMost(total, 0).Side)
	s.root = make([]int64, len(s.sides))
	e.register(s, costly, s.sides)
}

func (s *sum) propagate(e *Engine, self stn.Cause) bool {
	net, spare := e.net, s.limit
	e.Work += int64(len(s.sides) / 4)
	for _, side := range s.sides {
		spare -= net.Bound(side)
	}
	if net.Level() == 0 {
		for i, side := range s.sides {
			s.root[i] = net.Bound(side)
		}
	}
	if spare < 0 {
		e.conflict = s.reason(e, -1, s.limit+1, len(net.Trail()), e.conflict[:0])
		return false
	}
	for _, side := range s.sides {
		net.Set(literal{Side: side.Opposite(), Bound: -net.Bound(side) - spare}, self)
	}
	return true
}

func (s *sum) explain(e *Engine, l literal, position int, reason []literal) []literal {
	return s.reason(e, l.Side.Opposite(), s.limit+l.Bound, position, reason)
}

// reason appends bounds of all sides but one that added up to at least needed before a position.
// What they have to spare goes to leaving terms out.
func (s *sum) reason(e *Engine, except stn.Side, needed int64, position int, reason []literal) []literal {
	start, spare := len(reason), -needed
	for _, side := range s.sides {
		bound := e.net.BoundBefore(side, position)
		if reason = append(reason, literal{Side: side, Bound: bound}); side != except {
			spare += bound
		}
	}
	kept := start
	for i, l := range reason[start:] {
		switch rise := l.Bound - s.root[i]; {
		case l.Side == except:
		case rise <= spare:
			spare -= rise
		default:
			reason[kept] = l
			kept++
		}
	}
	if kept > start {
		reason[start].Bound -= spare
	}
	return reason[:kept]
}
