package engine

import (
	"cmp"
	"slices"

	"partialize/stn"
)

// clauseStore keeps all clauses in one flat array. A clause has at most one literal on each side, and
// its first two are watched.
type clauseStore struct {
	literals []literal
	headers  []header
	watches  [][]watcher // by the side whose rise makes the watched literal false
	learned  int
	clock    int32
}

type header struct {
	start, size int32
	glue        int32 // the number of levels in it when it was learned; 0 for a clause that stays
	used        int32 // the clock when it last explained something
}

type watcher struct {
	threshold    int64 // the watched literal is false from this bound on
	blockerBound int64 // another literal of the clause; if it holds, there is nothing to do
	blockerSide  stn.Side
	clause       int32
}

func (s *clauseStore) at(index int32) []literal {
	h := &s.headers[index]
	return s.literals[h.start : h.start+h.size]
}

func (s *clauseStore) use(index int32) []literal {
	s.headers[index].used = s.clock
	return s.at(index)
}

func (s *clauseStore) watch(l, blocker literal, index int32) {
	s.watches[l.Side^1] = append(s.watches[l.Side^1], watcher{1 - l.Bound, blocker.Bound, blocker.Side, index})
}

func (s *clauseStore) add(clause []literal, glue int32) int32 {
	index := int32(len(s.headers))
	s.headers = append(s.headers, header{int32(len(s.literals)), int32(len(clause)), glue, s.clock})
	s.literals = append(s.literals, clause...)
	clause = s.at(index) // reduce moves clauses within the store, over their old selves
	s.watch(clause[0], clause[1], index)
	s.watch(clause[1], clause[0], index)
	if glue > 0 {
		s.learned++
	}
	return index
}

// addClause adds a lasting clause at the root. It overwrites its argument.
func (e *Engine) addClause(clause []literal) { e.addAtRoot(clause, 0) }

// Adopt takes in a nogood that another engine learned on the same model, under limits that are no
// tighter than this one's.
func (e *Engine) Adopt(nogood []stn.Literal, glue int) {
	e.backtrack(0)
	e.scratch = append(e.scratch[:0], nogood...)
	e.addAtRoot(e.scratch, int32(glue))
}

func (e *Engine) addAtRoot(clause []literal, glue int32) bool {
	if slices.ContainsFunc(clause, e.net.Holds) {
		return false
	}
	switch clause = slices.DeleteFunc(clause, func(l literal) bool { return e.net.Holds(l.Not()) }); len(clause) {
	case 0:
		e.refuted = true
	case 1:
		e.net.Set(clause[0], decided)
	default:
		e.clauses.add(clause, glue)
		return true
	}
	return false
}

func (e *Engine) propagateClauses() bool {
	for ; e.watchedTo < len(e.net.Trail()); e.watchedTo++ {
		// A side that has risen again is left to its later change.
		if c := &e.net.Trail()[e.watchedTo]; len(e.clauses.watches[c.Side]) > 0 && e.net.Bound(c.Side) == c.New {
			if !e.visitWatches(c.Side, c.New) {
				return false
			}
		}
	}
	return true
}

func (e *Engine) visitWatches(side stn.Side, bound int64) bool {
	store, net := &e.clauses, e.net
	watches := store.watches[side]
	e.Work += int64(len(watches) / 8)
next:
	for i := 0; i < len(watches); i++ {
		w := &watches[i]
		if w.threshold > bound || net.Bound(w.blockerSide) >= w.blockerBound {
			continue
		}
		clause := store.at(w.clause)
		if clause[0].Side == side^1 {
			clause[0], clause[1] = clause[1], clause[0]
		}
		first := clause[0]
		w.blockerSide, w.blockerBound = first.Side, first.Bound
		if net.Holds(first) {
			continue
		}
		for k := 2; k < len(clause); k++ {
			if l := clause[k]; l.Bound+net.Bound(l.Side^1) <= 0 {
				clause[1], clause[k] = l, clause[1]
				store.watch(l, first, w.clause)
				*w, watches = watches[len(watches)-1], watches[:len(watches)-1]
				i--
				continue next
			}
		}
		if !net.Set(first, stn.Cause(w.clause)*causeKinds+byClause) {
			e.conflict = e.conflict[:0]
			for _, l := range store.use(w.clause) {
				e.conflict = append(e.conflict, l.Not())
			}
			store.watches[side] = watches
			return false
		}
	}
	store.watches[side] = watches
	return true
}

// reduce forgets the half of the nogoods that look least useful, and simplifies the rest. It runs at
// the root, where no clause is a reason that anyone will ask for.
func (e *Engine) reduce() {
	const keptGlue = 2 // nogoods over so few levels stay for good
	store := &e.clauses
	var candidates []int32
	for i, h := range store.headers {
		if h.glue > keptGlue {
			candidates = append(candidates, int32(i))
		}
	}
	slices.SortFunc(candidates, func(a, b int32) int {
		x, y := &store.headers[a], &store.headers[b]
		return cmp.Or(cmp.Compare(x.used, y.used), cmp.Compare(y.glue, x.glue), cmp.Compare(a, b))
	})
	for _, i := range candidates[:len(candidates)/2] {
		store.headers[i].size = 0
	}
	literals, headers := store.literals, store.headers
	store.literals, store.headers, store.learned = literals[:0], headers[:0], 0
	for side := range store.watches {
		store.watches[side] = store.watches[side][:0]
	}
	for _, h := range headers {
		if h.size > 0 && e.addAtRoot(literals[h.start:h.start+h.size], h.glue) {
			store.headers[len(store.headers)-1].used = h.used
		}
	}
	store.clock++
}
