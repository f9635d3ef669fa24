package rebind

import (
	"math"
	"slices"

	"partialize/internal/candidate"
	"partialize/pddl/internal/ground"
	"partialize/pddl/internal/source"
	"partialize/pddl/internal/syntax"
	"partialize/pddl/internal/ticks"
)

// findGauged notes the functions that a schema reads. The others, such as a total cost, bear on no plan's validity.
func (l *lister) findGauged(s *schema) {
	note := func(a syntax.Atom) { l.gauged[a.Symbol] = true }
	for _, r := range slices.Concat(s.reads[:]...) {
		if r.atom.Symbol.Numeric {
			note(r.atom)
		}
	}
	for i := range s.effects {
		eachFluent([]syntax.Expression{s.effects[i].Amount}, note)
	}
}

func (l *lister) gaugeOf(atom int32) int32 {
	if _, known := l.gauges[atom]; !known {
		l.gauges[atom] = int32(len(l.gauges))
		gauge := candidate.Gauge{Fact: l.factOf(atom), Initial: l.task.Atoms.Initial[atom]}
		l.catalogue.Gauges = append(l.catalogue.Gauges, gauge)
	}
	return l.gauges[atom]
}

// A numericRun takes one ground action from its start to its end, with each fluent as a sum of the values before that.
type numericRun struct {
	lister *lister
	step   *step

	duration   linearSum
	conditions []linearSum
	writes     []write
	loans      []loan
	uses       []candidate.Use
}

// A write is the value of a fluent from one phase on.
type write struct {
	atom  int32
	phase syntax.Phase
	value linearSum
}

// A loan is the change at the start that the end undoes.
type loan struct {
	atom   int32
	change float64
}

// all returns the duration, which is the input's if it depends on the state.
func (r *numericRun) all() (duration int64, possible bool) {
	duration, possible = r.findDuration()
	for _, phase := range [...]syntax.Phase{syntax.Start, syntax.OverAll, syntax.End} {
		possible = possible && r.addConditions(phase) && r.addEffects(phase)
	}
	return duration, possible
}

func (r *numericRun) findDuration() (duration int64, possible bool) {
	s := r.step
	if !s.action.Durative {
		return 0, true
	}
	span := ground.AnySpan()
	for i := range s.bounds {
		bound := &s.bounds[i]
		if !s.varies(bound.Value) {
			span = span.Narrow(bound.Relation, s.value(&bound.Value))
			continue
		}
		if len(s.bounds) > 1 || bound.Relation != syntax.Equal {
			source.Abandon(errIntricate)
		}
		r.duration = r.sumOf(&bound.Value, syntax.Start)
		return s.planned.Duration, r.require(r.duration, 1, -ticks.Float(ticks.Epsilon))
	}
	duration, possible = s.planned.Refit(span)
	r.duration.constant = ticks.Float(duration)
	return duration, possible
}

func (r *numericRun) addConditions(phase syntax.Phase) (possible bool) {
	for _, c := range r.step.conditions[phase] {
		if c.Kind != syntax.Compare {
			continue
		}
		relation := c.Relation
		if c.Negated {
			relation = relation.Opposite()
		}
		if !r.compare(r.sumOf(&syntax.Expression{Operator: syntax.Minus, Operands: c.Sides}, phase), relation) {
			return false
		}
	}
	return true
}

func (r *numericRun) compare(difference linearSum, relation syntax.Relation) (possible bool) {
	if len(difference.terms) == 0 {
		return ground.Satisfies(difference.constant, relation, ground.Tolerance)
	}
	switch relation {
	case syntax.Greater:
		return r.require(difference, 1, -ground.Tolerance)
	case syntax.Less:
		return r.require(difference, -1, -ground.Tolerance)
	case syntax.AtLeast:
		return r.require(difference, 1, ground.Tolerance)
	case syntax.AtMost:
		return r.require(difference, -1, ground.Tolerance)
	case syntax.Equal:
		return r.compare(difference, syntax.AtLeast) && r.compare(difference, syntax.AtMost)
	}
	source.Abandon(errIntricate)
	return false
}

// require asks that a multiple of a sum, plus a margin, be at least 0.
func (r *numericRun) require(sum linearSum, factor, margin float64) (possible bool) {
	condition := linearSum{constant: margin}
	condition.addSum(sum, factor)
	r.conditions = append(r.conditions, condition)
	return condition.isFinite()
}

func (r *numericRun) addEffects(phase syntax.Phase) (possible bool) {
	s := r.step
	for i := range s.effects {
		e := &s.effects[i]
		if e.Phase != phase || !r.lister.gauged[e.Atom.Symbol] {
			continue
		}
		w := write{atom: s.task.Atoms.Intern(e.Atom.Symbol, s.objectsOf(e.Atom, s.binding)), phase: phase}
		w.value = r.sumOf(&amountOf(e)[0], phase)
		if !w.value.isFinite() {
			return false
		}
		if earlier := r.writeOf(w.atom); earlier != nil && earlier.phase != phase {
			r.addReturn(*earlier, w.value, wayOf(e.Kind))
		} else {
			r.addWrite(w, wayOf(e.Kind))
		}
	}
	return true
}

