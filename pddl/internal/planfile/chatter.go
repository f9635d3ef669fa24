package planfile

import "strings"

// startsBareStep tells a step without a label from a planner's chatter. It leaves the position as it was.
func (r *lineReader) startsBareStep() bool {
	first := r.at
	defer func() { r.at = first }()
	line, _, _ := strings.Cut(r.rest(), ";")
	line = strings.TrimSpace(line)
	if strings.Contains(line, " | ") { // POPF's progress: b (1.000 | 13.001)
		return false
	}
	if r.accept('(') {
		name := r.word().Text
		_, known := r.arity(name)
		return known || name != "" && !looksNumeric(name) || line == "("
	}
	name := r.word().Text
	parameters, known := r.arity(name)
	if name == "" || looksNumeric(name) && !known {
		return false
	}
	if strings.HasPrefix(r.rest(), "(") {
		return known || strings.HasSuffix(line, ")") && !strings.ContainsAny(line, ":=")
	}
	arguments := 0
	for r.word().Text != "" {
		arguments++
	}
	if r.accept('(') { // Fast Downward's cost
		return looksNumeric(r.word().Text) && r.accept(')') && r.peek() == 0 && !strings.Contains(line, "=")
	}
	return known && arguments == parameters && (r.peek() == 0 || r.peek() == '[')
}

// namesAction says whether a line that is no step has an action's name first, or after a parenthesis.
func namesAction(line string, arity Arity) bool {
	for part := range strings.SplitSeq(line, "(") {
		r := lineReader{text: part, end: len(part)}
		if _, known := arity(r.word().Text); known {
			return true
		}
	}
	return false
}

// isDamagedStep says whether a line that is no step has the shape of a timed one.
func isDamagedStep(line string, arity Arity) bool {
	before, after, found := strings.Cut(line, "(")
	if !found || strings.Contains(line, " | ") || !namesAction(after, arity) {
		return false
	}
	before = strings.TrimSpace(before)
	oneWord := !strings.ContainsAny(before, " \t")
	return oneWord && (looksNumeric(before) || strings.HasSuffix(before, ":")) || strings.HasSuffix(strings.TrimSuffix(line, ")"), "]")
}

// A signal is what a line that is no step says about the plans around it.
type signal uint8

const (
	silent      signal = iota
	opens              // a plan follows
	reschedules        // the same steps follow, at other times
	opensSapa          // a plan follows, and must be closed
	closes             // the plan before is complete
	fails              // the planner found no plan
)

type phrase struct {
	text   string
	signal signal
}

// commentPhrases start a comment. They are exact, so that a person's remark does not split a plan.
var commentPhrases = []phrase{
	{";;;; solution found", opens}, {"; plan found with metric", opens}, {"; version lpg", opens},
	{";; utility:", opensSapa}, {";; eop", closes}, {"; cost = ", closes},
	{";; problem unsolvable", fails}, {"; no solution", fails},
}

// logPhrases stand anywhere in a line of a log.
var logPhrases = []phrase{
	{"no solution", fails}, {"no plan", fails}, {"unsolvable", fails}, {"without finding a solution", fails},
	{"plan not found", fails}, {"rescheduled plan", reschedules},
	{"solution found", opens}, {"found new plan", opens}, {"found legal plan", opens}, {"found plan", opens},
	{"plan found", opens}, {"plan computed", opens}, {"empty plan solves it", opens}, {"plan length", closes},
}

func signalOf(chatter, comment string) signal {
	for _, p := range commentPhrases {
		if strings.HasPrefix(comment, p.text) {
			return p.signal
		}
	}
	for _, p := range logPhrases {
		if strings.Contains(chatter, p.text) {
			return p.signal
		}
	}
	return silent
}
