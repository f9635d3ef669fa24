package reassign

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"partialize/internal/candidate"
)

const testFacts = 40

// randomSearch has a trial sequence of instantaneous or durative actions, which need not be valid.
func randomSearch(rng *rand.Rand, steps int, measure Measure) *Search {
	c := &candidate.Catalogue{Initial: make([]bool, testFacts)}
	for step := range steps {
		ground := candidate.Action{Duration: int64(rng.IntN(9))}
		for _, fact := range rng.Perm(testFacts)[:1+rng.IntN(3)] {
			use := candidate.Use{Fact: int32(fact), Way: candidate.Way(rng.IntN(4)), Moment: candidate.Moment(2 * rng.IntN(2))}
			ground.Uses = append(ground.Uses, use)
		}
		c.Lists = append(c.Lists, []candidate.Action{ground})
		c.ListOf = append(c.ListOf, step)
	}
	c.Goal.Uses = []candidate.Use{{Fact: 0, Way: candidate.ReadsTrue}}
	s := New(NewTask(c, make([]candidate.Restriction, steps), nil), Aim{Measure: measure, Epsilon: 1, Deadline: never}, rng)
	for step, l := range s.listOf {
		s.trial = append(s.trial, entry{int32(step), l.actions[0]})
	}
	return s
}

const unordered = math.MinInt32

// startGaps is Floyd-Warshall on the least gaps between the starts of steps whose events interfere.
func startGaps(s sequence) [][]int64 {
	gaps := make([][]int64, len(s))
	offset := func(a *action, u candidate.Use) int64 { return a.Duration * int64(u.Moment) / 2 }
	for i, first := range s {
		gaps[i] = slices.Repeat([]int64{unordered}, len(s))
		for j := i + 1; j < len(s); j++ {
			for _, u := range first.action.Uses {
				for _, v := range s[j].action.Uses {
					if u.Fact == v.Fact && (isWrite(u) || isWrite(v)) {
						gaps[i][j] = max(gaps[i][j], offset(first.action, u)+1-offset(s[j].action, v))
					}
				}
			}
		}
	}
	for via := range s {
		for i := range via {
			for j := via + 1; j < len(s); j++ {
				if gaps[i][via] != unordered && gaps[via][j] != unordered {
					gaps[i][j] = max(gaps[i][j], gaps[i][via]+gaps[via][j])
				}
			}
		}
	}
	return gaps
}

func TestTimesEqualLongestPaths(t *testing.T) {
	for seed := range uint64(50) {
		s := randomSearch(rand.New(rand.NewPCG(seed, 0)), 30, Rigidity)
		gaps := startGaps(s.trial)
		var makespan, through int64
		for i, e := range s.trial {
			var head int64
			tail := e.action.Duration
			for j, other := range s.trial {
				head = max(head, gaps[j][i])
				tail = max(tail, gaps[i][j]+other.action.Duration)
			}
			makespan = max(makespan, head+e.action.Duration)
			through += head + tail
		}
		if got, _ := s.estimate(s.trial); got != float64(through)/float64(len(s.trial)) {
			t.Errorf("seed %d: the mean path is %v, want %d/%d", seed, got, through, len(s.trial))
		}
		s.Measure = Makespan
		if got, _ := s.estimate(s.trial); got != float64(makespan) {
			t.Errorf("seed %d: the makespan is %v, want %d", seed, got, makespan)
		}
		s.Deadline = makespan - 1
		if got, _ := s.estimate(s.trial); !math.IsInf(got, 1) {
			t.Errorf("seed %d: a sequence past the deadline measures %v", seed, got)
		}
	}
}

func TestChainsAreCountedAcrossBlocks(t *testing.T) {
	for seed := range uint64(10) {
		s := randomSearch(rand.New(rand.NewPCG(seed, 0)), 2*blockSize+9, Chains)
		commute := func(u, v candidate.Use) bool { return u.Fact != v.Fact || u.Way == v.Way || !isWrite(u) && !isWrite(v) }
		before := make([]map[int]bool, len(s.trial))
		want := 0
		for j, later := range s.trial {
			before[j] = map[int]bool{}
			for i, earlier := range s.trial[:j] {
				for _, u := range earlier.action.Uses {
					if slices.ContainsFunc(later.action.Uses, func(v candidate.Use) bool { return !commute(u, v) }) {
						before[j][i] = true
						maps.Copy(before[j], before[i])
					}
				}
			}
			want += len(before[j])
		}
		if got, _ := s.estimate(s.trial); got != float64(want) {
			t.Errorf("seed %d: %v chains, want %d", seed, got, want)
		}
	}
}

func TestAdvancingGivesTheOutlookOfTheNextPlace(t *testing.T) {
	s := randomSearch(rand.New(rand.NewPCG(1, 0)), 60, Length)
	fresh := randomSearch(rand.New(rand.NewPCG(1, 0)), 60, Length)
	s.lookFrom(0)
	for place := 1; place < len(s.trial); place++ {
		s.advance(place - 1)
		fresh.lookFrom(place)
		if !slices.Equal(s.wants, fresh.wants) || !slices.Equal(s.state, fresh.state) {
			t.Fatalf("at place %d the wants are %v, and afresh %v", place, s.wants, fresh.wants)
		}
	}
}

