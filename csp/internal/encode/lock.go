package encode

import (
	"cmp"
	"slices"

	"partialize/csp/internal/task"
	"partialize/csp/model"
)

// addLocks finds sets of tasks of which no two overlap, whatever the reasons. Each grows from the
// moves of a token, the exclusive users of a variable, or the largest loans of a resource, and takes
// in every other step that the gaps keep apart from all its members.
func (e *Encoding) addLocks() {
	t := e.task
	var seeds [][]model.Task
	for _, token := range e.tokens {
		var seed []model.Task
		for _, m := range token.Moves {
			seed = append(seed, e.occupation(m.Take, m.Give))
		}
		seeds = append(seeds, seed)
	}
	for _, r := range e.renewables {
		var seed []model.Task
		for i, step := range r.Steps {
			if 2*r.Demands[i] > r.Capacity {
				seed = append(seed, e.occupation(t.Steps[step].Start, t.Steps[step].End))
			}
		}
		seeds = append(seeds, seed)
	}
	for _, c := range t.Channels {
		var seed []model.Task
		for _, a := range c.Accesses {
			if a.Class.Exclusive() && !t.Fixed(a.Event) && t.Steps[t.Events[a.Event].Step].Max == 0 {
				seed = append(seed, e.occupation(a.Event, a.Event))
			}
		}
		seeds = append(seeds, seed)
	}
	seeds = slices.DeleteFunc(seeds, func(seed []model.Task) bool { return len(seed) < 2 })
	slices.SortStableFunc(seeds, func(a, b []model.Task) int { return cmp.Compare(totalLength(b), totalLength(a)) })
	steps := slices.Clone(t.Steps)
	slices.SortStableFunc(steps, func(a, b task.Step) int { return cmp.Compare(b.Min, a.Min) })
	var locks [][]model.Task
	for _, seed := range seeds {
		if e.work > maxWork || slices.ContainsFunc(locks, func(lock []model.Task) bool { return covers(lock, seed) }) {
			continue
		}
		if !e.options.NoCliques {
			seed = e.growLock(seed, steps)
		}
		if lock, worthwhile := e.lockOf(seed); worthwhile {
			locks, e.Model.Locks = append(locks, seed), append(e.Model.Locks, lock)
		}
	}
}

func totalLength(tasks []model.Task) (length int64) {
	for _, t := range tasks {
		length += t.Length
	}
	return length
}

func covers(lock, tasks []model.Task) bool {
	return !slices.ContainsFunc(tasks, func(t model.Task) bool { return !slices.Contains(lock, t) })
}

func (e *Encoding) growLock(lock []model.Task, steps []task.Step) []model.Task {
	epsilon := e.task.Epsilon
	for _, s := range steps {
		whole := e.occupation(s.Start, s.End)
		if slices.ContainsFunc(lock, func(member model.Task) bool { return member.Point == whole.Point }) {
			continue
		}
		// An invariant needs no gap at either end, so it may fit only when trimmed.
		for _, trim := range [][2]int64{{0, 0}, {0, epsilon}, {epsilon, 0}, {epsilon, epsilon}} {
			candidate := model.Task{Point: whole.Point, Offset: whole.Offset + trim[0], Length: whole.Length - trim[0] - trim[1]}
			if candidate.Length > 0 && e.joins(lock, candidate) {
				lock = append(lock, candidate)
				break
			}
		}
	}
	return lock
}

// joins reports whether a task is apart from all members, and not merely by a fixed order.
func (e *Encoding) joins(lock []model.Task, candidate model.Task) (anyOpen bool) {
	for _, member := range lock {
		e.work += 10
		ok, open := e.apart(member, candidate)
		if !ok {
			return false
		}
		anyOpen = anyOpen || open
	}
	return anyOpen
}

// lockOf also reports whether the lock says more than its pairs do.
func (e *Encoding) lockOf(tasks []model.Task) (lock model.Lock, worthwhile bool) {
	for i, t := range tasks {
		lock.Tasks = append(lock.Tasks, e.inUnits(t))
		worthwhile = worthwhile || slices.ContainsFunc(tasks[:i], func(other model.Task) bool {
			_, open := e.apart(other, t)
			return open
		})
	}
	return lock, worthwhile && len(tasks) > 2
}