// addReturn gives up on a fluent that is written at both ends, unless that is a loan of a constant.
func (r *numericRun) addReturn(taken write, amount linearSum, way candidate.Way) {
	change := taken.value.constant
	isChange := slices.Equal(taken.value.terms, []candidate.Term{{Atom: taken.atom, Coefficient: 1}})
	if !isChange || way != candidate.Changes || len(amount.terms) > 0 || amount.constant != -change {
		source.Abandon(errIntricate)
	}
	r.loans = append(r.loans, loan{taken.atom, change})
}

// roomOf returns by how much others may change a fluent the same way before a condition fails.
func (r *numericRun) roomOf(l loan) float64 {
	room := math.Inf(1)
	for _, condition := range r.conditions {
		value := condition.constant
		against := 0.0
		for _, t := range condition.terms {
			value += t.Coefficient * r.step.task.Atoms.Initial[t.Atom]
			if t.Atom == l.atom && t.Coefficient*l.change < 0 {
				against = math.Abs(t.Coefficient)
			}
		}
		if against > 0 {
			room = min(room, value/against)
		}
	}
	return room
}

// addWrite takes the amount of a change as its value.
func (r *numericRun) addWrite(w write, way candidate.Way) {
	r.use(w.atom, way, w.phase)
	if other := r.writeOf(w.atom); other != nil {
		other.value.addSum(w.value, 1)
		return
	}
	if way == candidate.Changes {
		w.value.add(w.atom, 1)
	}
	r.writes = append(r.writes, w)
}

func (r *numericRun) writeOf(atom int32) *write {
	if i := slices.IndexFunc(r.writes, func(w write) bool { return w.atom == atom }); i >= 0 {
		return &r.writes[i]
	}
	return nil
}

func (r *numericRun) use(atom int32, way candidate.Way, phase syntax.Phase) {
	r.uses = append(r.uses, candidate.Use{Fact: r.lister.factOf(atom), Way: way, Moment: momentOf[phase]})
}

// sumOf reads an expression in some phase.
func (r *numericRun) sumOf(e *syntax.Expression, phase syntax.Phase) (sum linearSum) {
	now := r.linear(e, 0)
	sum.constant = now.constant
	for _, t := range now.terms {
		r.use(t.Atom, candidate.Reads, phase)
		if w := r.writeOf(t.Atom); w != nil && w.phase != phase {
			sum.addSum(w.value, t.Coefficient)
		} else {
			sum.add(t.Atom, t.Coefficient)
		}
	}
	if mentionsDuration(*e) {
		once := r.linear(e, 1)
		rate := once.constant - now.constant
		bend := r.linear(e, 2).constant - once.constant - rate
		if !slices.Equal(once.terms, now.terms) || !ground.Satisfies(bend, syntax.Equal, ground.Slack) && now.isFinite() {
			source.Abandon(errIntricate)
		}
		sum.addSum(r.duration, rate)
	}
	return sum
}

func (r *numericRun) linear(e *syntax.Expression, duration float64) (sum linearSum) {
	r.step.duration = duration
	if !r.step.addLinear(&sum, e, 1) {
		source.Abandon(errIntricate)
	}
	r.step.spend(1)
	return sum
}

// result returns nil if the action has nothing to do with a gauge.
func (r *numericRun) result() *candidate.Numeric {
	if len(r.uses) == 0 {
		return nil
	}
	n := &candidate.Numeric{}
	for _, condition := range r.conditions {
		n.Conditions = append(n.Conditions, r.ofGauges(condition, 1))
	}
	for _, l := range r.loans {
		n.Loans = append(n.Loans, candidate.Loan{Gauge: r.lister.gaugeOf(l.atom), Amount: math.Abs(l.change), Room: r.roomOf(l)})
		r.writes = slices.DeleteFunc(r.writes, func(w write) bool { return w.atom == l.atom })
		r.uses = slices.DeleteFunc(r.uses, func(u candidate.Use) bool {
			return u.Fact == r.lister.factOf(l.atom) && u.Moment != candidate.AtStart
		})
	}
	for _, w := range r.writes {
		n.Results = append(n.Results, candidate.Result{Gauge: r.lister.gaugeOf(w.atom), Level: r.ofGauges(w.value, 1)})
	}
	if len(r.duration.terms) > 0 {
		duration := r.ofGauges(r.duration, ticks.Unit)
		n.Duration = &duration
	}
	return n
}

func (r *numericRun) ofGauges(sum linearSum, factor float64) candidate.Sum {
	scaled := candidate.Sum{Constant: factor * sum.constant}
	for _, t := range sum.terms {
		term := candidate.Term{Atom: r.lister.gaugeOf(t.Atom), Coefficient: factor * t.Coefficient}
		scaled.Terms = append(scaled.Terms, term)
	}
	return scaled
}
