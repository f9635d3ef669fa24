package pddl

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"partialize/pddl/internal/source"
)

// A Source is the content of an input file. Name is used in messages. Text may be in UTF-8, UTF-16
// or Windows-1252, with any line ends.
type Source struct {
	Name string
	Text []byte
}

// ReadSource reads a file, or standard input if path is "-". It refuses more than 64 MiB.
func ReadSource(path string) (Source, error) {
	if path == "-" {
		return readAll("<stdin>", os.Stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return Source{}, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	return readAll(path, file)
}

func readAll(name string, file *os.File) (Source, error) {
	var text bytes.Buffer
	if info, err := file.Stat(); err == nil {
		if info.IsDir() {
			return Source{}, fmt.Errorf("%s: expected a file, found a folder", name)
		}
		text.Grow(int(min(max(info.Size(), 0), source.MaxBytes)) + bytes.MinRead)
	}
	if _, err := text.ReadFrom(io.LimitReader(file, source.MaxBytes+1)); err != nil {
		return Source{}, err
	}
	if err := source.CheckSize(name, text.Len()); err != nil {
		return Source{}, err
	}
	return Source{name, text.Bytes()}, nil
}
