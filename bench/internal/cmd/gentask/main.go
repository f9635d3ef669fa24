// Gentask writes generated tasks as files, in a layout that 'partialize bench' and 'partialize tune' read.
//
//	go run ./bench/internal/cmd/gentask [-seeds N] [-families LIST] DIR STEPS...
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"partialize/bench/generate"
)

func main() {
	seeds := flag.Uint64("seeds", 1, "tasks of each family and size")
	families := flag.String("families", strings.Join(generate.Families(), ","), "the families, with commas between")
	flag.Parse()
	if err := run(strings.Split(*families, ","), *seeds, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
}

func run(families []string, seeds uint64, args []string) error {
	if len(args) < 2 {
		return errors.New("usage: gentask [-seeds N] [-families LIST] DIR STEPS [STEPS...]")
	}
	for _, size := range args[1:] {
		steps, err := strconv.Atoi(size)
		if err != nil {
			return fmt.Errorf("expected a number of steps, found %q", size)
		}
		for _, family := range families {
			for seed := range seeds {
				task, err := generate.New(family, steps, seed+1)
				if err != nil {
					return err
				}
				if err := write(filepath.Join(args[0], family), task); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func write(dir string, task generate.Task) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for name, text := range map[string][]byte{
		"domain.pddl": task.Domain.Text, task.Problem.Name: task.Problem.Text, task.Plan.Name: task.Plan.Text,
	} {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path+".tmp", text, 0o666); err != nil {
			return err
		}
		if err := os.Rename(path+".tmp", path); err != nil {
			return err
		}
	}
	return nil
}
