package main

import (
	"strings"
	"testing"
)

func TestDispatchExitStatuses(t *testing.T) {
	saved := workshopFile(t)
	const begun = `{"time": 0, "events": ["1.start", "5.start"]}` + "\n"
	const rest = `{"time": 5, "events": ["1.end", "3.start"]}
{"time": 6, "events": ["2.start"]}
{"time": 9, "events": ["2.end"]}
{"time": 10, "events": ["3.end", "4.start"]}
{"time": 12, "events": ["4.end"]}`
	if got := runWith(t.Context(), t, begun+rest, "dispatch", saved).succeeds(t); strings.Count(got, "\n") != 7 || !strings.Contains(got, `{"time":12,"status":"done"`) {
		t.Errorf("got\n%s", got)
	}
	runWith(t.Context(), t, begun+`{"time": 15}`, "dispatch", saved).
		fails(t, exitInfeasible, "at 15 this is lost: 4 (polish oak) ends no later than 19 (deadline of goal (polished oak))")
	runWith(t.Context(), t, begun, "dispatch", saved).fails(t, exitBadInput, "the input ended at time 0, before the plan was done")
	runCommand(t, "dispatch", "-").fails(t, exitBadInput, "must be a file")
}
