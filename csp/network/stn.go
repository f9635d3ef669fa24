package network

import "partialize/stn"

// STN gives the network as package stn takes it, with times in ticks. stn.Point i stands for
// points[i]: the Origin, then each step's start and, if it has one, its end. The constraints are in
// the order of n.Constraints. A point that n does not have becomes -1, which package stn refuses.
func (n *Network) STN() (points []Point, constraints []stn.Constraint) {
	points = append(make([]Point, 0, 1+2*len(n.Steps)), Origin)
	starts := make([]stn.Point, 1+len(n.Steps))
	for i, step := range n.Steps {
		starts[i+1] = stn.Point(len(points))
		points = append(points, Point{Step: i + 1})
		if step.Duration != nil {
			points = append(points, Point{Step: i + 1, End: true})
		}
	}
	index := func(p Point) stn.Point {
		switch {
		case !n.has(p):
			return -1
		case p.End:
			return starts[p.Step] + 1
		}
		return starts[p.Step]
	}
	constraints = make([]stn.Constraint, len(n.Constraints))
	for i, c := range n.Constraints {
		constraints[i] = stn.Constraint{From: index(c.From), To: index(c.To), Min: -stn.Unbounded, Max: stn.Unbounded}
		if c.Min != nil {
			constraints[i].Min = int64(*c.Min)
		}
		if c.Max != nil {
			constraints[i].Max = int64(*c.Max)
		}
	}
	return points, constraints
}

func (n *Network) has(p Point) bool {
	return p == Origin || (p.Step >= 1 && p.Step <= len(n.Steps) && (!p.End || n.Steps[p.Step-1].Duration != nil))
}
