package pddl_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A randomTask makes small tasks over toy's facts and fluents, with one step for each action.
type randomTask struct {
	*rand.Rand
	guards bool // conditional effects
}

func newRandomTask(seed uint64, guards bool) randomTask {
	return randomTask{rand.New(rand.NewPCG(seed, 1)), guards}
}

func (r randomTask) pick(options ...string) string { return options[r.IntN(len(options))] }

func (r randomTask) literal() string {
	return fmt.Sprintf(r.pick("%s", "%s", "(not %s)"), r.pick("(p)", "(q)", "(r)"))
}

func (r randomTask) condition() string {
	switch r.IntN(8) {
	case 0:
		return "(or " + r.literal() + " " + r.literal() + ")"
	case 1:
		// VAL lets a strict comparison pass at equality, so those get a bound that no value reaches.
		return fmt.Sprintf(r.pick("(>= %s %d)", "(<= %s %d)", "(> %s %d.5)", "(< %s %d.5)"), r.pick("(x)", "(y)", "(- (x) (y))", "(* (x) (y))"), r.IntN(4))
	}
	return r.literal()
}

func (r randomTask) effect() string {
	if r.IntN(4) == 0 {
		return fmt.Sprintf("(%s %s %s)", r.pick("increase", "decrease", "assign"), r.pick("(x)", "(y)"), r.pick("1", "2", "(x)"))
	}
	return r.literal()
}

func (r randomTask) timed(part func() string, chance int, phases ...string) (text string) {
	for _, phase := range phases {
		if r.IntN(100) < chance {
			text += "(" + phase + " " + part() + ")"
		}
	}
	return text
}

// make gives a task whose events often coincide.
func (r randomTask) make(steps int) files {
	var actions, plan strings.Builder
	for i := range steps {
		name, duration := fmt.Sprint("a", i), fmt.Sprint(1+r.IntN(2))
		effects := r.timed(r.effect, 55, "at start", "at end")
		if r.guards && r.IntN(2) == 0 {
			effects += "(when (and " + r.timed(r.condition, 50, "at start", "over all", "at end") + ") (at end " + r.literal() + "))"
		}
		actions.WriteString(durative(name, duration, r.timed(r.condition, 25, "at start", "over all", "at end"), effects))
		fmt.Fprintf(&plan, "%d.%s: (%s) [%s]\n", r.IntN(3), r.pick("000", "000", "000", "500"), name, duration)
	}
	init := r.pick("(p) (q)", "(p) (q) (r)", "(p)") + " (= (x) 2) (= (y) 1)"
	return toy(actions.String(), init, r.pick("(and)", r.literal()), plan.String())
}
