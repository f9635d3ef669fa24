package task

// A NeedKind says which fields of a Need count.
type NeedKind uint8

// The kinds of need.
const (
	All     NeedKind = iota // all of Parts
	Any                     // one of Parts
	Link                    // a causal link for Fact
	Level                   // a resource level
	Settled                 // a numeric goal: it holds once all of Changers have happened
)

// A Need is a condition, or a part of one. It is read at one event, or at Finish, if From equals
// To, and otherwise holds in the open interval between the two.
type Need struct {
	Kind     NeedKind
	Negated  bool
	ID       int32
	From, To Event
	Fact     int32
	Parts    []*Need
	Level    *Linear
	Changers []Event

	// Outlasts, for a link of a goal, is a timed literal that the plan may not dodge by ending early, or
	// Origin. It is the last word on the fact, and the input repairs it. Validators that read the goals
	// after all timed literals accept the input, and so must accept the network.
	Outlasts Event
}

// Instant reports whether the need is read at one event, which keeps others epsilon away.
func (n *Need) Instant() bool { return n.From == n.To }

// Sign returns the index in Fact.Writes of the events that make a link's literal true.
func (n *Need) Sign() int {
	if n.Negated {
		return 1
	}
	return 0
}

// Makers returns the events that make a link's literal true.
func (t *Task) Makers(n *Need) []Write { return t.Facts[n.Fact].Writes[n.Sign()] }

// Breakers returns the events that make a link's literal false.
func (t *Task) Breakers(n *Need) []Write { return t.Facts[n.Fact].Writes[1-n.Sign()] }

// Initially reports whether the initial state supports a link.
func (t *Task) Initially(n *Need) bool { return t.Facts[n.Fact].Initial != n.Negated }

// LastThreat returns the last event of the input that undoes a link's literal before it is needed, or Origin.
func (t *Task) LastThreat(n *Need) Event {
	rank := t.Events[t.Last].Rank
	if n.To != Finish {
		rank = t.Events[n.To].Rank - 1
	}
	breakers := t.Breakers(n)
	if i := firstAfter(t, breakers, rank, func(w Write) Event { return w.Event }); i > 0 {
		return breakers[i-1].Event
	}
	return Origin
}

// Consumes reports whether the event that needs a link undoes its literal.
func (t *Task) Consumes(n *Need) bool {
	_, found := findWrite(t.Breakers(n), n.From)
	return found && n.Instant()
}
