package result

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A Journal is a file of results, one JSON line each, that grows as runs end. A line is there
// whole, or else is the unfinished last one, which readers ignore.
type Journal struct{ file *os.File }

// OpenJournal opens the journal of shard i of n in a folder, and makes both if they are not there.
func OpenJournal(dir string, i, n int) (*Journal, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "journal.jsonl")
	if n > 1 {
		path = filepath.Join(dir, fmt.Sprintf("journal-%d-of-%d.jsonl", i, n))
	}
	if text, err := os.ReadFile(path); err == nil {
		if err := os.Truncate(path, int64(len(wholeLines(text)))); err != nil {
			return nil, err
		}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	return &Journal{file}, nil
}

// Add appends a result.
func (j *Journal) Add(r Result) error { return json.NewEncoder(j.file).Encode(r) }

// Close flushes the journal to the disk.
func (j *Journal) Close() error { return errors.Join(j.file.Sync(), j.file.Close()) }

// ReadJournals returns the results of all journals in a folder, by their Key. A later line replaces
// an earlier one, except that a failure replaces no other outcome.
func ReadJournals(dir string) (map[string]Result, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	results := map[string]Result{}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), "journal") || filepath.Ext(entry.Name()) != ".jsonl" {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		number := 0
		for line := range bytes.Lines(wholeLines(text)) {
			number++
			var r Result
			if err := json.Unmarshal(line, &r); err != nil {
				return nil, fmt.Errorf("%s:%d: expected a result as JSON: %w", path, number, err)
			}
			if old, seen := results[r.Key]; !seen || r.Status != Failed || old.Status == Failed {
				results[r.Key] = r
			}
		}
	}
	return results, nil
}

func wholeLines(text []byte) []byte { return text[:bytes.LastIndexByte(text, '\n')+1] }
