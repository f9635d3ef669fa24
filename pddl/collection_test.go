package pddl_test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"partialize/pddl"
)

var unsupported = regexp.MustCompile(`:\d+:\d+: (.*) are not supported`)

// TestCollection reads each domain of potassco/pddl-instances with its first problem and an empty plan.
func TestCollection(t *testing.T) {
	root := os.Getenv("PARTIALIZE_COLLECTION")
	if root == "" {
		t.Skip("PARTIALIZE_COLLECTION does not name a checkout of potassco/pddl-instances")
	}
	folders, _ := filepath.Glob(filepath.Join(root, "ipc-*", "domains", "*"))
	if len(folders) == 0 {
		t.Fatalf("no domains under %s", root)
	}
	counts := map[string]int{}
	for _, folder := range folders {
		domain, err := pddl.ReadSource(filepath.Join(folder, "domain.pddl"))
		if err != nil {
			domain, err = pddl.ReadSource(filepath.Join(folder, "domains", "domain-1.pddl"))
		}
		problem, absent := pddl.ReadSource(filepath.Join(folder, "instances", "instance-1.pddl"))
		if err != nil || absent != nil {
			counts["a file is absent"]++
			continue
		}
		if _, err = pddl.Execute(domain, problem, pddl.Source{Name: "empty"}); err == nil || isInvalid(err) {
			counts["read"]++
		} else if feature := unsupported.FindStringSubmatch(err.Error()); feature != nil {
			counts["refused: "+feature[1]]++
		} else {
			t.Error(err)
		}
	}
	for outcome, count := range counts {
		t.Logf("%d of %d %s", count, len(folders), outcome)
	}
}
