// Package method reads the names of the methods that a benchmark compares, and measures one on a plan.
package method

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"partialize/bench/internal/result"
	"partialize/bench/internal/solver"
	"partialize/csp"
	"partialize/search"
)

// A Method is a solver with its settings.
type Method struct {
	Name     string   // as the user wrote it
	Solver   string   // result.Native, result.Greedy or one of solver.Names
	Mode     csp.Mode // "" leaves it to the benchmark
	Ordering search.ValueOrdering
	Workers  int
	Without  []string
}

// IsBaseline reports whether an outside solver does the work.
func (m Method) IsBaseline() bool { return m.Solver != result.Native && m.Solver != result.Greedy }

// Names returns what a method's name may start with.
func Names() []string {
	return append([]string{result.Greedy, string(csp.Deorder), result.Native}, solver.Names()...)
}

// Parse reads names such as "native:workers=2". An option that says "each" stands for one method
// per built-in value ordering, or per technique.
func Parse(names []string) ([]Method, error) {
	var methods []Method
	for _, written := range names {
		for _, name := range expand(strings.TrimSpace(written)) {
			m, err := parse(name)
			if err != nil {
				return nil, fmt.Errorf("method %q: %w", name, err)
			}
			if !slices.ContainsFunc(methods, func(other Method) bool { return other.Name == name }) {
				methods = append(methods, m)
			}
		}
	}
	if len(methods) == 0 {
		return nil, errors.New("expected at least one method")
	}
	return methods, nil
}

func expand(name string) []string {
	parts := strings.Split(name, ":")
	for i, part := range parts {
		values := map[string][]string{"each": search.ValueOrderings(), "without=each": search.Techniques()}[part]
		if i == 0 || values == nil {
			continue
		}
		var names []string
		for _, value := range values {
			parts[i] = strings.TrimSuffix(part, "each") + value
			names = append(names, expand(strings.Join(parts, ":"))...)
		}
		return names
	}
	return []string{name}
}

func parse(name string) (Method, error) {
	parts := strings.Split(name, ":")
	m := Method{Name: name, Solver: parts[0], Workers: 1}
	if !slices.Contains(Names(), m.Solver) {
		return m, fmt.Errorf("expected it to start with one of %s", strings.Join(Names(), ", "))
	}
	if m.Solver == string(csp.Deorder) {
		m.Solver, m.Mode = result.Native, csp.Deorder
	}
	for _, option := range parts[1:] {
		if err := m.set(option); err != nil {
			return m, err
		}
	}
	return m, nil
}

func (m *Method) set(option string) (err error) {
	key, value, hasValue := strings.Cut(option, "=")
	switch {
	case key == "mode":
		if m.Mode = csp.Mode(value); m.Mode != csp.Reorder && m.Mode != csp.Deorder {
			return fmt.Errorf("expected mode=reorder or mode=deorder, found %q", option)
		}
	case m.IsBaseline():
		return fmt.Errorf("a baseline takes only mode=; found %q", option)
	case !hasValue:
		m.Ordering, err = ordering(option)
	case key == "workers":
		if m.Workers, err = strconv.Atoi(value); err != nil || m.Workers < 1 {
			return fmt.Errorf("expected a number of workers from 1, found %q", value)
		}
	case key == "without":
		if !slices.Contains(search.Techniques(), value) {
			return fmt.Errorf("unknown technique %q; the techniques are %s", value, strings.Join(search.Techniques(), ", "))
		}
		m.Without = append(m.Without, value)
	default:
		return fmt.Errorf("unknown option %q; expected a value ordering, mode=, workers= or without=", option)
	}
	return err
}

// ordering returns a built-in value ordering, or else the weights in a file.
func ordering(name string) (search.ValueOrdering, error) {
	builtIn, unknown := search.NamedOrdering(name)
	if unknown == nil {
		return builtIn, nil
	}
	text, err := os.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w, and no file has that name", unknown)
	}
	if err != nil {
		return nil, err
	}
	var weights search.Weights
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&weights); err != nil {
		return nil, fmt.Errorf("%s: expected weights as 'partialize tune' saves them: %w", name, err)
	}
	return weights, nil
}
