package pddl_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"partialize/pddl"
)

type corpusCase struct {
	id, input, makespan   string
	steps                 int
	domain, problem, plan pddl.Source
}

func corpus(t testing.TB) (cases []corpusCase) {
	manifest := os.Getenv("PARTIALIZE_CORPUS")
	if manifest == "" {
		t.Skip("PARTIALIZE_CORPUS does not name a manifest")
	}
	read := func(path string) pddl.Source {
		s, err := pddl.ReadSource(path)
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	rows := strings.Split(strings.Trim(string(read(manifest).Text), "\n"), "\n")
	for _, row := range rows[1:] {
		cells := strings.Split(row, "\t")
		file := func(i int) pddl.Source { return read(filepath.Join(filepath.Dir(manifest), cells[i])) }
		steps, _ := strconv.Atoi(cells[4])
		cases = append(cases, corpusCase{cells[0], cells[5], cells[6], steps, file(1), file(2), file(3)})
	}
	return cases
}

func TestCorpusVerdicts(t *testing.T) {
	for _, c := range corpus(t) {
		t.Run(c.id, func(t *testing.T) {
			trace, loose := pddl.Execute(c.domain, c.problem, c.plan)
			_, strict := pddl.Validate(c.domain, c.problem, c.plan, 0)
			switch c.input {
			case "invalid":
				if !isInvalid(loose) || !isInvalid(strict) || strings.Contains(strict.Error(), "can mend") {
					t.Fatalf("want invalid twice, got %v and %v", loose, strict)
				}
				return
			case "rounded":
				if !isInvalid(strict) || !strings.Contains(strict.Error(), "solve can mend") {
					t.Errorf("Validate: want a note on mending, got %v", strict)
				}
			default:
				if strict != nil {
					t.Errorf("Validate: %v", strict)
				}
			}
			if loose != nil {
				t.Fatal(loose)
			}
			if err := checkTrace(trace); err != nil {
				t.Error(err)
			}
			want, _ := strconv.ParseFloat(c.makespan, 64)
			if got := trace.Makespan.Float(); len(trace.Steps) != c.steps || got < want-0.001 || got > want+0.001 {
				t.Errorf("got %d steps and makespan %v, want %d and %v", len(trace.Steps), got, c.steps, want)
			}
		})
	}
}