func TestAStepWaitsForTheFirstTimeThatItsWindowsAllow(t *testing.T) {
	const facts, end = 2, 60
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		c := &candidate.Catalogue{Initial: []bool{rng.IntN(2) == 0, rng.IntN(2) == 0}}
		for time := int64(2); time < end; time += int64(1 + rng.IntN(12)) {
			c.Timed = append(c.Timed, candidate.TimedFact{Time: time, Fact: rng.Int32N(facts), Holds: rng.IntN(2) == 0})
		}
		ground := candidate.Action{Duration: int64(1 + rng.IntN(8))}
		for fact := range int32(facts) {
			use := candidate.Use{Fact: fact, Way: candidate.Way(rng.IntN(2)), Moment: candidate.Moment(rng.IntN(3))}
			ground.Uses = append(ground.Uses, use)
		}
		// holds is for the tick that begins at a time.
		holds := func(u candidate.Use, time int64) bool {
			value := c.Initial[u.Fact]
			for _, timed := range c.Timed {
				if timed.Fact == u.Fact && timed.Time <= time {
					value = timed.Holds
				}
			}
			return value == (u.Way == candidate.ReadsTrue)
		}
		fails := func(start int64) bool {
			return slices.ContainsFunc(ground.Uses, func(u candidate.Use) bool {
				ticks := [...]span{{-1, 1}, {0, ground.Duration}, {ground.Duration - 1, ground.Duration + 1}}[u.Moment]
				for tick := ticks.start; tick < ticks.end; tick++ {
					if !holds(u, start+tick) {
						return true
					}
				}
				return false
			})
		}
		from := int64(rng.IntN(end))
		want := from
		for want <= 2*end && fails(want) {
			want++
		}
		if want > 2*end {
			want = never
		}
		task := NewTask(c, nil, nil)
		a, _ := task.compress(&ground)
		if len(a.waits) < facts {
			continue // no timed literal writes one of the facts
		}
		e := newEstimator(task, Aim{Measure: Makespan, Epsilon: 1})
		if got := e.waitForWindows(a, from, ground.Duration); got != want {
			t.Errorf("seed %d: it starts at %d, want %d", seed, got, want)
		}
	}
}

func TestAStepBorrowsAtTheFirstTimeThatHasRoom(t *testing.T) {
	const capacity = 5
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 0))
		task := NewTask(&candidate.Catalogue{Initial: []bool{false}, Gauges: []candidate.Gauge{{}}}, nil, nil)
		e := newEstimator(task, Aim{Measure: Makespan, Epsilon: 1})
		var earlier []holding
		want := int64(-1)
		for range 20 {
			amount := float64(1 + rng.IntN(3))
			a, _ := task.compress(&candidate.Action{
				Duration: int64(1 + rng.IntN(12)),
				Uses:     []candidate.Use{{Way: candidate.Changes}},
				Numeric:  &candidate.Numeric{Loans: []candidate.Loan{{Amount: amount, Room: capacity - amount}}},
			})
			fits := func(start int64) bool {
				out := amount
				for _, h := range earlier {
					if h.end > start {
						out += h.amount
					}
				}
				return out <= capacity && !slices.ContainsFunc(earlier, func(h holding) bool { return h.end == start })
			}
			for want++; !fits(want); {
				want++
			}
			got := e.schedule(a)
			if got.start != want {
				t.Fatalf("seed %d: after %v, a loan of %v starts at %d, want %d", seed, earlier, amount, got.start, want)
			}
			earlier = append(earlier, holding{got.end, amount})
		}
	}
}

// Only the first step bears on the makespan. The others have three actions that are all the same.
func TestAGainChangesNoOtherArguments(t *testing.T) {
	const steps = 20
	c := &candidate.Catalogue{}
	input := Plan{}
	for step := range steps {
		var actions []candidate.Action
		for object := range int32(3) {
			actions = append(actions, candidate.Action{Objects: []int32{object}, Duration: 1})
		}
		c.Lists = append(c.Lists, actions)
		c.ListOf = append(c.ListOf, step)
		input.Selection = append(input.Selection, candidate.Choice{Kept: true, Objects: []int32{0}})
		input.Order = append(input.Order, step)
	}
	c.Lists[0][0].Duration = 9
	c.Lists[0][1].Duration = 5
	for seed := range uint64(5) {
		task := NewTask(c, make([]candidate.Restriction, steps), input.Selection)
		s := New(task, Aim{Measure: Makespan, Deadline: never}, rand.New(rand.NewPCG(seed, 0)))
		s.Offer(input)
		better, _ := s.Improve(func() bool { return false })
		want := slices.Concat(candidate.Selection{{Kept: true, Objects: []int32{2}}}, input.Selection[1:])
		if better == nil || !better.Selection.Equal(want) {
			t.Errorf("seed %d: %v", seed, better)
		}
	}
}
