package encode

import "partialize/csp/internal/task"

const unrelated = -task.Never

// distances is the minimal network of the arcs that hold at the root, kept up to date arc by arc.
// Paths through the origin are kept apart, as bounds, so that an arc touches few pairs.
type distances struct {
	n                int
	least            []int64 // [from*n+to]: time(to) - time(from) is at least this
	earliest, latest []int64
	targets          []int32
}

func newDistances(n int, latest int64) *distances {
	d := &distances{n: n, least: make([]int64, n*n), earliest: make([]int64, n), latest: make([]int64, n)}
	for i := range d.least {
		d.least[i] = unrelated
	}
	for p := 1; p < n; p++ {
		d.least[p*n+p], d.latest[p] = 0, latest
	}
	return d
}

// path returns the least distance that arcs alone force.
func (d *distances) path(from, to int32) int64 { return d.least[int(from)*d.n+int(to)] }

func (d *distances) implies(a arc) bool {
	return d.path(a.from, a.to) >= a.gap || d.earliest[a.to]-d.latest[a.from] >= a.gap
}

func (d *distances) permits(a arc) bool {
	return d.path(a.to, a.from)+a.gap <= 0 && d.earliest[a.from]+a.gap <= d.latest[a.to]
}

// add takes in an arc that permits allows, and returns the work done.
func (d *distances) add(a arc) (work int) {
	n := d.n
	onward := d.least[int(a.to)*n : int(a.to+1)*n]
	if arrival := d.earliest[a.from] + a.gap; arrival > d.earliest[a.to] {
		for p, length := range onward {
			d.earliest[p] = max(d.earliest[p], arrival+length)
		}
	}
	if departure := d.latest[a.to] - a.gap; departure < d.latest[a.from] {
		for p := range n {
			d.latest[p] = min(d.latest[p], departure-d.least[p*n+int(a.from)])
		}
	}
	if a.from == 0 || a.to == 0 {
		return n
	}
	d.targets = d.targets[:0]
	for p, known := range d.least[int(a.from)*n : int(a.from+1)*n] {
		if onward[p] != unrelated && a.gap+onward[p] > known {
			d.targets = append(d.targets, int32(p))
		}
	}
	for p := 1; p < n; p++ {
		lengths := d.least[p*n : (p+1)*n]
		if lengths[a.from] == unrelated || lengths[a.from]+a.gap <= lengths[a.to] {
			continue
		}
		via := lengths[a.from] + a.gap
		for _, q := range d.targets {
			lengths[q] = max(lengths[q], via+onward[q])
		}
		work += len(d.targets)
	}
	return work + 4*n
}

// rigid reports whether two points are a fixed distance apart.
func (d *distances) rigid(p, q int32) bool { return d.path(p, q)+d.path(q, p) == 0 }

// essential returns arcs with the same paths as the given ones, which it has taken in, but fewer.
func (d *distances) essential(arcs []arc) (kept []arc) {
	leaving := make([][]arc, d.n)
	for _, a := range arcs {
		if a.from != 0 && a.to != 0 && d.path(a.from, a.to) == a.gap {
			leaving[a.from] = append(leaving[a.from], a)
		}
	}
	for _, siblings := range leaving {
	next:
		for _, a := range siblings {
			for _, first := range siblings {
				if first.gap+d.path(first.to, a.to) >= a.gap && !d.rigid(first.to, a.to) && !d.rigid(first.to, a.from) {
					continue next
				}
			}
			kept = append(kept, a)
		}
	}
	return kept
}
