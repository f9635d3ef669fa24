package pddl_test

import (
	"encoding/json"
	"testing"

	"partialize/pddl"
)

func TestParseTime(t *testing.T) {
	for text, want := range map[string]pddl.Time{
		"0": 0, "4.001": 4_001_000_000, "1e-05": 10_000, ".5": 500_000_000, "+3.": 3 * pddl.Unit,
		"0.0000000016": 2, "1000000000": pddl.MaxTime,
	} {
		if got, err := pddl.ParseTime(text); got != want || err != nil {
			t.Errorf("%s: got %d, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "-1", "NaN", "Inf", "1/2", "0x10", "1000000000.1", "1e999", "1.2.3"} {
		if got, err := pddl.ParseTime(text); err == nil {
			t.Errorf("%q: got %d", text, got)
		}
	}
}

func TestTimeInJSON(t *testing.T) {
	for want, time := range map[string]pddl.Time{"0": 0, "-0.000000001": -1, "12.5": 12_500_000_000, "1000000000": pddl.MaxTime} {
		var back pddl.Time
		text, _ := json.Marshal(time)
		if err := json.Unmarshal(text, &back); err != nil || string(text) != want || back != time {
			t.Errorf("%d: wrote %s, read %d, %v", time, text, back, err)
		}
	}
}
