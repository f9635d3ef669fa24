package stn_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"pgregory.net/rapid"

	"partialize/stn"
)

type guardedEdge struct {
	from, to stn.Point
	gap      int64
	guard    stn.Literal
}

// windowsByGonum solves the distance graph from scratch. Points lie in [0, horizon].
func windowsByGonum(points int, horizon int64, edges []guardedEdge) (earliest, latest []int64, consistent bool) {
	weights := map[[2]int64]float64{}
	atMost := func(from, to stn.Point, length int64) {
		key := [2]int64{int64(from), int64(to)}
		if old, ok := weights[key]; !ok || float64(length) < old {
			weights[key] = float64(length)
		}
	}
	for p := 1; p < points; p++ {
		atMost(0, stn.Point(p), horizon)
		atMost(stn.Point(p), 0, 0)
	}
	for _, e := range edges {
		if e.from != e.to {
			atMost(e.to, e.from, -e.gap)
		} else if e.gap > 0 {
			return nil, nil, false
		}
	}
	g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	for key, w := range weights {
		g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(key[0]), simple.Node(key[1]), w))
	}
	all, ok := path.FloydWarshall(g)
	if !ok {
		return nil, nil, false
	}
	for p := range int64(points) {
		earliest, latest = append(earliest, -int64(all.Weight(p, 0))), append(latest, int64(all.Weight(0, p)))
	}
	return earliest, latest, true
}

// decisionsBehind traces literals back to those that the test set.
func decisionsBehind(n *stn.Network, literals []stn.Literal) (decisions []stn.Literal) {
	for _, l := range literals {
		switch position := n.Position(l); {
		case position < 0:
		case n.Trail()[position].Cause >= 0:
			decisions = append(decisions, l)
		default:
			decisions = append(decisions, decisionsBehind(n, n.Explain(l, position, nil))...)
		}
	}
	return decisions
}

func TestNetworkAgainstGonum(t *testing.T) {
	const horizon = 60
	rapid.Check(t, func(t *rapid.T) {
		n, points := stn.New(), rapid.IntRange(2, 7).Draw(t, "points")
		for range points - 1 {
			n.AddPoint(0, horizon)
		}
		edges := make([]guardedEdge, rapid.IntRange(1, 20).Draw(t, "edges"))
		for i := range edges {
			point := rapid.Int32Range(0, int32(points-1))
			e := guardedEdge{stn.Point(point.Draw(t, "from")), stn.Point(point.Draw(t, "to")), rapid.Int64Range(-25, 25).Draw(t, "gap"), n.AddGuard()}
			if rapid.Bool().Draw(t, "negated") {
				e.guard = e.guard.Not()
			}
			n.AddEdge(e.from, e.to, e.gap, e.guard)
			edges[i] = e
		}
		if !n.Propagate() {
			t.Fatal("a network without active edges is inconsistent")
		}
		under := func(guards []stn.Literal) []guardedEdge {
			return slices.DeleteFunc(slices.Clone(edges), func(e guardedEdge) bool { return !slices.Contains(guards, e.guard) })
		}
		var chosen []stn.Literal
		t.Repeat(map[string]func(*rapid.T){
			"activate": func(t *rapid.T) {
				guard := rapid.SampledFrom(edges).Draw(t, "edge").guard
				n.Push()
				var blamed []stn.Literal
				switch {
				case !n.Set(guard, 0):
					blamed = append(decisionsBehind(n, []stn.Literal{guard.Not()}), guard)
				case !n.Propagate():
					blamed = decisionsBehind(n, n.Conflict())
				default:
					chosen = append(chosen, guard)
					return
				}
				if _, _, ok := windowsByGonum(points, horizon, under(blamed)); ok {
					t.Fatalf("the blamed edges %v are consistent", under(blamed))
				}
				n.Backtrack(len(chosen))
			},
			"undo": func(t *rapid.T) {
				chosen = chosen[:rapid.IntRange(0, len(chosen)).Draw(t, "level")]
				n.Backtrack(len(chosen))
			},
			"": func(t *rapid.T) {
				earliest, latest, ok := windowsByGonum(points, horizon, under(chosen))
				if !ok {
					t.Fatal("a negative cycle went unnoticed")
				}
				for p := range stn.Point(points) {
					if n.Earliest(p) != earliest[p] || n.Latest(p) != latest[p] {
						t.Fatalf("point %d: [%d, %d], want [%d, %d]", p, n.Earliest(p), n.Latest(p), earliest[p], latest[p])
					}
				}
				for _, e := range edges {
					if earliest[e.from]+e.gap > latest[e.to] && !n.Holds(e.guard.Not()) {
						t.Fatalf("edge %v does not fit, but its guard is not false", e)
					}
				}
			},
		})
	})
}

func TestTinyCycleUnderHugeHorizon(t *testing.T) {
	n := stn.New()
	a, b := n.AddPoint(0, 1e18), n.AddPoint(0, 1e18)
	there, back := n.AddGuard(), n.AddGuard()
	n.AddEdge(a, b, 1, there)
	n.AddEdge(b, a, 0, back)
	n.Propagate()
	n.Push()
	n.Set(there, 0)
	n.Set(back, 0)
	n.Set(stn.AtLeast(a, 1000), 0)
	if n.Propagate() || len(n.Conflict()) != 2 || !slices.Contains(n.Conflict(), there) || !slices.Contains(n.Conflict(), back) {
		t.Fatalf("conflict %v, want the two guards", n.Conflict())
	}
}

// activateAndUndo returns a function that activates 100 random forward edges and undoes them.
func activateAndUndo(points int) func() {
	rng, n := rand.New(rand.NewPCG(1, 1)), stn.New()
	for range points {
		n.AddPoint(0, 1e9)
	}
	guards := make([]stn.Literal, 100)
	for i := range 2*points + len(guards) {
		from, guard := 1+rng.IntN(points-1), stn.Always
		if i < len(guards) {
			guard = n.AddGuard()
			guards[i] = guard
		}
		n.AddEdge(stn.Point(from), stn.Point(from+1+rng.IntN(points-from)), rng.Int64N(100), guard)
	}
	n.Propagate()
	return func() {
		for _, guard := range guards {
			n.Push()
			n.Set(guard, 0)
			n.Propagate()
		}
		n.Backtrack(0)
	}
}

func TestActivationDoesNotAllocate(t *testing.T) {
	if allocations := testing.AllocsPerRun(10, activateAndUndo(200)); allocations != 0 {
		t.Fatalf("%v allocations per run", allocations)
	}
}

func BenchmarkActivateAndUndo(b *testing.B) {
	for _, points := range []int{10, 100, 1000, 10000} {
		b.Run(fmt.Sprintf("points=%d", points), func(b *testing.B) {
			run := activateAndUndo(points)
			run()
			b.ReportAllocs()
			for b.Loop() {
				run()
			}
		})
	}
}

func ExampleNetwork() {
	n := stn.New()
	prime, paint := n.AddPoint(0, 10), n.AddPoint(0, 10)
	primeFirst := n.AddGuard()
	n.AddEdge(prime, paint, 3, primeFirst)
	n.AddEdge(paint, prime, 2, primeFirst.Not())
	n.Propagate()

	n.Push()
	n.Set(primeFirst, 0)
	fmt.Println(n.Propagate(), n.Earliest(paint), n.Latest(prime))
	n.Backtrack(0)
	fmt.Println(n.Earliest(paint), n.Latest(prime))
	// Output:
	// true 3 7
	// 0 10
}
