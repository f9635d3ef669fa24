package stn

import (
	"cmp"
	"container/heap"
	"context"
	"slices"
)

// Dispatchable gives the minimal dispatchable network of Tsamardinos, Muscettola and Morris (1998). It
// allows the same schedules, and an executor needs only local propagation to run it: a point waits for
// those that a single constraint puts strictly before it, and takes its window from its executed
// neighbours. Between rigid components it keeps only the bounds that no others dominate.
//
// The points of a rigid component, whose differences are all fixed, hang from its earliest point.
// Those that coincide with that point also wait for what it waits for.
//
// It runs Dijkstra's algorithm from every point, and refuses more than 4,096 points. If there is no
// schedule, the error is an *InconsistentError.
func Dispatchable(ctx context.Context, points int, constraints []Constraint) ([]Constraint, error) {
	if err := checkAllPairs(points); err != nil {
		return nil, err
	}
	forward, earliest, err := earliestTimes(points, constraints)
	if err != nil {
		return nil, err
	}
	leaders := rigidLeaders(forward, earliest)
	var result []Constraint
	coinciding := make([][]Point, points)
	for p, leader := range leaders {
		offset := earliest[p] - earliest[leader]
		if Point(p) != leader {
			result = append(result, Constraint{leader, Point(p), offset, offset})
		}
		if offset == 0 {
			coinciding[leader] = append(coinciding[leader], Point(p))
		}
	}
	search := newDominanceSearch(contract(forward, earliest, leaders), earliest)
	for source := range Point(points) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		search.undominated(source, func(target Point, distance int64) {
			switch {
			case distance < 0:
				for _, p := range coinciding[source] {
					result = append(result, Constraint{target, p, -distance, Unbounded})
				}
			case target != Origin: // that no point is before the Origin goes without saying
				result = append(result, Constraint{source, target, -Unbounded, distance})
			}
		})
	}
	return result, nil
}

// rigidLeaders gives, for each point, the earliest point of its rigid component. Those are the strong
// components of the pushes that are tight in any one schedule, found here by Kosaraju's algorithm.
func rigidLeaders(forward *pushGraph, earliest []int64) []Point {
	backward := forward.reversed()
	leaders := make([]Point, forward.points())
	seen := make([]bool, forward.points())
	for _, root := range forward.depthFirst(func(e push) bool { return earliest[e.head]-earliest[e.tail] == e.gap }) {
		if seen[root] {
			continue
		}
		seen[root] = true
		members := []Point{root}
		for i := 0; i < len(members); i++ {
			for _, e := range backward.from(members[i]) {
				if !seen[e.head] && earliest[e.tail]-earliest[e.head] == e.gap {
					seen[e.head] = true
					members = append(members, e.head)
				}
			}
		}
		leader := slices.MinFunc(members, func(a, b Point) int { return cmp.Or(cmp.Compare(earliest[a], earliest[b]), cmp.Compare(a, b)) })
		for _, p := range members {
			leaders[p] = leader
		}
	}
	return leaders
}

// contract moves every push between two rigid components to their leaders, and turns it round: in the
// result, an edge says that its head is at most -gap after its tail.
func contract(forward *pushGraph, earliest []int64, leaders []Point) *pushGraph {
	var edges []push
	for _, e := range forward.pushes {
		if tail, head := leaders[e.tail], leaders[e.head]; tail != head {
			gap := e.gap + (earliest[e.tail] - earliest[tail]) - (earliest[e.head] - earliest[head])
			edges = append(edges, push{tail: head, head: tail, gap: gap})
		}
	}
	return newPushGraph(forward.points(), edges)
}

// A dominanceSearch finds shortest paths in a distance graph without rigid components.
type dominanceSearch struct {
	graph    *pushGraph
	schedule []int64 // a potential that makes all lengths non-negative
	rank     []int   // edges of reduced length 0 run forward in it, so a point is settled after all its predecessors
	distance []int64
	lowest   []int64 // the least distance of an inner point of any shortest path
	frontier searchFrontier
}

func newDominanceSearch(graph *pushGraph, schedule []int64) *dominanceSearch {
	n := graph.points()
	s := &dominanceSearch{graph: graph, schedule: schedule, rank: make([]int, n), distance: make([]int64, n), lowest: make([]int64, n)}
	for i, p := range graph.depthFirst(func(e push) bool { return schedule[e.tail]-schedule[e.head] == e.gap }) {
		s.rank[p] = i
	}
	return s
}

// undominated reports each target whose shortest distance from source no other implies locally. A
// negative one is dominated by a negative distance on the way to it, and any other by one that is no greater.
func (s *dominanceSearch) undominated(source Point, keep func(target Point, distance int64)) {
	for p := range s.distance {
		s.distance[p] = Unbounded
	}
	s.distance[source] = 0
	heap.Push(&s.frontier, searchEntry{-s.schedule[source], s.rank[source], source})
	for s.frontier.Len() > 0 {
		entry := heap.Pop(&s.frontier).(searchEntry)
		p, lowest := entry.point, Unbounded
		distance := s.distance[p]
		if entry.reduced != distance-s.schedule[p] {
			continue
		}
		if p != source {
			if dominated := s.lowest[p] < 0 || s.lowest[p] <= distance; !dominated {
				keep(p, distance)
			}
			lowest = min(s.lowest[p], distance)
		}
		for _, e := range s.graph.from(p) {
			switch next := distance - e.gap; {
			case next < s.distance[e.head]:
				s.distance[e.head], s.lowest[e.head] = next, lowest
				heap.Push(&s.frontier, searchEntry{next - s.schedule[e.head], s.rank[e.head], e.head})
			case next == s.distance[e.head]:
				s.lowest[e.head] = min(s.lowest[e.head], lowest)
			}
		}
	}
}

type searchEntry struct {
	reduced int64
	rank    int
	point   Point
}

type searchFrontier []searchEntry

func (f searchFrontier) Len() int      { return len(f) }
func (f searchFrontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f searchFrontier) Less(i, j int) bool {
	return f[i].reduced < f[j].reduced || (f[i].reduced == f[j].reduced && f[i].rank < f[j].rank)
}
func (f *searchFrontier) Push(entry any) { *f = append(*f, entry.(searchEntry)) }
func (f *searchFrontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
