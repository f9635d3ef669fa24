package task

import (
	"math"
	"slices"

	"partialize/pddl"
)

// A Token is a set of facts of which at most one is true, and none while a step moves it: the places
// of a vehicle, or the one fact of a lock. It is proved by induction, for every order of the steps:
// at most one is true at first, and a step adds at most one, after it has consumed one.
type Token struct {
	Facts []int32
	Moves []Move // no two overlap
}

// A Move takes a token and gives it back, under the same fact or another.
type Move struct{ Take, Give Event }

type use struct {
	fact  int32
	event Event
}

type tokenFinder struct {
	*Task
	takes, gives [][]use // by step
	budget       int     // keeps the whole search linear in the plan

	// The set being grown.
	facts   []int32
	member  []bool // by fact
	given   []int8 // by step: how many members it adds
	givers  []use
	initial int
}

// findTokens finds tokens for the facts that are added more than once; for others the links are plain.
func (t *Task) findTokens() (tokens []Token) {
	f := &tokenFinder{
		Task: t, takes: make([][]use, len(t.Steps)), gives: make([][]use, len(t.Steps)),
		member: make([]bool, len(t.Facts)), given: make([]int8, len(t.Steps)), budget: 10_000 + 100*len(t.Events),
	}
	seeds := f.index()
	covered := make([]bool, len(t.Facts))
	for _, seed := range seeds {
		if covered[seed] {
			continue
		}
		if f.add(seed, 0) {
			f.extend()
			tokens = append(tokens, f.token())
			for _, fact := range f.facts {
				covered[fact] = true
			}
		}
		f.shrink(0, 0)
	}
	return tokens
}

func (f *tokenFinder) index() (seeds []int32) {
	for i, fact := range f.Facts {
		supplies, taken := 0, false
		for _, w := range fact.Writes[0] {
			if step := f.Events[w.Event].Step; step != pddl.NoStep && !w.Redundant {
				f.gives[step] = append(f.gives[step], use{int32(i), w.Event})
				supplies++
			}
		}
		for _, w := range fact.Writes[1] {
			if step := f.Events[w.Event].Step; step != pddl.NoStep && w.Consumes {
				f.takes[step] = append(f.takes[step], use{int32(i), w.Event})
				taken = true
			}
		}
		if taken && (supplies > 1 || supplies == 1 && fact.Initial) {
			seeds = append(seeds, int32(i))
		}
	}
	return seeds
}

// add puts a fact in the set, and whatever else it takes to balance the givers from next on.
// If that fails, the set is as it was.
func (f *tokenFinder) add(fact int32, next int) bool {
	facts, givers := len(f.facts), len(f.givers)
	f.facts, f.member[fact] = append(f.facts, fact), true
	if f.Facts[fact].Initial {
		f.initial++
	}
	f.budget--
	ok := f.initial <= 1 && f.budget > 0
	for _, w := range f.Facts[fact].Writes[0] {
		step := f.Events[w.Event].Step
		if ok = ok && step != pddl.NoStep && (w.Redundant || f.given[step] == 0); !ok {
			break
		}
		if !w.Redundant {
			f.givers, f.given[step] = append(f.givers, use{fact, w.Event}), 1
			f.budget--
		}
	}
	if ok && f.balance(next) {
		return true
	}
	f.shrink(facts, givers)
	return false
}

func (f *tokenFinder) balance(next int) bool {
	for ; next < len(f.givers); next++ {
		give := f.givers[next]
		if _, balanced := f.takeFor(give); balanced {
			continue
		}
		for _, take := range f.takes[f.Events[give.event].Step] {
			if take.event <= give.event && f.apart(take.fact, give.fact) && f.apart(take.fact, f.facts[0]) && f.add(take.fact, next+1) {
				return true
			}
		}
		return false
	}
	return true
}

func (f *tokenFinder) takeFor(give use) (Event, bool) {
	for _, take := range f.takes[f.Events[give.event].Step] {
		if f.member[take.fact] && take.event <= give.event {
			return take.event, true
		}
	}
	return Origin, false
}

// extend follows the token on to where it ends up, so that its last moves count too.
func (f *tokenFinder) extend() {
	for followed := 0; followed < len(f.facts); {
		fact := f.facts[followed]
		followed++
		for _, w := range f.Facts[fact].Writes[1] {
			step := f.Events[w.Event].Step
			if !w.Consumes || step == pddl.NoStep {
				continue
			}
			for _, give := range f.gives[step] {
				if f.given[step] == 0 && give.event >= w.Event && f.apart(give.fact, f.facts[0]) {
					f.add(give.fact, len(f.givers))
				}
			}
		}
	}
}

func (f *tokenFinder) shrink(facts, givers int) {
	for _, fact := range f.facts[facts:] {
		f.member[fact] = false
		if f.Facts[fact].Initial {
			f.initial--
		}
	}
	for _, give := range f.givers[givers:] {
		f.given[f.Events[give.event].Step] = 0
	}
	f.facts, f.givers = f.facts[:facts], f.givers[:givers]
}

func (f *tokenFinder) token() Token {
	token := Token{Facts: slices.Clone(f.facts)}
	for _, give := range f.givers {
		take, _ := f.takeFor(give)
		token.Moves = append(token.Moves, Move{take, give.event})
	}
	slices.SortFunc(token.Moves, func(a, b Move) int { return int(a.Take - b.Take) })
	return token
}

// apart reports whether two facts were never true together in the input. That proves nothing, but it
// spares the search most of its wrong turns.
func (f *tokenFinder) apart(a, b int32) bool {
	x, y := &f.Facts[a], &f.Facts[b]
	if len(x.Writes[0]) > len(y.Writes[0]) {
		x, y = y, x
	}
	overlaps := func(from Event) bool {
		until := nextWrite(x.Writes[1], from)
		i, _ := findWrite(y.Writes[0], until)
		if i == 0 {
			return y.Initial && nextWrite(y.Writes[1], Origin) > from
		}
		return nextWrite(y.Writes[1], y.Writes[0][i-1].Event) > from
	}
	return (!x.Initial || !overlaps(Origin)) && !slices.ContainsFunc(x.Writes[0], func(w Write) bool { return overlaps(w.Event) })
}

func nextWrite(writes []Write, after Event) Event {
	if i, _ := findWrite(writes, after+1); i < len(writes) {
		return writes[i].Event
	}
	return math.MaxInt32
}

// Counted reports whether a token's fact is true exactly when it has been given once more than taken,
// which is so if every event that deletes it also needs it.
func (t *Task) Counted(fact int32) bool {
	return !slices.ContainsFunc(t.Facts[fact].Writes[1], func(w Write) bool { return !w.Consumes })
}
