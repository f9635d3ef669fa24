package engine

import (
	"partialize/csp/model"
	"partialize/stn"
)

// A task is a model.Task seen forward or, mirrored in time, backward. A rule that raises earliest
// starts thus lowers latest ends as well.
type task struct {
	side           stn.Side
	offset, length int64
	start, end     int64 // the earliest start and latest end, as of the last refresh
}

func tasksOf(tasks []model.Task, mirrored bool) []task {
	seen := make([]task, len(tasks))
	for i, t := range tasks {
		seen[i] = task{side: stn.Side(2 * t.Point), offset: t.Offset, length: t.Length}
		if mirrored {
			seen[i].side, seen[i].offset = seen[i].side.Opposite(), -t.Offset-t.Length
		}
	}
	return seen
}

func sidesOf(tasks []task) (sides []stn.Side) {
	for _, t := range tasks {
		sides = append(sides, t.side, t.side.Opposite())
	}
	return sides
}

func (t *task) refresh(net *stn.Network) {
	t.start, t.end = net.Bound(t.side)+t.offset, -net.Bound(t.side.Opposite())+t.offset+t.length
}

func (t *task) startsFrom(time int64) literal { return literal{Side: t.side, Bound: time - t.offset} }

func (t *task) endsBy(time int64) literal {
	return literal{Side: t.side.Opposite(), Bound: t.offset + t.length - time}
}

func identity(n int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}

// resort is insertion sort, which is linear for an order that has hardly changed since the last call.
func resort(order []int32, key func(int32) int64) {
	for i := 1; i < len(order); i++ {
		item, k, j := order[i], key(order[i]), i
		for ; j > 0 && key(order[j-1]) > k; j-- {
			order[j] = order[j-1]
		}
		order[j] = item
	}
}
